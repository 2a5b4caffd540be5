"""A lender's real build with no share price at all, whose second night skipped the studies."""

import openpyxl
import pytest

import edp_warehouse
from tests.support.product import ONE_THREAD, edp, rows
from tests.warehouse.report.reports import (
    draw_everything,
    first_lines,
    go_to_firm,
    report_of,
    table_text,
    traces,
)

STATEMENTS = "firm_id,period_end,total_liabilities,total_assets,cash,net_income\n"
INPUTS = {
    "firms": "firm_id,industry,currency\n"
    + "".join(f"{firm},Retail,JPY\n" for firm in ("WEAK", "SOUND"))
    + "".join(f"{firm},,JPY\n" for firm in ("RATED", "JUDGED", "FAILED", "SILENT", "BLANK")),
    "statements": STATEMENTS
    + """WEAK,2022-03-31,6e8,1e9,1e8,2e7
WEAK,2023-03-31,7e8,1e9,1e8,1e7
SOUND,2023-03-31,3e8,1e9,3e8,8e7
SOUND,2024-03-31,3e8,1.1e9,3e8,9e7
FAILED,2023-03-31,9e8,1e9,1e7,-5e7
SILENT,2020-03-31,8e8,1e9,5e7,-1e7
BLANK,2024-03-31,5e8,,,
""",
    "ratings": "firm_id,agency,date,rating\nRATED,S&P,2022-06-01,BBB-\nRATED,S&P,2024-02-01,BB\n",
    "defaults": "firm_id,date\nFAILED,2024-05-10\n",
    "overrides": "firm_id,date,pd_pct,reason\nJUDGED,2024-04-01,8,A new venture\nFAILED,2024-01-10,20,Late payments\n",
    "exposures": "exposure_id,firm_id,date,amount\n"
    + "".join(
        f"L{firm},{firm},2024-06-28,1e8\n"
        for firm in ("WEAK", "SOUND", "RATED", "JUDGED", "FAILED", "SILENT", "BLANK")
    ),
}


@pytest.fixture(scope="module")
def lender(build_once, browser):
    def make(folder):
        inputs = folder / "inputs"
        inputs.mkdir(parents=True)
        for table, text in INPUTS.items():
            (inputs / f"{table}.csv").write_text(text)
        edp("build", inputs, "-w", folder, ONE_THREAD)
        (inputs / "statements_2024.csv").write_text(STATEMENTS + "WEAK,2024-03-31,1.05e9,1e9,2e7,-2e8\n")
        edp("build", inputs, "-w", folder, "--skip-studies", ONE_THREAD)

    return build_once("lender", make)


@pytest.fixture(scope="module")
def latest(lender):
    with edp_warehouse.connect(lender) as marts:
        return {firm["firm_id"]: firm for firm in rows(marts, "from firm_latest")}


@pytest.fixture(scope="module")
def page(opened, lender, tmp_path_factory):
    with opened(report_of(lender, tmp_path_factory.mktemp("lender") / "report.html")) as page:
        yield page


def field(firm_page, name):
    return firm_page.locator(f"[data-field={name}]").text_content()


def test_the_overview_speaks_of_no_price_and_counts_every_borrower(page, latest):
    draw_everything(page)
    text = page.locator("#overview").inner_text()
    assert "7 firms, none with a share price." in text
    assert [
        word for word in ("None", "null", "undefined", "NaN", "Merton", "yield_curve") if word in text
    ] == []
    assert page.locator(".facts dd", has_text="risk unknown").text_content().startswith("1risk")
    shown = {row[0]: row[2] for row in table_text(page.locator("#firms"))}
    footings = {
        "WEAK": "from accounts",
        "RATED": "from its rating",
        "JUDGED": "override",
        "SILENT": "from old inputs",
    }
    for firm_id, footing in footings.items():
        assert shown[firm_id] == f"{latest[firm_id]['final_pd_1y']:.2%}{footing}"
    assert "SILENT" in page.locator("#watchlist").text_content()


def test_kept_studies_say_from_which_build_they_are(page):
    assert (
        "skipped the studies. These are of build 1,"
        in page.locator("#validation .kept-studies").text_content()
    )


def test_an_unlisted_firms_page_has_its_reasons_and_no_option_model(page, latest):
    weak = go_to_firm(page, "WEAK")
    assert set(draw_everything(page).items()) == {
        (name, "drawn") for name in ("timeline", "impliedRating", "termStructure")
    }
    assert traces(page, "timeline")[0]["y"][-1] == pytest.approx(latest["WEAK"]["pd_1y"], rel=1e-4)
    drivers = {row[0]: row[1:3] for row in first_lines(weak.locator("[data-table=drivers]"))}
    assert drivers["Liabilities"] == ["700", "1,050"]
    assert field(weak, "unit") == "Figures from the accounts are in JPY million."
    assert "Share price" not in drivers
    assert ["Liabilities to assets", "60%", "105%"] in [
        row[:3] for row in table_text(weak.locator("[data-table=factors]"))
    ]
    assert "in Retail: 1. That is too few" in field(weak, "peers")
    assert "median" not in weak.locator("[data-table=peers] table").text_content()


def test_a_firm_known_by_its_rating_or_an_override_alone(page):
    rated = go_to_firm(page, "RATED")
    assert field(rated, "basis") == "the default rate of its agency rating"
    assert traces(page, "impliedRating")[0]["text"] == ["BBB-", "BB", "BB"]
    judged = go_to_firm(page, "JUDGED")
    assert field(judged, "pd") == "8.00%"
    assert "sets the PD at 8.00% (A new venture)" in field(judged, "notice")
    assert judged.locator("figure").count() == 0


def test_a_default_supersedes_an_override(page):
    notice = field(go_to_firm(page, "FAILED"), "notice")
    assert "The default has superseded the override of 2024-01-10." in notice
    assert "20.00%" not in notice


def test_the_workbook_has_every_borrower_and_says_which_loan_it_left_out(lender, tmp_path):
    book = openpyxl.load_workbook(report_of(lender, tmp_path / "committee.xlsx"))
    assert book["Firms"].max_row == 8
    first_loan = next(book["Loan book"].iter_rows(min_row=2, values_only=True))
    assert (first_loan[0], first_loan[-1]) == ("LBLANK", "missing input")
