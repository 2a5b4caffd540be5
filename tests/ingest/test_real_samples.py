"""Real downloads, which are other people's and so lie outside the project. Values are the publishers'."""

import json
import re
from functools import cache
from pathlib import Path

import pytest

from tests.ingest.desk import read

SHARED = Path(__file__).parents[2].parent / "shared"
FORMATS = SHARED / "formats"
pytestmark = pytest.mark.usefixtures("shared")

CURVE = "yield_curve", "date tenor_years yield_pct"
CLOSES = "prices", "firm_id date close"
FILING = (
    "statements",
    "firm_id period_end available_on current_liabilities total_liabilities shares_outstanding",
)
REVISIONS = "statements", "period_end available_on current_liabilities"
SHARES = "statements", "shares_date shares_outstanding"
ALIASES = "aliases", "alias firm_id"
SECTORS = "firms", "firm_id industry"


@cache
def sample(name):
    (path,) = FORMATS.glob(f"*/{name}")
    return read(path)


@pytest.mark.parametrize(
    ("name", "what", "expected"),
    [
        ("jgbcm.csv", CURVE, [("2025-07-01", 1, 0.581), ("2025-07-01", 10, 1.419), ("2025-07-31", 1, 0.662)]),
        (
            "jgbcm_all.csv",
            CURVE,
            [("1997-04-01", 1, 0.503), ("2024-01-04", 1, -0.025), ("2019-05-07", 1, -0.161)],
        ),
        ("jgbcme_all.csv", CURVE, [("1974-09-24", 1, 10.327), ("2024-07-31", 1, 0.275)]),
        ("*rates_2000.csv", CURVE, [("2000-12-29", 1, 5.32), ("2000-01-03", 1, 6.09)]),
        ("*rates_2022-10.csv", CURVE, [("2022-10-21", 1, 4.58), ("2022-10-19", 1 / 3, 4.32)]),
        ("*rates_2026*", CURVE, [("2026-01-02", 1, 3.47), ("2026-01-02", 0.125, 3.71)]),
        ("DGS1_old*", CURVE, [("1962-01-02", 1, 3.22), ("2020-03-09", 1, 0.31)]),
        ("DGS1_new*", CURVE, [("1962-01-02", 1, 3.22), ("2020-03-09", 1, 0.31)]),
        (
            "S261124*",
            ("bond_quotes", "bond_id date maturity_date yield_pct price"),
            [("003820067", "2026-11-20", "2036-03-20", 2.743, 97.19)],
        ),
        ("daily_86970*", ("prices", "firm_id date close volume"), [("8697", "2022-01-18", 2465, 498800)]),
        ("listed_info*", SECTORS, [("8697", "その他金融業")]),
        (
            "statements_86970*",
            FILING,
            [("8697", "2022-06-30", "2022-07-27", None, 76048180e6 - 310098e6, 528578441 - 1938843)],
        ),
        (
            "S100W29G.tsv",
            FILING,
            [("9616", "2025-03-31", "2025-06-25", 108093e6, 202109e6, 78439636 - 368100)],
        ),
        (
            "S100W29G.tsv",
            ("statements", "short_term_debt long_term_bonds"),
            [((26153 + 4680 + 30022) * 1e6, 9020e6)],
        ),
        (
            "S100X0QY.tsv",
            FILING,
            [("6370", "2025-09-30", "2025-11-10", 129352e6, 215218e6, 116200694 - 6773800)],
        ),
        (
            "S100X0LM.tsv",
            FILING,
            [("6501", "2025-09-30", "2025-11-11", 6183888e6, 7595478e6, 4581560985 - 44310100)],
        ),
        ("EdinetcodeDlInfo.csv", ALIASES, [("E02144", "7203"), ("72030", "7203"), ("E00004", "1376")]),
        ("EdinetcodeDlInfo_*", SECTORS, [("7203", "輸送用機器"), ("6370", "機械")]),
        ("data_j.xls", SECTORS, [("7203", "輸送用機器"), ("130A", "医薬品")]),
        ("SIVB.csv", CLOSES, [("SIVB", "2023-03-08", 267.829987), ("SIVB", "2023-03-09", 106.040001)]),
        ("7203.T.csv", ("prices", "date close adj_close"), [("2013-01-04", 852, 599.299072265625)]),
        ("4063*", CLOSES, [("4063.T", "2023-03-28", 20710), ("4063.T", "2023-03-29", 4206)]),
        ("4063*", ("splits", "date ratio"), [("2023-03-30", 5)]),
        ("aapl_us_d.csv", CLOSES, [("AAPL", "2020-08-28", 123.115), ("AAPL", "2024-03-01", 179.66)]),
        ("aapl.us.txt", CLOSES, [("AAPL", "2024-03-01", 178.207), ("AAPL", "2026-03-18", 249.94)]),
        (
            "CIK0001835632*",
            FILING,
            [("CIK0001835632", "2026-05-02", "2026-05-28", 2276.8e6, 8728.7e6, 874.8e6)],
        ),
        (
            "CIK0001835632*",
            REVISIONS,
            [("2022-01-29", "2022-03-10", 1388542e3), ("2022-01-29", "2022-05-27", 1388.6e6)],
        ),
        (
            "CIK0001652044*",
            REVISIONS,
            [("2014-12-31", "2015-10-29", 16805e6), ("2014-12-31", "2016-02-11", 16779e6)],
        ),
        ("CIK0001652044*", SHARES, [("2026-03-31", 12116e6)]),
        (
            "lpa_facts.json",
            ("statements", "available_on total_liabilities current_liabilities"),
            [("2025-04-02", 336218160, 26524836)],
        ),
    ],
)
def test_a_sample_gives_its_known_values(name, what, expected):
    assert set(expected) - set(sample(name).values(*what)) == set()


