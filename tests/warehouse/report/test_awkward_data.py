"""Warehouses with little in them, or with text that looks like markup."""

import re

import pytest

from edp_warehouse.database.sql_text import literal
from edp_warehouse.report import firm_pages, first_screen, wording
from tests.support.product import rows
from tests.warehouse.report.reports import (
    changed_copy,
    chart,
    draw_everything,
    go_to_firm,
    in_every_mart,
    report_of,
    table_text,
)

NAME = "</script><img src=x onerror=alert(1)>"
FIRM_ID = "<b>'\"&firm=%41 +#</b>"
INDUSTRY = "<b>&lt;%{x}</b>"
AGENCY = "<i>A</i></script>"


@pytest.fixture(scope="module")
def listed(marts):
    """Firms on the watchlist that the primary agency rates, riskiest first."""
    query = "select firm_id from watchlist where notch_gap is not null order by rank limit 3"
    return [firm["firm_id"] for firm in rows(marts, query)]


def test_markup_in_the_data_stays_text(opened, demo, marts, listed, tmp_path):
    [(industry, agency)] = marts.execute(
        "select industry, agency from firms, build_info where firm_id = ?", [listed[0]]
    ).fetchall()

    def renamed(column, old, new):
        replaced = f"replace({column}, {literal(old)}, {literal(new)})"
        return in_every_mart(marts, column, f"update {{}} set {column} = {replaced}")

    workspace = changed_copy(
        demo,
        tmp_path,
        listed,
        f"update firms set name = {literal(NAME)}",
        f"update firm_latest set name = {literal(NAME)}, watchlist_reasons = {literal(NAME)}",
        f"update watchlist set reasons = {literal(NAME)}, cautions = 'Check data_issues: price_gap'",
        f"""insert into data_issues by name select 'warning' as severity, 'price_gap' as kind,
            {literal(listed[0])} as firm_id, {literal(NAME)} as file, {literal(NAME)} as message""",
        *renamed("firm_id", listed[0], FIRM_ID),
        *renamed("industry", industry, INDUSTRY),
        *renamed("segment", industry, INDUSTRY),
        *renamed("agency", agency, AGENCY),
    )
    with opened(report_of(workspace, None)) as page:
        assert page.locator("#watchlist th.firm").first.text_content() == NAME + FIRM_ID
        assert "Check data_issues: price_gap" in page.locator("#watchlist tbody tr").first.text_content()
        assert page.locator("#warnings").text_content().count(NAME) == 2
        assert table_text(page.locator("#firms"))[0][:2] == [NAME + FIRM_ID, INDUSTRY]
        assert any(
            INDUSTRY in tick for tick in chart(page, "industries").locator(".ytick").all_text_contents()
        )
        assert INDUSTRY in chart(page, "rho").locator(".ytick").all_text_contents()
        scatter = chart(page, "equityVol")
        scatter.locator(".point").first.hover(force=True)
        assert NAME in scatter.locator(".hovertext").text_content()

        page.locator("#watchlist a").first.click()
        assert page.locator(".firm-page h1").text_content() == NAME
        ratings = chart(page, "ratings")
        ratings.locator(".nsewdrag").hover(force=True)
        assert AGENCY in ratings.locator(".hoverlayer .legend").text_content()
        assert set(draw_everything(page).values()) == {"drawn"}
        assert page.locator("img").count() == 0


def test_one_firm_with_one_model_and_neither_ratings_nor_defaults(opened, demo, marts, listed, tmp_path):
    workspace = changed_copy(
        demo,
        tmp_path,
        listed[:1],
        *in_every_mart(marts, "model", "delete from {} where model <> 'boness'"),
        *in_every_mart(marts, "sample", "delete from {}"),
        *(f"delete from {table}" for table in ("agency_ratings", "forbearance", "firm_edp_adjusted")),
        *(f"delete from {table}" for table in ("implied_ratings", "rating_transitions", "edp_changes")),
        "update build_info set agency = null, settings = json_merge_patch(settings, '{\"horizon_years\": 0.5}')",
        "update pd_refits set basis = 'reference'; delete from portfolio_risk",
    )
    with opened(report_of(workspace, None)) as page:
        assert "comes from the reference model." in page.locator("#summary").text_content()
        assert "0.5-year EDP" in page.locator("#firms thead").text_content()
        assert "that of the Boness model" in page.locator("#firms .remark").text_content()
        drawn = {name for name, state in draw_everything(page).items() if state == "drawn"}
        assert drawn == {"grades", "marketPd", "distribution", "industries", "equityVol", "impliedVol"}
        for section, needed in (
            ("#loans", "exposures"),
            ("#quality", "defaults"),
            ("#forbearance", "ratings"),
            ("#ratings", "ratings"),
        ):
            hints = page.locator(f"{section} .empty:visible").all_text_contents()
            assert hints
            assert all(f"Load {needed}" in hint for hint in hints)

        firm_page = go_to_firm(page, listed[0])
        empty = {name for name, state in draw_everything(page).items() if state == "empty"}
        assert empty == {"adjusted", "ratings"}
        assert "industry column" in firm_page.locator("[data-table=peers] .empty:visible").text_content()


