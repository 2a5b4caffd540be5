"""The helpers that other tests trust can fail."""

import subprocess

import duckdb
import pytest

from tests.support.comparison import assert_same_rows
from tests.support.product import sample_data
from tests.support.warm_python import warm_python


def test_a_small_probability_is_compared_by_its_size_and_no_rows_are_no_match():
    with duckdb.connect() as pair:
        for side, pd_1y in (("a", 1e-12), ("b", 1.01e-12)):
            pair.execute(f"attach ':memory:' as {side}; create schema {side}.marts")
            pair.execute(f"create table {side}.marts.pds as select {pd_1y}::double as pd_1y")
        assert_same_rows(pair, "pds", tolerance=0.02)
        with pytest.raises(AssertionError):
            assert_same_rows(pair, "pds", tolerance=1e-6)
        with pytest.raises(AssertionError, match="no row"):
            assert_same_rows(pair, "pds", "pd_1y > 1")


@pytest.mark.parametrize(("ci", "outcome"), [("true", pytest.fail.Exception), ("", pytest.skip.Exception)])
def test_missing_sample_data_fails_in_ci(monkeypatch, ci, outcome):
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as raised:
        sample_data("absent")
    assert raised.type is outcome


@pytest.mark.parametrize(
    ("end", "status"), [("0", 0), ("sys.exit(3)", 3), ("1 / 0", 1), ("os.kill(os.getpid(), 9)", -9)]
)
def test_warm_python_runs_in_the_callers_surroundings_and_ends_as_python_does(tmp_path, end, status):
    code = f"import os, sys; print(input(), sys.argv[1], os.environ['WORD'], os.getcwd(), flush=True); {end}"
    options = {"cwd": tmp_path, "env": {"WORD": "three"}, "capture_output": True, "encoding": "utf-8"}
    done = subprocess.run([warm_python(), "-c", code, "二"], input="one", **options)

    assert (done.returncode, done.stdout) == (status, f"one 二 three {tmp_path}\n")
    assert ("ZeroDivisionError" in done.stderr) == (status == 1)
