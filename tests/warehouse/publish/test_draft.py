"""Whatever a draft holds, the published copy is exact."""

import random
import time

import pytest

from edp_warehouse.publish import draft

CONTENT = random.Random(0).randbytes(1000)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.setattr(draft, "_BLOCK_BYTES", 64)
    monkeypatch.setattr(draft, "_BLOCKS_PER_PIECE", 5)
    monkeypatch.setattr(draft, "_PAUSE_SECONDS", 0.001)
    return [tmp_path / name for name in ("source", "draft", "target")]


@pytest.mark.parametrize(
    "held",
    [
        None,
        b"",
        CONTENT,
        CONTENT[:128],
        CONTENT[:130],
        CONTENT * 2,
        CONTENT[::-1],
        CONTENT[:500] + bytes(499),
    ],
    ids=["none", "empty", "whole", "two blocks", "part of a block", "longer", "of another file", "outdated"],
)
def test_the_copy_is_exact(files, held):
    source, begun, target = files
    source.write_bytes(CONTENT)
    if held is not None:
        begun.write_bytes(held)
    draft.complete_copy(*files)
    assert target.read_bytes() == CONTENT
    assert not begun.exists()


def test_a_draft_follows_a_file_that_appears_and_is_then_rewritten(files):
    source, begun, target = files
    with draft.drafting(source, begun):
        source.write_bytes(CONTENT)
        give_up = time.monotonic() + 60
        while not (begun.exists() and begun.stat().st_size == 960) and time.monotonic() < give_up:
            time.sleep(0.001)
    assert begun.read_bytes() == CONTENT[:960]
    source.write_bytes(CONTENT[400:])
    draft.complete_copy(*files)
    assert target.read_bytes() == CONTENT[400:]
