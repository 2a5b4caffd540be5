"""The period that running text names: a title, a column's heading or a file's name."""

import re
from datetime import date
from typing import NamedTuple

from edp_ingest.parsing.dates import parse_date
from edp_ingest.parsing.periods import parse_period
from edp_ingest.parsing.text import tidy

_MONTH = r"(?<![A-Z])(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]{0,6}\.?"
_AD = r"(?<![\d.,])(?:19|20)\d\d"
_ERA = r"(?:令和|平成|昭和|(?<![A-Z])[RH])(?:\d{1,2}|元)"
_YEAR = rf"(?:{_AD}|{_ERA})"
_DAYS = re.compile(
    rf"{_YEAR}(?:年\d\d?月\d\d?日|([-/.])\d\d?\1\d\d?(?!\d))|(?<![\d.])\d\d?([-/.])\d\d?\2(?:19|20)\d\d"
    rf"|(?<!\d)\d\d?(?:ST|ND|RD|TH)?[- ]{_MONTH},?[- ](?:19|20)\d\d|{_MONTH} ?\d\d?(?:ST|ND|RD|TH)?,? (?:19|20)\d\d"
    rf"|{_AD}[01]\d[0-3]\d(?!\d)"
)
_MONTHS = re.compile(
    rf"{_YEAR}年\d\d?月(?:期?第[1-4]四半期|期中間)?|{_YEAR}[-/.]\d\d?(?![\d.,/])|{_MONTH}[-, ]*(?:19|20)\d\d"
    rf"|{_AD}[01]\d(?!\d)|(?<![\d/.])\d\d[/.]\d\d?(?=月?期)"
)
_YEARS = re.compile(
    rf"(?:(?:Q[1-4]|H[12]) ?)?(?:FY ?\d\d(?!\d)|(?:FY ?)?{_AD}(?!\d)(?:年度)?|{_ERA}年度)"
    r"(?: ?(?:Q[1-4]|H[12]|第[1-4]四半期|[上下]半?期))?"
)
_OF_THE_PRINTING = (
    r"(?:作成|出力|印刷|提出|更新|発行|処理)(?:年月日|日時|日付|日)?"
    r"|\b(?:PRINTED|GENERATED|CREATED|EXPORTED|UPDATED|FILED|DOWNLOADED|PREPARED|RUN|PRINT)(?: ON| AT| DATE)?"
)
_PRINTING = re.compile(
    rf"(?:{_OF_THE_PRINTING})[ :|]*(?:{_DAYS.pattern})|[^|]*日(?:作成|出力)|[^|]*\d:\d\d ?(?:[AP]M|GMT)[^|]*"
)
_AS_OF = re.compile(r"(?:基準日|AS OF|AS AT|AS ON)[^|\d]*\|?[^|]*|[^|]*(?:現在|時点)")
_RANGE = re.compile(r"[至~〜]|から|期間|\b(?:TO|THROUGH)\b| - |\d-\d{4}")
_FROM_MONTH = re.compile(rf"({_MONTH})(?: \d\d?)? ?(?:-|TO|THROUGH) ?{_MONTH}")
_MONTH_AND_DAY = re.compile(
    rf"{_MONTH} [23]\d\b|\b[23]\d(?:ST|TH)? {_MONTH}|(?<!\d)\d\d?月(?:[23]\d日|期|末)"
)
_YEAR_LONG = re.compile(
    r"\b(?:12|TWELVE) ?M(?:ONTHS?)?\b|\b5[23] WEEKS|\bYEARS? END|\b(?:TTM|LTM|ANNUAL)\b|通期|年次|^(?:FY|本決算)$"
)
_PART_OF_A_YEAR = re.compile(
    r"\b(?:[1369]|THREE|SIX|NINE) ?M(?:ONTHS?)?\b|\bMONTH END|\b(?:QUARTER(?:S|LY)?|INTERIM|MONTHLY|HALF)\b"
    r"|四半期|中間|半期|月次|月度|^(?:Q[1-4]|[1-4]Q|H[12])$"
)
_SHORTEST_YEAR_DAYS = 300


class Mention(NamedTuple):
    text: str
    """In a form that a column of periods takes. An unclear order of day and month, or year end, is left open."""
    end: date
    precision: int
    """2 for a day, 1 for a month, 0 for a year or a part of one."""


def mentions(text: str) -> list[Mention]:
    """The days that the text names; failing any, its months; failing those, its years."""
    text = _PRINTING.sub(" ", _plain(text))
    for precision, pattern in ((2, _DAYS), (1, _MONTHS), (0, _YEARS)):
        if found := [each for match in pattern.finditer(text) if (each := _mention(match[0], precision))]:
            return found
    return []


def stated_period(text: str) -> Mention | None:
    """The one period that the text is about: the day as of which it stands, or the end of a range."""
    as_of = _AS_OF.search(_plain(text))
    found = (as_of and [each for each in mentions(as_of[0]) if each.precision][-1:]) or mentions(text)
    ends = {each.end for each in found}
    if len(ends) == 1 or (len(ends) == 2 and found[0].precision and _RANGE.search(_plain(text))):
        return max(found, key=lambda each: each.end)
    return None


def covers_a_year(text: str) -> bool | None:
    """Whether the text says that its figures are for a year, or for less; None if it does not say."""
    plain, found = _plain(text), mentions(text)
    if len(found) > 1 and found[0].precision and _RANGE.search(plain):
        ends = [each.end for each in found]
        return (max(ends) - min(ends)).days >= _SHORTEST_YEAR_DAYS
    if found and (start := _FROM_MONTH.search(plain)) and (first := parse_period(f"{start[1]} 2001")):
        return (found[-1].end.month - first.end.month) % 12 == 11
    if _YEAR_LONG.search(plain):
        return True
    return False if _PART_OF_A_YEAR.search(plain) else None


def closing_month(text: str) -> int | None:
    """The month in "December 31," or 3月期, above columns that are headed by years alone."""
    match = _MONTH_AND_DAY.search(_PRINTING.sub(" ", _plain(text)))
    return month_named(re.sub(r"\d\d(?:ST|TH)? | \d\d|(?<=月).*", "", match[0])) if match else None


def month_named(text: str) -> int | None:
    """The number of 4月, 4月度 or Apr."""
    if match := re.fullmatch(r"(1[0-2]|0?[1-9])月[度末]?(?:残高)?", _plain(text)):
        return int(match[1])
    period = parse_period(f"{text} 2001") if re.fullmatch(_MONTH, _plain(text)) else None
    return period.end.month if period else None


def _plain(text: str) -> str:
    """Printed Japanese pads its dates with spaces."""
    spaced = " ".join(tidy(text).upper().replace("_", " ").split())
    return re.sub(r"(?<=[^\x00-\x7f]) | (?=[^\x00-\x7f])", "", spaced)


def _mention(text: str, precision: int) -> Mention | None:
    if precision == 1:
        text = re.sub(r"^(?=\d\d[/.])", "20", re.sub(r"(?<=\d)\.(?=\d)", "/", text))
    if precision == 0 and (era := re.match(_ERA, text)):
        first = parse_date(f"{era[0]}年6月1日")
        text = f"{first['ymd'].year}{text[era.end() :]}" if first else text
    if days := set(parse_date(text, month_means_end=True).values()):
        return Mention(min(days).isoformat() if len(days) == 1 else text, min(days), precision)
    period = parse_period(text)
    return period and Mention(text if period.is_assumed else period.end.isoformat(), period.end, precision)
