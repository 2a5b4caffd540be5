"""Night after night of changes, against one full rebuild."""

import datetime as dt
import random
import shutil
import subprocess
import time
from contextlib import suppress

import duckdb
import pytest

import edp_warehouse
from edp_ingest import loading
from edp_ingest.spec.options import IngestOptions
from edp_warehouse.database.sql_text import literal
from edp_warehouse.pipeline.plan import plan_build
from edp_warehouse.settings.schema import Settings
from edp_warehouse.transform.state import attach_databases
from edp_warehouse.workspace import Workspace
from tests.support import odd_prices
from tests.support.comparison import HISTORY_MARTS, KEPT_CLOSES, assert_same_marts
from tests.support.inputs import cut_inputs
from tests.support.models import compiled_sql, open_layers
from tests.support.product import EDP, ONE_THREAD, edp, rows, value

SEED = 20
ENVIRONMENT = {"DBT_REGION": "Kanto", "DBT_TARGET": "another_project"}
RUN_LOG = """
    {{{{ config(materialized='incremental', {}) }}}}
    select built_at, '{{{{ env_var("DBT_REGION", "unset") }}}}' as region from {{{{ ref('build_info') }}}}
"""
TEAM_MODELS = {
    "kept_log.sql": RUN_LOG.format("full_refresh=false"),
    "plain_log.sql": RUN_LOG.format(""),
    "snapshots.yml": """snapshots: [{
        name: versions, relation: "ref('build_info')",
        config: {unique_key: product_version, strategy: check, check_cols: [built_at]}
    }]""",
}
STUDIES = (
    "from error_rates order by all",
    "from forbearance order by all",
    "select studies_build_id, studies_built_at, studies_as_of_date, split_date from build_info",
    "select count(*) from data_issues where kind = 'no_outcomes'",
)


class Changes:
    """Seeded changes to a workspace's inputs, each in a file of its own."""

    def __init__(self, workspace, complete_inputs):
        self.workspace, self.complete = workspace, complete_inputs
        self.random = random.Random(SEED)
        self.files = []

    def table(self, name):
        return duckdb.read_csv(str(self.complete / f"{name}.csv"))

    def load(self, name, relation):
        path = self.workspace / f"{name}_{len(self.files)}.csv"
        relation.write_csv(str(path))
        self.files.append(path)
        self.ingest(path)

    def ingest(self, path):
        loading.ingest(Workspace(self.workspace).store, [path], IngestOptions())

    def one_row(self, name, where):
        known = self.table(name).filter(where).order("all")
        return known.limit(1, offset=self.random.randrange(len(known)))

    def append(self, after, through):
        for name in ("prices", "yield_curve", "bond_quotes"):
            self.load(name, self.table(name).filter(f"date > '{after}' and date <= '{through}'"))

    def revise(self, name, replacement, where="date < '2023-06-01'"):
        self.load(name, self.one_row(name, where).project(f"* replace ({replacement})"))

    def everything(self):
        steps = [
            lambda: self.revise("prices", "close * 0.6 as close"),
            lambda: self.revise("prices", "0 as close"),
            lambda: self.revise("prices", "date - 2000 as date"),
            lambda: self.revise("bond_quotes", "yield_pct + 3 as yield_pct"),
            lambda: self.revise("spreads", "date - 900 as date"),
            lambda: self.revise("splits", "date - 200 as date"),
            lambda: self.revise("defaults", "date - 90 as date"),
            lambda: self.revise("firms", "'Shipping' as industry", "true"),
            lambda: self.revise(
                "statements",
                "total_liabilities * 1.3 as total_liabilities, available_on + 9 as available_on",
                "available_on < '2023-01-01'",
            ),
        ]
        self.random.shuffle(steps)
        return steps


def build(workspace, *options, status=0):
    quick = ("calibration.rho_step=0.1", "transitions.resamples=20", "portfolio.simulations=2000")
    settings = (f"--set={setting}" for setting in quick)
    return edp("build", "-w", workspace, *options, *settings, ONE_THREAD, status=status, env=ENVIRONMENT)


def days_solved(workspace):
    with edp_warehouse.connect(workspace) as marts:
        return value(marts, "select n_days_solved from marts.build_info")


def history(workspace, through):
    with edp_warehouse.connect(workspace) as marts:
        query = "from marts.{} where build_id <= ? order by all"
        return [rows(marts, query.format(mart), [through]) for mart in HISTORY_MARTS]


def adopt_closes(workspace, other):
    with duckdb.connect(Workspace(workspace).store) as store:
        store.execute(f"attach {literal(other / 'warehouse.duckdb')} as other (read_only)")
        for mart in KEPT_CLOSES:
            store.execute(f"insert into history.{mart} by name from other.marts.{mart}")


def closes(workspace):
    with edp_warehouse.connect(workspace) as marts:
        tables = *KEPT_CLOSES, "closed_losses", "provision_changes"
        return [rows(marts, f"from marts.{mart} order by all") for mart in tables]


def kill_build_when(workspace, text):
    """Start a build and kill it, with no chance to tidy up, once it has printed `text`."""
    with subprocess.Popen([*EDP, "build", "-w", workspace], stderr=subprocess.PIPE, text=True) as process:
        assert any(text in line for line in process.stderr)
        process.kill()
    # Its dbt ends a moment later, and holds the store until then.
    for _ in range(300):
        with suppress(duckdb.IOException), duckdb.connect(Workspace(workspace).store, read_only=True):
            return
        time.sleep(0.1)
    pytest.fail("dbt outlived the build that started it")


