// A firm's probabilities through time, over the market data that drive them.

const PERIODS = [
  [1096, t("Last 3 years")],
  [365, t("Last year")],
  [92, t("Last 3 months")],
];
const LETTER_PIXELS = 8;
const MOST_AGENCIES = 4;

CHOICES.scale = ({ days, firm: [firm] }) =>
  firm.last_date || having(days, "edp_pd").length ? Object.entries({ log: t("Logarithmic"), linear: t("Linear") }) : [];
CHOICES.lines = ({ firm: [firm] }) =>
  [
    firm.last_date && ["leading", t("PD and {model_name}", BUILD)],
    firm.last_date && BUILD.models.length > 1 && ["all", t("Every model")],
  ].filter(Boolean);
CHOICES.period = ({ days }) => {
  const whole = days.length ? daysBetween(days[0].date, days.at(-1).date) : 0;
  return [[Infinity, t("Whole history")], ...PERIODS.filter(([length]) => length < whole)];
};

// Without prices a figure holds until the next one, so the one in force when the period opens is moved up to it.
function daysOf({ days, firm: [firm] }, period) {
  const within = days.filter((day) => daysBetween(day.date, days.at(-1).date) <= period);
  const before = days.at(-within.length - 1);
  if (firm.last_date != null || !before) return within;
  return [
    { ...before, date: new Date(Date.parse(days.at(-1).date) - period * DAY).toISOString().slice(0, 10) },
    ...within,
  ];
}

function marketPanels(days, currency) {
  const panels = [
    {
      name: "close",
      title: t("Price") + (currency ? ` (${currency})` : ""),
      label: t("Share price"),
      shown: (close) => significant(close, 5),
    },
    {
      name: "equity_vol",
      title: t("Volatility"),
      label: t("Equity volatility"),
      shown: (vol) => percent(vol),
      tickformat: ",.0%",
    },
    { name: "spread_bp", title: t("Spread (bp)"), label: t("Spread"), shown: (spread) => `${grouped(spread)} bp` },
  ];
  return panels.filter(({ name }) => having(days, name).length);
}

// One agency's actions. Each has a marker; a label is written only where it has room, the later action first.
// Near an edge the label turns inwards, since a clipped BBB- reads as BB-.
function ratingMarks(actions, lane, pixelOf, width) {
  let free = Infinity;
  const labels = actions
    .toReversed()
    .map(({ date, rating }) => {
      const [at, length] = [pixelOf(date), LETTER_PIXELS * (rating ?? "").length];
      const [side, from] =
        at < length / 2 ? ["right", at] : at > width - length / 2 ? ["left", at - length] : ["center", at - length / 2];
      const fits = from + length + LETTER_PIXELS < free;
      if (fits) free = from;
      return { text: fits ? inert(rating ?? "") : "", position: `top ${side}` };
    })
    .toReversed();
  const symbols = { downgrade: "triangle-down", upgrade: "triangle-up", withdrawn: "x-thin-open", default: "x" };
  return {
    type: "scatter",
    mode: "markers+text",
    yaxis: "y5",
    x: column(actions, "date"),
    y: actions.map(() => lane),
    text: column(labels, "text"),
    textposition: column(labels, "position"),
    textfont: { color: INK },
    cliponaxis: false,
    marker: {
      size: 9,
      symbol: actions.map(({ move }) => symbols[move] ?? "circle"),
      color: actions.map(({ move }) => ({ downgrade: RED, default: RED, upgrade: BLUE })[move] ?? MUTED),
    },
    ...ownHover(
      actions.map(({ date, agency, rating, move }) => inert(`${date} ${agency}: ${rating} (${inWords(move)})`)),
    ),
  };
}

