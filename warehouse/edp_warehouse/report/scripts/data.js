// The report's data: gzipped JSON in script elements, with each table stored by column.

async function unpack(holder) {
  const bytes = Uint8Array.from(atob(holder.textContent), (letter) => letter.charCodeAt(0));
  const tables = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  return Object.fromEntries(Object.entries(tables).map(([name, columns]) => [name, asRows(columns)]));
}

function asRows(columns) {
  const names = Object.keys(columns);
  return (columns[names[0]] ?? []).map((_, at) => Object.fromEntries(names.map((name) => [name, columns[name][at]])));
}

const column = (rows, name) => rows.map((row) => row[name]);
const distinct = (values) => [...new Set(values)];
const having = (rows, name) => rows.filter((row) => row[name] != null);
const largest = (values) => values.reduce((most, value) => (value != null && value > most ? value : most), -Infinity);
const smallest = (values) => -largest(values.map((value) => (value == null ? null : -value)));

const DAY = 86400000;
const daysBetween = (from, to) => (Date.parse(to) - Date.parse(from)) / DAY;

function matching(rows, wanted) {
  const conditions = Object.entries(wanted);
  return rows.filter((row) => conditions.every(([name, value]) => row[name] === value));
}

const PAGE_HOLDERS = new Map(
  [...document.querySelectorAll("script[data-firm]")].map((holder) => [JSON.parse(holder.dataset.firm), holder]),
);
const EDP_TITLE = t("{horizon} EDP", { horizon: BUILD.horizon });
