// Drawing a figure when it nears the screen, again when a choice or its width changes, and always for print.

// By the figure's data-chart: (data, choices, width) => { traces, layout, height, note }, or null without data.
const CHARTS = {};
// By the select's data-choice: (data, choices so far) => [[value, label], ...], the default first.
const CHOICES = {};
// The page is not yet laid out for paper when `beforeprint` fires, so print.css fixes these same widths.
const PRINT_WIDTHS = { full: 680, half: 330, third: 216 };
// About what the left axis takes of a chart's width.
const AXIS_PIXELS = 60;

const figures = new Map();

const approach = new IntersectionObserver(
  (entries) => {
    for (const entry of entries) figures.get(entry.target).isNear = entry.isIntersecting;
    drawDue();
  },
  { rootMargin: "300px" },
);

function mountFigures(root, data) {
  for (const group of root.querySelectorAll("[data-choices]")) {
    const members = [...group.querySelectorAll("figure[data-chart]")];
    const choose = () => {
      const choices = settleChoices(group, data);
      for (const figure of members) figures.set(figure, { ...figures.get(figure), data, choices, width: null });
      group.dispatchEvent(new CustomEvent("chosen", { detail: choices }));
      drawDue();
    };
    choose();
    group.addEventListener("change", choose);
    members.forEach((figure) => approach.observe(figure));
  }
}

// Each select offers only what the ones before it leave possible.
function settleChoices(group, data) {
  const choices = {};
  for (const select of group.querySelectorAll("select[data-choice]")) {
    const options = CHOICES[select.dataset.choice](data, choices);
    const kept = options.find(([value]) => String(value) === select.value) ?? options[0];
    select.replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === kept[0])));
    select.closest("label").hidden = options.length === 0;
    select.disabled = options.length < 2;
    choices[select.name] = kept?.[0];
  }
  return choices;
}

function drawDue() {
  for (const [figure, state] of figures) {
    if (!(state.isNear || isPrinting) || figure.closest("[hidden]")) continue;
    const width = isPrinting ? PRINT_WIDTHS[figure.dataset.size] : figure.clientWidth;
    if (width > 0 && width !== state.width) {
      state.width = width;
      draw(figure, CHARTS[figure.dataset.chart](state.data, state.choices, width), width);
    }
  }
}

// Starting the library takes longer than all the rest, and the first screen has no chart to need it.
function plotly() {
  if (!window.Plotly) {
    document.body.append(element("script", {}, document.getElementById("plotly").textContent));
    window.Plotly.register({ moduleType: "locale", name: "report", dictionary: {}, format: CATALOGUE.date_formats });
  }
  return window.Plotly;
}

function draw(figure, chart, width) {
  const plot = figure.querySelector(".plot");
  figure.dataset.state = chart ? "drawn" : "empty";
  figure.querySelector(".remark").textContent = chart?.note ?? "";
  figure.querySelector(".legend").replaceChildren(...(chart ? legendOf(plot, chart.traces) : []));
  if (!chart) return;
  const height = Math.round((chart.height ?? 300) * (isPrinting ? 0.85 : 1));
  const layout = {
    width,
    height,
    showlegend: false,
    dragmode: false,
    hovermode: "closest",
    margin: { l: 10, r: 20, t: 8, b: 10 },
    font: { family: FONT, size: isPrinting ? 10 : 11.5, color: MUTED },
    hoverlabel: { bgcolor: "white", bordercolor: RULE, font: { family: FONT, color: INK }, namelength: 40 },
    ...chart.layout,
  };
  // Between so few days, plotly would mark the hours.
  const days = layout.xaxis?.type === "date" ? distinct(chart.traces.flatMap((trace) => trace.x)) : [];
  const isBrief = days.length > 0 && days.length < 4 && days.every((day) => Math.abs(daysBetween(days[0], day)) < 7);
  if (isBrief) Object.assign(layout.xaxis, { tickvals: days, tickformat: "%Y-%m-%d" });
  if (layout.xaxis?.title) layout.xaxis.title.text = wrapped(layout.xaxis.title, width - AXIS_PIXELS);
  plot.style.height = `${height}px`;
  plotly().react(plot, chart.traces, layout, { displayModeBar: false, showTips: false, locale: "report" });
}

// Plotly cuts off a title that is wider than its chart, so such a one is broken at its comma.
function wrapped({ text, font }, room) {
  const ruler = new OffscreenCanvas(1, 1).getContext("2d");
  ruler.font = `${font.size}px ${FONT}`;
  return ruler.measureText(text).width > room ? text.replace(CATALOGUE.style.comma, "$&<br>") : text;
}

// Plotly's own legend neither wraps well nor takes the keyboard.
function legendOf(plot, traces) {
  const labelled = traces.filter((trace) => trace.label);
  if (labelled.length < 2) return [];
  return labelled.map((trace) => {
    const swatch = element("i", {
      class: trace.fillcolor || !trace.mode?.includes("lines") ? "block" : trace.line.dash,
    });
    swatch.style.color = trace.fillcolor ?? trace.line?.color ?? trace.marker.color;
    // Taking a layer out of a stack would misstate the total.
    if (trace.stackgroup || trace.type === "bar") return element("span", {}, swatch, trace.label);
    const button = element("button", { type: "button", "aria-pressed": "true" }, swatch, trace.label);
    if (trace.about) button.title = trace.about;
    button.addEventListener("click", () => {
      const visible = button.getAttribute("aria-pressed") !== "true";
      button.setAttribute("aria-pressed", visible);
      plotly().restyle(plot, { visible }, [traces.indexOf(trace)]);
    });
    return button;
  });
}

addEventListener("beforeprint", () => {
  // Paper cannot be unfolded, and the rest of the watchlist must not go missing from it. Good news may.
  const folded = document.querySelectorAll("main details:not([open], .good-news)");
  const setPrinting = (value) => {
    isPrinting = value;
    folded.forEach((details) => (details.open = value));
    drawDue();
  };
  setPrinting(true);
  addEventListener("afterprint", () => setPrinting(false), { once: true });
});
addEventListener("resize", drawDue);

const optionsAmong = (labels, present) => Object.entries(labels).filter(([value]) => present.includes(value));

function modelOptions(rows) {
  // The PD and the multivariate rating rest on Merton's model even where it is switched off.
  const present = distinct(column(rows, "model"));
  const inOrder = distinct(["pd", ...BUILD.models, ...present]).filter((model) => present.includes(model));
  return inOrder.map((model) => [model, modelName(model)]);
}
