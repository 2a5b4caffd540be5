// Making elements. Text only ever enters the page as text nodes.

function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null) made.setAttribute(name, value);
  }
  made.append(...children.filter((child) => child != null));
  return made;
}

const firmAddress = (firmId) => `#firm=${encodeURIComponent(firmId)}`;

function firmCell(firm) {
  const link = PAGE_HOLDERS.has(firm.firm_id) ? { href: firmAddress(firm.firm_id) } : null;
  const name = element(link ? "a" : "span", link ?? {}, firmName(firm));
  const below = firm.name ? element("small", {}, firm.detail ?? firm.firm_id) : null;
  return element("th", { scope: "row", class: "firm" }, name, below);
}

const textCell = (text) => element("td", {}, text ?? NO_VALUE);
const numberCell = (text) => element("td", { class: "number" }, text);
const labelCell = (text) => element("th", { scope: "row" }, text);
const tableRow = (...cells) => element("tr", {}, ...cells);
const totalRow = (label, ...cells) => element("tr", { class: "total" }, labelCell(label), ...cells);

function fillFields(root, texts) {
  for (const [name, text] of Object.entries(texts)) root.querySelector(`[data-field=${name}]`).textContent = text;
}

function fillTable(holder, rows, makeRow = (row) => row) {
  holder.querySelector("tbody").replaceChildren(...rows.map(makeRow));
  holder.querySelector(".scroller").hidden = rows.length === 0;
  holder.querySelector(".empty").hidden = rows.length > 0;
}

// The final PD, over what it rests on. `parts.footing` does the same in the templates.
function pdCell({ final_pd_1y, footing, pd_1y }) {
  const ofModel = footing === "override" && pd_1y != null && t("model {pd}", { pd: probability(pd_1y) });
  const notes = [CATALOGUE.footings[footing], ofModel].filter(Boolean).map((note) => element("small", {}, note));
  return element("td", { class: "number" }, probability(final_pd_1y), ...notes);
}

// The name in words, and below it the id that the tables use and what the model does.
function modelCell(model) {
  const about = [model, CATALOGUE.models[model]?.about].filter(Boolean).join(" · ");
  return element("th", { scope: "row", class: "model" }, modelName(model), element("small", {}, about));
}
