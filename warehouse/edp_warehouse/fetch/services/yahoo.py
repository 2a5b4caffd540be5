"""Prices from Yahoo Finance, through yfinance."""

import csv
import inspect
from contextlib import suppress
from typing import Any

import requests

from edp_warehouse.fetch.client import mirrored, with_retries
from edp_warehouse.fetch.downloads import Job
from edp_warehouse.fetch.errors import FetchError, MissingKeyError, PassingError, UnknownFirmError
from edp_warehouse.fetch.firms import is_japanese


class _MirrorSession(requests.Session):
    def __init__(self, mirror: str) -> None:
        super().__init__()
        self._mirror = mirror

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        if request.url and not request.url.startswith(self._mirror.rstrip("/") + "/"):
            request.url = mirrored(request.url, self._mirror)
        return super().send(request, **options)


class _NoPricesError(PassingError):
    """Yahoo answered, and has nothing under the symbol."""


class Yahoo:
    def __init__(self, job: Job) -> None:
        try:
            import yfinance
        except ImportError:
            raise MissingKeyError('it needs yfinance. In the checkout, run: pip install ".[yahoo]"') from None
        with suppress(AttributeError):
            yfinance.config.debug.hide_exceptions = False  # or an outage looks like an unknown ticker
        self._job, self._ticker, self._starts = job, yfinance.Ticker, job.downloads.recall("yahoo")
        takes_session = "session" in inspect.signature(self._ticker).parameters
        mirror = job.settings.mirror
        self._options = {"session": _MirrorSession(mirror)} if mirror and takes_session else {}

    def fetch(self, firm: str) -> None:
        """The whole history each time, since a split that is listed late changes all earlier prices."""
        name, wanted = prices_file(firm), self._job.first_day.isoformat()
        saved = (self._job.downloads.read(name) or b"").decode().splitlines()
        last_day = saved[-1][:10] if len(saved) > 1 else ""
        start = min(wanted, self._starts.get(firm, wanted))

        def ask() -> list[str]:
            lines = self._history(firm, start)
            if lines and lines[-1][:10] < last_day:
                raise _NoPricesError(f"its prices now end on {lines[-1][:10]}")
            if not (lines := _finished(lines)):
                error = _NoPricesError if last_day else UnknownFirmError
                raise error(f"it has no prices of {_symbol(firm)} since {start}")
            return lines

        try:
            lines = with_retries("yahoo", ask)
        except _NoPricesError as error:  # no sign of an outage, so the next firms are still asked for
            raise FetchError(f"{error}. Those held end on {last_day}. Is it delisted or renamed?") from None
        self._job.downloads.renew(name, "\n".join([*lines, ""]).encode())
        self._starts[firm] = start

    def market_cap(self, firm: str) -> float | None:
        """Yahoo's own figure of today, if it gives one."""
        try:
            return float(self._ticker(_symbol(firm), **self._options).info["marketCap"]) or None
        except Exception:  # yfinance lets those of its own libraries through
            return None

    def _history(self, firm: str, start: str) -> list[str]:
        try:
            # Unadjusted for dividends, or earlier market caps would be too low.
            frame = self._ticker(_symbol(firm), **self._options).history(
                start=start, auto_adjust=False, actions=True
            )
        except Exception as error:
            kind = type(error).__name__
            # It raises the same errors for an unknown symbol and for a failed server, whose status it then names.
            if "Missing" in kind and "status_code" not in str(error):
                return []
            raise PassingError(f"yfinance failed ({kind})", is_rate_limit="RateLimit" in kind) from None
        return [] if frame.empty else frame.rename_axis("Date").to_csv().splitlines()


def prices_file(firm: str) -> str:
    return f"yahoo/{_symbol(firm)}.csv"


def _symbol(firm: str) -> str:
    return f"{firm}.T" if is_japanese(firm) else firm


def _finished(lines: list[str]) -> list[str]:
    """Without the last days that have no close yet. One with a split stays, as the earlier closes rest on it."""
    told = [
        number
        for number, row in enumerate(csv.DictReader(lines), 1)
        if float(row.get("Close") or 0) or float(row.get("Stock Splits") or 0)
    ]
    return lines[: told[-1] + 1] if told else []
