"""The copy of the built marts that gets published. It is begun while dbt runs, to spare the wait for the disk.

Nothing in a draft is trusted: `complete_copy` compares every byte.
"""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from edp_warehouse.database import disk

_BLOCK_BYTES = 2**18  # a larger one is fresh memory each time, which triples the cost of a copy
_BLOCKS_PER_PIECE = 128  # few, since dbt's commits queue behind a piece on its way to the disk
_PAUSE_SECONDS = 0.5


@contextmanager
def drafting(source: Path, draft: Path) -> Iterator[None]:
    """Meanwhile add to `draft` whatever `source` has beyond its end."""
    has_ended = threading.Event()

    def follow() -> None:
        while not has_ended.is_set():
            if not _add_piece(source, draft):
                has_ended.wait(_PAUSE_SECONDS)

    follower = threading.Thread(target=follow)
    follower.start()
    try:
        yield
    finally:
        has_ended.set()
        follower.join()


def _add_piece(source: Path, draft: Path) -> bool:
    with suppress(OSError):  # the source may not exist yet, and Windows lets nobody else read it
        size, start = source.stat().st_size, draft.stat().st_size if draft.exists() else 0
        # Where space is short, the build needs it more.
        if start + _BLOCKS_PER_PIECE * _BLOCK_BYTES <= size < shutil.disk_usage(source).free / 4:
            with source.open("rb") as original, draft.open("ab") as copy:
                original.seek(start)
                for _ in range(_BLOCKS_PER_PIECE):
                    copy.write(original.read(_BLOCK_BYTES))
            disk.sync(draft)
            disk.sync(source)  # or a large model's commit would wait for all of its rows at once
            return True
    return False


def complete_copy(source: Path, draft: Path, target: Path) -> None:
    """Make `target` a copy of `source`, out of the draft if there is one."""
    if not draft.exists():
        shutil.copyfile(source, target)
        return
    with source.open("rb") as original, draft.rename(target).open("r+b") as copy:
        while wanted := original.read(_BLOCK_BYTES):
            if (found := copy.read(len(wanted))) != wanted:
                copy.seek(-len(found), os.SEEK_CUR)
                copy.write(wanted)
        copy.truncate()
