"""A report of named firms in a browser, against the marts."""

import json

import numpy as np
import pytest
from scipy import stats

from edp_warehouse.database.sql_text import literal
from tests.support.product import edp, rows, value
from tests.warehouse.report.reports import (
    changed_copy,
    chart,
    draw_everything,
    first_lines,
    model_name,
    model_rows,
    report_of,
    table_text,
    traces,
)


@pytest.fixture(scope="module")
def firm(marts):
    """A rated firm with bonds that defaulted."""
    query = """
        from firms
        where is_in_default and firm_id in (select firm_id from firm_edp where model = 'riv')
            and firm_id in (select firm_id from firm_edp_adjusted where agency_rating is not null)
        order by firm_id
    """
    return rows(marts, query)[0]


@pytest.fixture(scope="module")
def page(opened, demo, firm, tmp_path_factory):
    with opened(report_of(demo, tmp_path_factory.mktemp("firm") / "firm.html", firm["firm_id"])) as page:
        yield page


def by_label(page, name):
    return {trace.get("label") or trace.get("name"): trace for trace in traces(page, name)}


def assert_drawn(drawn, probabilities):
    """A log axis shows each probability, or its own edge for a lower one, and a gap for a null."""
    floored = np.maximum(np.array(probabilities, dtype=float), 1e-6)
    assert np.array(drawn, dtype=float) == pytest.approx(floored, rel=1e-4, nan_ok=True)


def drawn_chances(page):
    """The levels of the assets, in units of the default point, and the mass at each."""
    plot = chart(page, "horizon").locator(".plot")
    curve, point = plot.evaluate("plot => [plot.data[0], plot.layout.shapes[0].x0]")
    return np.array(curve["x"]) / point, np.array(curve["y"])


def expected_masses(day, levels, distribution):
    centre = (
        np.log(day["asset_value"] / day["default_point"]) + day["asset_drift"] - day["asset_vol"] ** 2 / 2
    )
    scores = (np.log(levels) - centre) / day["asset_vol"]
    return distribution.cdf(scores + 1 / 16) - distribution.cdf(scores - 1 / 16)


def last_solved(marts, firm, model):
    query = "from firm_edp where firm_id = ? and model = ? and status = 'ok' order by date desc limit 1"
    return rows(marts, query, [firm["firm_id"], model])[0]


def test_the_timeline_has_every_day_of_every_model(page, marts, firm):
    page.locator("select[name=lines]").select_option("all")
    lines = by_label(page, "timeline")
    days = rows(marts, "from firm_edp where firm_id = ? order by date", [firm["firm_id"]])
    for model in {day["model"] for day in days if day["edp"] is not None}:
        drawn = dict(zip(lines[model_name(model)]["x"], lines[model_name(model)]["y"], strict=True))
        own = [day for day in days if day["model"] == model]
        assert_drawn([drawn[str(day["date"])] for day in own], [day["edp"] for day in own])
    assert {"PD", "Share price", "Equity volatility", "Spread"} <= set(lines)
    timeline = chart(page, "timeline")
    assert timeline.locator(".annotation").all_text_contents() == [
        "Watchlist, 3%",
        f"Default, {firm['default_date']}",
    ]
    hovers = [hover for trace in traces(page, "timeline") for hover in trace.get("hovertext", [])]
    assert any("downgrade" in hover for hover in hovers)


def test_the_scale_and_the_legend_can_be_changed(page):
    timeline = chart(page, "timeline")
    page.locator("select[name=lines]").select_option("all")
    page.locator("select[name=scale]").select_option("linear")
    assert timeline.locator(".plot").evaluate("plot => plot._fullLayout.yaxis.type") == "linear"
    page.locator("select[name=scale]").select_option("log")
    timeline.get_by_role("button", name="Boness").press("Space")
    assert by_label(page, "timeline")["Boness"]["visible"] is False


def test_the_latest_figures_are_the_marts(page, marts, firm):
    latest = rows(marts, "from firm_edp where firm_id = ? and date = ?", [firm["firm_id"], firm["last_date"]])
    shown = {row[0]: row[1] for row in model_rows(page.locator("[data-table=models]"))}
    assert set(shown) == {day["model"] for day in latest}
    for day in latest:
        if day["edp"] is None:
            assert shown[day["model"]] == day["status"].replace("_", " ")
        elif 0.0001 <= day["edp"] <= 0.9999:
            assert shown[day["model"]] == f"{day['edp']:.2%}"
    assert f"In default since {firm['default_date']}" in page.locator("[data-field=notice]").text_content()
    assert len(table_text(page.locator("[data-table=peers]"))) > 1


