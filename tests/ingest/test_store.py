import gzip
from pathlib import Path

import duckdb
import pytest

from edp_ingest.spec.errors import IngestError
from edp_ingest.store import opening
from edp_ingest.store.opening import FORMAT_VERSION, check_format, open_store

# Written by earlier releases and never to be made again: they stand for the stores that users have.
# In each, prices.csv gave OLD 10 and B 20, prices_fix.csv gave B 21, and aliases.csv made OLD into A.
STORES = Path(__file__).parent / "stores"
CLOSES = "select firm_id, close from raw.prices"


@pytest.fixture(params=range(1, FORMAT_VERSION))
def old(desk, request):
    desk.store.write_bytes(gzip.decompress((STORES / f"format_{request.param}.duckdb.gz").read_bytes()))
    return desk


def check(path):
    with duckdb.connect() as connection:
        connection.execute(f"attach '{path}' as \"my store\" (read_only)")
        check_format(connection, "my store")


def shape(path):
    with open_store(path) as connection:
        columns = "select table_schema, table_name, column_name, data_type from information_schema.columns"
        views = "select sql from duckdb_views() where not internal"
        return [connection.execute(f"{query} order by all").fetchall() for query in (columns, views)]


def test_a_store_of_an_earlier_format_still_works(old):
    open_store(old.store).close()
    check(old.store)
    assert old.rows(CLOSES) == [("A", 10), ("B", 21)]
    old.add("prices_more.csv", "firm_id,date,close\nOLD,2024-01-04,11\n")
    old.forget("prices_fix.csv")
    assert old.rows(CLOSES) == [("A", 11), ("B", 20)]


@pytest.mark.parametrize("old", [2], indirect=True)
def test_a_loan_book_and_its_findings_survive_the_migration(old):
    old.add("tape.csv", "exposure_id,date,firm_id,amount,stage,days_past_due\nL2,2024-03-31,B,9,2,45\n")
    assert old.rows("select exposure_id, amount, lgd_pct, stage, days_past_due from raw.exposures") == [
        ("L1", 500, 40, None, None),
        ("L2", 9, None, 2, 45),
    ]
    assert old.rows("select pd_pct, approved_by from raw.overrides") == [(2, None)]
    assert old.rows("select line, code from raw.findings where kind = 'missing_key'") == [(3, None)]


def test_a_migrated_store_has_the_shape_of_a_new_one(old, tmp_path):
    """If this fails, the schema has changed: raise FORMAT_VERSION and add a migration."""
    assert shape(old.store) == shape(tmp_path / "new" / "store.duckdb")


def test_migrations_run_in_order_and_all_or_not_at_all(old, monkeypatch):
    open_store(old.store).close()
    monkeypatch.setattr(opening, "FORMAT_VERSION", FORMAT_VERSION + 2)
    monkeypatch.setitem(opening.MIGRATIONS, FORMAT_VERSION, "update loaded.prices set close = close + 1")
    monkeypatch.setitem(opening.MIGRATIONS, FORMAT_VERSION + 1, "select error('no room')")
    with pytest.raises(IngestError, match="as it was"):
        open_store(old.store)
    with pytest.raises(IngestError, match="older format"):
        check(old.store)
    monkeypatch.setitem(opening.MIGRATIONS, FORMAT_VERSION + 1, "update loaded.prices set close = close * 2")
    open_store(old.store).close()
    check(old.store)
    assert old.rows(CLOSES) == [("A", 22), ("B", 44)]


@pytest.mark.parametrize("use", [open_store, check])
def test_a_newer_store_is_refused(desk, use):
    with open_store(desk.store) as connection:
        connection.execute("update meta.format set version = version + 1")
    with pytest.raises(IngestError, match="Upgrade"):
        use(desk.store)


def test_what_is_no_store_is_refused(desk):
    with pytest.raises(IngestError, match="Cannot open"):
        open_store(desk.write("store.duckdb", "not a database" * 1000))
    duckdb.connect(desk.store).close()
    with pytest.raises(IngestError, match="not an EDP Warehouse store"):
        check(desk.store)
