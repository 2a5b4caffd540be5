"""A store whose rows were read by a reader that has been corrected since."""

import pytest

from edp_ingest import loading
from edp_ingest.sources import yahoo
from edp_ingest.spec import mappings
from edp_ingest.spec.options import IngestOptions
from edp_ingest.store import ledger

PENCE = "Date,Open,Close,Adj Close\n2024-01-04,1,250,250\n2024-01-05,1,260,260\n"
CLOSES = "select close from raw.prices"
DOUBTED = "select firm_id, line from raw.findings where kind = 'outdated_reading' and severity = 'warning'"


@pytest.fixture
def old(desk, monkeypatch):
    """As the first release left it: pence stored as pounds, and one day corrected from another file."""
    with monkeypatch.context() as earlier:
        earlier.setattr(ledger, "READERS_REVISION", 1)
        earlier.setattr(
            loading, "options_hash", lambda options, path: mappings.options_hash(options, path, 1)
        )
        earlier.setattr(yahoo, "by_market", lambda source, rows, **_: rows)
        desk.add("AB.L.csv", PENCE, firm="AB")
        desk.add("fix.csv", "firm_id,date,close\nAB,2024-01-05,2.7\n")
    desk.write("fix.csv", "no longer what it was")
    assert desk.rows(CLOSES) == [(2.7,), (250,)]
    return desk


def test_its_files_are_read_again_and_later_corrections_stand(old):
    assert loading.reread_outdated(old.store, IngestOptions()).doubts == []
    assert old.rows("select firm_id, close from raw.prices") == [("AB", 2.5), ("AB", 2.7)]
    assert old.rows(DOUBTED) == []
    assert loading.reread_outdated(old.store, IngestOptions()).files == []


@pytest.mark.parametrize("change", ["gone", "edited", "other settings"])
def test_otherwise_the_rows_stay_and_are_named(old, change):
    if change == "gone":
        (old.folder / "AB.L.csv").unlink()
    if change == "edited":
        old.write("AB.L.csv", PENCE.replace("250", "251"))
    report = loading.reread_outdated(
        old.store, IngestOptions(date_order="dmy" if change == "other settings" else None)
    )
    assert report.warnings()[0].startswith("AB.L.csv: its reader has been corrected")
    assert old.rows(CLOSES) == [(2.7,), (250,)]
    assert old.rows(DOUBTED) == [("AB", 2)]
