"""`edp report --output committee.xlsx`, read back by another library."""

from datetime import datetime

import openpyxl
import pytest

from edp_warehouse.errors import UsageError
from edp_warehouse.report import workbook
from edp_warehouse.report.writing import write_report
from edp_warehouse.workspace import Workspace
from tests.support.product import edp, rows, value
from tests.warehouse.report.reports import changed_copy, in_every_mart, report_of

FORMULA = '=HYPERLINK("#A1", "x")'


@pytest.fixture(scope="module")
def book(demo, tmp_path_factory):
    path = tmp_path_factory.mktemp("workbook") / "committee.xlsx"
    assert edp("report", "-w", demo, "--output", path).stdout == f"{path}\n"
    return openpyxl.load_workbook(path)


def records_of(sheet):
    header, *body = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in body]


def assert_holds(sheet, marts, query):
    """The query names its columns by the sheet's headings."""
    expected, shown = rows(marts, query), records_of(sheet)
    assert len(shown) == len(expected) > 0
    for heading in expected[0]:
        wanted = [row[heading] for row in expected]
        is_float = any(isinstance(each, float) for each in wanted)
        assert [row[heading] for row in shown] == (pytest.approx(wanted, rel=1e-14) if is_float else wanted)


def test_the_sheets_hold_the_marts_rows_as_numbers_and_dates(book, marts):
    assert book.sheetnames == ["Summary", "Watchlist", "Firms", "Alerts", "Loan book", "Provision changes"]
    watchlist = """
        select firm_id as "Firm ID", pd_1y as "1-year PD", model_pd_1y as "Model's PD", pd_grade as "Grade",
            reasons as "Why it is listed"
        from watchlist order by rank
    """
    assert_holds(book["Watchlist"], marts, watchlist)
    alerts = """
        select firm_id as "Firm ID", message as "What happened", if(is_worse, 'worse', 'better') as "Direction",
            replace(driver, '_', ' ') as "Driver", exposure as "Exposure"
        from alerts where build_id = 2 order by priority
    """
    assert_holds(book["Alerts"], marts, alerts)
    loans = """
        select exposure_id as "Loan ID", date::timestamp as "Date", amount as "Balance", stage as "Stage",
            stage_loss as "Provision"
        from expected_loss order by stage_loss desc nulls first, exposure_id
    """
    assert_holds(book["Loan book"], marts, loans)
    changes = """
        select close_date::timestamp as "Closed on", exposure_id as "Loan ID", amount as "Change"
        from provision_changes order by close_date desc, abs(amount) desc, exposure_id, cause
    """
    assert_holds(book["Provision changes"], marts, changes)
    assert [book["Watchlist"][cell].number_format for cell in ("E2", "M2")] == ["0.00%", "yyyy-mm-dd"]


def test_a_firm_has_its_final_figure_with_the_models_beside_it(book, marts):
    shown = {row["Firm ID"]: row for row in records_of(book["Firms"])}
    assert len(shown) == value(marts, "select count(*) from firms")
    [firm] = rows(marts, "from firm_latest where pd_source = 'override' limit 1")
    assert [shown[firm["firm_id"]][name] for name in ("1-year PD", "Source", "Model's PD")] == [
        firm["final_pd_1y"],
        "override",
        pytest.approx(firm["pd_1y"]),
    ]


def test_the_summary_adds_up_the_book(book, marts):
    summary = dict(book["Summary"].iter_rows(min_row=2, values_only=True))
    assert summary["Date"] == datetime.fromisoformat(str(value(marts, "select as_of_date from build_info")))
    provision = pytest.approx(value(marts, "select sum(stage_loss) from expected_loss"))
    assert summary["Provision"] == provision
    assert sum(summary[f"Provision in stage {n}"] for n in (1, 2, 3)) == provision
    closes = rows(
        marts, "select sum(stage_loss) as total from closed_losses group by close_date order by close_date"
    )
    [change] = [figure for label, figure in summary.items() if label.startswith("Change of the provision")]
    assert change == pytest.approx(closes[-1]["total"] - closes[-2]["total"])


def test_a_long_book_is_cut_with_a_word_and_keeps_its_totals(demo, marts, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 5)
    book = openpyxl.load_workbook(report_of(demo, tmp_path / "short.xlsx"))
    summary = dict(book["Summary"].iter_rows(min_row=2, values_only=True))
    [(n_loans, provision)] = marts.sql("select count(*), sum(stage_loss) from expected_loss").fetchall()
    assert len(records_of(book["Loan book"])) == 5
    assert summary["Rows left off the end of the sheet Loan book"] == n_loans - 5
    assert summary["Provision"] == pytest.approx(provision)


def test_named_firms_in_japanese_keep_their_text_as_text(demo, marts, tmp_path):
    listed = "select firm_id from watchlist semi join expected_loss using (firm_id) order by rank limit 2"
    first, second = (row["firm_id"] for row in rows(marts, listed))
    changed_copy(
        demo,
        tmp_path,
        [first, second],
        *in_every_mart(marts, "firm_id", f"update {{}} set firm_id = '0050' where firm_id = '{first}'"),
        *in_every_mart(marts, "name", f"update {{}} set name = '{FORMULA}'"),
    )
    book = openpyxl.load_workbook(write_report(Workspace(tmp_path), ["0050"], tmp_path / "a.XLSX", "ja"))
    [row] = book["ウォッチリスト"].iter_rows(min_row=2)
    assert [(cell.value, cell.data_type) for cell in row[1:3]] == [("0050", "s"), (FORMULA, "s")]
    assert not records_of(book["ウォッチリスト"])[0]["掲載理由"].isascii()
    assert {loan["企業コード"] for loan in records_of(book["与信"])} == {"0050"}


def test_it_replaces_its_own_workbook_and_never_the_users(demo, tmp_path):
    path = tmp_path / "loans.xlsx"
    for _ in range(2):
        report_of(demo, path)
    openpyxl.Workbook().save(path)
    before = path.read_bytes()
    with pytest.raises(UsageError, match="is not a report"):
        report_of(demo, path)
    assert path.read_bytes() == before
    with pytest.raises(UsageError, match=r"End the name in \.html or \.xlsx"):
        report_of(demo, tmp_path / "committee.pdf")
