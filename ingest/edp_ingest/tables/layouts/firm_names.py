"""The firm of a file that has no column for it."""

import re

from edp_ingest.parsing.text import fold, tidy
from edp_ingest.tables.layouts.headers import is_known
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.synonyms import TABLE_NAMES
from edp_ingest.tables.layouts.wording import WORDING

_STOOQ = re.compile(
    r"([a-z0-9][a-z0-9-]*)[._](us|jp|uk|de|hk|hu|pl)(?:_[dwmqy])?(?: ?\(\d+\))?", re.IGNORECASE
)
_WITH_EXCHANGE = re.compile(r"(\d{3}[0-9A-Z])[._-]T(?:[-_ (].*)?|(\d{4,6}\.[A-Z]{1,2})(?:[-_ (].*)?")
_TICKER = re.compile(
    r"\^?[A-Z0-9][A-Z0-9&]{0,19}(?:[-.=][A-Z0-9]{1,10}){0,2}|[a-z][a-z&]{1,19}(?:[-.][a-z]{1,2})?"
)
_NOT_TICKERS = re.compile(
    r"199\d|20[0-3]\d|\d{1,3}|\d{7,}|\d+[dDyY]|[vVqQ]\d+|[\d-]*-[\d-]*|(?:FY|fy)\d*|US|JP|UK|EU|us|jp|uk|eu"
)
_ORDINARY, _ABBREVIATIONS = (
    frozenset(WORDING["file_names"][key].split()) for key in ("words", "abbreviations")
)
_GLUED_DATE = re.compile(
    r"(?<=[^\W_])(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:_?\d{6})?(?!\d)"
)
_MONTH = re.compile(r"20[0-3]\d(?:0[1-9]|1[0-2])")
# As in TimeChart7203, pricesAAPL and 7203daily.
_GLUED_TICKER = re.compile(
    r"([A-Za-z]*[a-z]{2}|株価|時系列|日足|チャート)([1-9]\d\d[0-9A-Z]|[A-Z]{2,5})_?|([1-9]\d\d[0-9A-Z]|[A-Z]{2,5})([A-Z]?[a-z]{3,})"
)
_BLOOMBERG_TITLE = re.compile(r"\(([A-Z0-9/]+) (?:US|JP)\) - ")
FROM_THE_NAME = "firm_id: the name, for want of a column; make it the id that your other files use"
_CODE_AND_NAME = re.compile(r"(\d{3}[0-9A-Z])[ _]?[^\x00-\x7f年]")


def stooq_firm(symbol: str) -> str:
    """AAPL from AAPL.US and 7203 from 7203.JP. Other markets keep their suffix, as tickers recur."""
    return re.sub(r"\.(?:US|JP)$", "", symbol.upper())


def ticker_in(name: str) -> str | None:
    """The one word of a name that is no date and says nothing of what the file holds."""
    name = _GLUED_DATE.sub("", name)
    if (match := _GLUED_TICKER.fullmatch(name)) and _is_ordinary(match[1] or match[4]):
        name = match[2] or match[3]
    if match := _STOOQ.fullmatch(name):
        return stooq_firm(f"{match[1]}.{match[2]}")
    if match := _WITH_EXCHANGE.fullmatch(name):
        return f"{match[1]}.T" if match[1] else match[2]
    if code := _code_before_name(name):
        return code
    # A hyphen belongs to the ticker in BRK-B and BAJAJ-AUTO.NS, but not in IBM-prices.
    words = re.split(r"[_ (),]+|-(?![A-Za-z]{1,2}(?:$|[-_. ])|[A-Z]+\.[A-Z])", name)
    left = [word for word in words if word and not _is_ordinary(word)]
    # Alone, a month may be a code and an abbreviation a ticker.
    left = [word for word in left if not (_MONTH.fullmatch(word) or word.upper() in _ABBREVIATIONS)] or left
    return left[0].upper() if len(left) == 1 and _TICKER.fullmatch(left[0]) else None


def _is_ordinary(word: str) -> bool:
    if _NOT_TICKERS.fullmatch(word) or not word.isascii():
        return True
    if word.isupper():
        return _is_generic(word)
    parts = re.findall("[A-Z]?[a-z]+", word)
    return bool(parts) and all(
        part.lower() in _ORDINARY or fold(part) in TABLE_NAMES or is_known(part) for part in parts
    )


def _is_generic(word: str) -> bool:
    return (
        len(word) > 3 and word.lower() != "cash" and (word.lower() in _ORDINARY or fold(word) in TABLE_NAMES)
    )


def _code_before_name(text: str) -> str | None:
    match = _CODE_AND_NAME.match(tidy(text))
    return match[1] if match and not _NOT_TICKERS.fullmatch(match[1]) else None


def own_name(source: Source) -> str:
    title = source.sheet.title
    return title if title and not _is_ordinary(title) else source.document.stem


def may_name_a_firm(source: Source) -> bool:
    """A download's serial number would make a new firm each time, and "accounts" one firm of many."""
    name = own_name(source)
    words = re.split(r"[-_ ()]+", tidy(name))
    is_generic = all(
        _is_ordinary(word) if word.isascii() else fold(word) in TABLE_NAMES for word in words if word
    )
    return not is_generic and not re.search(r"\d{8}|\d{4}-\d\d-\d\d", name)


def own_ticker(source: Source) -> str | None:
    """From the name of the sheet or file, or a title such as "7203 トヨタ自動車"."""
    if source.mapping.firm_from_name:
        return own_name(source)
    names = [
        ticker for name in (source.sheet.title, source.document.stem) if (ticker := ticker_in(name or ""))
    ]
    titles = [row.cells[0] for row in source.sheet.head[:2] if not any(row.cells[1:])]
    in_brackets = [match[1] for title in titles if (match := _BLOOMBERG_TITLE.search(title))]
    return next(filter(None, (*map(_code_before_name, titles), *in_brackets, *names)), None)


def has_firm(source: Source) -> bool:
    return bool(source.mapping.constants.get("firm_id") or source.given_firm or own_ticker(source))


def firm_of(source: Source, line: int) -> str:
    """From the mapping, else `--firm`, else a name that looks like a ticker."""
    ticker = own_ticker(source)
    if mapped := source.mapping.constants.get("firm_id"):
        return mapped
    if source.given_firm:
        source.reading.own_firm = ticker or ""
        source.reading.note(f"firm {source.given_firm}, as --firm says")
        return source.given_firm
    if ticker is None:
        error = source.refuse(
            line, "it does not say which firm it is for. Give --firm, or name it for its ticker."
        )
        settings = {"constants": {"firm_id": own_name(source)}}
        if may_name_a_firm(source):
            error.advice = source.advice(settings, ["Date", "Open", "Close"], [FROM_THE_NAME])
        raise error
    source.reading.note(f"firm {ticker}, from the name")
    return ticker
