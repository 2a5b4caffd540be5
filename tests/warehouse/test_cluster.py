"""A real scheduler and two worker processes, all on loopback."""

import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from distributed import Client

from tests.support.comparison import assert_same_marts
from tests.support.docs import documented
from tests.support.product import EDP, ONE_THREAD, edp

PATIENCE_SECONDS = 120


@pytest.fixture
def unused_port():
    with socket.socket() as placeholder:
        placeholder.bind(("127.0.0.1", 0))
        return placeholder.getsockname()[1]


@pytest.fixture
def cluster(tmp_path, unused_port):
    """The scheduler's address, and the workers' processes by name."""
    address = f"tcp://127.0.0.1:{unused_port}"
    ours = {"10.0.0.5": "127.0.0.1", "tcp://10.0.0.5:8786": address}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *local], stderr=subprocess.DEVNULL
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start(*documented("cluster", "dask scheduler", ours), "--port", str(unused_port))
        worker = *documented("cluster", "dask worker", ours), "--no-nanny", "--local-directory", str(tmp_path)
        yield address, {name: start(*worker, "--name", name) for name in ("one", "two")}


def test_the_marts_equal_one_machines_even_if_a_worker_is_killed(cluster, demo, demo_copy):
    address, workers = cluster
    (demo_copy / "warehouse.duckdb").unlink()
    with Client(address, timeout=PATIENCE_SECONDS) as client:
        client.wait_for_workers(2, timeout=PATIENCE_SECONDS)
        ours = {
            "inputs": demo / "inputs",
            "tcp://10.0.0.5:8786": address,
            "engine.shared_folder=/mnt/shared/edp": f"engine.shared_folder={demo_copy / '.edp'}",
        }
        command = [*EDP, *documented("cluster", "edp build inputs", ours), "-w", demo_copy, ONE_THREAD]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as build:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not all(client.processing().values()):
                assert time.monotonic() < deadline
                assert build.poll() is None, build.stdout.read()
                time.sleep(0.1)
            workers["two"].kill()
            output = build.communicate(timeout=5 * PATIENCE_SECONDS)[0]

    assert build.returncode == 0, output
    assert "Solving 2 shards on 2 workers" in output
    assert_same_marts(demo_copy, demo)
    assert not list((demo_copy / ".edp").glob("shards-*"))


def test_an_unreachable_scheduler_gives_a_clear_error(demo, tmp_path, unused_port):
    shutil.copytree(demo / ".edp", tmp_path / ".edp")

    failure = edp("build", "-w", tmp_path, "--cluster", f"tcp://127.0.0.1:{unused_port}", status=1)

    assert "Cannot reach a Dask scheduler" in failure.stderr
