import subprocess
import sys

import duckdb
import pytest

from edp_warehouse import __version__
from edp_warehouse.transform import state
from edp_warehouse.workspace import Workspace
from tests.support.product import edp, value


def test_version_and_help_load_nothing_heavy():
    probe = "import sys, edp_warehouse.cli; print({'duckdb', 'numpy', 'pydantic', 'dbt'} & set(sys.modules))"

    assert __version__ in edp("--version").stdout
    assert "ingest" in edp("--help").stdout
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "set()"


def test_the_demo_ends_with_a_summary(demo):
    printed = (demo / "stdout.txt").read_text(encoding="utf-8")
    riskiest = printed.split("Riskiest firms")[1].split("\n\n")[0]

    assert "synthetic" in printed
    assert "60 firms" in printed
    assert "short_history" in printed
    assert riskiest.count("SYN") + riskiest.count("PVT") == 10
    assert str(demo / "warehouse.duckdb") in printed
    assert printed.endswith(f"{demo / 'report.html'}\n")


def test_init_writes_templates_and_keeps_what_exists(tmp_path):
    edp("init", env={"EDP_WORKSPACE": str(tmp_path / "new")})
    settings = tmp_path / "new" / "edp.toml"
    assert "# horizon_years = 1" in settings.read_text(encoding="utf-8")
    settings.write_text("horizon_years = 2")

    edp("-w", tmp_path / "new", "init")

    assert settings.read_text() == "horizon_years = 2"
    failure = edp("build", tmp_path / "new" / "inputs", "-w", tmp_path / "new", status=1)
    assert "no rows of prices or statements or yield_curve" in failure.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["build", "nowhere"], "nowhere"), (["build", "--set", "nonsense=1"], "nonsense"), (["bild"], "bild")],
)
def test_a_wrong_call_exits_with_2_and_makes_nothing(tmp_path, arguments, cause):
    assert cause in edp(*arguments, cwd=tmp_path, status=2).stderr
    assert list(tmp_path.iterdir()) == []


def test_a_bad_file_leaves_the_warehouse_as_it_was(demo_copy, tmp_path):
    before = (demo_copy / "warehouse.duckdb").read_bytes()
    (tmp_path / "prices.csv").write_text("firm_id,date\nX,2020-01-06\n")

    failure = edp("build", tmp_path / "prices.csv", "-w", demo_copy, status=1)

    assert "prices.csv" in failure.stderr
    assert "close" in failure.stderr
    assert (demo_copy / "warehouse.duckdb").read_bytes() == before


@pytest.mark.parametrize("command", ["build", "publish"])
def test_a_second_writer_is_told_so(tmp_path, command):
    with Workspace(tmp_path).locked():
        assert "already running" in edp(command, "-w", tmp_path, status=1).stderr


def test_the_demo_refuses_to_replace_real_data(tmp_path):
    (tmp_path / "firms.csv").write_text("firm_id\n7203\n")
    edp("ingest", tmp_path / "firms.csv", "-w", tmp_path)

    assert "did not write" in edp("demo", "-w", tmp_path, status=1).stderr


def test_another_version_of_the_code_starts_afresh(demo_copy, monkeypatch):
    def marts_left():
        with duckdb.connect() as connection:
            state.attach_databases(connection, Workspace(demo_copy))
            assert value(connection, "select count(*) from store.raw.prices") > 0
            return value(connection, "select count(*) from duckdb_tables() where schema_name = 'marts'")

    assert marts_left() > 0
    monkeypatch.setattr(state, "__version__", "99")
    assert marts_left() == 0
