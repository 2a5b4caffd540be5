"""The demo's overview in a browser, against the marts."""

import pytest

from tests.support.product import rows, value
from tests.warehouse.report.reports import chart, draw_everything, model_rows, report_of, table_text, traces

MARKS = ".scatterlayer .js-line, .scatterlayer .point, .barlayer .point, .heatmaplayer image"


@pytest.fixture(scope="module")
def report(demo, tmp_path_factory):
    return report_of(demo, tmp_path_factory.mktemp("overview") / "report.html")


@pytest.fixture(scope="module")
def page(opened, report):
    with opened(report) as page:
        yield page


def shown_firms(page):
    return page.locator("#firms tbody th small").all_text_contents()


def test_figures_wait_for_the_reader_but_all_print(opened, report):
    with opened(report) as page:
        assert page.locator("#ratings svg").count() == 0
        states = draw_everything(page)
        assert len(states) == 19
        assert set(states.values()) == {"drawn"}
        for name in states:
            figure = page.locator(f"figure[data-chart={name}]")
            assert figure.locator(MARKS).count() > 0, name
            assert figure.locator(".xtitle").text_content(), name
            assert figure.locator(".ytitle").text_content(), name
        assert page.locator("canvas").count() == 0


def test_the_watchlist_is_the_marts_even_without_scripts(opened, report, marts):
    listed = rows(marts, "from watchlist join firms using (firm_id) order by rank")
    with opened(report, java_script_enabled=False) as page:
        assert str(listed[0]["as_of_date"]) in page.locator("h1").text_content()
        shown = page.locator("#watchlist tbody tr").all()
        assert len(shown) == len(listed)
        for row, firm in zip(shown, listed, strict=True):
            rank, pd, grade, rating, why = row.locator("td").all_text_contents()
            assert (rank, grade) == (str(firm["rank"]), str(firm["pd_grade"]))
            assert pd.startswith(f"{firm['pd_1y']:.2%}")
            assert pd.endswith("from accounts") == (firm["basis"] == "accounts")
            agency = f"{firm['agency']}: {firm['agency_rating']}" if firm["agency_rating"] else ""
            assert rating == firm["implied_rating"] + agency
            assert why.startswith(firm["reasons"])
            assert (firm["cautions"] or "") in why
            assert row.locator("a").text_content() == firm["name"]


def test_a_second_build_puts_the_worst_news_first_with_its_driver_and_folds_none(page, marts):
    alerts = rows(marts, "from alerts where build_id = 2")
    worse, better = (
        {alert["firm_id"] for alert in alerts if alert["is_worse"] is side} for side in (True, False)
    )
    assert page.locator(".tally strong").all_text_contents() == [
        f"{len(worse)} worse",
        f"{len(better)} better",
    ]
    shown = page.locator("#alerts th.firm small:visible").all_text_contents()
    assert (
        {alert["firm_id"] for alert in alerts if alert["is_worse"] and alert["is_material"]}
        <= set(shown)
        <= worse
    )

    rises = """
        select firm_id, was.final_pd_1y as before, now.final_pd_1y as after
        from pd_history as was join pd_history as now using (firm_id)
        join (select firm_id, sum(amount) as owed from expected_loss where stage is not null group by all)
            using (firm_id)
        where (was.build_id, now.build_id) = (1, 2)
        order by (after - before) * owed desc
    """
    largest = rows(marts, rises)[0]
    [driver] = {alert["driver"] for alert in alerts if alert["firm_id"] == largest["firm_id"]}
    firm, news, points, _ = table_text(page.locator("#alerts"))[0]
    assert firm.endswith(largest["firm_id"])
    assert points == f"{100 * (largest['after'] - largest['before']):+.2f}"
    assert f"its {driver.replace('_', ' ')}" in news


def test_an_override_is_the_figure_with_the_models_beside_it(page, marts):
    [firm] = rows(marts, "from firm_latest where pd_source = 'override' limit 1")
    page.get_by_label("Search").fill(firm["firm_id"])
    assert table_text(page.locator("#firms"))[0][2:4] == [
        f"{firm['final_pd_1y']:.2%}overridemodel {firm['pd_1y']:.2%}",
        str(firm["final_grade"]),
    ]
    page.get_by_label("Search").fill("")


