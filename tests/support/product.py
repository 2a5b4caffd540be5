"""Driving the product as a user does."""

import os
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest
from click.testing import CliRunner

from edp_warehouse.cli import main

ROOT = Path(__file__).parents[2]
EDP = [sys.executable, "-m", "edp_warehouse"]
# Other tests keep the cores busy, so more threads in a build would only wait for each other.
ONE_THREAD = "--set=engine.threads=1"
# A process would spend longer on its imports than on these. They get one when a test sets its folder or environment.
_QUICK = {"calibrate", "explain", "forget", "ingest", "report", "sql", "whatif"}


def edp(*arguments, status=0, env=None, **options):
    """Run the command, check its exit status, and return the finished process."""
    words = list(map(str, arguments))
    if _QUICK.intersection(words[:1]) and not (env or options):
        done = _run_here(words)
    else:
        environment = {**os.environ, **(env or {})}
        done = subprocess.run(
            [*EDP, *words], capture_output=True, encoding="utf-8", env=environment, **options
        )
    assert done.returncode == status, f"edp {arguments} gave {done.returncode}\n{done.stdout}\n{done.stderr}"
    assert "Traceback" not in done.stderr, done.stderr
    return done


def _run_here(words):
    with CliRunner().isolation() as (stdout, stderr, _), patch("sys.argv", ["edp", *words]):
        with pytest.raises(SystemExit) as ended:
            main()
        sys.stdout.flush()
        printed = stdout.getvalue().decode(), stderr.getvalue().decode()
    return subprocess.CompletedProcess(words, ended.value.code, *printed)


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
