// Forbearance and ratings: what was fitted to the agency's view, and how well.

const RATING_METHODS = { multivariate: t("Multivariate"), ordered_logit: t("Ordered logit"), default_rate: t("Default rate") };
const ESTIMATORS = { cohort: t("Cohort"), duration: t("Duration"), aalen_johansen: t("Aalen–Johansen") };

const sizeName = (segment) => segment.replace(/^size_(.*)/, (_, n) => t("Size {n}", { n }));

CHOICES.rhoModel = (data) => modelOptions(data.rho);
CHOICES.rhoGrouping = (data) =>
  optionsAmong({ size: t("Size"), industry: t("Industry") }, distinct(column(data.rho_curves, "grouping")));

CHARTS.rho = (data, { model }) => {
  const fits = matching(data.rho, { model });
  if (!fits.length) return null;
  const inOrder = (name) =>
    distinct(column(having(fits, name), name)).toSorted(new Intl.Collator("en", { numeric: true }).compare);
  const industries = [...inOrder("industry"), null],
    sizes = [...inOrder("size"), null];
  const rows = industries.map((industry) => industry ?? t("All industries"));
  const columns = sizes.map((size) => (size ? sizeName(size) : t("All")));
  const cell = (row, name) => {
    const [fit] = matching(fits, { industry: industries[rows.indexOf(row)], size: sizes[columns.indexOf(name)] });
    return fit?.rho != null
      ? {
          value: 1 - fit.rho,
          text: grouped(fit.rho, 2) + (fit.is_at_bound ? "*" : ""),
          hover: hoverLines(`${row}, ${name}`, `ρ ${grouped(fit.rho, 3)}`, rowCount(fit.n_obs)),
        }
      : null;
  };
  const leftOut = fits[0].n_industries - (industries.length - 1);
  const darkestAt = Math.max(0.2, 1 - smallest(column(fits, "rho")));
  return {
    ...heatMap({ columns, rows, cell, darkestAt, xTitle: t("Market cap class, smallest first"), yTitle: t("Industry") }),
    note: [
      fits.some((fit) => fit.is_at_bound)
        ? t("* At the end of its range: the ratings ask for more than rho can give.")
        : "",
      leftOut > 0 ? t("The {n} industries with the fewest rated rows are left out.", { n: grouped(leftOut) }) : "",
    ].join(" "),
  };
};

CHARTS.rhoCurves = (data, { model, grouping }) => {
  const best = matching(data.rho, { model }).filter((fit) => fit.grouping === "all" || fit.grouping === grouping);
  // Far below the fitted values the error is so large that the valleys would flatten out.
  const from = smallest(column(best, "rho")) - 0.2;
  const own = matching(data.rho_curves, { model }).filter((row) => row.rho >= from);
  if (!own.length) return null;
  const curve = (label, rows, style) =>
    line(
      label,
      column(rows, "rho"),
      column(rows, "sse"),
      rows.map((row) => significant(row.sse)),
      style,
    );
  const parts = matching(own, { grouping });
  const traces = [
    curve(t("All firms"), matching(own, { grouping: "all" }), { color: INK, width: 2.2 }),
    ...distinct(column(parts, "segment")).map((segment, at) =>
      curve(grouping === "size" ? sizeName(segment) : segment, matching(parts, { segment }), seriesStyle(at)),
    ),
  ];
  traces.push({
    type: "scatter",
    mode: "markers",
    x: column(best, "rho"),
    y: column(best, "sse"),
    hoverinfo: "skip",
    marker: { color: "white", size: 7, line: { color: INK, width: 1.5 } },
  });
  return {
    traces,
    layout: {
      hovermode: "x unified",
      xaxis: axis(t("Rho (share of the default point)"), { hoverformat: ".2f" }),
      yaxis: axis(t("Sum of squared errors in ln EDP"), { type: "log", tickformat: "~s", nticks: 7 }),
    },
  };
};

CHOICES.gapMethod = (data) => optionsAmong(RATING_METHODS, distinct(column(data.notch_gaps, "method")));
CHOICES.gapModel = (data, { method }) => modelOptions(matching(data.notch_gaps, { method }));

