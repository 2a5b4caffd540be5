// The loan book's tables. Each has one unit of money, and a dagger marks what rests on an override.

const STAGES = { 1: t("1: performing"), 2: t("2: risk has risen"), 3: t("3: in default") };
const CAUSES_IN_ORDER = ["new", "repaid", "balance", "exchange_rate", "model", "probability", "stage", "other"];

function totalOf(rows, name) {
  const known = having(rows, name);
  return known.length ? known.reduce((sum, row) => sum + row[name], 0) : null;
}

// Names the unit above the table, and gives the cells in it. An amount like `typical` keeps three digits or more.
function moneyCells(holder, typical, currency) {
  const { size, label } = moneyUnit(typical / 10, currency);
  const digits = Math.abs(typical) / size < 1000 ? 1 : 0;
  holder.querySelector(".unit").textContent = t("In {label}.", { label });
  return (amount, format = grouped) => numberCell(amount == null ? NO_VALUE : format(amount / size, digits));
}

const fillFoot = (holder, ...rows) => holder.querySelector("tfoot").replaceChildren(...rows.filter(Boolean));

function daggered(cell, isOverridden) {
  if (isOverridden) cell.prepend(element("abbr", { class: "worse", title: t("Rests on an override") }, "† "));
  return cell;
}

function showStages(holder, rows, currency) {
  const moneyCell = moneyCells(holder, totalOf(rows, "stage_loss") || totalOf(rows, "amount"), currency);
  const cells = (part) => [
    numberCell(grouped(totalOf(part, "n_exposures"))),
    moneyCell(totalOf(part, "amount")),
    daggered(moneyCell(totalOf(part, "stage_loss")), totalOf(part, "overridden_loss")),
    moneyCell(totalOf(part, "risk_weighted")),
  ];
  fillTable(holder, rows, (row) => tableRow(labelCell(STAGES[row.stage] ?? t("no result")), ...cells([row])));
  fillFoot(holder, totalRow(t("Total"), ...cells(rows)));
}

function showScenarios(holder, rows) {
  const moneyCell = moneyCells(holder, rows[0]?.stage_loss || rows[0]?.expected_loss, rows[0]?.currency);
  fillTable(holder, rows, (row) =>
    tableRow(
      element("th", { scope: "row", class: "firm" }, scenarioName(row.scenario)),
      numberCell(percent(row.weight, 0)),
      ...["stage_loss", "expected_loss_performing", "expected_loss_defaulted"].map((name) => moneyCell(row[name])),
    ),
  );
}

function showCauses(holder, causes, close) {
  if (!close?.previous_date) return fillTable(holder, []);
  const opening = close.stage_loss - totalOf(causes, "amount");
  const moneyCell = moneyCells(holder, Math.max(opening, close.stage_loss), close.currency);
  const changes = CAUSES_IN_ORDER.map((cause) =>
    tableRow(labelCell(CATALOGUE.causes[cause]), moneyCell(totalOf(matching(causes, { cause }), "amount"), signed)),
  );
  const closedOn = (date, amount) => totalRow(t("Closed on {date}", { date }), moneyCell(amount));
  fillTable(holder, [closedOn(close.previous_date, opening), ...changes], (row) => row);
  fillFoot(holder, closedOn(close.close_date, close.stage_loss));
}

function showMovers(holder, rows, causes, close) {
  if (!rows.length) return fillTable(holder, []);
  const [{ portfolio, n_loans: count, change: greatest }] = rows;
  const total = totalOf(matching(causes, { portfolio }), "amount");
  const moneyCell = moneyCells(holder, Math.max(close?.stage_loss ?? 0, Math.abs(greatest)), close?.currency);
  fillTable(holder, rows, (row) =>
    tableRow(
      firmCell({ ...row, name: firmName(row), detail: row.exposure_id }),
      textCell(CATALOGUE.causes[row.cause]),
      daggered(moneyCell(row.change, signed), row.is_overridden),
    ),
  );
  const rest = labelCell(t("The other {n}", { n: grouped(count - rows.length) }));
  fillFoot(
    holder,
    count > rows.length && tableRow(rest, textCell(""), moneyCell(total - totalOf(rows, "change"), signed)),
    totalRow(t("Total"), textCell(""), moneyCell(total, signed)),
  );
}

function showContributors(holder, rows, risk) {
  const moneyCell = moneyCells(holder, rows[0]?.amount, risk.currency);
  const cells = (amount, shortfall) => [
    moneyCell(amount),
    numberCell(percent(risk.expected_shortfall ? shortfall / risk.expected_shortfall : null)),
  ];
  holder.querySelector("thead .number").textContent = risk.scenario === "base" ? t("PD") : t("Stressed probability");
  fillTable(holder, rows, (row) =>
    tableRow(
      firmCell(row),
      daggered(numberCell(row.pd_1y === 1 ? t("In default") : probability(row.pd_1y)), row.is_overridden),
      ...cells(row.amount, row.expected_shortfall),
    ),
  );
  const others = (rows[0]?.n_firms ?? 0) - rows.length;
  const rest = ["amount", "expected_shortfall"].map((name) => risk[name] - totalOf(rows, name));
  fillFoot(
    holder,
    others && tableRow(labelCell(t("The other {n}", { n: grouped(others) })), textCell(""), ...cells(...rest)),
    totalRow(t("Total"), textCell(""), ...cells(risk.amount, risk.expected_shortfall)),
  );
}
