// A firm under one model: against its rating, and its assets against its debt.

const BUCKETS = [
  ["short_term_debt", t("Short-term debt"), "#e2903a"],
  ["other_current_liabilities", t("Other current"), "#f6d29a"],
  ["long_term_bonds", t("Long-term bonds"), "#93a3b3"],
  ["other_long_term_liabilities", t("Other long-term"), "#d5dce3"],
];

CHOICES.firmModel = (data) =>
  modelOptions(data.detailed.filter(({ model }) => model === BUILD.model || matching(data.latest, { model }).length));

const lastInSample = (rows) => rows.findLast((row) => row.is_in_sample);

CHARTS.adjusted = (data, { model }) => {
  const rows = matching(data.adjusted, { model });
  const traces = [
    [t("Raw EDP"), "edp", { color: BLUE, width: 2 }],
    [t("Adjusted EDP"), "edp_adjusted", { color: ORANGE, width: 2, dash: "dot" }],
    [t("Default rate of the {agency} rating", BUILD), "agency_default_rate", { color: INK, width: 1.5, ...STEPS }],
  ]
    .filter(([, name]) => having(rows, name).length)
    .map(([label, name, style]) => probabilityLine(label, rows, name, style));
  if (!traces.length) return null;
  const inSample = lastInSample(rows);
  return {
    traces,
    note: sentences(
      inSample && t("Up to {date}, the adjusted EDP rests on a fit that also saw later data.", inSample),
      !having(rows, "agency_default_rate").length && t("{agency} does not rate this firm.", BUILD),
    ),
    layout: {
      hovermode: "x unified",
      xaxis: dateAxis(),
      yaxis: logProbabilityAxis(
        t("{horizon} probability", BUILD),
        traces.flatMap((trace) => trace.y),
      ),
    },
  };
};

CHARTS.ratings = (data, { model }) => {
  // The multivariate rating belongs to the firm rather than to the chosen model.
  const own = data.ratings.filter((row) => row.model === model || row.method === "multivariate");
  const fitted = own.filter((row) => row.method !== "default_rate");
  // Five classes and eleven grades cannot share an axis.
  const rows = fitted.length ? fitted : own;
  if (!rows.length) return null;
  const scale = fitted.length ? BUILD.grades : BUILD.classes;
  const steps = (label, from, name, style) => {
    const grades = column(from, name);
    const shown = grades.map((grade) => scale[grade - 1] ?? NO_VALUE);
    return line(
      label,
      column(from, "date"),
      grades.map((grade) => grade && grade - 1),
      shown,
      { ...style, ...STEPS },
    );
  };
  const methods = optionsAmong(RATING_METHODS, column(rows, "method"));
  const byMethod = methods.map(([method]) => matching(rows, { method }));
  const traces = methods.map(([, label], at) =>
    steps(
      t("Implied: {method}", { method: label.toLowerCase() }),
      byMethod[at],
      "grade",
      at ? { color: ORANGE, width: 1.5, dash: "dot" } : { color: BLUE, width: 2 },
    ),
  );
  const longest = byMethod.reduce((a, b) => (b.length > a.length ? b : a));
  const inSample = lastInSample(rows);
  const isRated = having(longest, "agency_grade").length > 0;
  if (isRated) traces.push(steps(BUILD.agency, longest, "agency_grade", { color: INK, width: 1.5 }));
  return {
    traces,
    note: [
      t("The end grades include all beyond them."),
      inSample ? t("Up to {date}, an implied rating rests on a fit that also saw later data.", inSample) : "",
      isRated ? "" : t("Load this firm's ratings to compare."),
    ].join(" "),
    layout: {
      hovermode: "x unified",
      xaxis: dateAxis(),
      yaxis: labelledAxis(t("Rating"), scale, { range: [scale.length - 0.5, -0.5], showgrid: true }),
    },
  };
};

