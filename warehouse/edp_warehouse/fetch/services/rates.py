"""Government yield curves: the US Treasury's and the Ministry of Finance's."""

import re
from datetime import date

from edp_warehouse.fetch.client import Client
from edp_warehouse.fetch.downloads import Job
from edp_warehouse.fetch.errors import FetchError, PassingError, RefusedError

_TREASURY = (
    "https://home.treasury.gov/resource-center/data-chart-center/interest-rates/daily-treasury-rates.csv"
)
_FIRST_TREASURY_YEAR = 1990
_MOF = "https://www.mof.go.jp/jgbs/reference/interest_rate"
_TRADING_BY_DAY = 6  # of January
_SETTLED_BY_DAY = 10
"""The day of a month by which the files of the month or year before are taken to be complete."""


def fetch_treasury(job: Job) -> None:
    """A file a year. That of a past year is asked for until it is complete."""
    client, asked = Client("treasury", job.settings.mirror, 5, 1), job.downloads.recall("treasury")
    lacking = []
    for year in range(max(job.first_day.year, _FIRST_TREASURY_YEAR), job.today.year + 1):
        name, last_asked = f"treasury/daily-treasury-rates_{year}.csv", asked.get(str(year), "")
        if (
            year < job.today.year
            and last_asked >= min(job.today, date(year + 1, 1, _SETTLED_BY_DAY)).isoformat()
        ):
            continue
        if body := _treasury_year(client, year):
            job.downloads.renew(name, body)
            asked[str(year)] = job.today.isoformat()
            job.downloads.remember()
        # A year is empty until its first day of trading, and one before all that are held leaves no gap.
        elif last_asked or (
            job.today >= date(year, 1, _TRADING_BY_DAY) and min(asked, default="9") < str(year)
        ):
            lacking.append(str(year))
    if not asked:
        raise FetchError(f"it has no yields since {job.first_day}")
    if lacking:
        raise FetchError(f"it gave no yields of {', '.join(lacking)}, so the curve is not up to date")


def _treasury_year(client: Client, year: int) -> bytes | None:
    query = {"type": "daily_treasury_yield_curve", "field_tdr_date_value": str(year), "_format": "csv"}
    try:
        body = client.get(f"{_TREASURY}/{year}/all", _table, **query)
    except RefusedError as error:
        if error.status != 404:
            raise
        return None
    return body if len(body.strip().splitlines()) > 1 else None


def fetch_jgb(job: Job) -> None:
    """One file up to the end of last month, and one of this month."""
    client, asked = Client("mof", job.settings.mirror, 5, 1), job.downloads.recall("mof")
    if asked.get("history", "") < min(job.today, job.today.replace(day=_SETTLED_BY_DAY)).isoformat():
        job.downloads.renew("mof/jgbcm_all.csv", client.get(f"{_MOF}/data/jgbcm_all.csv", _filled_table))
        asked["history"] = job.today.isoformat()
        job.downloads.remember()
    body = client.get(f"{_MOF}/jgbcm.csv", _filled_table)
    # Each month under a name of its own, so that the next does not seem to have lost rows.
    if month := re.search(rb"^(\w+)[./](\d+)[./]\d+,", body, re.MULTILINE):
        job.downloads.renew(f"mof/jgbcm_{month[1].decode()}-{int(month[2]):02}.csv", body)
    elif job.today.day > _SETTLED_BY_DAY and any(job.downloads.folder.glob("mof/jgbcm_*-*.csv")):
        raise FetchError("it gave no yields of this month, so the curve is not up to date")


def _table(body: bytes) -> bytes:
    if body.lstrip().startswith((b"<", b"{")):
        raise PassingError("it sent a web page in the place of a table")
    return body


def _filled_table(body: bytes) -> bytes:
    if not body.strip():
        raise PassingError("it sent an empty file")
    return _table(body)