def test_the_implied_rating_is_that_of_each_day(page, marts, firm):
    drawn = by_label(page, "impliedRating")["Implied rating"]
    query = "from firm_pd where firm_id = ? and implied_rating is not null and not is_in_default"
    expected = {str(day["date"]): day["implied_rating"] for day in rows(marts, query, [firm["firm_id"]])}
    assert {day: text for day, text in zip(drawn["x"], drawn["text"], strict=True) if text != "–"} == expected


def test_the_outlook_is_the_marts(page, marts, firm):
    [change] = rows(marts, "from edp_drivers where firm_id = ?", [firm["firm_id"]])
    parts = ("price", "volatility", "liabilities", "rates", "edp_change")
    assert traces(page, "edpDrivers")[0]["x"] == pytest.approx([100 * change[part] for part in parts])
    terms = "from pd_term_structure where firm_id = ? and not is_in_default qualify date = max(date) over ()"
    drawn = {
        x: y for trace in traces(page, "termStructure") for x, y in zip(trace["x"], trace["y"], strict=True)
    }
    assert drawn == {
        row["horizon_months"] / 12: row["cumulative_pd"] for row in rows(marts, terms, [firm["firm_id"]])
    }


def test_the_chosen_model_drives_ratings_and_assets(page, marts, firm):
    page.locator("select[name=model]").select_option("riv")
    query = "from firm_edp_adjusted where firm_id = ? and model = 'riv' order by date"
    months = rows(marts, query, [firm["firm_id"]])
    assert_drawn(by_label(page, "adjusted")["Adjusted EDP"]["y"], [month["edp_adjusted"] for month in months])
    query = "from implied_ratings where firm_id = ? and model = 'riv' and method = 'ordered_logit'"
    implied = rows(marts, f"{query} and not is_in_default order by date", [firm["firm_id"]])
    assert by_label(page, "ratings")["Implied: ordered logit"]["text"] == [row["rating"] for row in implied]

    day, assets = last_solved(marts, firm, "riv"), by_label(page, "assets")
    at = assets["Asset value"]["x"].index(str(day["date"]))
    stacked = sum(trace["y"][at] for trace in assets.values() if "stackgroup" in trace)
    query = "select total_liabilities from firm_panel where firm_id = ? and date = ?"
    assert assets["Asset value"]["y"][at] / stacked == pytest.approx(
        day["asset_value"] / value(marts, query, [firm["firm_id"], day["date"]]), rel=1e-3
    )
    levels, masses = drawn_chances(page)
    assert masses == pytest.approx(expected_masses(day, levels, stats.norm), abs=2e-4)


def test_fat_tails_and_several_firms(opened, demo, marts, firm, tmp_path):
    other = value(marts, "select firm_id from watchlist where rank = 1")
    fat_tails = literal(json.dumps({"structural": {"distribution": "student_t", "degrees_of_freedom": 4}}))
    setting = f"update build_info set settings = json_merge_patch(settings, {fat_tails})"
    workspace = changed_copy(demo, tmp_path, [firm["firm_id"], other], setting)
    with opened(report_of(workspace, None, firm["firm_id"], other, other)) as page:
        levels, masses = drawn_chances(page)
        unit_variance_t = stats.t(4, scale=0.5**0.5)
        day = last_solved(marts, firm, "merton")
        assert masses == pytest.approx(expected_masses(day, levels, unit_variance_t), abs=2e-4)
        draw_everything(page)
        assert page.locator(".firm-page:visible").count() == 2
        assert page.locator("figure[data-state=drawn]").count() == 16


@pytest.fixture(scope="module")
def riser(marts):
    """The listed firm whose PD has risen most."""
    query = "from firm_latest where pd_source = 'model' and market_cap > 0 order by pd_1y - pd_1y_before desc limit 1"
    return rows(marts, query)[0]


@pytest.fixture(scope="module")
def riser_page(opened, demo, riser, tmp_path_factory):
    with opened(report_of(demo, tmp_path_factory.mktemp("riser") / "firm.html", riser["firm_id"])) as page:
        yield page


def as_number(text):
    return float(text.replace("−", "-").replace(",", "").strip("×%"))


@pytest.mark.parametrize("months", [1, 3, 12])
def test_the_page_opens_with_why_the_pd_moved(riser_page, marts, riser, months):
    assert riser_page.locator("h2").first.text_content() == "Why the PD moved"
    riser_page.locator("select[name=months]").select_option(str(months))
    *parts, total = first_lines(riser_page.locator("[data-table=drivers]"))
    query = "from pd_drivers where firm_id = ? and months = ? and driver = 'share_price'"
    [price] = rows(marts, query, [riser["firm_id"], months])
    [shown] = [row[1:4] for row in parts if row[0] == "Share price"]
    assert list(map(as_number, shown[:2])) == pytest.approx(
        [price["figure_before"], price["figure"]], rel=1e-4
    )
    assert as_number(shown[2]) == pytest.approx(100 * price["change"], abs=0.005)
    assert total[1:3] == [f"{price['pd_1y_before']:.2%}", f"{riser['pd_1y']:.2%}"]
    assert sum(as_number(row[3]) for row in parts) == pytest.approx(as_number(total[3]), abs=0.04)