CHARTS.assets = (data, { model }) => {
  const [{ currency }] = data.firm;
  const days = having(data.days, "short_term_debt");
  const assets = `assets_${model}`;
  if (!days.length) return null;
  const unit = moneyUnit(largest([assets, ...column(BUCKETS, 0)].flatMap((name) => column(days, name))), currency);
  const amounts = (label, name, style, options) => {
    const values = column(days, name);
    const scaled = values.map((value) => (value == null ? null : value / unit.size));
    return line(
      label,
      column(days, "date"),
      scaled,
      values.map((value) => money(value, currency)),
      style,
      options,
    );
  };
  const traces = BUCKETS.filter(([name]) => days.some((day) => day[name])).map(([name, label, colour]) =>
    amounts(label, name, { color: colour, width: 0, ...STEPS }, { stackgroup: "liabilities", fillcolor: colour }),
  );
  const hasAssets = having(days, assets).length > 0;
  if (hasAssets) traces.push(amounts(t("Asset value"), assets, { color: BLUE, width: 2 }));
  if (!traces.length) return null;
  return {
    traces,
    note: [
      hasAssets ? "" : t("This model gives no asset value for the firm."),
      data.firm[0].is_bucket_split_assumed ? t("The statement leaves out a bucket, so its amount lies in another.") : "",
    ].join(" "),
    layout: {
      hovermode: "x unified",
      xaxis: dateAxis(),
      yaxis: axis(t("Value ({label})", unit), { rangemode: "tozero" }),
    },
  };
};

CHARTS.horizon = (data, { model }) => {
  const [{ currency }] = data.firm;
  const rows = matching(data.asset_distribution, { model });
  if (!rows.length) return null;
  const [{ date, default_point, rho }] = rows;
  const unit = moneyUnit(rows[rows.length >> 1].level, currency);
  const levels = rows.map((row) => row.level / unit.size),
    masses = column(rows, "mass");
  const point = default_point / unit.size;
  const shown = rows.map((row) =>
    hoverLines(money(row.level, currency), `${t("Chance of ending lower")}: ${probability(row.cumulative)}`),
  );
  const area = { type: "scatter", mode: "lines", fill: "tozeroy" };
  const traces = [
    {
      ...area,
      x: levels,
      y: masses,
      line: { color: BLUE, width: 2 },
      fillcolor: "rgba(0,114,178,0.1)",
      ...ownHover(shown),
    },
  ];
  const below = levels.filter((level) => level < point).length;
  if (below) {
    const x = levels.slice(0, below),
      y = masses.slice(0, below);
    if (below < levels.length) {
      const part = Math.log(point / x.at(-1)) / Math.log(levels[below] / x.at(-1));
      x.push(point);
      y.push(y.at(-1) + part * (masses[below] - y.at(-1)));
    }
    traces.push({ ...area, x, y, line: { width: 0 }, fillcolor: "rgba(213,94,0,0.45)", hoverinfo: "skip" });
  }
  const marks = [{ at: point, text: "B", xanchor: "left", dash: "solid" }];
  if (rho != null && rho < 1) marks.push({ at: rho * point, text: "ρB", xanchor: "right", dash: "dash" });
  const ends = [...levels, ...column(marks, "at")].map(Math.log10);
  const padding = 0.06 * (largest(ends) - smallest(ends));
  return {
    traces,
    note: [
      t("From {date}. B is the default point, {amount}.", { date, amount: money(default_point, currency) }),
      rho == null ? t("No rho is fitted.") : rho < 1 ? `ρ = ${grouped(rho, 2)}.` : t("ρ is 1, so ρB is B."),
      model === "first_passage"
        ? t("This model's EDP exceeds the area left of B, as it counts a touch at any time.")
        : t("The area left of B is the raw EDP."),
    ].join(" "),
    layout: {
      margin: { l: 10, r: 14, t: 20, b: 10 },
      xaxis: axis(t("Assets at the horizon ({label}, log scale)", unit), {
        type: "log",
        range: [smallest(ends) - padding, largest(ends) + padding],
        tickformat: ",.4~r",
        tickangle: 0,
        nticks: 6,
      }),
      yaxis: percentAxis(t("Probability per step"), { rangemode: "tozero" }),
      shapes: marks.map(({ at, dash }) => uprightGuide(at, { color: RED, dash, width: 1.5 })),
      annotations: marks.map(({ at, text, xanchor }) => ({
        x: Math.log10(at),
        yref: "paper",
        y: 1,
        yanchor: "bottom",
        xanchor,
        text,
        showarrow: false,
        font: { color: RED },
      })),
    },
  };
};
