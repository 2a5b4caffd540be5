"""What a load says of files that fit no table."""

import tomllib

import pytest

from edp_ingest.spec.errors import IngestError
from tests.ingest.desk import workbook

DAY = "2024-01-04"
CLOSES = "select firm_id, date, close from raw.prices"


def refused(desk):
    with pytest.raises(IngestError, match="Nothing was loaded") as error:
        desk.load()
    return str(error.value)


def pasted(message):
    return tomllib.loads(message[message.index("\n[[ingest.files]]\n") :])["ingest"]


@pytest.mark.parametrize(
    ("name", "content", "lacks", "query", "expected"),
    [
        ("x.csv", f"ticker,date,Kurs\nAB,{DAY},5.5\n", "close", CLOSES, [("AB", DAY, 5.5)]),
        (
            "x.csv",
            "Titre;Jour;Cours\nAB;31/01/2024;5,5\n",
            "firm_id and date and close",
            CLOSES,
            [("AB", "2024-01-31", 5.5)],
        ),
        ("prices.csv", f"firm_id,date,Open,Settle\nAB,{DAY},1,5.5\n", "close", CLOSES, [("AB", DAY, 5.5)]),
        ("prices.csv", f"firm_id,date,Adj Close\nAB,{DAY},5.5\n", "close", CLOSES, [("AB", DAY, 5.5)]),
        ("data.csv", f"date,AB,CD\n{DAY},5,6\n", "close", CLOSES, [("AB", DAY, 5), ("CD", DAY, 6)]),
        (
            'Acme "Q" Corp.csv',
            f"Date,Open,Close,Adj Close\n{DAY},1,5,5\n",
            "which firm",
            CLOSES,
            [('Acme "Q" Corp', DAY, 5)],
        ),
        ("Acme Inc.csv", f"Date,Close/Last\n{DAY},5\n", "firm_id", CLOSES, [("Acme Inc", DAY, 5)]),
        (
            "a.xlsx",
            workbook(Blatt=[["code", "date", "Kurs"], ["AB", DAY, 5]]),
            "close",
            CLOSES,
            [("AB", DAY, 5)],
        ),
        (
            "x.csv",
            "code,period_end,Sales,TotLiabs\nAB,2023-12-31,9e8,7e8\n",
            "total_liabilities",
            "select total_liabilities from raw.statements",
            [(7e8,)],
        ),
        (
            "x.csv",
            f"date,interest rate\n{DAY},1.5\n",
            "tenor_years",
            "select tenor_years, yield_pct from raw.yield_curve",
            [(1, 1.5)],
        ),
        (
            "x.csv",
            f"firm,date,rating\nAB,{DAY},BBB\n",
            "agency",
            "select rating from raw.ratings",
            [("BBB",)],
        ),
        (
            "x.csv",
            f"date,AB,CD\n{DAY},5e9,6e9\n",
            "close",
            "select market_cap from raw.prices",
            [(5e9,), (6e9,)],
        ),
    ],
    ids=range(12),
)
def test_the_printed_mapping_works_when_pasted(desk, name, content, lacks, query, expected):
    desk.write(name, content)
    message = refused(desk)
    assert lacks in message.splitlines()[0]
    desk.load(**pasted(message))
    assert desk.rows(query) == expected


def test_a_skipped_file_is_told_once_with_its_whole_header(desk):
    labels = ",".join(f"AccountsOfKind{number}" for number in range(40))
    desk.write("x.csv", f"code,period_end,{labels}\n")
    report = desk.add("prices.csv", f"firm_id,date,close\nAB,{DAY},5\n") and desk.load()
    assert "x.csv" not in "".join(report.lines())
    (warning,) = report.warnings()
    assert "nearest to the" in warning
    assert "AccountsOfKind39" in warning


@pytest.mark.parametrize("header", ["Jour,Cours", "Date,Open,Close,Adj Close"])
def test_hundreds_of_like_files_take_a_few_lines_and_one_mapping(desk, header):
    for number in range(30):
        desk.write(f"Firm no {number} Ltd.csv", f"{header}\n{DAY}{',5.5' * header.count(',')}\n")
    message = refused(desk)
    assert "29 more" in message
    assert len(message.splitlines()) < 14
    desk.write("statements.csv", "firm_id,period_end,total_liabilities\nAB,2023-12-31,5\n")
    report = desk.load(**pasted(message))
    assert len(report.lines() + report.warnings()) < 8
    assert "30 files" in report.lines()[0]
    assert desk.rows("select count(distinct firm_id) from raw.prices") == [(30,)]
    assert desk.rows("select firm_id from raw.statements") == [("AB",)]


@pytest.mark.parametrize(
    "content",
    [
        f"code,period_end,secCode,consolidated,ceq\nAB,{DAY},13010,1,5e8\n",
        f"code,period_end,LiabsA,LiabsB\nAB,{DAY},4e8,5e8\n",
        f"code,period_end,OtherLiabs\nAB,{DAY},4e8\n",
        f"ticker,date,CIK,Dividends\nAB,{DAY},320193,0.5\n",
        f"Dag,Åpning,Siste,Høy\n{DAY},5,6,7\n",
        f"date,AB,CD\n{DAY},0.01,-0.02\n",
        f"currency,date,rate\nJPY,{DAY},0.0069\n",
    ],
)
def test_no_mapping_is_printed_without_grounds(desk, content):
    desk.write("x.csv", content)
    assert "[[ingest.files]]\n" not in refused(desk)


def test_a_mapping_gives_its_grounds_and_leaves_open_what_the_file_does(desk):
    desk.write("x.csv", "ticker,date,Kurs\nAB,01/02/2024,5.5\n")
    message = refused(desk)
    assert "# close: the only header that resembles it" in message
    assert "# Add date_order" in message
    with pytest.raises(IngestError, match="date_order"):
        desk.load(**pasted(message))
