// The table of all firms: searched, sorted and shown a page at a time.

const ROWS_A_PAGE = 20;
const TEXT_ORDER = new Intl.Collator("en", { numeric: true });
// Full-width and half-width forms find each other.
const searchable = (text) => text.normalize("NFKC").toLowerCase();

const SORT_VALUES = {
  name: firmName,
  caveat: (firm) => caveat(firm) || null,
  edp: (firm) => firm.edp_order,
  implied_rating: (firm) => firm.implied_order,
  agency_rating: (firm) => firm.agency_notch,
  market_cap: (firm) => (firm.market_cap == null ? null : [firm.currency ?? "", firm.market_cap]),
};
const MEASURES_OF_RISK = new Set(["final_pd_1y", "final_grade", "implied_rating", "agency_rating", "edp"]);

// Why a firm's latest figures are not today's, or are missing. Empty when there is nothing to say.
function caveat(firm) {
  if (firm.is_in_default) return t("In default since {in_default_since}", firm);
  if (firm.final_pd_1y == null) return t("No PD: {why}", { why: inWords(firm.pd_status) });
  if (firm.last_date == null) return t("No share price");
  if (!firm.is_current) return t("No recent price");
  return firm.pd_status === "no_debt" ? t("No debt") : "";
}

function compareValues(a, b) {
  // Amounts in different currencies are not comparable, so each currency is sorted apart.
  if (Array.isArray(a)) return compareValues(a[0], b[0]) || compareValues(a[1], b[1]);
  return typeof a === "string" ? TEXT_ORDER.compare(a, b) : a - b;
}

function sortedFirms(firms, key, direction) {
  const valueOf = SORT_VALUES[key] ?? ((firm) => firm[key]);
  // A firm that defaulted or left years ago would else head every list of the riskiest.
  const tier = (firm, value) => (MEASURES_OF_RISK.has(key) && !firm.is_active ? 2 : 0) + (value == null);
  const keyed = firms.map((firm) => ({ firm, value: valueOf(firm), tier: tier(firm, valueOf(firm)) }));
  keyed.sort((a, b) => a.tier - b.tier || (a.value == null ? 0 : direction * compareValues(a.value, b.value)));
  return column(keyed, "firm");
}

function firmRow(firm) {
  return element(
    "tr",
    { class: firm.is_active ? null : "inactive" },
    firmCell(firm),
    textCell(firm.industry),
    pdCell(firm),
    numberCell(grouped(firm.final_grade)),
    textCell(firm.implied_rating),
    textCell(firm.agency_rating),
    ...(BUILD.has_prices ? [probability(firm.edp), money(firm.market_cap, firm.currency)].map(numberCell) : []),
    numberCell(firm.figures_date ?? NO_VALUE),
    textCell(caveat(firm)),
  );
}

function mountFirmTable(section, firms) {
  const search = section.querySelector("input");
  const [previous, next] = section.querySelectorAll(".pager button");
  const words = new Map(firms.map((firm) => [firm, searchable([firm.firm_id, firm.name, firm.industry].join("\n"))]));
  let ordered = firms,
    first = 0;

  function showFrom(row) {
    const wanted = searchable(search.value).split(/\s+/);
    const found = ordered.filter((firm) => wanted.every((word) => words.get(firm).includes(word)));
    const shown = found.slice(row, row + ROWS_A_PAGE);
    first = row;
    section.querySelector("tbody").replaceChildren(...shown.map(firmRow));
    section.querySelector("[role=status]").textContent = found.length
      ? t("Firms {first} to {last} of {all}", {
          first: grouped(row + 1),
          last: grouped(row + shown.length),
          all: grouped(found.length),
        })
      : t("No firm matches.");
    previous.disabled = row === 0;
    next.disabled = row + ROWS_A_PAGE >= found.length;
  }

  const headings = section.querySelectorAll("th[data-sort]");
  for (const heading of headings) {
    heading.querySelector("button").addEventListener("click", () => {
      const before = heading.getAttribute("aria-sort");
      const isDescending = before ? before === "ascending" : heading.classList.contains("number");
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
      ordered = sortedFirms(firms, heading.dataset.sort, isDescending ? -1 : 1);
      showFrom(0);
    });
  }
  search.addEventListener("input", () => showFrom(0));
  previous.addEventListener("click", () => showFrom(first - ROWS_A_PAGE));
  next.addEventListener("click", () => showFrom(first + ROWS_A_PAGE));
  showFrom(0);
}
