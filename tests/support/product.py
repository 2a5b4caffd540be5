"""Driving the product as a user does."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import duckdb
import pytest

from edp_warehouse.database.sql_text import literal
from tests.support.warm_python import warm_python

ROOT = Path(__file__).parents[2]
EDP = [sys.executable, "-m", "edp_warehouse"]
# Other tests keep the cores busy, so more threads in a build would only wait for each other.
ONE_THREAD = "--set=engine.threads=1"


def edp(*arguments, status=0, env=None, **options):
    """Run the command, check its exit status, and return the finished process."""
    # A limit that is set for the caller would not reach the server's process.
    python = sys.executable if "preexec_fn" in options else warm_python()
    done = subprocess.run(
        [python, *EDP[1:], *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, **(env or {})},
        **options,
    )
    assert done.returncode == status, f"edp {arguments} gave {done.returncode}\n{done.stdout}\n{done.stderr}"
    assert "Traceback" not in done.stderr, done.stderr
    return done


def sample_data(*parts):
    """A path among the real sample files, which lie beside the checkout as they are not ours to ship."""
    path = ROOT.parent.joinpath("shared", *parts)
    if not path.exists():
        # A skip in CI would pass unseen.
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"the sample data {'/'.join(parts)} is not in a folder `shared` beside the checkout")
    return path


def rows(connection, query, parameters=()):
    """A query's rows as dictionaries."""
    return connection.sql(query, params=parameters or None).to_arrow_table().to_pylist()


def value(connection, query, parameters=()):
    """The one value of a query with one row and one column."""
    [(only,)] = connection.execute(query, parameters).fetchall()
    return only


@cache
def _engine():
    return duckdb.connect()  # starting DuckDB takes longer than most queries


def read_store(path, query):
    """A query's rows, from a store that is attached as a build attaches it."""
    with _engine().cursor() as connection:
        connection.execute(f"attach {literal(path)} as store (read_only)")
        try:
            return connection.execute(query.replace("raw.", "store.raw.")).fetchall()
        finally:
            connection.execute("detach store")
