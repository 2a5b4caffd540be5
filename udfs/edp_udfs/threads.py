"""Spreads the groups of one call over threads: DuckDB hands over up to 2,048 firms at once."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Lock
from typing import TypeVar

Result = TypeVar("Result")

_BATCHES_PER_THREAD = 8  # enough to even out groups of unequal cost
_LONG_IN_A_ROW = 2
_thread_count: int | None = None


def set_threads(count: int | None) -> None:
    """Set how many threads one call of a group function may use. None means all usable cores."""
    global _thread_count
    if count is not None and count < 1:
        raise ValueError(f"The thread count must be at least 1, not {count}.")
    _thread_count = count


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_indices(task: Callable[[int], Result], count: int, turn: Lock, long_seconds: float) -> list[Result]:
    """[task(0), ..., task(count - 1)], on several threads once the tasks prove long enough to gain by it.

    Until then it holds `turn`, so that DuckDB's own threads do not run short tasks side by side either.
    """
    threads, n_long = _thread_count or _usable_cores(), 0
    results: list[Result] = []
    with turn:
        while len(results) < count and (threads == 1 or n_long < _LONG_IN_A_ROW):
            start = time.thread_time()
            results.append(task(len(results)))
            n_long = n_long + 1 if time.thread_time() - start > long_seconds else 0
    rest = range(len(results), count)
    size = len(rest) // (threads * _BATCHES_PER_THREAD) + 1
    batches = [rest[start : start + size] for start in range(0, len(rest), size)]
    with ThreadPoolExecutor(threads) as pool:
        done = pool.map(lambda batch: [task(i) for i in batch], batches)
        return results + [result for batch in done for result in batch]
