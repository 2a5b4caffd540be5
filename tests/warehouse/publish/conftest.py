import shutil
import uuid

import pytest

from edp_ingest.store.opening import open_store
from edp_warehouse.history.kept_tables import create_missing
from edp_warehouse.publish.duckdb_file import publish_warehouse
from edp_warehouse.workspace import Workspace
from tests.warehouse.publish.builds import change_build, read, rebuild, small_workspace
from tests.warehouse.publish.postgres_server import running_server


@pytest.fixture(scope="session")
def server():
    with running_server() as running:
        yield running


@pytest.fixture
def database(server):
    name = f"db_{uuid.uuid4().hex}"
    with server.connect("postgres") as admin:
        admin.execute(f"create database {name}")
    return name


@pytest.fixture(scope="session")
def small_store(tmp_path_factory):
    """A store with nothing but the record of a complete build."""
    path = tmp_path_factory.mktemp("small") / "store.duckdb"
    with open_store(path) as store:
        store.execute("create schema state; create table state.build as select 'complete' as status")
        create_missing(store)
    return path


@pytest.fixture
def workspace(demo, small_store, tmp_path):
    return small_workspace(demo, small_store, tmp_path / "it's a workspace")


@pytest.fixture
def thinned_demo(demo, workspace):
    """Every mart of the demo with its comments, the large ones cut to their first rows."""
    shutil.copy(Workspace(demo).built_marts, workspace.built_marts)
    change_build(workspace, "drop macro _edp_seal")
    tables = read(workspace.built_marts, "select table_name from duckdb_tables() where schema_name = 'marts'")
    change_build(workspace, ";".join(f"delete from marts.{name} where rowid > 5000" for (name,) in tables))
    return workspace


@pytest.fixture
def published(workspace):
    """Build 1 is in warehouse.duckdb, and build 2 is ready."""
    publish_warehouse(workspace)
    rebuild(workspace, 2)
    return workspace