CHARTS.notchGaps = (data, { model, method }) => {
  const all = matching(data.notch_gaps, { model, method });
  if (!all.length) return null;
  const is_in_sample = all.every((row) => row.is_in_sample);
  const rows = matching(all, { is_in_sample });
  const reach = Math.max(3, largest(rows.map((row) => Math.abs(row.notch_gap)))) + 0.6;
  return {
    note: is_in_sample ? t("In sample: the ratings were fitted on these same rows.") : t("Out-of-sample rows only."),
    traces: [
      {
        type: "bar",
        x: column(rows, "notch_gap"),
        y: column(rows, "n_rows"),
        marker: { color: rows.map((row) => (row.notch_gap === 0 ? INK : row.notch_gap > 0 ? ORANGE : BLUE)) },
        ...ownHover(rows.map((row) => hoverLines(`${t("Gap")} ${signed(row.notch_gap, 0)}`, rowCount(row.n_rows)))),
      },
    ],
    layout: {
      bargap: 0.15,
      xaxis: axis(t("Implied less agency grade (+ is worse)"), {
        range: [-reach, reach],
        showgrid: false,
        tickformat: "d",
      }),
      yaxis: axis(t("Rated rows (count)")),
    },
  };
};

const ratingSource = (row) =>
  row.model === "agency" ? t("Agency: {agency}", row) : listed([modelName(row.model), inWords(row.rating_method)]);

// The master scale has a figure of its own, in the validation.
const GRADES = ratingSource({ model: "pd", rating_method: "pd_grade" });

CHOICES.transitionSource = (data) =>
  distinct(data.transitions.map(ratingSource))
    .filter((label) => label !== GRADES)
    .map((label) => [label, label]);
CHOICES.transitionEstimator = (data, { source }) =>
  optionsAmong(
    ESTIMATORS,
    column(
      data.transitions.filter((row) => ratingSource(row) === source),
      "method",
    ),
  );
CHOICES.transitionYears = (data, { source, method }) =>
  distinct(column(transitionsOf(data, source, { method }), "horizon_years")).map((years) => [
    years,
    t("{years}-year", { years }),
  ]);

const transitionsOf = (data, source, wanted) =>
  matching(data.transitions, wanted).filter((row) => ratingSource(row) === source);

CHARTS.transitions = (data, { source, method, years }, width) => {
  const moves = transitionsOf(data, source, { method, horizon_years: years });
  if (!moves.length) return null;
  const ratings = (end) =>
    distinct(
      column(
        moves.toSorted((a, b) => a[`${end}_position`] - b[`${end}_position`]),
        `${end}_rating`,
      ),
    );
  const columns = ratings("to");
  const digits = width / columns.length < 45 ? 0 : 1;
  const cell = (from_rating, to_rating) => {
    const [move] = matching(moves, { from_rating, to_rating });
    if (move?.probability == null) return null;
    const isRoundedAway = 100 * move.probability < 0.5 / 10 ** digits;
    return {
      // The root keeps the rare moves visible beside the diagonal.
      value: Math.sqrt(move.probability),
      text: move.probability === 0 ? "" : isRoundedAway ? "·" : grouped(100 * move.probability, digits),
      hover: hoverLines(
        `${t("{from_rating} to {to_rating}", move)}: ${percent(move.probability, 2)}`,
        `${t("Interval")} ${span(percent(move.probability_lower, 2), percent(move.probability_upper, 2))}`,
        t("{n} observations", { n: grouped(move.n_obs) }),
      ),
    };
  };
  return {
    ...heatMap({
      columns,
      rows: ratings("from"),
      cell,
      darkestAt: 1,
      rowLabel: (from_rating) => `${from_rating} (${grouped(matching(moves, { from_rating })[0].n_obs)})`,
      xTitle: source === GRADES ? t("Grade at the horizon") : t("Rating at the horizon"),
      yTitle: source === GRADES ? t("Grade at the start (observations)") : t("Rating at the start (observations)"),
    }),
    note: moves[0].is_extrapolated ? t("This horizon is longer than the observed history.") : "",
  };
};

const ofGrades = (make) => (data, choices, width) => make(data, { ...choices, source: GRADES }, width);
CHOICES.gradeEstimator = ofGrades(CHOICES.transitionEstimator);
CHOICES.gradeYears = ofGrades(CHOICES.transitionYears);
CHARTS.gradeTransitions = ofGrades(CHARTS.transitions);
