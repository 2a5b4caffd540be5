// A firm's probability by horizon, and what last moved its EDP.

const EDP_DRIVERS = {
  price: t("Market cap"),
  volatility: t("Volatility"),
  liabilities: t("Liabilities"),
  rates: t("Interest rate"),
  edp_change: t("Change"),
};

CHARTS.termStructure = ({ term_structure: rows, firm: [firm] }) => {
  if (!rows.length) return null;
  const part = (label, own, style) =>
    line(
      label,
      own.map((row) => row.horizon_months / 12),
      column(own, "cumulative_pd"),
      [],
      style,
      {
        mode: "lines+markers",
        marker: { color: style.color, size: 6 },
        ...ownHover(
          own.map((row) => hoverLines(`${t("Within {horizon_months} months", row)}: ${probability(row.cumulative_pd)}`)),
        ),
      },
    );
  const observed = rows.filter((row) => !row.is_extrapolated);
  const traces = [];
  if (observed.length < rows.length) {
    traces.push(
      part(t("Extrapolated"), rows.slice(Math.max(0, observed.length - 1)), { color: "#8a97a5", width: 2, dash: "dot" }),
    );
  }
  if (observed.length) traces.push(part(t("Within the observed history"), observed, { color: INK, width: 2 }));
  return {
    traces,
    height: 260,
    note: [
      firm.is_in_default ? t("From {date}, before the firm defaulted.", rows[0]) : t("From {date}.", rows[0]),
      observed.length < rows.length ? t("The dotted part rests on an assumed hazard.") : "",
    ].join(" "),
    layout: {
      xaxis: axis(t("Horizon (years)"), { rangemode: "tozero" }),
      yaxis: percentAxis(t("Cumulative PD"), { rangemode: "tozero", tickformat: ",.3~%" }),
    },
  };
};

CHARTS.edpDrivers = ({ edp_drivers: [change] }) => {
  if (change?.price == null) return null;
  const names = Object.keys(EDP_DRIVERS);
  const points = names.map((name) => 100 * change[name]);
  const text = points.map((value) => (Math.abs(value) < 0.005 ? "0.00" : signed(value, 2)));
  const [low, high] = [Math.min(0, ...points), Math.max(0, ...points)];
  // A floor on the scale keeps the noise of a safe firm from looking like a move.
  const room = Math.max(0.25 * (high - low), 0.02);
  return {
    height: 260,
    note: t("{before} on {date_before}, {after} on {date}. Without dividends or fat tails.", {
      ...change,
      before: probability(change.edp_before),
      after: probability(change.edp),
    }),
    traces: [
      {
        type: "bar",
        orientation: "h",
        x: points,
        y: names.map((_, at) => at),
        hoverinfo: "skip",
        text,
        textposition: "outside",
        textfont: { color: INK },
        cliponaxis: false,
        marker: { color: points.map((value, at) => (names[at] === "edp_change" ? INK : value > 0 ? RED : BLUE)) },
      },
    ],
    layout: {
      bargap: 0.4,
      xaxis: axis(t("Effect on EDP (percentage points)"), {
        range: [low - room, high + room],
        zeroline: true,
        zerolinecolor: MUTED,
        tickangle: 0,
      }),
      yaxis: labelledAxis(t("Input"), Object.values(EDP_DRIVERS), { autorange: "reversed" }),
    },
  };
};
