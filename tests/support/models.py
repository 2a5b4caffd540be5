"""Running single dbt models, as a build compiled them, without the cost of starting dbt."""

import re
from graphlib import TopologicalSorter

import duckdb
import msgpack

import edp_udfs
from edp_warehouse.database.sql_text import literal
from edp_warehouse.settings.loading import load_settings
from edp_warehouse.transform.sql_settings import set_settings_statement
from edp_warehouse.workspace import Workspace


def parsed_nodes(workspace):
    return msgpack.unpackb(Workspace(workspace).dbt_parse.read_bytes(), strict_map_key=False)["nodes"]


def compiled_sql(workspace, model):
    found = (workspace / ".edp" / "dbt" / "target" / "compiled").rglob(f"{model}.sql")
    # A unit test's fixtures bear the names of the models that they stand for.
    [path] = (path for path in found if ".yml" not in str(path.parent))
    return path.read_text(encoding="utf-8")


def _session(workspace, settings, preset=None):
    connection = duckdb.connect(config={"threads": 1})  # other tests keep the cores busy
    edp_udfs.register(connection, internal=True)
    connection.execute(*set_settings_statement(load_settings(Workspace(workspace), preset, settings)))
    return connection


def open_layers(workspace, *settings):
    """A built workspace's private layers, read-only. Its views follow the settings given here."""
    connection = _session(workspace, settings)
    connection.execute(f"attach {literal(Workspace(workspace).store)} as store (read_only)")
    connection.execute(f"attach {literal(Workspace(workspace).built_marts)} as warehouse (read_only)")
    return connection


def rerun(workspace, given, models, *settings):
    """open_layers, with the relations in `given` (name to query) replaced and `models` run again on them, in order."""
    layers = open_layers(workspace, *settings)
    replaced = re.compile(rf'"\w+"\."\w+"\."({"|".join([*given, *models])})"')
    compiled = {model: replaced.sub(r"temp.\1", compiled_sql(workspace, model)) for model in models}
    for name, query in (given | compiled).items():
        layers.execute(f"create temp table {name} as {query}")
    return layers


def replayed(workspace, preset, *settings, marts):
    """A connection on which the statements of a workspace's first build have run again, as far as `marts` need."""
    target = workspace / ".edp" / "dbt" / "target"
    parents = {
        node["name"]: {
            key.rpartition(".")[2] for key in node["depends_on"]["nodes"] if key.startswith("model.")
        }
        for node in parsed_nodes(workspace).values()
    }
    needed = list(marts)
    for name in needed:
        needed += parents[name] - set(needed)
    connection = _session(workspace, settings, preset)
    connection.execute(f"""
        attach {literal(Workspace(workspace).store)} as store; attach ':memory:' as warehouse;
        create schema warehouse.marts; use warehouse; update store.state.build set settled_run_number = -1
    """)
    for name in TopologicalSorter({name: parents[name] for name in needed}).static_order():
        if not name.endswith("_digests"):  # all that they hold is pending again
            [path] = (target / "run").rglob(f"{name}.sql")
            connection.execute(path.read_text(encoding="utf-8"))
    return connection


def run_models(workspace, given, models, *settings):
    """A connection on which `models` have run, in order, on the relations in `given` (name to query)."""
    connection = _session(workspace, settings)
    connection.execute("""
        attach ':memory:' as store; create schema store.staging; create schema store.intermediate;
        attach ':memory:' as warehouse; create schema warehouse.marts;
        set search_path = 'warehouse.marts,store.intermediate'
    """)
    for name, query in (given | {model: compiled_sql(workspace, model) for model in models}).items():
        is_staged = name.startswith("stg_") or name == "rating_notches"
        schema = (
            "store.intermediate"
            if name.startswith("int_")
            else "store.staging"
            if is_staged
            else "warehouse.marts"
        )
        connection.execute(f"create table {schema}.{name} as {query}")
    return connection
