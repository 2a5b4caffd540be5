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

function fillFields(root, texts) {
  for (const [name, text] of Object.entries(texts)) root.querySelector(`[data-field=${name}]`).textContent = text;
}

function fillTable(holder, rows, makeRow) {
  holder.querySelector("tbody").replaceChildren(...rows.map(makeRow));
  holder.querySelector(".scroller").hidden = rows.length === 0;
  holder.querySelector(".empty").hidden = rows.length > 0;
}

// Why a firm's latest figures are not today's, or are missing. Empty when there is nothing to say.
function caveat(firm) {
  if (firm.is_in_default) return t("In default");
  if (firm.last_date == null) return t("No prices");
  if (!firm.is_current) return t("No recent price");
  if (firm.pd_1y == null) return t("No PD: {why}", { why: inWords(firm.pd_status) });
  return firm.pd_status === "no_debt" ? t("No debt") : "";
}

// Default is a fact and not a forecast.
const pdText = (firm) => (firm.is_in_default ? t("In default") : probability(firm.pd_1y));

// The name in words, and below it the id that the tables use and what the model does.
function modelCell(model) {
  const about = [model, CATALOGUE.models[model]?.about].filter(Boolean).join(" · ");
  return element("th", { scope: "row", class: "model" }, modelName(model), element("small", {}, about));
}