def test_the_validation_is_the_marts(page, marts):
    cohorts = rows(marts, "from grade_cohorts order by cohort_date")
    shown = table_text(page.locator("[data-table=cohorts]"))
    assert [row[0] for row in shown] == [str(cohort["cohort_date"]) for cohort in cohorts]
    for row, cohort in zip(shown, cohorts, strict=True):
        if cohort["p_value"] is None:
            assert row[4:7] == ["–"] * 3
        else:
            assert int(row[4]) == cohort["n_defaults"]
            assert float(row[6].lstrip("<")) == pytest.approx(cohort["p_value"], abs=0.001)
    cells = [
        cell for row in table_text(page.locator("[data-table=grades]")) for cell in row[1:] if cell != "–"
    ]
    grades = rows(marts, "from grade_backtest order by pd_grade, cohort_date desc")
    for cell, grade in zip(cells, grades, strict=True):
        assert f"{grade['n_defaults']} of {grade['n_firms']}" in cell
        assert ("PD too low" in cell) == (grade["verdict"] == "too_low")
    stays = """
        select probability from rating_transitions
        where (rating_method, method, horizon_years, from_rating, to_rating) = ('pd_grade', 'cohort', 1, '4', '4')
    """
    hovers = [hover for row in traces(page, "gradeTransitions")[0]["hovertext"] for hover in row]
    assert any(hover.startswith(f"4 to 4: {value(marts, stays):.2%}") for hover in hovers)
    assert page.locator(".kept-studies").count() == 0


def test_the_largest_mover_and_the_warnings_are_on_the_first_screen(page, marts):
    recent = "from firm_latest where date > as_of_date - 91 and pd_source = 'model'"
    [mover] = rows(marts, f"{recent} order by pd_1y - pd_1y_before desc limit 1")
    name, before, after, _ = table_text(page.locator("#movers"))[0]
    assert name.endswith(mover["firm_id"])
    assert (before, after) == (f"{mover['pd_1y_before']:.2%}", f"{mover['pd_1y']:.2%}")
    splits = rows(marts, "from data_issues where kind = 'possible_split'")
    shown = page.locator("#warnings li", has_text="Possible split").text_content()
    assert sum(split["message"] in shown and f"line {split['line']})" in shown for split in splits) == 1
    assert (
        page.locator("#warnings li").first.evaluate("item => item.getBoundingClientRect().top + scrollY")
        < 800
    )
    assert page.locator(".synthetic:visible").count() == 1


def test_search_finds_ids_names_and_industries(page, marts):
    [firm] = rows(marts, "from firms where name like '架空%' order by firm_id desc limit 1")
    search = page.get_by_label("Search")
    for words in (firm["name"], firm["firm_id"].lower(), firm["firm_id"].replace("SYN", "ＳＹＮ")):
        search.fill(words)
        assert shown_firms(page) == [firm["firm_id"]]
    search.fill("retail")
    assert len(shown_firms(page)) == value(marts, "select count(*) from firms where industry = 'Retail'")
    search.fill(f" {firm['industry']}  {firm['firm_id']}\u3000架空")
    assert shown_firms(page) == [firm["firm_id"]]
    search.fill("no such firm")
    assert page.locator("#firms [role=status]").text_content() == "No firm matches."
    search.fill("")


def test_sorting_and_paging_work_from_the_keyboard(page, marts):
    latest = """
        select firm_id, edp from firm_edp join firms using (firm_id)
        where date = last_date and model = 'merton' and edp is not null
        order by is_in_default or not is_current, log_edp desc
    """
    riskiest = rows(marts, latest)
    heading = page.locator("th[data-sort=edp]")
    heading.locator("button").press("Enter")
    assert heading.get_attribute("aria-sort") == "descending"
    assert shown_firms(page) == [firm["firm_id"] for firm in riskiest[:20]]
    page.get_by_role("button", name="Next").press("Enter")
    assert shown_firms(page) == [firm["firm_id"] for firm in riskiest[20:40]]
    assert table_text(page.locator("#firms"))[0][6] == f"{riskiest[20]['edp']:.2%}"
    heading.locator("button").press("Enter")
    assert shown_firms(page)[0] == min(riskiest, key=lambda firm: firm["edp"])["firm_id"]
    page.locator("th[data-sort=final_pd_1y] button").press("Enter")
    assert shown_firms(page)[0] == value(marts, "select firm_id from watchlist where rank = 1")


def test_model_quality_follows_the_choices(page, marts):
    quality = page.locator("#quality")
    for name, choice in {"period": "second_half", "sample": "common", "model": "riv"}.items():
        quality.locator(f"select[name={name}]").select_option(choice)
    chosen = "(period, sample) = ('second_half', 'common')"
    league = rows(marts, f"from accuracy_intervals where {chosen} order by accuracy_ratio desc, model")
    assert [(row[0], row[1].replace("−", "-")) for row in model_rows(page.locator("#league"))] == [
        (model["model"], f"{model['accuracy_ratio']:.3f}") for model in league
    ]
    for variant, trace in zip(("raw", "adjusted"), traces(page, "type2"), strict=True):
        query = f"from error_rates where {chosen} and model = 'riv' and variant = ? order by threshold"
        assert trace["y"] == pytest.approx(
            [row["type2_rate"] for row in rows(marts, query, [variant])], rel=1e-4
        )