CHARTS.timeline = (data, { scale, period, lines }, width) => {
  const [firm] = data.firm;
  const days = daysOf(data, period);
  if (!days.length) return null;
  const isLog = scale === "log";
  const start = days[0].date;
  const end = firm.default_date > days.at(-1).date ? firm.default_date : days.at(-1).date;
  const nDays = Math.max(1, daysBetween(start, end));
  const wanted = lines === "all" ? BUILD.models : [BUILD.model];
  const models = ["pd", ...wanted].filter((model) => having(days, `edp_${model}`).length);
  const traces = models.map((model, at) => ({
    ...probabilityLine(
      modelName(model),
      days,
      `edp_${model}`,
      { ...modelStyle(model), ...(firm.last_date ? {} : STEPS) },
      isLog,
    ),
    ...(model === "pd" || model === BUILD.model ? {} : { opacity: 0.55 }),
    about: CATALOGUE.models[model]?.about,
    zorder: -Math.min(at, 2),
  }));
  const actions = data.rating_actions.filter((action) => action.date >= start && action.date <= end);
  const panels = marketPanels(days, firm.currency);
  const agencies = distinct([firm.rating_agency, ...column(actions, "agency")])
    .filter((agency) => matching(actions, { agency }).length)
    .slice(0, MOST_AGENCIES);
  const [lane, main, panel, gap] = [34 * agencies.length, firm.last_date ? 300 : 200, isPrinting ? 104 : 90, 24];
  const height = lane + main + panels.length * (panel + gap);
  const domain = (top, size) => [Math.max(0, 1 - (top + size) / height), 1 - top / height];

  const title = BUILD.horizon_years === 1 ? t("1-year default probability") : t("{horizon} EDP; PD is for 1 year", BUILD);
  const placed = { domain: domain(lane, main) };
  const margin = 0.015 * nDays * DAY;
  const layout = {
    hovermode: "x unified",
    hoversubplots: "axis",
    margin: { l: 10, r: 14, t: 20, b: 10 },
    xaxis: dateAxis({
      anchor: `y${panels.length ? panels.length + 1 : ""}`,
      showgrid: true,
      range: [Date.parse(start) - margin, Date.parse(end) + margin].map((time) => new Date(time).toISOString()),
    }),
    yaxis: isLog
      ? logProbabilityAxis(
          title,
          traces.flatMap((trace) => trace.y),
          placed,
        )
      : percentAxis(title, { rangemode: "tozero", ...placed }),
    shapes: [levelGuide(BUILD.high_pd, { color: RED })],
    annotations: [
      {
        xref: "paper",
        x: 0,
        y: isLog ? Math.log10(BUILD.high_pd) : BUILD.high_pd,
        xanchor: "left",
        yanchor: "bottom",
        showarrow: false,
        font: { color: RED },
        bgcolor: "rgba(255,255,255,0.8)",
        text: t("Watchlist, {level}%", { level: significant(100 * BUILD.high_pd) }),
      },
    ],
  };
  panels.forEach(({ name, title, label, shown, tickformat }, at) => {
    const values = column(days, name);
    const words = values.map((value) => (value == null ? NO_VALUE : shown(value)));
    traces.push(
      line(
        label,
        column(days, "date"),
        values,
        words,
        { color: "#44566a", width: 1.4 },
        { yaxis: `y${at + 2}`, label: null },
      ),
    );
    const top = lane + main + gap + at * (panel + gap);
    layout[`yaxis${at + 2}`] = axis(title, { domain: domain(top, panel), rangemode: "tozero", nticks: 4, tickformat });
  });
  if (agencies.length) {
    const drawn = width - 110;
    const pixelOf = (date) => (drawn * daysBetween(start, date)) / nDays;
    traces.push(...agencies.map((agency, at) => ratingMarks(matching(actions, { agency }), at, pixelOf, drawn)));
    const names = agencies.map((agency) => shortened(agency, 9));
    layout.yaxis5 = labelledAxis("", names, {
      domain: domain(0, lane),
      range: [agencies.length - 0.65, -0.7],
      showgrid: true,
    });
  }
  if (firm.default_date >= start) {
    layout.shapes.push(uprightGuide(firm.default_date, { color: RED, dash: "solid", width: 1.5 }));
    layout.annotations.push({
      x: firm.default_date,
      yref: "paper",
      y: 1,
      yanchor: "bottom",
      showarrow: false,
      font: { color: RED },
      xanchor: daysBetween(start, firm.default_date) > nDays / 2 ? "right" : "left",
      text: t("Default, {default_date}", firm),
    });
  }
  const notes = [
    panels.length && t("The price is as traded, and the volatility is annual."),
    !models.length && t("No model has a result in this period. Load more of the firm's prices and statements."),
    data.days.length < firm.n_days &&
      t("{drawn} of {all} days are drawn: evenly spaced ones, the latest, and each model's peak.", {
        drawn: grouped(data.days.length),
        all: grouped(firm.n_days),
      }),
    firm.last_date && !having(data.days, "spread_bp").length && t("Load bond_quotes or spreads to see the spread."),
    !data.rating_actions.length && t("Load ratings to see rating actions."),
  ];
  return { traces, layout, height: height + 70, note: sentences(...notes) };
};
