// The PD and the rating that goes with it: across the market, and for one firm.

CHARTS.grades = ({ grades: rows }) => {
  if (!rows.length) return null;
  const hover = (row) =>
    hoverLines(`${t("Grade")} ${row.pd_grade}`, `PD ${span(probability(row.lowest), probability(row.highest))}`);
  return {
    height: 260,
    traces: [
      {
        type: "bar",
        x: column(rows, "pd_grade"),
        y: column(rows, "n_firms"),
        text: rows.map((row) => grouped(row.n_firms)),
        textposition: "outside",
        cliponaxis: false,
        width: 0.8,
        marker: { color: BLUE },
        ...ownHover(rows.map(hover)),
      },
    ],
    layout: {
      margin: { l: 10, r: 14, t: 20, b: 10 },
      xaxis: axis(t("PD grade, safest first"), {
        dtick: 1,
        range: [0.4, Math.max(11, rows.at(-1).pd_grade) + 0.6],
        showgrid: false,
      }),
      yaxis: axis(t("Number of firms"), { tickformat: ",d", dtick: largest(column(rows, "n_firms")) < 6 ? 1 : null }),
    },
  };
};

CHARTS.marketPd = ({ market_pd: rows }) => {
  if (!rows.length) return null;
  return {
    height: 240,
    traces: [
      probabilityLine(t("Mean"), rows, "mean_pd", { color: INK, width: 2 }, false),
      probabilityLine(t("Median"), rows, "median_pd", { color: BLUE, width: 2 }, false),
    ],
    layout: { hovermode: "x unified", xaxis: dateAxis(), yaxis: percentAxis(t("1-year PD"), { rangemode: "tozero" }) },
  };
};

CHARTS.impliedRating = (data, { period }) => {
  const [[firm], days] = [data.firm, daysOf(data, period)];
  const traces = [
    [t("Implied rating"), "implied_notch", { color: BLUE, width: 2 }],
    [firm.rating_agency, "agency_notch", { color: INK, width: 1.5 }],
  ]
    .filter(([, name]) => having(days, name).length)
    .map(([label, name, style]) => {
      const notches = column(days, name).map((notch) => notch && notch - 1);
      const shown = notches.map((notch) => BUILD.notches[notch] ?? NO_VALUE);
      return line(label, column(days, "date"), notches, shown, { ...style, ...STEPS });
    });
  if (!traces.length) return null;
  const drawn = traces.flatMap((trace) => trace.y);
  const range = [largest(drawn) + 1.4, smallest(drawn) - 1.4];
  return {
    traces,
    height: Math.max(240, 14 * (range[0] - range[1]) + 60),
    note: traces.length < 2 ? traces[0].label : "",
    layout: {
      hovermode: "x unified",
      xaxis: dateAxis(),
      yaxis: labelledAxis(t("Rating"), BUILD.notches, { range, showgrid: true }),
    },
  };
};