def test_the_factors_multiply_to_todays_level(riser_page, riser):
    *parts, total = table_text(riser_page.locator("[data-table=factors]"))
    product = np.prod([as_number(row[3]) for row in parts])
    assert product == pytest.approx(as_number(total[3]), rel=0.05)
    assert total[2] == f"{riser['pd_1y']:.2%}"
    leverage = riser["total_liabilities"] / riser["market_cap"]
    assert ["Liabilities to market cap", "1.00×", f"{leverage:.2f}×"] in [row[:3] for row in parts]


def test_the_peers_are_its_industry(riser_page, marts, riser):
    query = "from firm_latest where industry = ? and firm_id <> ? and is_current and not is_in_default"
    peers = rows(marts, query, [riser["industry"], riser["firm_id"]])
    median = table_text(riser_page.locator("[data-table=peers]"))[-1]
    assert median[1] == f"{np.median([peer['final_pd_1y'] for peer in peers]):.2%}"
    ratios = [peer["total_liabilities"] / peer["market_cap"] for peer in peers if peer["market_cap"]]
    assert median[6] == f"{np.median(ratios):.2f}×"
    riskier = sum(peer["final_pd_1y"] > riser["pd_1y"] for peer in peers)
    said = riser_page.locator("[data-field=peers]").text_content()
    assert f"ranks {riskier + 1} of {len(peers) + 1}," in said


def test_or_the_firms_that_the_user_names(opened, demo, marts, riser, tmp_path):
    query = (
        "select firm_id from firm_latest where industry <> ? and not is_in_default order by firm_id limit 2"
    )
    named = [row["firm_id"] for row in rows(marts, query, [riser["industry"]])]
    options = [f"--peer={firm_id}" for firm_id in (*named, riser["firm_id"])]
    edp("report", "-w", demo, "--firm", riser["firm_id"], *options, "-o", tmp_path / "firm.html")
    with opened(tmp_path / "firm.html") as page:
        assert {*page.locator("[data-table=peers] th small").all_text_contents()} == {
            *named,
            riser["firm_id"],
        }
        assert "Peers named: 2. That is too few" in page.locator("[data-field=peers]").text_content()


def test_each_agency_has_a_named_lane_and_no_label_is_cut_on_a_phone(opened, demo, marts, tmp_path):
    query = """
        select firm_id, list(distinct agency) as agencies from agency_ratings
        group by all having len(agencies) > 1 order by count(*) filter (rating = 'BBB-') desc, firm_id limit 1
    """
    [firm] = rows(marts, query)
    report = report_of(demo, tmp_path / "firm.html", firm["firm_id"])
    with opened(report, viewport={"width": 390, "height": 800}) as page:
        timeline = chart(page, "timeline")
        assert sorted(timeline.locator(".y5tick").all_text_contents()) == sorted(firm["agencies"])
        area = timeline.locator(".nsewdrag").first.bounding_box()
        labels = [label.bounding_box() for label in timeline.locator(".textpoint text").all()]
        assert len(labels) > 2
        assert min(label["x"] for label in labels) >= area["x"]
        assert max(label["x"] + label["width"] for label in labels) <= area["x"] + area["width"]
        assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_on_paper_each_sheet_names_its_firm_and_says_that_it_is_synthetic(riser_page, riser):
    draw_everything(riser_page)
    heads = riser_page.evaluate(
        """() => [...document.styleSheets].flatMap(sheet => [...sheet.cssRules])
            .filter(rule => rule.selectorText === document.querySelector(".firm-page").style.page)
            .map(rule => rule.cssText)"""
    )
    assert [riser["name"] in head and "Synthetic data" in head for head in heads] == [True]


def test_a_firm_that_stopped_trading_says_what_its_pd_rests_on(opened, borrowers, tmp_path):
    with opened(report_of(borrowers, tmp_path / "firm.html", "halted_then_worse")) as page:
        assert page.locator("[data-field=basis]").text_content() == "from old inputs"
        assert "Stopped trading on 2024-01-12" in page.locator("[data-field=notice]").text_content()
        assert "cannot be split" in page.locator("[data-field=move]").text_content()
        assert ["Net income", "2", "−30", "–"] in [
            row[:4] for row in first_lines(page.locator("[data-table=drivers]"))
        ]
