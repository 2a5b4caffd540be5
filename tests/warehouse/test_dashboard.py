"""The Superset bundle. `.ci/check-superset` imports it into a real Superset."""

import zipfile

import duckdb
import pytest
import sqlalchemy
import yaml
from click.testing import CliRunner

from edp_warehouse.commands.dashboard import dashboard
from edp_warehouse.dashboard.bundle import read_design

DATASETS = read_design()["datasets"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(dashboard, arguments)


def read_bundle(path="superset.zip"):
    with zipfile.ZipFile(path) as archive:
        return {name.partition("/")[2]: yaml.safe_load(archive.read(name)) for name in archive.namelist()}


@pytest.mark.parametrize("name", DATASETS)
def test_each_dataset_has_its_columns_and_finite_metrics_on_stock_duckdb(demo, name):
    design = DATASETS[name]
    with duckdb.connect(demo / "warehouse.duckdb", read_only=True) as stock:
        result = stock.sql(design["sql"])
        declared = [column for kind in ("text", "numbers", "dates") for column in design.get(kind, {})]
        assert sorted(result.columns) == sorted(declared)
        for label, metric in design.get("metrics", {}).items():
            assert result.aggregate(f"isfinite({metric})").fetchall() == [(True,)], label


def test_the_figures_are_the_final_ones_and_no_borrower_to_watch_is_left_out(borrowers):
    design = DATASETS["latest"]
    with duckdb.connect(borrowers / "warehouse.duckdb", read_only=True) as stock:
        stock.execute(f"create temp view latest as {design['sql']}")
        watched = stock.sql("from latest where watchlist_rank is not null")
        overridden = stock.sql("from latest where pd_source = 'override' and pd_1y != final_pd_1y limit 1")

        assert watched.aggregate("min(is_trading), min(is_followed)").fetchall() == [(0, 1)]
        [(shown, final)] = overridden.aggregate(
            f"{design['metrics']['Mean PD']}, max(final_pd_1y)"
        ).fetchall()
        assert shown == final > 0


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("postgresql://a%40b:s3cret@db:6543/credit", ("a@b", "db", 6543, "credit", {})),
        (
            "postgres://db/credit?password=s3cret&sslmode=require",
            (None, "db", None, "credit", {"sslmode": "require"}),
        ),
        (
            "postgresql://me@/credit?host=/run/pg&sslpassword=s3cret",
            ("me", None, None, "credit", {"host": "/run/pg"}),
        ),
    ],
)
def test_a_postgresql_address_arrives_without_its_password(run, url, expected):
    printed = run("--to", url).output
    bundle = read_bundle()
    uri = sqlalchemy.make_url(bundle["databases/edp_warehouse.yaml"]["sqlalchemy_uri"])
    assert (uri.username, uri.host, uri.port, uri.database, dict(uri.query)) == expected
    assert "s3cret" not in f"{bundle}{printed}"


def test_a_folder_is_opened_read_only_and_another_target_gets_other_ids(run, tmp_path):
    assert "Build or publish it" in run("--to", "out").stderr
    first = read_bundle()
    database = first["databases/edp_warehouse.yaml"]
    assert database["sqlalchemy_uri"] == f"duckdb:///{tmp_path}/out/views.duckdb"
    assert database["extra"]["engine_params"]["connect_args"] == {"read_only": True}
    run("--to", "out")
    assert read_bundle() == first
    run()
    assert {one.get("uuid") for one in read_bundle().values()} & {
        one.get("uuid") for one in first.values()
    } == {None}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "prices.zip"], "be new or an earlier bundle"),
        (["-o", "warehouse.duckdb"], "must end in .zip"),
        (["--to", "postgresql://db"], "names no database"),
        (["postgresql://me:s3cret@db/credit"], "takes no arguments"),
    ],
)
def test_a_wrong_call_writes_nothing(run, tmp_path, arguments, message):
    (tmp_path / "prices.zip").write_text("mine")
    error = run(*arguments).exception
    assert (error.exit_status, message in str(error)) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
