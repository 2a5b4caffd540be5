// A firm's page, made from the template and the firm's own data.

function overrideInWords(firm, override) {
  const values = { ...override, pd: probability(override.pd_1y) };
  if (firm.is_in_default) return t("The default has superseded the override of {date}", values);
  const details = [
    override.reason,
    override.approved_by && t("approved by {approved_by}", override),
    override.expires_on && t("until {expires_on}", override),
  ].filter(Boolean);
  const said = t("An analyst's override of {date} sets the PD at {pd}", values);
  return details.length ? t("{said} ({details})", { said, details: listed(details) }) : said;
}

function noticeOf({ firm: [firm], override: [override], loans: [loans] }) {
  const notices = [
    firm.is_in_default && t("In default since {in_default_since}", firm),
    !firm.is_in_default &&
      loans?.stage === 3 &&
      t("{said} ({details})", {
        said: t("Its loans count as defaulted"),
        details: CATALOGUE.stage_reasons[loans.stage_reason] ?? NO_VALUE,
      }),
    override && overrideInWords(firm, override),
    firm.pd_1y == null && t("The model gives no PD: {why}", { why: inWords(firm.pd_status) }),
    firm.watchlist_rank != null && t("Rank {watchlist_rank} on the watchlist: {watchlist_reasons}", firm),
    firm.cautions,
  ];
  return sentences(...notices.map((notice) => notice && notice + CATALOGUE.style.full_stop));
}

function basisOf(firm) {
  if (firm.footing === "override") {
    return listed([CATALOGUE.footings.override, t("model {pd}", { pd: probability(firm.pd_1y) })]);
  }
  return firm.footing === "carried" ? CATALOGUE.footings.carried : (CATALOGUE.bases[firm.basis] ?? t("no result"));
}

function findingsNote(findings) {
  if (!findings.length) return t("The checks of the inputs found nothing about this firm.");
  const [n, all] = [findings.length, findings[0].n_findings];
  return all > n ? t("The latest {n} of {all}; marts.data_issues has them all.", { n, all: grouped(all) }) : "";
}

function fieldsOf(data) {
  const [[firm], [loans]] = [data.firm, data.loans];
  const dates = firm.figures_date && t("figures of {figures_date}", firm);
  const isRegraded = firm.pd_grade != null && firm.pd_grade !== firm.final_grade;
  return {
    name: firmName(firm),
    description: [firm.name && firm.firm_id, firm.industry, !firm.last_date && t("No share price"), dates]
      .filter(Boolean)
      .join(" · "),
    notice: noticeOf(data),
    // Default is a fact and not a forecast.
    pd: firm.is_in_default ? t("In default") : probability(firm.final_pd_1y),
    basis: basisOf(firm),
    grade: grouped(firm.final_grade),
    scale: isRegraded ? t("the model's is {pd_grade}", firm) : t("1 is the safest, 12 is default"),
    implied: firm.implied_rating ?? NO_VALUE,
    agency: firm.agency_rating ? `${firm.agency}: ${firm.agency_rating}` : t("no agency rating"),
    marketCap: money(firm.market_cap, firm.currency),
    volatility: t("equity volatility {volatility}", { volatility: percent(firm.equity_vol) }),
    liabilities: money(firm.total_liabilities, firm.currency),
    balanceDate: t("accounts to {statement_period_end}", firm),
    exposure: money(loans?.amount, loans?.currency),
    provision: loans
      ? t("provision {amount}, stage {stage}", { ...loans, amount: money(loans.stage_loss, loans.currency) })
      : "",
    findings: findingsNote(data.findings),
  };
}

// By an element's data-needs. What does not apply to the firm is left off its page.
function partsOf({ firm: [firm], days, drivers, factors, loans }) {
  const prices = firm.last_date != null;
  const results = prices || having(days, "edp_pd").length > 0;
  return {
    prices,
    results,
    accountsAlone: !prices && firm.total_liabilities != null,
    history: results || having(days, "agency_notch").length > 0,
    reasons: !firm.is_in_default && factors.length + drivers.length > 0,
    loans: loans.length > 0,
  };
}

function modelRow(row, currency) {
  const cells =
    row.edp == null
      ? [element("td", { colspan: 5, class: "number inactive" }, inWords(row.status))]
      : [
          probability(row.edp),
          probability(row.edp_adjusted),
          grouped(row.distance_to_default, 2),
          money(row.asset_value, currency),
          percent(row.asset_vol),
        ].map(numberCell);
  const named = modelCell(row.model);
  if (row.caution) named.append(element("small", { class: "worse" }, CATALOGUE.edp_cautions[row.caution]));
  return tableRow(named, ...cells);
}

function findingItem({ severity, kind, date, file, line: lineNumber, message }) {
  const place = listed([date, file, lineNumber && t("line {n}", { n: lineNumber })].filter(Boolean));
  const about = element("small", {}, `${inWords(kind)} (${inWords(severity)}) ${place}`);
  return element("li", { class: severity }, message, about);
}

function addFirmPage({ steps, ...tables }) {
  const data = { ...tables, days: [...tables.days, ...steps] };
  const [firm] = data.firm;
  const page = document.importNode(document.getElementById("firm-page").content.firstElementChild, true);
  const table = (name) => page.querySelector(`[data-table=${name}]`);
  page.dataset.head = distinct([firmName(firm), firm.firm_id, BUILD.as_of]).join(" · ");
  fillFields(page, fieldsOf(data));
  page
    .querySelector("[data-why]")
    .addEventListener("chosen", (event) => showDrivers(table("drivers"), data, event.detail));
  showFactors(table("factors"), data);
  showPeers(table("peers"), data);
  fillTable(table("models"), data.latest, (row) => modelRow(row, firm.currency));
  const parts = partsOf(data);
  for (const part of page.querySelectorAll("[data-needs]")) {
    if (!parts[part.dataset.needs]) part.remove();
  }
  page.querySelector("[data-findings] ul").append(...data.findings.map(findingItem));
  // Beside the overview, a page waits until its address is followed.
  page.hidden = document.getElementById("overview") != null;
  document.querySelector("main").append(page);
  mountFigures(page, data);
  return page;
}
