import copy
import sys
import tempfile
import threading
import time
from pathlib import Path

import pytest

from edp_warehouse.fetch import run
from edp_warehouse.settings.schema import Settings
from edp_warehouse.workspace import Workspace
from tests.support.product import read_store
from tests.warehouse.fetch.mirror import CONTACT, EDINET_KEY, JQUANTS_KEY, Mirror

STAND_INS = Path(__file__).parent / "stand_ins"


@pytest.fixture
def mirror(monkeypatch):
    monkeypatch.setenv("JQUANTS_API_KEY", JQUANTS_KEY)
    monkeypatch.setenv("EDINET_API_KEY", EDINET_KEY)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setenv("PYTHONPATH", str(STAND_INS), prepend=":")
    monkeypatch.syspath_prepend(STAND_INS)
    with Mirror() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
    sys.modules.pop("yfinance", None)


class Fetcher:
    """Runs fetches in this process, and notes each wait in the place of waiting."""

    def __init__(self, folder, mirror):
        self.workspace, self.waits = Workspace(folder), []
        self.settings = {"mirror": mirror.url, "contact": CONTACT}

    def __call__(self, firms="", sources="", start=None):
        settings = Settings(fetch=self.settings)
        return run.fetch(self.workspace, settings, firms.split(), tuple(sources.split()), start)

    def rows(self, query):
        return read_store(self.workspace.store, f"{query} order by all")

    def held(self):
        tables = ("prices", "splits", "statements", "yield_curve", "firms")
        return {table: self.rows(f"select * exclude (file_id, line) from raw.{table}") for table in tables}

    def afresh(self, *arguments, **options):
        """What a new workspace would hold."""
        fresh = copy.copy(self)
        fresh.workspace = Workspace(Path(tempfile.mkdtemp(dir=self.workspace.root)))
        fresh(*arguments, **options)
        return fresh.held()

    def last_days(self):
        return dict(self.rows("select firm_id, max(date) from raw.prices group by all"))


@pytest.fixture
def fetch(tmp_path, mirror, monkeypatch):
    fetcher = Fetcher(tmp_path, mirror)
    monkeypatch.setattr(time, "sleep", fetcher.waits.append)
    monkeypatch.setattr("edp_warehouse.fetch.services.edinet._USUAL_DAYS", 40)
    return fetcher
