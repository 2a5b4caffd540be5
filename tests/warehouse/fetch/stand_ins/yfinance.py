"""Stands in for yfinance. It asks the test's own server, through the session that it is given."""

import io
from types import SimpleNamespace

import pandas as pd

config = SimpleNamespace(debug=SimpleNamespace(hide_exceptions=True))


class YFRateLimitError(Exception):
    pass


class Ticker:
    def __init__(self, ticker, session=None):
        self._ticker, self._session = ticker, session

    @property
    def info(self):
        return self._session.get(f"http://127.0.0.1:9/quote/{self._ticker}").json()

    def history(self, start=None, auto_adjust=True, actions=True):
        assert actions
        assert not auto_adjust
        answer = self._session.get(f"http://127.0.0.1:9/chart/{self._ticker}", params={"start": start})
        if answer.status_code == 429:
            raise YFRateLimitError
        if not answer.ok and config.debug.hide_exceptions:
            return pd.DataFrame()
        answer.raise_for_status()
        frame = pd.read_csv(io.StringIO(answer.text), index_col="Date")
        return frame.set_axis(pd.to_datetime(frame.index).tz_localize("America/New_York"))
