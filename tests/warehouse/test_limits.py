"""engine.threads and engine.memory_limit hold for every command."""

import duckdb
import pytest
from click.testing import CliRunner

import edp_warehouse
from edp_warehouse.cli import cli

LIMITS = "select current_setting('threads') as threads, current_setting('memory_limit') as memory"
SETTINGS = "[engine]\nthreads = 3\nmemory_limit = '512MiB'\n"


@pytest.fixture
def limited(demo_copy, monkeypatch):
    (demo_copy / "edp.toml").write_text(SETTINGS)
    monkeypatch.setenv("EDP_WORKSPACE", str(demo_copy))
    monkeypatch.setattr("edp_udfs.threads._thread_count", None)
    monkeypatch.chdir(demo_copy)
    return demo_copy


def test_a_query_keeps_to_the_limits_and_a_broken_file_does_not_stop_it(limited):
    assert CliRunner().invoke(cli, ["sql", LIMITS, "--format=csv"]).stdout == "threads,memory\n3,512.0 MiB\n"
    with edp_warehouse.connect() as connection:
        assert connection.sql(LIMITS).fetchall() == [(3, "512.0 MiB")]

    (limited / "edp.toml").write_text(f"{SETTINGS}[")
    done = CliRunner().invoke(cli, ["sql", "select 1"])
    assert (done.exit_code, "not applied" in done.stderr) == (0, True)


def test_other_commands_limit_each_database_that_they_open(limited, monkeypatch):
    seen = []
    close = duckdb.DuckDBPyConnection.close

    def note_and_close(connection, *_):
        seen.extend(connection.sql(LIMITS).fetchall())
        close(connection)

    monkeypatch.setattr(duckdb.DuckDBPyConnection, "__exit__", note_and_close)
    monkeypatch.setattr(duckdb.DuckDBPyConnection, "close", note_and_close)
    for command in ("explain SYN0001", "publish", "forget fx_rates.csv"):
        seen.clear()
        assert CliRunner().invoke(cli, command, catch_exceptions=False).exit_code == 0
        assert set(seen) == {(3, "512.0 MiB")}, command
