"""The pipe from the `edp` command to the dbt that it started: a line with an order says go, and its end stop."""

import json
import os
import sys
import threading
from collections.abc import Sequence
from queue import SimpleQueue
from typing import NamedTuple


class Order(NamedTuple):
    variables: dict[str, str]  # for dbt's environment
    has_team_models: bool
    arguments: Sequence[str] = ()


def listen_to_parent() -> "SimpleQueue[Order]":
    """The queue on which the order arrives."""
    # On Windows, a read that is waiting on stdin itself stalls the loading of every compiled library.
    pipe = os.dup(sys.stdin.fileno())
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    orders: SimpleQueue[Order] = SimpleQueue()
    threading.Thread(target=_listen, args=[pipe, orders], daemon=True).start()
    return orders


def _listen(pipe: int, orders: "SimpleQueue[Order]") -> None:
    received = b""
    while chunk := os.read(pipe, 4096):
        received += chunk
        if received.endswith(b"\n"):
            orders.put(Order(*json.loads(received)))
    # The parent held the workspace lock and was killed; dbt must not go on writing unlocked.
    os._exit(1)
