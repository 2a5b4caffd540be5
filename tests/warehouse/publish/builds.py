"""Small builds made without dbt, and readers that watch a publish."""

import shutil
import subprocess
import sys
import threading
from contextlib import contextmanager

import duckdb

from edp_warehouse.database.sql_text import literal
from edp_warehouse.workspace import Workspace
from tests.support.warm_python import warm_python

# Two tables that carry the build's number. Their sizes differ between builds, as their files then do.
BUILD = """
    create schema if not exists marts;
    create or replace table marts.firms as
        select range::varchar as firm_id, {number} as build from range(10 + {number});
    create or replace table marts.firm_edp as
        select (range % 10)::varchar as firm_id, date '2000-01-01' + (range // 10)::integer as date,
            'merton' as model, {number} as build, -ln(1 + range) as log_edp
        from range(1000 * {number});
"""
BUILDS_SEEN = """
    select (select max(build) from marts.firms), min(build), max(build), count(*) / 1000 from marts.firm_edp
"""


def small_workspace(demo, store, folder):
    """A workspace with the demo's manifest, and build 1 as its marts."""
    workspace, source = Workspace(folder), Workspace(demo)
    (workspace.dbt_project / "target").mkdir(parents=True)
    shutil.copy(store, workspace.store)
    shutil.copy(source.dbt_parse, workspace.dbt_parse)
    rebuild(workspace, 1)
    return workspace


def rebuild(workspace, number):
    change_build(workspace, BUILD.format(number=number))


def change_build(workspace, sql):
    with duckdb.connect() as connection:
        connection.execute(f"attach {literal(workspace.built_marts)} as warehouse; use warehouse; {sql}")


def read(database, query):
    """What stock DuckDB reads from a file."""
    with duckdb.connect(database, read_only=True) as connection:
        return connection.execute(query).fetchall()


def write(database, sql):
    with duckdb.connect(database) as connection:
        connection.execute(sql)


def build_in(database):
    [(number,)] = set(zip(*read(database, BUILDS_SEEN), strict=True))
    return number


class OtherProgram:
    """A process that holds a database open and runs the statements it is given."""

    SCRIPT = (
        "import duckdb, sys\n"
        "with duckdb.connect(sys.argv[1], read_only=sys.argv[2] == 'True') as connection:\n"
        "    for line in sys.stdin: print(connection.execute(line).fetchall(), flush=True)"
    )

    def __init__(self, database, *, read_only):
        command = [sys.executable, "-c", self.SCRIPT, str(database), str(read_only)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        assert self.run("select 1") == "[(1,)]"

    def run(self, statement):
        print(statement, file=self.process.stdin, flush=True)
        return self.process.stdout.readline().strip()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.communicate()


@contextmanager
def polling(look):
    """Call `look` without pause, from before the block until after it. Yields the set of its answers."""
    seen, done = {look()}, threading.Event()

    def poll():
        while not done.is_set():
            try:
                seen.add(look())
            except Exception as error:
                seen.add(repr(error))

    thread = threading.Thread(target=poll)
    thread.start()
    try:
        yield seen
    finally:
        done.set()
        thread.join()
    seen.add(look())


def whole_builds(*numbers):
    """What BUILDS_SEEN gives for each build."""
    return {(number,) * 4 for number in numbers}


def publish_killed_at(workspace, function, *arguments, by="publish"):
    """Run a command that publishes, and kill -9 it just before it calls a function such as `database.disk.replace`."""
    script = (
        "import os, pkgutil, signal, sys\n"
        "from edp_warehouse.cli import main\n"
        "owner, _, name = sys.argv.pop(1).rpartition('.')\n"
        "kill = lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL)\n"
        "setattr(pkgutil.resolve_name('edp_warehouse.' + owner), name, kill)\n"
        "main()"
    )
    command = [warm_python(), "-c", script, function, by, "-w", workspace.root, *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == -9, done.stderr


def disk_of(n_bytes):
    """For `preexec_fn`: a write past this size fails, as on a full disk."""
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (n_bytes, n_bytes))