def test_the_heat_maps_hold_the_marts_figures(page, marts):
    agency = "agency = (select agency from build_info)"
    fits = f"select rho from forbearance where model = 'merton' and period = 'first_half' and {agency}"
    [rho] = traces(page, "rho")
    # Construction is the first industry, and the last row and column are all firms.
    for text, segment in ((rho["text"][0][1], "Construction / size_2"), (rho["text"][-1][-1], "all")):
        assert text.rstrip("*") == f"{value(marts, fits + ' and segment = ?', [segment]):.2f}"
    move = f"""
        select probability from rating_transitions where {agency}
            and (model, method, horizon_years, from_rating, to_rating) = ('agency', 'cohort', 1, 'A', 'BBB')
    """
    [transitions] = traces(page, "transitions")
    hovers = [hover for row in transitions["hovertext"] for hover in row]
    assert any(hover.startswith(f"A to BBB: {value(marts, move):.2%}") for hover in hovers)


def test_the_industries_add_up_to_the_distribution(page, marts):
    bands = rows(
        marts, "from edp_distribution where model = 'merton' qualify date = max(date) over () order by band"
    )
    counted = [
        sum(int(hover.rpartition(": ")[2].split()[0]) for hover in trace["hovertext"])
        for trace in reversed(traces(page, "industries"))
    ]
    assert counted == [band["n_firms"] for band in bands]


def test_the_market_leads_with_the_pd(page, marts):
    trading = "from firm_latest where is_current and not is_in_default"
    grades = marts.sql(f"select final_grade, count(*) {trading} group by all order by all").fetchall()
    [bars] = traces(page, "grades")
    assert list(zip(bars["x"], bars["y"], strict=True)) == grades
    assert traces(page, "marketPd")[0]["y"][-1] == pytest.approx(
        value(marts, f"select avg(pd_1y) {trading} and market_cap is not null"), rel=1e-4
    )


def test_a_listed_firm_opens_inside_the_file_and_back_returns(page, marts):
    listed = rows(marts, "from watchlist join firms using (firm_id) order by rank")
    assert page.locator("#watchlist a").count() == len(listed)
    page.locator("#watchlist a").first.press("Enter")
    page.wait_for_selector(".firm-page h1:focus")
    assert page.locator(".firm-page h1").text_content() == listed[0]["name"]
    assert page.locator("[data-field=pd]").text_content() == f"{listed[0]['pd_1y']:.2%}"

    assert [trace.get("label") for trace in traces(page, "timeline")][:3] == ["PD", "Merton", None]
    [merton] = [trace for trace in traces(page, "timeline") if trace.get("label") == "Merton"]
    [peak] = rows(marts, "from edp_peaks where model = 'merton' and firm_id = ?", [listed[0]["firm_id"]])
    assert merton["y"][merton["x"].index(str(peak["peak_date"]))] == pytest.approx(peak["peak_edp"], rel=1e-4)
    assert f"{len(merton['x'])} of " in chart(page, "timeline").locator(".remark").text_content()
    assert page.locator("[data-field=basis]").text_content() == "updated with this market's defaults"
    assert page.locator("[data-field=grade]").text_content() == str(listed[0]["pd_grade"])
    assert page.locator("[data-field=implied]").text_content() == listed[0]["implied_rating"]
    page.go_back()
    page.wait_for_selector("#overview:visible")


@pytest.mark.parametrize("way_back", ["browser", "link"])
def test_going_back_finds_the_same_place_and_the_focus(page, way_back):
    page.locator("nav a[href='#summary']").click()
    link = page.locator("#firms tbody a").nth(15)
    link.focus()
    top = link.bounding_box()["y"]
    link.press("Enter")
    page.wait_for_selector(".firm-page h1:focus")
    page.go_back() if way_back == "browser" else page.locator(".back:visible").click()
    page.wait_for_selector("#firms a:focus")
    assert page.evaluate("document.activeElement.textContent") == link.text_content()
    assert link.bounding_box()["y"] == pytest.approx(top, abs=1)


def test_a_phone_shows_the_menu_and_the_accuracy_and_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 375, "height": 700})
    for name in ("distribution", "transitions"):
        chart(page, name)
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    edges = page.locator("nav a, #league td:nth-child(2)").evaluate_all(
        "all => all.map(one => one.getBoundingClientRect().right)"
    )
    assert max(edges) < 375 - 12
    page.set_viewport_size({"width": 1360, "height": 800})


def test_the_policy_forbids_requests(page):
    policy = page.locator("meta[http-equiv=Content-Security-Policy]").get_attribute("content")
    sources = {word for directive in policy.split(";") for word in directive.split()[1:]}
    assert policy.startswith("default-src 'none'")
    assert {word for word in sources if not word.startswith("'sha256-")} == {
        "'none'",
        "'unsafe-inline'",
        "data:",
    }
