"""Hand the shards to a Dask cluster and wait for them. Dask schedules them, and retries a lost worker's."""

import logging
import math
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from edp_ingest.store.opening import open_store
from edp_warehouse.cluster.worker import solve_shard
from edp_warehouse.errors import EdpError, UsageError
from edp_warehouse.project import registered_models
from edp_warehouse.settings.schema import Settings
from edp_warehouse.terminal import console
from edp_warehouse.transform.exchange import Exchange
from edp_warehouse.transform.state import code_digest
from edp_warehouse.workspace import Workspace

_CONNECT_SECONDS = 5
_SECONDS_WITHOUT_WORKERS = 60
_ROWS_A_SHARD = 2_000_000


@contextmanager
def connect_cluster(address: str) -> Iterator[Any]:
    """A Dask client for a scheduler's address, or for `local` a cluster that lives as long as it."""
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise EdpError('--cluster needs Dask. In the checkout, run: pip install ".[cluster]"') from None
    with ExitStack() as stack:
        target = address
        if address == "local":
            target = stack.enter_context(
                LocalCluster(
                    n_workers=max(2, (os.cpu_count() or 1) // 4),
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address=None,
                    scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
                    silence_logs=logging.ERROR,
                )
            )
        try:
            client = Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise EdpError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
        yield stack.enter_context(client)


@contextmanager
def solved_shards(client: Any, workspace: Workspace, settings: Settings) -> Iterator[Exchange]:
    """The per-firm results of every shard, on shared storage for as long as the context lasts."""
    own = workspace.empty_scratch("shards", settings.engine.shared_folder)
    # A worker still busy for an earlier run must not write into this one.
    exchange = Exchange(own / uuid.uuid4().hex)
    try:
        workers = _wait_for_workers(client)
        with open_store(workspace.store) as store:
            rows = store.sql("select count(*) from raw.prices").fetchall()[0][0]
            shards = settings.engine.shards or max(workers, math.ceil(rows / _ROWS_A_SHARD))
            console.progress(f"Solving {shards} shards on {workers} workers")
            exchange.write_inputs(store, shards)
        shard_settings, digest = _shard_settings(settings), code_digest()
        futures = [
            client.submit(solve_shard, str(exchange.folder), shard, shard_settings, digest, retries=1)
            for shard in range(shards)
        ]
        _wait_for_shards(client, futures)
        yield exchange
    finally:
        shutil.rmtree(own, ignore_errors=True)


def _shard_settings(settings: Settings) -> str:
    traits = registered_models()
    per_firm = [name for name in settings.models or traits if not traits[name].get("cross_firm")]
    if not per_firm:
        raise UsageError("Every model in `models` needs all firms at once. Build without --cluster.")
    return settings.model_copy(update={"models": per_firm}).model_dump_json(exclude={"ingest"})


def _wait_for_workers(client: Any) -> int:
    deadline = time.monotonic() + _SECONDS_WITHOUT_WORKERS
    while not (workers := len(client.nthreads())):
        if time.monotonic() > deadline:
            raise EdpError(f"The Dask scheduler has had no worker for {_SECONDS_WITHOUT_WORKERS} seconds.")
        time.sleep(0.5)
    return workers


def _wait_for_shards(client: Any, futures: list[Any]) -> None:
    pending = list(futures)
    while pending:
        time.sleep(0.2)
        try:
            _wait_for_workers(client)
            for future in [future for future in pending if future.done()]:
                future.result()
                pending.remove(future)
                console.progress(f"  [{len(futures) - len(pending)}/{len(futures)}] shards solved")
        except EdpError:
            raise
        except Exception as error:  # Dask raises whatever a worker or a lost connection did
            raise EdpError(f"The cluster could not solve a shard: {error!r}") from None
