// Why a firm's PD moved, and what makes up its level, in things that a person knows.

const signedPercent = (fraction) => (fraction == null ? NO_VALUE : `${signed(100 * fraction, 0)}%`);
const wholePercent = (fraction) => percent(fraction, 0);
const multiple = (ratio) => (ratio == null ? NO_VALUE : `${grouped(ratio, ratio < 100 ? 2 : 0)}×`);

// Each driver's name, and how its figure reads unless it is money.
const DRIVERS = {
  share_price: [t("Share price"), (close) => significant(close, 5)],
  volatility: [t("Volatility"), percent],
  liabilities: [t("Liabilities")],
  earnings: [t("Net income")],
  cash: [t("Cash")],
  other: [t("Interest rates and other"), () => ""],
  model: [t("A change of the model"), () => ""],
};
// What else a driver stands for. It can move against the first figure, and so decide the sign.
const SECOND_FIGURES = {
  share_price: [t("its change over a year"), signedPercent],
  volatility: [t("in the last quarter"), percent],
  liabilities: [t("total assets")],
};
const RATIOS = {
  price_change: [t("Share price over a year"), signedPercent],
  volatility: [t("Volatility"), wholePercent],
  to_market_cap: [t("Liabilities to market cap"), multiple],
  to_assets: [t("Liabilities to assets"), wholePercent],
  earnings: [t("Net income to liabilities"), percent],
  cash: [t("Cash to liabilities"), wholePercent],
};
const SPANS = [
  [3, t("3 months")],
  [1, t("1 month")],
  [12, t("12 months")],
];

CHOICES.driverMonths = ({ drivers }) => SPANS.filter(([months]) => matching(drivers, { months }).length);

function effectCells(text, effect, reach) {
  const direction = effect > 0 ? "worse" : "better";
  const bar = element("span", { class: direction });
  bar.style.width = `${reach > 0 ? (50 * Math.abs(effect)) / reach : 0}%`;
  return [numberCell(text), element("td", { class: "effect", "aria-hidden": "true" }, element("div", {}, bar))];
}

function summedRow(label, ...texts) {
  return totalRow(label, ...texts.map(numberCell));
}

// Between the models for firms with and without prices.
const hasSwitched = (rows) =>
  matching(rows, { driver: "volatility" }).some((row) => (row.figure == null) !== (row.figure_before == null)) &&
  matching(rows, { driver: "model" }).some((row) => row.change !== 0);

function moveInWords(rows, shown) {
  const [{ pd_1y_before, pd_1y, date_before }] = rows;
  const values = { before: shown(pd_1y_before), after: shown(pd_1y), date_before };
  if (values.before === values.after) return t("The model's PD is {after}, as it was on {date_before}.", values);
  const isRise = pd_1y > pd_1y_before;
  const driver = inWords(rows.find((row) => row.change > 0 === isRise).driver);
  return sentences(
    isRise
      ? t("The model's PD has risen from {before} on {date_before} to {after}.", values)
      : t("The model's PD has fallen from {before} on {date_before} to {after}.", values),
    hasSwitched(rows)
      ? t("One of the two is from its accounts alone, so the move cannot be split.")
      : t("Main driver: {driver}", { driver }) + CATALOGUE.style.full_stop,
  );
}

function showDrivers(holder, { drivers, firm: [firm] }, { months }) {
  const all = matching(drivers, { months });
  const reach = largest(all.map((row) => Math.abs(row.change)));
  // A safe firm's moves are too small for two decimals.
  const digits = reach > 0 && reach < 0.001 ? 3 : 2;
  const shown = (pd) => percent(pd, digits);
  const inPoints = (change) => signed(Number((100 * change).toFixed(digits)), digits);
  const rows = all.filter(
    (row) => (row.figure ?? row.figure_before) != null || Math.abs(row.change) >= 0.005 / 10 ** digits,
  );
  const amounts = rows.filter((row) => DRIVERS[row.driver].length < 2).map((row) => Math.abs(row.figure));
  const unit = moneyUnit(largest([0, ...amounts]) / 10, firm.currency);
  const inUnits = (amount) => significant(amount == null ? null : amount / unit.size);
  const textsOf = ([name, written = inUnits], ...figures) => [name, ...figures.map((figure) => written(figure))];
  fillTable(holder, rows, (row) => {
    const [name, ...figures] = textsOf(DRIVERS[row.driver], row.figure_before, row.figure);
    const cells = [labelCell(name), ...figures.map(numberCell)];
    if (row.second_figure != null) {
      const below = textsOf(SECOND_FIGURES[row.driver], row.second_figure_before, row.second_figure);
      cells.forEach((cell, at) => cell.append(element("small", {}, below[at])));
    }
    const points = hasSwitched(all) && row.change === 0 ? NO_VALUE : inPoints(row.change);
    return tableRow(...cells, ...effectCells(points, row.change, reach));
  });
  fillFields(holder, {
    move: all.length ? moveInWords(all, shown) : "",
    unit: amounts.length ? t("Figures from the accounts are in {label}.", unit) : "",
  });
  if (!all.length) return;
  holder.querySelector(".empty").hidden = true;
  const [{ pd_1y_before, pd_1y }] = all;
  holder
    .querySelector("tbody")
    .append(summedRow(t("PD"), shown(pd_1y_before), shown(pd_1y), inPoints(pd_1y - pd_1y_before), ""));
}

function showFactors(holder, { factors, firm: [firm] }) {
  const ratioOf = { share_price: "price_change", liabilities: firm.basis === "accounts" ? "to_assets" : "to_market_cap" };
  const reach = Math.max(Math.LN2, largest(factors.map((row) => Math.abs(Math.log(row.factor)))));
  const times = (factor) => `×${significant(factor, factor < 1 ? 2 : 3)}`;
  fillTable(holder, factors, (row) => {
    const [name, written] = RATIOS[ratioOf[row.driver] ?? row.driver];
    const figures = [written(row.typical_figure), row.figure == null ? t("estimated") : written(row.figure)];
    const effect = effectCells(times(row.factor), Math.log(row.factor), reach);
    return tableRow(labelCell(name), ...figures.map(numberCell), ...effect);
  });
  if (!factors.length) return;
  const [{ typical_pd_1y }] = factors;
  const [typical, own] = [typical_pd_1y, firm.pd_1y].map(probability);
  fillFields(holder, {
    level: t("A typical firm has a PD of {typical}. Each thing below multiplies that, to give the model's {own}.", {
      typical,
      own,
    }),
  });
  holder.querySelector("tbody").append(summedRow(t("PD"), typical, own, times(firm.pd_1y / typical_pd_1y), ""));
}
