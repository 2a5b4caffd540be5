import pyarrow.parquet
import pytest

from edp_ingest.demo import write_demo
from edp_ingest.spec.tables import TABLES


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_seed_decides_the_market(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        write_demo(tmp_path / name, firms=5, years=1, seed=seed)
    assert contents(tmp_path / "a") == contents(tmp_path / "b") != contents(tmp_path / "c")


def test_the_default_market_has_what_every_model_needs(desk):
    write_demo(desk.folder)
    assert desk.load().warnings() == []

    def one(query):
        return desk.rows(query)[0]

    assert {name for name in TABLES if not one(f"select count(*) from raw.{name}")[0]} <= {
        "default_rates",
        "aliases",
        "rating_scales",
    }
    assert one("select count(*), count(distinct industry) from raw.firms where name ilike '%synthetic%'") == (
        66,
        5,
    )
    assert one("select count(*), count(distinct year(date)) from raw.defaults") == (9, 4)
    assert one("select count(distinct agency), count_if(rating in ('WR', 'NR')) > 0 from raw.ratings") == (
        2,
        True,
    )
    assert one(
        "select count(*) > count(distinct (firm_id, period_end)), min(available_on - period_end) > 30 "
        "from raw.statements"
    ) == (True, True)
    assert one("select count_if(volume = 0) > 0, min(close) > 0 from raw.prices") == (True, True)
    assert (
        one(
            "select count(*) from raw.prices join raw.defaults as d using (firm_id) where prices.date > "
            "d.date"
        )[0]
        > 0
    )
    smallest, largest = one(
        """select min(close * s.shares_outstanding), max(close * s.shares_outstanding)
        from raw.prices join raw.statements as s using (firm_id)
        where date = '2020-01-06' and period_end = '2019-12-31'"""
    )
    assert smallest < 10e9 < 1000e9 < largest


@pytest.mark.parametrize("firms", [1, 5])
def test_a_tiny_market_loads(desk, firms):
    write_demo(desk.folder, firms=firms, years=1)
    assert desk.load().warnings() == []
    assert desk.rows("select count(distinct firm_id) from raw.prices") == [(firms,)]


def test_a_large_market_takes_the_place_of_a_small_one_as_parquet(tmp_path):
    write_demo(tmp_path, firms=2, years=1)
    write_demo(tmp_path, firms=410, years=5)
    assert not (tmp_path / "prices.csv").exists()
    assert len(pyarrow.parquet.read_table(tmp_path / "prices.parquet")["firm_id"].unique()) == 410