def test_no_debt_no_result_no_prices_and_mixed_currencies(opened, demo, marts, listed, tmp_path):
    debtless, unsolved, dollar = map(literal, listed)
    no_assets = "distance_to_default = null, asset_value = null where firm_id"
    workspace = changed_copy(
        demo,
        tmp_path,
        listed,
        f"update firm_edp set edp = 0, log_edp = '-inf', status = 'no_debt', {no_assets} = {debtless}",
        f"update firm_edp set edp = null, log_edp = null, status = 'stale_input', {no_assets} = {unsolved}",
        f"update firm_latest set status = 'no_debt' where firm_id = {debtless}",
        f"update firm_latest set status = 'stale_input', pd_1y = null, final_pd_1y = null where firm_id = {unsolved}",
        f"update firm_latest set currency = 'USD', market_cap = 1234 where firm_id = {dollar}",
        *(
            f"insert into {table} by name select 'EMPTY' as firm_id, false as is_current, false as is_in_default"
            for table in ("firms", "firm_latest")
        ),
        "update firm_latest set status = 'missing_input' where firm_id = 'EMPTY'",
        "update portfolio_risk set n_left_out = 2, amount_left_out = 5e6",
    )
    with opened(report_of(workspace, None)) as page:
        page.locator("th[data-sort=edp] button").click()
        shown = table_text(page.locator("#firms"))
        assert [row[9] for row in shown] == ["", "No debt", "No PD: stale input", "No PD: missing input"]
        assert [row[6] for row in shown[1:]] == ["<0.01%", "–", "–"]
        assert "left out: 2, for JPY 5 million" in page.locator("#loans .notice").text_content()
        page.locator("th[data-sort=market_cap] button").click()
        assert table_text(page.locator("#firms"))[0][7] == "USD 1.23 thousand"
        go_to_firm(page, listed[0])
        assert chart(page, "horizon").get_attribute("data-state") == "empty"
        assert "The model gives no PD: missing input." in go_to_firm(page, "EMPTY").text_content()


def test_no_material_bad_news_is_folded_and_what_does_not_fit_is_said(demo, listed, tmp_path, monkeypatch):
    monkeypatch.setattr(first_screen, "MOST_ALERTS", 16)
    monkeypatch.setattr(first_screen, "MOST_WATCHED", 2)
    monkeypatch.setattr(firm_pages, "MOST_BYTES", 100)
    third_build = """
        insert into build_history
        select * replace (3 as build_id, 21692 as n_restated_rows, 3 as n_restated_firms) from build_history limit 1;
        insert into alerts by name
        select 3 as build_id, 'F' || n as firm_id, n as priority, '<news> ' || n as message, n < 17 as is_worse,
            n < 14 as is_material
        from range(19) as numbers (n)
    """
    html = report_of(changed_copy(demo, tmp_path, listed, third_build), None).read_text(encoding="utf-8")
    shown, small, better = (re.findall(r"&lt;news&gt; (\d+)", part) for part in html.split("<details")[:3])
    assert (shown, small, better) == ([str(n) for n in range(14)], ["14", "15"], ["17", "18"])
    assert re.findall(r">(\d+ worse|\d+ better|Small moves[^<]*)<", html) == [
        "17 worse",
        "2 better",
        "Small moves for the worse: 3",
    ]
    assert "Past daily PDs restated: 21,692, in 3 firms." in html
    assert "The last 1 are left out; <code>marts.alerts" in html
    assert "The last 1 are left out; <code>marts.watchlist" in html
    assert "no room for the pages of the last 2" in html
    assert "data-firm='" not in html


@pytest.mark.parametrize(
    ("fraction", "text"),
    [
        (None, "–"),
        (0.0, "<0.01%"),
        (0.0001, "0.01%"),
        (0.5152, "51.52%"),
        (0.99996, ">99.99%"),
        (1.0, "100.00%"),
    ],
)
def test_rounding_never_makes_default_impossible_or_certain(fraction, text):
    assert wording.probability(fraction) == text
