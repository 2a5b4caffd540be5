// The look of every chart, and the pieces that several of them share.

const INK = "#1c2733",
  MUTED = "#5b6875",
  GRID = "#e9edf1",
  RULE = "#c3ccd5";
// Okabe and Ito's colours, which stay apart under every common colour blindness.
const BLUE = "#0072b2",
  ORANGE = "#e69f00",
  GREEN = "#009e73",
  RED = "#d55e00",
  SKY = "#56b4e9",
  PINK = "#cc79a7";
const SERIES_COLOURS = [ORANGE, GREEN, PINK, SKY, "#7a4a1d", "#7a8591"];
const BLUES = [
  [0, "#f4f8fb"],
  [1, "#6aa7d0"],
]; // light enough throughout for dark figures on it
const FONT = getComputedStyle(document.body).fontFamily;
// A log axis of probabilities stops here, and anything lower is drawn on its edge.
const FLOOR = BUILD.probability_floor;
const STEPS = { shape: "hv" };
let isPrinting = false;

function seriesStyle(index) {
  const dash = ["solid", "dot", "dash"][Math.floor(index / SERIES_COLOURS.length) % 3];
  return { color: SERIES_COLOURS[index % SERIES_COLOURS.length], dash, width: 1.3 };
}

function modelStyle(model) {
  if (model === "pd") return { color: INK, width: 2.4 };
  if (model === BUILD.model) return { color: BLUE, width: 1.5 };
  return seriesStyle(BUILD.models.indexOf(model) - 1);
}

function axis(title, options = {}) {
  return {
    title: { text: inert(title), standoff: 8, font: { size: isPrinting ? 10 : 12, color: MUTED } },
    automargin: true,
    gridcolor: GRID,
    linecolor: RULE,
    zeroline: false,
    fixedrange: true,
    ticklabelstandoff: 4,
    exponentformat: "none",
    separatethousands: true,
    minorloglabels: "complete",
    ...options,
  };
}

const percentAxis = (title, options) => axis(title, { tickformat: ",.2~%", ...options });
const dateAxis = (options) =>
  axis(t("Date"), { type: "date", showgrid: false, showline: true, hoverformat: "%Y-%m-%d", tickangle: 0, ...options });

function labelledAxis(title, labels, options) {
  return axis(title, {
    tickvals: labels.map((_, at) => at),
    ticktext: labels.map(inert),
    showgrid: false,
    ticks: "",
    ...options,
  });
}

function logProbabilityAxis(title, values, options) {
  const lowest = Math.min(-2, Math.floor(Math.log10(Math.max(FLOOR, smallest(values)))));
  const tickvals = Array.from({ length: 1 - lowest }, (_, step) => Number(`1e${lowest + step}`));
  const ticktext = tickvals.map((tick) => `${tick === FLOOR ? "≤" : ""}${significant(100 * tick)}%`);
  return axis(title, { type: "log", range: [lowest - 0.15, 0.15], tickvals, ticktext, ...options });
}

const floored = (values) => values.map((value) => (value == null ? null : Math.max(value, FLOOR)));

// `label` is plain text for the legend; `shown` holds each point's value in words.
function line(label, x, y, shown, style, options = {}) {
  return {
    type: "scatter",
    label,
    name: inert(label),
    x,
    y,
    line: style,
    mode: y.filter((value) => value != null).length > 1 ? "lines" : "markers",
    marker: { color: style.color },
    text: shown.map(inert),
    hovertemplate: "%{text}",
    ...options,
  };
}

function probabilityLine(label, rows, name, style, isLog = true) {
  const values = column(rows, name);
  return line(label, column(rows, "date"), isLog ? floored(values) : values, values.map(probability), style);
}

const hoverLines = (...lines) => lines.map(inert).join("<br>");
const ownHover = (hovertext) => ({ hovertext, hovertemplate: "%{hovertext}<extra></extra>" });

function guide(ends, style = {}) {
  return { type: "line", line: { color: MUTED, width: 1, dash: "dash", ...style }, ...ends };
}

const levelGuide = (y, style) => guide({ xref: "paper", x0: 0, x1: 1, y0: y, y1: y }, style);
const uprightGuide = (x, style) => guide({ yref: "paper", y0: 0, y1: 1, x0: x, x1: x }, style);

function heatMap({ columns, rows, cell, xTitle, yTitle, darkestAt, rowLabel = (row) => shortened(row, 20) }) {
  const cells = rows.map((row) => columns.map((name) => cell(row, name)));
  const part = (name) => cells.map((row) => row.map((found) => found?.[name] ?? (name === "value" ? null : "")));
  return {
    height: Math.max(300, 27 * rows.length + 70),
    traces: [
      {
        type: "heatmap",
        z: part("value"),
        text: part("text"),
        texttemplate: "%{text}",
        textfont: { size: 11, color: INK },
        colorscale: BLUES,
        zmin: 0,
        zmax: darkestAt,
        showscale: false,
        xgap: 2,
        ygap: 2,
        hoverongaps: false,
        ...ownHover(part("hover")),
      },
    ],
    layout: {
      xaxis: labelledAxis(xTitle, columns),
      yaxis: labelledAxis(yTitle, rows.map(rowLabel), { autorange: "reversed" }),
    },
  };
}