def test_missing_yields_give_no_row():
    assert ("2021-12-24", 1) not in sample("DGS1_old*").values("yield_curve", "date tenor_years")
    assert ("1974-09-24", 10) not in sample("jgbcme_all.csv").values("yield_curve", "date tenor_years")


def test_derived_liabilities_match_the_tagged_ones(desk):
    facts = json.loads((FORMATS / "sec_companyfacts/CIK0001835632.json").read_text())
    del facts["facts"]["us-gaap"]["Liabilities"]
    columns = "statements", "period_end total_liabilities"
    derived = dict(desk.read("a.json", json.dumps(facts)).values(*columns))
    assert derived == pytest.approx(dict(sample("CIK0001835632*").values(*columns)), rel=1e-4)


def test_all_samples_load_together_with_no_options(desk):
    skipped = [line for line in desk.load(FORMATS).lines() if "skipped" in line]
    assert [line.split(":")[0] for line in skipped] == ["README.md"]
    assert desk.rows(
        "select count(*) from raw.firms where attributes ->> 'market' = 'プライム（内国株式）'"
    ) == [(1564,)]
    assert desk.rows("select count(*) from raw.prices where firm_id = '7203'") == [(2951,)]


@pytest.mark.parametrize(
    ("panel", "firms", "days"), [("us-listed", 3244, 1_490_149), ("us-financials", 20, 90_840)]
)
def test_a_real_panel_loads_whole(desk, panel, firms, days):
    desk.load(SHARED / "data" / panel)
    # A few partnerships there have their equity among their liabilities, and one shell has assets of $10.
    warned = desk.rows("select distinct kind from raw.findings where severity <> 'info'")
    assert warned == [("does_not_add_up",), ("liabilities_equal_assets",)] * (panel == "us-listed")
    assert desk.rows("select count(distinct firm_id), count(*) from raw.prices") == [(firms, days)]


@pytest.mark.parametrize("name", ["S100W29G.tsv", "S100X0QY.tsv"])
def test_a_filings_text_gives_what_its_tags_do(desk, name):
    """Filings before 2019 lack these tags, so the printed tables must stand in for them."""
    tags = re.compile(
        r'"\w+:(NumberOf(Issued)?Shares|TotalNumberOf|Liabilities(IFRS)?"|EquityIFRS"|NetAssets|NonControlling)'
    )
    lines = (FORMATS / "edinet_csv" / name).read_text(encoding="utf-16").splitlines(keepends=True)
    untagged = desk.read(name, "".join(line for line in lines if not tags.match(line)))
    assert "printed balance sheet" in untagged.findings[0].message
    assert untagged.values(*FILING) == sample(name).values(*FILING)