def test_incremental_builds_equal_a_full_rebuild(cut_demo, cut_date, demo, tmp_path):
    workspace = shutil.copytree(cut_demo, tmp_path / "nightly")
    published = workspace / "warehouse.duckdb"
    changes = Changes(workspace, demo / "inputs")
    next_day = dt.date.fromisoformat(cut_date) + dt.timedelta(1)
    steps = changes.everything()
    adopt_closes(workspace, demo)

    # A new day and one old curve point solve just the rows of those two days.
    changes.append(cut_date, next_day)
    changes.revise("yield_curve", "yield_pct + 1 as yield_pct", "date = '2021-03-10' and tenor_years = 1")
    with edp_warehouse.connect(workspace) as marts:
        studies = [rows(marts, query) for query in STUDIES]
    (workspace / "models").mkdir()
    (workspace / "models" / "rho.sql").write_text("select rho from {{ ref('forbearance') }}")
    (workspace / "models" / "rho.yml").write_text(
        "models: [{name: rho, columns: [{name: rho, data_tests: [{relationships: "
        "{arguments: {to: \"ref('forbearance')\", field: rho}}}]}]}]"
    )
    build(workspace, "--skip-studies", "--set", "evaluation.outcomes_known_through=2019-01-01")
    shutil.rmtree(workspace / "models")
    with edp_warehouse.connect(workspace) as marts:
        assert all(studies)
        assert [rows(marts, query) for query in STUDIES] == studies
        assert studies[2][0]["studies_build_id"] == 1
        assert value(marts, "select as_of_date from build_info") == next_day
    assert days_solved(workspace) == len(
        changes.table("prices").filter(f"date in ('{next_day}', '2021-03-10')")
    )

    two_builds = history(workspace, 2)

    # A failing data test stops the publishing, after the incremental models have taken up the changes.
    odd = odd_prices.write_inputs(tmp_path / "odd")
    changes.ingest(cut_inputs(odd, tmp_path / "odd_cut", odd_prices.EVENT.date()))
    for step in steps[:5]:
        step()
    before = published.read_bytes()
    (workspace / "models").mkdir()
    (workspace / "models" / "limits.sql").write_text(
        "select null as amount from {{ ref('firm_edp') }} limit 1"
    )
    (workspace / "models" / "limits.yml").write_text(
        "models: [{name: limits, columns: [{name: amount, data_tests: [not_null]}]}]"
    )
    assert "not_null_limits_amount" in build(workspace, "--skip-studies", status=1).stderr
    assert "not published" in edp("publish", "-w", workspace, status=1).stderr
    shutil.rmtree(workspace / "models")

    # Undoing a change that only the failed build saw must undo its rows too, also after a kill.
    edp("forget", changes.files[-1], "-w", workspace)
    edp("forget", changes.files[-3], "-w", workspace)
    changes.append(next_day, "2023-09-05")
    kill_build_when(workspace, "[50/")
    assert published.read_bytes() == before
    changes.ingest(odd)
    for step in steps[5:]:
        step()
    edp("forget", changes.files[0], "-w", workspace)
    (workspace / "models").mkdir()
    for name, text in TEAM_MODELS.items():
        (workspace / "models" / name).write_text(text)
    build(workspace, "--set", "engine.lock_wait_seconds=30", "--set", "engine.batch_rows=20000")

    rebuilt = shutil.copytree(workspace, tmp_path / "rebuilt")
    build(rebuilt, "--full-refresh", "--set", "engine.batch_rows=40000")
    assert 0 < days_solved(workspace) < days_solved(rebuilt) / 2
    assert_same_marts(workspace, rebuilt)
    # Neither the failed build nor the killed one is in the history, and a full refresh restates nothing.
    assert history(rebuilt, 2) == two_builds
    assert closes(rebuilt) == closes(demo)
    assert history(rebuilt, 3) == history(workspace, 99)
    builds, _, alerts = history(rebuilt, 99)
    assert [build["build_id"] for build in builds] == [1, 2, 3, 4]
    assert builds[2]["n_restated_rows"] > builds[3]["n_restated_rows"] == 0
    assert max(alert["build_id"] for alert in alerts) == 3
    with edp_warehouse.connect(rebuilt) as marts:
        assert marts.sql("select region from team.kept_log").fetchall() == [("Kanto",)] * 2
        assert value(marts, "select count(*) from team.plain_log") == 1
        assert value(marts, "select [count(*), count(dbt_valid_to)] from team.versions") == [2, 1]
        with pytest.raises(duckdb.CatalogException):
            marts.sql("from team.limits")

    # A store that is put back does not vouch for the marts of a later run.
    shutil.copy(Workspace(workspace).store, Workspace(rebuilt).store)
    assert "different runs" in edp("publish", "-w", rebuilt, status=1).stderr
    assert not plan_build(Workspace(rebuilt), Settings()).has_views
    with duckdb.connect() as connection:
        attach_databases(connection, Workspace(rebuilt))
        left = "select list(distinct schema_name order by schema_name) from duckdb_tables() where schema_name in ?"
        assert value(connection, left, [["intermediate", "marts", "team"]]) == ["team"]
        assert value(connection, "select max(build_id) from store.history.build_history") == 4


@pytest.mark.parametrize(
    ("settings", "parts"),
    [
        (["loans.lgd=0.3", "report.language=ja", "watchlist.high_pd=0.1"], []),
        (["pd.floor=0.001"], [("scorer",)]),
    ],
)
def test_only_the_scorers_own_settings_rescore_the_past(demo, settings, parts):
    with open_layers(demo, *settings) as layers:
        digests = compiled_sql(demo, "int_month_digests")
        changed = (
            f"from ({digests}) anti join store.intermediate.int_month_digests using (part, month, digest)"
        )

        assert layers.sql(f"select distinct part from ({changed})").fetchall() == parts
