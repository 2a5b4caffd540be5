"""Units, as headers, titles and cells name them, and tenors."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from edp_ingest.parsing.text import tidy

Dimension = Literal["money", "price", "shares", "any", "rate", "time"]


@dataclass(frozen=True)
class Unit:
    dimension: Dimension
    """`any` is a bare multiple, such as "in thousands"; `price` is a minor unit, such as pence."""
    size: float
    """In whole money or shares, basis points, or months."""
    currency: str | None = None


PERCENT, BASIS_POINT, FRACTION = Unit("rate", 100), Unit("rate", 1), Unit("rate", 10_000)


def _spellings(meanings: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in meanings.items() for word in words.split()}


_MULTIPLES = _spellings(
    {
        "k thousand thousands ths thou tsd 000 000s '000 '000s 1000 1000s 1,000 1,000s 千": 1e3,
        "万": 1e4,
        "lakh lakhs lac lacs": 1e5,
        "m mm mn mln mil mill mio million millions 百万 100万": 1e6,
        "千万 crore crores cr": 1e7,
        "億 100million 100mn 100m hundredmillion hundredmillions hundredsmillions": 1e8,
        "b bn bln bil mrd billion billions 十億 10億": 1e9,
        "tn trn trillion trillions 兆": 1e12,
    }
)
_ISO_CODES = (
    "usd jpy eur gbp chf cad aud nzd cny rmb hkd twd krw sgd inr sek nok dkk brl mxn zar thb idr myr pln"
)
_CURRENCIES: dict[str, str | None] = {
    **{code: code.upper() for code in _ISO_CODES.split()},
    **dict.fromkeys(("円", "yen", "japaneseyen", "日本円"), "JPY"),
    **dict.fromkeys(("us$", "米ドル", "usdollars", "usdollar"), "USD"),
    **dict.fromkeys(("€", "euro", "euros", "ユーロ"), "EUR"),
    **{"£": "GBP", "rmb": "CNY", "元": "CNY", "₹": "INR", "rs": "INR"},
    # Several countries use these. In cp932 the yen sign is the backslash.
    **dict.fromkeys(("$", "dollar", "dollars", "ドル", "¥", "\\"), None),
}
_COUNTED = ("shares", "share", "shs", "株")
_WHOLE_UNITS = {
    **dict.fromkeys(("%", "pct", "percent", "percentage", "パーセント", "%pa", "年率%", "年%"), PERCENT),
    **dict.fromkeys(("bp", "bps", "basispoint", "basispoints", "ベーシスポイント"), BASIS_POINT),
    **dict.fromkeys(("fraction", "frac", "decimal", "小数"), FRACTION),
    **dict.fromkeys(("gbx", "pence", "zac", "ila", "agorot", "cents"), Unit("price", 0.01)),
    **{f"t{code.lower()}": Unit("money", 1e3, code) for code in ("EUR", "CHF", "USD")},  # German: Tausend
    **dict.fromkeys(("years", "year", "y", "yrs", "yr", "年"), Unit("time", 12)),
    **dict.fromkeys(
        ("months", "month", "mths", "mos", "mo", "ヶ月", "か月", "ヵ月", "カ月"), Unit("time", 1)
    ),
}
_FILLER = re.compile(r"\b(?:in|of|units?|amounts?|figures)\b|単位|連結[、,]?|[\s_:.]")
_BRACKETS = re.compile(r"[(\[【〔<]([^()\[\]【】〔〕<>]*)[)\]】〕>]")
_NO_UNIT = re.compile(r"\(株\)|[\d,.]+[千万百億兆]*円(?:以上|以下|未満|超)")  # "Inc.", and a threshold
_HINT = re.compile(
    r"(?:illion|thousand|crore|lakh)s?\b(?! (?:of )?shares)|'000(?!s? shares)"
    r"|(?:百万|千万|億|兆)(?!株)|単位.*[千万](?!株)"
)
_TENOR = re.compile(
    r"(\d+(?:[.,]\d+)?)[\s_-]*(?:(y|yrs?|years?|年)|(m|mos?|mths?|months?|[ヶかヵカケ]月)|w|wks?|weeks?|週間?)[物債]?"
)


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """The unit that the whole text names, such as 百万円, "USD m", "in thousands" or "%"."""
    word = _FILLER.sub("", tidy(text).casefold().replace("_", " "))
    if word in _WHOLE_UNITS:
        return _WHOLE_UNITS[word]
    if word in _MULTIPLES:
        return Unit("any", _MULTIPLES[word])
    for name in (*_CURRENCIES, *_COUNTED):
        for rest in (word.removeprefix(name), word.removesuffix(name)):
            rest = rest.strip(",")
            if name in word and rest != word and (not rest or rest in _MULTIPLES):
                size = _MULTIPLES.get(rest, 1)
                return Unit("shares", size) if name in _COUNTED else Unit("money", size, _CURRENCIES[name])
    return None


def label_readings(label: str) -> list[tuple[str, Unit | None]]:
    """The ways to take a header as a name and a unit, the most likely first."""
    text = tidy(label).casefold()
    for bracket in _BRACKETS.finditer(text):
        if unit := parse_unit(bracket[1]):
            return [(text[: bracket.start()] + text[bracket.end() :], unit)]
    readings: list[tuple[str, Unit | None]] = []
    for cut in range(max(1, len(text) - 30), len(text)):
        inside_word = re.fullmatch("[a-z0-9]{2}", text[cut - 1 : cut + 1])
        is_run_on_rate = text[cut:] in ("pct", "percent", "bp", "bps", "years")
        if (not inside_word or is_run_on_rate) and (unit := parse_unit(text[cut:])):
            readings.append((text[:cut], unit))
    # Folding drops symbols, so "yield %" must not be taken for plain "yield".
    return [*readings, (text, None)] if re.search(r"[%$¥€£]", text) else [(text, None), *readings]


def without_brackets(label: str) -> str:
    return _BRACKETS.sub("", tidy(label))


def units_in(remark: str) -> set[Unit]:
    """The units that a title or footnote names."""
    text = _NO_UNIT.sub(" ", tidy(remark).casefold().replace("_", " "))
    words = re.findall(
        r"\d[\d,.]*(?:s\b|[千万億百]*円|%)?|us\$|'000s?|[a-z]+|[千万百十億兆]*(?:円|米?ドル|ユーロ|株(?![\u4e00-\u9fff]))|[^\s]",
        text,
    )
    found, start = set(), 0
    while start < len(words):
        # "over 100 million" and "top 5%" give an amount, not a unit.
        after_amount = start > 0 and re.fullmatch(r"(?!(?:19|20)\d\d$)\d[\d.,]*(?<![.,])", words[start - 1])
        for length in (4, 3, 2, 1):
            phrase = " ".join(words[start : start + length])
            unit = parse_unit(phrase)
            if unit and _stands_alone(unit, phrase, text):
                if not after_amount or words[start] in _CURRENCIES:
                    found.add(unit)
                start += length - 1
                break
        start += 1
    return found


def hints_at_multiple(remark: str) -> bool:
    """Whether a remark may scale amounts, whether or not `units_in` can tell by how much."""
    return _HINT.search(_NO_UNIT.sub(" ", tidy(remark).casefold())) is not None


def _stands_alone(unit: Unit, phrase: str, text: str) -> bool:
    """Whether a unit's name, met in running text, is likely to mean the unit."""
    if unit.dimension in ("time", "price") or phrase == "\\":
        return False
    if unit == Unit("shares", 1):
        return bool(re.search(r"単位.*株(?![\u4e00-\u9fff])", text))
    # "Class B shares" and "10-K USD" name no multiple.
    core = re.sub(r"^(?:(?:in|of|units?|amounts?|figures|単 位|[:.]) )+", "", phrase)
    if re.match(r"[kmb] |\d[\d,]* ", core) or (
        unit.dimension == "any" and not re.search("illion|thousand", core)
    ):
        word = " ?".join(map(re.escape, core.split()))
        return bool(re.search(rf"(?:\(|\bin |units? ?: ?|単位 ?: ?){word}(?:[),]|$)", text))
    if unit == FRACTION:
        return bool(re.search(r"\b(?:in|as|as a|units? ?:) (?:fraction|decimal)|単位 ?: ?小数", text))
    return True


def parse_tenor(text: str) -> float | None:
    """Years, from 3M, "1.5 Month", 10Y, 10年 or 3年6ヶ月."""
    text = tidy(text).casefold()
    if both := re.fullmatch(r"(\d+) ?(?:y|years?|年) ?(\d\d?) ?(?:m|months?|[ヶかヵカケ]月)", text):
        return int(both[1]) + int(both[2]) / 12
    match = _TENOR.fullmatch(text)
    if match is None:
        return None
    count = float(match[1].replace(",", "."))
    return count if match[2] else count / 12 if match[3] else count / 52
