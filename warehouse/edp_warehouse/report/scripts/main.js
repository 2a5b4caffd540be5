// Start-up, and moving between the overview and the firms' pages by the address.

const overview = document.getElementById("overview");
const pages = new Map();
const overviewTitle = document.title;
// The link by which the reader left the overview, and how far down the window it stood.
let departure = null;

function pageOf(firmId) {
  if (!pages.has(firmId)) pages.set(firmId, unpack(PAGE_HOLDERS.get(firmId)).then(addFirmPage));
  return pages.get(firmId);
}

function addressedFirm() {
  const firmId = new URLSearchParams(location.hash.slice(1)).get("firm");
  return PAGE_HOLDERS.has(firmId) ? firmId : null;
}

async function followAddress() {
  const firmId = addressedFirm();
  const page = firmId == null ? null : await pageOf(firmId);
  if (firmId !== addressedFirm()) return;
  if (overview) showOnly(page);
  if (page) {
    page.querySelector("h1").focus({ preventScroll: true });
    if (overview) scrollTo(0, 0);
    else page.scrollIntoView();
  }
}

function showOnly(page) {
  const isReturning = overview.hidden && !page;
  for (const view of document.querySelector("main").children) view.hidden = view !== (page ?? overview);
  document.title = page ? `${page.querySelector("h1").textContent} · ${overviewTitle}` : overviewTitle;
  if (isReturning) returnToOverview();
}

function returnToOverview() {
  if (departure) {
    departure.link.focus({ preventScroll: true });
    scrollBy(0, departure.link.getBoundingClientRect().top - departure.top);
  } else {
    (document.getElementById(location.hash.slice(1)) ?? document.body).scrollIntoView();
  }
}

function noteDeparture({ target }) {
  const link = target.closest("a");
  if (overview.contains(link)) departure = { link, top: link.getBoundingClientRect().top };
  else if (link?.closest("nav")) departure = null;
}

if (overview) {
  const data = await unpack(document.getElementById("overview-data"));
  mountFirmTable(document.getElementById("firms"), data.firms);
  const league = document.getElementById("league");
  league?.closest("[data-choices]").addEventListener("chosen", (event) => showLeague(league, data, event.detail));
  const loans = document.getElementById("loans");
  loans.addEventListener("chosen", (event) => showLoans(loans, data, event.detail));
  mountFigures(overview, data);
  addEventListener("click", noteDeparture);
} else {
  for (const firmId of PAGE_HOLDERS.keys()) await pageOf(firmId);
}
addEventListener("hashchange", followAddress);
await followAddress();
document.body.dataset.ready = "";
