// The loan book: what it could lose, to whom, and under stress.

const MEASURES = [
  ["expected_loss", t("One-year expected loss"), SKY],
  ["value_at_risk", t("Value at risk"), ORANGE],
  ["expected_shortfall", t("Expected shortfall"), RED],
];

const scenarioName = (scenario) => (scenario === "base" ? t("Base") : scenario.replaceAll("_", " "));

CHOICES.portfolio = ({ risk }) =>
  distinct(column(risk, "portfolio")).map((name) => [name, name === "all" ? t("Whole book") : name]);
CHOICES.scenario = ({ risk }) => distinct(column(risk, "scenario")).map((name) => [name, scenarioName(name)]);
// The one nearest to 99% comes first.
CHOICES.confidence = ({ risk }) =>
  distinct(column(risk, "confidence"))
    .toSorted((a, b) => Math.abs(a - 0.99) - Math.abs(b - 0.99))
    .map((level) => [level, `${significant(100 * level, 6)}%`]);

CHARTS.losses = (data, { portfolio, scenario, confidence }) => {
  const rows = matching(data.losses, { portfolio, scenario });
  const [risk] = matching(data.risk, { portfolio, scenario, confidence });
  if (!rows.length || risk?.value_at_risk == null) return null;
  const unit = moneyUnit(rows.at(-1).loss_to, risk.currency);
  const hover = (row) =>
    hoverLines(
      `${span(money(row.loss_from, risk.currency), money(row.loss_to, risk.currency))}: ${probability(row.probability)}`,
      `${t("This or more")}: ${probability(row.probability_from_here)}`,
    );
  const marks = MEASURES.slice(0, 2).map(([name, label]) => [risk[name] / unit.size, label]);
  return {
    note: t("The last band also holds all larger losses."),
    traces: [
      {
        type: "bar",
        x: rows.map((row) => (row.loss_from + row.loss_to) / 2 / unit.size),
        y: column(rows, "probability"),
        marker: { color: rows.map((row) => (row.loss_from >= risk.value_at_risk ? ORANGE : BLUE)) },
        ...ownHover(rows.map(hover)),
      },
    ],
    layout: {
      bargap: 0.1,
      margin: { l: 10, r: 14, t: 34, b: 10 },
      xaxis: axis(t("Loss in a year ({label})", unit), { showgrid: false }),
      yaxis: logProbabilityAxis(t("Probability (log scale)"), [Math.max(1e-5, smallest(column(rows, "probability")))]),
      shapes: marks.map(([at]) => uprightGuide(at, { color: INK })),
      // At two heights, as the two may be close.
      annotations: marks.map(([x, text], at) => ({
        x,
        yref: "paper",
        y: 1,
        yanchor: "bottom",
        yshift: at ? 0 : 14,
        text,
        showarrow: false,
        font: { color: INK },
      })),
    },
  };
};

CHARTS.stress = (data, { portfolio, confidence }) => {
  const rows = having(matching(data.risk, { portfolio, confidence }), "value_at_risk");
  if (!rows.length) return null;
  const [{ currency }] = rows;
  // What is lost already is the same in every scenario, and would hide what a scenario adds.
  const performing = (row, name) => row[name] - (row.expected_loss_defaulted ?? 0);
  const unit = moneyUnit(largest(rows.map((row) => performing(row, "expected_shortfall"))), currency);
  return {
    note: rows.length > 1 ? "" : t("Add scenarios to edp.toml to compare them here."),
    traces: MEASURES.map(([name, label, color]) => ({
      type: "bar",
      label,
      marker: { color },
      x: rows.map((_, at) => at),
      y: rows.map((row) => performing(row, name) / unit.size),
      text: rows.map((row) => significant(performing(row, name) / unit.size, 3)),
      textposition: "outside",
      textfont: { color: INK },
      cliponaxis: false,
      ...ownHover(
        rows.map((row) => hoverLines(scenarioName(row.scenario), `${label}: ${money(performing(row, name), currency)}`)),
      ),
    })),
    layout: {
      margin: { l: 10, r: 14, t: 20, b: 10 },
      xaxis: labelledAxis(
        t("Scenario"),
        rows.map((row) => shortened(scenarioName(row.scenario), 24)),
      ),
      yaxis: axis(t("Loss in a year ({label})", unit)),
    },
  };
};

function loanFields(risk, stages) {
  const amountOf = (name) => money(risk[name], risk.currency);
  const error = (name) => (risk[name] == null ? "" : t("simulation error {amount}", { amount: amountOf(name) }));
  const leftOut = { n: grouped(risk.n_left_out), amount: amountOf("amount_left_out") };
  const performing = { amount: amountOf("expected_loss_performing") };
  const overridden = totalOf(stages, "overridden_loss") && money(totalOf(stages, "overridden_loss"), risk.currency);
  return {
    leftOut: sentences(
      risk.n_left_out && t("Exposures without a result are left out: {n}, for {amount}.", leftOut),
      risk.n_without_amount && t("Of these, {n_without_amount} have no usable amount and are not in that sum.", risk),
      risk.n_left_out && t("The status in marts.expected_loss says why."),
    ),
    amount: amountOf("amount"),
    exposures: t("loans: {n}", { n: grouped(risk.n_exposures) }),
    provision: money(totalOf(stages, "stage_loss"), risk.currency),
    provisionOverridden: overridden ? `† ${t("{amount} rests on overrides", { amount: overridden })}` : "",
    expectedLoss: amountOf("expected_loss"),
    lossParts: risk.expected_loss_defaulted ? t("{amount} of it on performing loans", performing) : "",
    valueAtRisk: amountOf("value_at_risk"),
    valueAtRiskError: error("value_at_risk_std_error"),
    shortfall: amountOf("expected_shortfall"),
    shortfallError: error("expected_shortfall_std_error"),
  };
}

function showLoans(section, data, choices) {
  const [risk] = matching(data.risk, choices);
  if (!risk) return;
  const { portfolio, confidence, currency } = risk;
  const holder = (name) => section.querySelector(`[data-table=${name}]`);
  const stages = matching(data.stages, { portfolio });
  const [close] = matching(data.lastClose, { portfolio });
  fillFields(section, loanFields(risk, stages));
  showStages(holder("stages"), stages, currency);
  showScenarios(holder("scenarios"), having(matching(data.risk, { portfolio, confidence }), "expected_loss"));
  showCauses(holder("causes"), matching(data.provisionCauses, { portfolio }), close);
  showMovers(holder("changes"), matching(data.provisionMovers, { portfolio }), data.provisionCauses, close);
  showContributors(holder("contributors"), matching(data.contributors, choices), risk);
}
