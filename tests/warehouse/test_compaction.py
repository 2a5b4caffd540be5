import duckdb
import pytest

from edp_warehouse.transform.state import limit_compaction


@pytest.mark.parametrize(
    ("runs_before", "rows_held"), [(0, 245_760), (9, 24_576), (10, 245_760), (29, 24_576)]
)
def test_every_tenth_run_gives_back_the_room_of_deleted_rows(tmp_path, runs_before, rows_held):
    with duckdb.connect(tmp_path / "store.duckdb") as store:
        store.execute(
            "create schema state; create table state.build as select ? as run_number", [runs_before]
        )
        store.execute("create table days as from range(245_760); checkpoint")
        limit_compaction(store)
        store.execute("delete from days where range % 10 <> 0; checkpoint")
        assert store.sql(
            "select estimated_size from duckdb_tables() where table_name = 'days'"
        ).fetchall() == [(rows_held,)]


def test_a_table_that_is_replaced_whole_gives_back_its_room_in_any_run(tmp_path):
    with duckdb.connect(tmp_path / "store.duckdb") as store:
        store.execute("create schema state; create table state.build as select 1 as run_number")
        store.execute("create table days as from range(245_760); checkpoint")
        limit_compaction(store)
        store.execute("begin; delete from days; insert into days from range(200_000); commit; checkpoint")
        assert store.sql(
            "select estimated_size from duckdb_tables() where table_name = 'days'"
        ).fetchall() == [(200_000,)]
