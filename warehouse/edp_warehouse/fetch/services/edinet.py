"""Annual, half-year and quarterly reports from EDINET, version 2.

It lists filings by day only, so the days are gone through once for all firms.
"""

import io
import zipfile
from datetime import date, datetime, timedelta, timezone
from functools import cached_property
from typing import Any

from edp_warehouse.fetch.client import Client, as_json, key_from
from edp_warehouse.fetch.downloads import Job
from edp_warehouse.fetch.errors import FetchError, PassingError, RefusedError, SourceError
from edp_warehouse.fetch.services.edinet_lists import DayList, Filings, day_list
from edp_warehouse.terminal import console

_API = "https://api.edinet-fsa.go.jp/api/v2"
_VARIABLE, _SIGN_UP = "EDINET_API_KEY", "https://api.edinet-fsa.go.jp/api/auth/index.aspx?mode=1"
_TOKYO = timezone(timedelta(hours=9))
_USUAL_DAYS = 460  # enough to hold an annual report
_DAYS_KEPT = 3650
_DAYS_BETWEEN_SAVES = 30


class _NotHeldError(FetchError):
    """EDINET's own 404. One in the HTTP status comes from something else, such as a gateway."""


class Edinet:
    def __init__(self, job: Job) -> None:
        key = key_from(_VARIABLE, _SIGN_UP)
        self._job, self._key = job, {"Subscription-Key": key}
        # It names no rate limit. A mirror needs no sparing.
        self._client = Client("edinet", job.settings.mirror, 2, 0 if job.settings.mirror else 1, key=key)

    def fetch(self, firm: str) -> None:
        filings, downloads = self._filings, self._job.downloads
        for path in sorted(downloads.folder.glob(f"edinet/{firm}/*.zip")):
            if path.stem in filings.withdrawn:
                console.warn(f"The report {path.stem} of {firm} was withdrawn, and is taken out.")
                downloads.discard(f"edinet/{firm}/{path.name}")
        own, failures = filings.reports_of(firm), {}
        for document, form in own.items():
            try:
                self._download(firm, document, form)
            except FetchError as error:
                _stop_if_the_key_is_wrong(error)
                if isinstance(error, PassingError) and error.is_rate_limit:
                    raise
                failures[document] = error
        if failures:
            is_down = all(isinstance(error, PassingError) for error in failures.values())
            causes = "; ".join(f"{document}: {error}" for document, error in failures.items())
            raise (PassingError if is_down else FetchError)(causes)
        if days := filings.missing_days:
            raise FetchError(
                f"it gave no list of filings for {len(days):,} day(s), the last {days[-1]}, so reports may be missing"
            )
        if not own:
            console.warn(
                f"edinet has no report of {firm} in the days searched. An earlier --from searches more."
            )

    def _download(self, firm: str, document: str, form: str) -> None:
        """A report that is not to be had is asked for again on each run, since it may be released."""
        name, downloads = f"edinet/{firm}/{document}.zip", self._job.downloads
        if (downloads.folder / name).exists() and document not in self._filings.restricted:
            return
        try:
            body = self._client.get(f"{_API}/documents/{document}", self._archive, type=form, **self._key)
        except _NotHeldError as error:
            console.warn(f"The report {document} of {firm} is left out: edinet {error}.")
            downloads.discard(name)
        else:
            downloads.save(name, body)

    @cached_property
    def _filings(self) -> Filings:
        """Those of every listed firm, so that a firm added later needs no search."""
        downloads, today = self._job.downloads, datetime.now(_TOKYO).date()
        kept = downloads.recall("edinet_lists")
        # Earlier releases kept lists that lack withdrawals, so only their days count.
        searched = map(date.fromisoformat, [*kept, *downloads.recall("edinet")])
        # From the first day ever searched, so that a long pause leaves no gap.
        first = min([self._job.start or today - timedelta(_USUAL_DAYS), *searched])
        span = range(min((today - first).days, _DAYS_KEPT), -1, -1)
        days = [day for back in span if (day := (today - timedelta(back)).isoformat()) not in kept]
        if len(days) > _DAYS_BETWEEN_SAVES:
            console.progress(f"edinet: searching {len(days):,} days of filings, which is done once")
        # Today's list grows, and yesterday's may until the night's update has run.
        yesterday = (today - timedelta(1)).isoformat()
        unsettled: dict[str, DayList] = {}
        missing = []
        for count, day in enumerate(days, 1):
            try:
                (kept if day < yesterday else unsettled)[day] = self._filed_on(day)
            except _NotHeldError:
                if day <= yesterday:  # today's is made at the end of that update
                    missing.append(day)
            except FetchError as error:
                _stop_if_the_key_is_wrong(error)
                raise SourceError(f"its list of filings cannot be had: {error}") from None
            if count % _DAYS_BETWEEN_SAVES == 0:
                downloads.remember()
        return Filings([listed for _, listed in sorted((kept | unsettled).items())], missing)

    def _filed_on(self, day: str) -> DayList:
        return self._client.get(f"{_API}/documents.json", self._day_list, date=day, type="2", **self._key)

    def _day_list(self, body: bytes) -> DayList:
        results = self._checked(body).get("results")
        if not isinstance(results, list) or not all(isinstance(filing, dict) for filing in results):
            raise PassingError("its answer is not a list of filings")
        return day_list(results)

    def _checked(self, body: bytes) -> dict[str, Any]:
        """Its errors come with status 200, and have their true status in the body."""
        content = as_json(body)
        about = content.get("metadata") or content
        status = str(about.get("status") or about.get("StatusCode") or about.get("statusCode") or 200)
        if status == "404":
            raise _NotHeldError("does not have it")
        if status != "200":
            raise self._client.failure(int(status) if status.isdecimal() else 500, about.get("message"))
        return content

    def _archive(self, body: bytes) -> bytes:
        if body.startswith(b"%PDF"):  # a notice in the report's place
            raise _NotHeldError("does not disclose it")
        if body.lstrip().startswith(b"{"):
            self._checked(body)
        if not zipfile.is_zipfile(io.BytesIO(body)):
            raise PassingError("its answer is cut short or is not a zip file")
        return body


def _stop_if_the_key_is_wrong(error: FetchError) -> None:
    if isinstance(error, RefusedError) and error.status in (401, 403):
        raise SourceError(f"{error}. Check {_VARIABLE}; keys are issued at {_SIGN_UP}") from None
