import threading
import time

import pytest

from edp_udfs.threads import map_indices, set_threads


def long_task(index):
    start = time.thread_time()
    while time.thread_time() - start < 0.003:
        pass
    return index, threading.get_ident()


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("count", [0, 1, 3, 31])
def test_long_tasks_leave_the_callers_thread_if_allowed_and_keep_their_order(threads, count):
    set_threads(threads)
    try:
        done = map_indices(long_task, count, threading.Lock(), long_seconds=0.002)
    finally:
        set_threads(None)

    assert [index for index, _ in done] == list(range(count))
    assert any(thread != threading.get_ident() for _, thread in done) == (threads > 1 and count > 2)
