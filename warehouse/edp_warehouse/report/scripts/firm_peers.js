// A firm beside its peers.

function peersInWords(firm, median, nListed) {
  const n = median?.n_peers ?? 0;
  const values = { ...firm, n: grouped(n), all: grouped(n + 1), rank: grouped(median?.n_riskier + 1), listed: nListed };
  if (!BUILD.has_named_peers && firm.industry == null) return t("The firm has no industry, and so no peers.");
  const group = BUILD.has_named_peers ? t("Peers named: {n}.", values) : t("Peers in {industry}: {n}.", values);
  if (n < BUILD.fewest_peers)
    return sentences(group, t("That is too few for a rank or a median, which need {fewest_peers}.", BUILD));
  return sentences(
    group,
    firm.final_pd_1y != null && t("Among them this firm's PD ranks {rank} of {all}, from the highest.", values),
    nListed < n && t("The {listed} nearest are listed, and the median is of them all.", values),
  );
}

function showPeers(holder, { peers: rows, firm: [firm] }) {
  const [[own], [median], others] = ["own", "median", "peer"].map((role) => matching(rows, { role }));
  const ratiosOf = (some) => Object.entries(RATIOS).filter(([name]) => having(some, name).length);
  const ratios = ratiosOf([own]).length ? ratiosOf([own]) : ratiosOf(others);
  const headings = [t("1-year PD"), t("Grade"), t("Implied rating"), ...ratios.map(([, [label]]) => label)];
  const heading = (label, at) => element("th", { scope: "col", class: at ? "number" : null }, label);
  holder.querySelector("thead").replaceChildren(element("tr", {}, ...[t("Firm"), ...headings].map(heading)));
  const cells = (row) => ratios.map(([name, [, written]]) => written(row[name]));
  fillTable(holder, others.length ? rows.filter((row) => row !== median) : [], (row) =>
    element(
      "tr",
      { class: row === own ? "own" : null },
      firmCell({ firm_id: row.peer_id, name: row.name }),
      pdCell(row),
      ...[grouped(row.final_grade), row.implied_rating ?? NO_VALUE, ...cells(row)].map(numberCell),
    ),
  );
  if (median?.n_peers >= BUILD.fewest_peers) {
    holder
      .querySelector("tbody")
      .append(summedRow(t("Peers' median"), probability(median.final_pd_1y), "", "", ...cells(median)));
  }
  fillFields(holder, { peers: peersInWords(firm, median, others.length) });
}
