"""Prices, financial summaries and names from J-Quants, version 2."""

import json
import os
import re
from datetime import date
from pathlib import Path
from typing import Any

from edp_warehouse.fetch.client import Client, as_json, key_from
from edp_warehouse.fetch.downloads import FOLDER, Job
from edp_warehouse.fetch.errors import FetchError, PassingError, RefusedError, SourceError, UnknownFirmError

_API = "https://api.jquants.com/v2"
_VARIABLE, _DASHBOARD = "JQUANTS_API_KEY", "https://jpx-jquants.com/dashboard/api-keys"
_BARS = "/equities/bars/daily"
_WORDS = {"bars": "prices", "summary": "summaries"}
_BLOCK_SECONDS = 330  # it shuts out for about five minutes whoever goes far over the limit
_COVERED = re.compile(r"covers the following dates: (\d{4}-\d\d-\d\d) ~ ?(\d{4}-\d\d-\d\d)?")

Rows = list[dict[str, Any]]


class JQuants:
    """Asks for all of a firm's records each time, so that a corrected close or a late split is not missed."""

    def __init__(self, job: Job) -> None:
        key = key_from(_VARIABLE, _DASHBOARD)
        self._job, limit = job, job.settings.jquants_per_minute
        self._client = Client(
            "jquants", job.settings.mirror, limit, 61, {"x-api-key": key}, key, _BLOCK_SECONDS
        )

    def fetch(self, firm: str) -> None:
        try:
            self._prices(firm)
            self._keep(firm, "summary", self._rows("/fins/summary", code=firm), "DiscDate")
            if listing := self._rows("/equities/master", code=firm):  # empty for a delisted firm
                self._save(firm, "master", listing)
        except RefusedError as error:
            if error.status in (401, 403):
                raise SourceError(f"{error}. Check {_VARIABLE} and your plan at {_DASHBOARD}") from None
            raise

    def _prices(self, firm: str) -> None:
        """With no start, the answer has all that the plan covers."""
        start = self._job.start.isoformat() if self._job.start else ""
        is_new = not self._files(firm, "bars")
        try:
            rows = self._rows(_BARS, code=firm, **{"from": start})
        except RefusedError as error:
            covered = _COVERED.search(str(error))
            if covered is None:
                if error.status in (400, 404) and is_new:
                    raise UnknownFirmError(str(error)) from None
                raise
            first, last = max(start, covered[1]), covered[2] or ""
            is_covered = not last or first <= last  # the Free plan runs twelve weeks behind
            rows = self._rows(_BARS, code=firm, to=last, **{"from": first}) if is_covered else []
        if not rows and is_new:
            raise UnknownFirmError("it has no prices under this code" + (f" since {start}" if start else ""))
        self._keep(firm, "bars", rows, "Date")

    def _keep(self, firm: str, kind: str, rows: Rows, dated_by: str) -> None:
        """Save the answer, with the rows held from outside its days: a plan's window moves on."""
        try:
            days = [date.fromisoformat(row[dated_by]).isoformat() for row in rows]
        except (KeyError, TypeError, ValueError):
            raise FetchError(f"its {_WORDS[kind]} have no dates that we can read") from None
        held = {
            (row.get(dated_by), row.get("DiscNo"), row.get("CurPerEn")): row
            for path in self._files(firm, kind)
            for row in _page(path.read_bytes())[0]
        }
        last_held = max((day or "" for day, *_ in held), default="")
        if rows:
            first, last = min(days), max(days)
            outside = [row for (day, *_), row in held.items() if day and not first <= day <= last]
            self._save(firm, kind, sorted(outside + rows, key=lambda row: row[dated_by]))
        if max(days, default="") < last_held:
            raise FetchError(
                f"it no longer gives its {_WORDS[kind]} up to {last_held}, so those held may be out of date. "
                f"Check your plan. If the answer is right, delete {FOLDER}/jquants/{firm}/{kind}.json"
            )

    def _files(self, firm: str, kind: str) -> list[Path]:
        """Oldest first. Earlier releases kept a file for each page."""
        return sorted(self._job.downloads.folder.glob(f"jquants/{firm}/{kind}*.json"), key=os.path.getmtime)

    def _save(self, firm: str, kind: str, rows: Rows) -> None:
        records = ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows)
        self._job.downloads.save(f"jquants/{firm}/{kind}.json", f'{{"data": [\n{records}\n]}}\n'.encode())
        for path in self._files(firm, f"{kind}_"):
            self._job.downloads.discard(f"jquants/{firm}/{path.name}")

    def _rows(self, path: str, **query: str) -> Rows:
        """Those of all pages."""
        query = {name: value for name, value in query.items() if value}
        every_row, seen = [], set()
        while True:
            rows, following = self._client.get(_API + path, _page, **query)
            every_row += rows
            if not following:
                return every_row
            if following in seen:
                raise FetchError("its pages go round in a circle")
            seen.add(following)
            query["pagination_key"] = following


def _page(body: bytes) -> tuple[Rows, str]:
    content = as_json(body) if body.strip() else {}  # status 210 means that there is nothing
    rows = content.get("data") or []
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise PassingError("its answer is not a list of records")
    return rows, str(content.get("pagination_key") or "")
