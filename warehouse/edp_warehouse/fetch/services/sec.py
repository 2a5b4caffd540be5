"""Statements from the SEC's companyfacts."""

import re
from functools import cached_property
from typing import Any

from edp_warehouse.fetch.client import AGENT, Client, as_json
from edp_warehouse.fetch.downloads import FOLDER, Job
from edp_warehouse.fetch.errors import (
    FetchError,
    MissingKeyError,
    PassingError,
    RefusedError,
    SourceError,
)
from edp_warehouse.fetch.services.sec_filers import Filers, facts_file, other_ticker

_TICKERS = "https://www.sec.gov/files/company_tickers.json"
_FACTS = "https://data.sec.gov/api/xbrl/companyfacts/{}.json"
_FILINGS = "https://data.sec.gov/submissions/{}.json"
_WITH_STATEMENTS = re.compile(r"10-[KQ]|[24]0-F|6-K")
_REQUESTS_A_SECOND = 8  # it allows ten


class Sec:
    def __init__(self, job: Job) -> None:
        if not job.settings.contact:
            raise MissingKeyError(
                "it needs no key, but wants your e-mail address. Set fetch.contact in edp.toml, "
                "or add --set fetch.contact=you@example.com"
            )
        self._downloads, self._filers = job.downloads, Filers(job.downloads)
        agent = {"User-Agent": f"{AGENT} {job.settings.contact}"}
        self._client = Client("sec", job.settings.mirror, _REQUESTS_A_SECOND, 1, agent)

    def fetch(self, firm: str) -> None:
        """The ticker is looked up each time, since it may pass to a new filer, or its filer take another."""
        filer = self._filers.look_up(firm, self._by_ticker)
        try:
            self._download(filer)
        except RefusedError as error:
            if error.status == 403:
                raise SourceError(
                    f"{error}. Check fetch.contact; after too many requests, wait ten minutes"
                ) from None
            if error.status == 404:
                raise FetchError(f"it has no XBRL statements of its filer, {filer}") from None
            raise
        self._filers.assign(firm, filer, self._by_ticker)
        if firm not in self._by_ticker and (renamed := other_ticker(firm, filer, self._by_ticker)):
            raise FetchError(
                f"its filer is now listed as {renamed}. Run `edp fetch --drop {firm}` and `edp fetch {renamed}`"
            )

    @cached_property
    def _by_ticker(self) -> dict[str, str]:
        try:
            listed = self._client.get(_TICKERS, as_json).values()
            return {str(entry["ticker"]).upper(): f"CIK{int(entry['cik_str']):010}" for entry in listed}
        except (KeyError, TypeError, ValueError, FetchError) as error:
            raise SourceError(f"its list of tickers cannot be had: {error}. Check fetch.contact") from None

    def _download(self, filer: str) -> None:
        name = facts_file(filer)
        saved = self._downloads.read(name)
        if self._is_current(filer, saved):
            return
        body = self._client.get(_FACTS.format(filer), _facts)
        if saved and body.count(b'"val"') < saved.count(b'"val"') / 2:
            raise FetchError(
                f"its answer lacks most of the facts in {FOLDER}/{name}, so that is kept. "
                "If the shorter one is right, delete the file"
            )
        self._downloads.save(name, body)

    def _is_current(self, filer: str, saved: bytes | None) -> bool:
        """The list of filings is small beside the facts, and shows whether these have changed."""
        if saved is None:
            return False
        try:
            recent: dict[str, Any] = self._client.get(_FILINGS.format(filer), as_json)["filings"]["recent"]
            forms = recent["form"]
            filings = zip(
                recent["accessionNumber"], forms, recent.get("isXBRL", [1] * len(forms)), strict=True
            )
            newest = next(
                (number for number, form, is_xbrl in filings if is_xbrl and _WITH_STATEMENTS.match(form)),
                None,
            )
        except (RefusedError, KeyError, TypeError, ValueError):
            return False
        return newest is not None and newest.encode() in saved


def _facts(body: bytes) -> bytes:
    if "facts" not in as_json(body):
        raise PassingError("its answer holds no facts")
    return body
