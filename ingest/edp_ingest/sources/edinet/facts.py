"""The facts of one EDINET filing, from either form in which it is served."""

import html
import re
from collections import defaultdict
from datetime import date
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from edp_ingest.files.sheet import Sheet
from edp_ingest.parsing.dates import parse_date
from edp_ingest.parsing.numbers import parse_number
from edp_ingest.parsing.text import is_missing, tidy
from edp_ingest.spec.errors import refusal
from edp_ingest.spec.reading import Reading
from edp_ingest.tables.layouts.headers import header_with

COVER = "FilingDateInstant"
PARENT_ONLY = "_NonConsolidatedMember"

_CSV_LABELS = ("要素ID", "コンテキストID", "ユニットID", "値")
_GROUPED_NUMBER = re.compile(r"\d{1,3}(?:,\d{3})+")


class Fact(NamedTuple):
    line: int
    text: str
    unit: str


class Filing:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.contexts: dict[str, dict[str, Fact]] = defaultdict(dict)
        self._text_blocks: dict[str, str] = {}

    def add(self, element: str, context: str, fact: Fact) -> None:
        name = element.rpartition(":")[2]
        if "TextBlock" in name:
            self._text_blocks.setdefault(name, fact.text)
        elif not is_missing(tidy(fact.text)):
            self.contexts[context].setdefault(name, fact)

    def about(self, element: str) -> str:
        fact = self.fact(COVER, element)
        return fact.text if fact else ""

    def day(self, element: str) -> date | None:
        fact = self.fact(COVER, element)
        if fact is None:
            return None
        days = set(parse_date(fact.text).values())
        if len(days) != 1:
            cause = f"{fact.text!r} in {element} is not a date. Use the file as downloaded."
            raise refusal(self.reading.name, fact.line, cause)
        return days.pop()

    def fact(self, context: str, *elements: str) -> Fact | None:
        facts = self.contexts[context]
        return next((facts[name] for name in elements if name in facts), None)

    def amount(self, context: str, *elements: str) -> float | None:
        fact = self.fact(context, *elements)
        if fact is None:
            return None
        number = parse_number(fact.text)
        if number is None or number.point is None or not np.isfinite(number.point):
            cause = f"{fact.text[:60]!r} is not a number. Use the file as downloaded."
            raise refusal(self.reading.name, fact.line, cause)
        return number.point

    def named_like(self, context: str, pattern: re.Pattern[str]) -> list[str]:
        return [name for name in self.contexts[context] if pattern.fullmatch(name)]

    def text(self, pattern: str) -> str:
        """The first text block whose name fits, without its markup."""
        block = next((text for name, text in self._text_blocks.items() if re.fullmatch(pattern, name)), "")
        return tidy(html.unescape(re.sub(r"<[^>]*>", " ", block)))

    def flag(self, code: str, statement: dict, /, **values: object) -> None:
        self.reading.find(code, statement["line"], statement["firm_id"], statement["period_end"], **values)


def numbers_after(label: str, text: str) -> list[float]:
    """The figures of a table's row in a text block.

    The CSV runs a row's cells together, so only figures with thousands separators can be told apart.
    """
    row = re.search(rf"{label}((?:[\s-]*{_GROUPED_NUMBER.pattern})+)", text)
    return [float(number.replace(",", "")) for number in _GROUPED_NUMBER.findall(row[1])] if row else []


def from_csv(sheet: Sheet, reading: Reading) -> Filing | None:
    header = header_with(sheet, *_CSV_LABELS)
    if header is None:
        return None
    filing = Filing(reading)
    places = [header.find(label) or 0 for label in _CSV_LABELS]
    body = sheet.body(header.position, set(places), set())
    columns = [body.columns[index].texts(np.arange(len(body.lines))) for index in places]
    for line, element, context, unit, text in zip(body.lines.tolist(), *columns, strict=True):
        filing.add(element, context, Fact(line, text, unit))
    return filing


def from_xbrl(path: Path, reading: Reading) -> Filing:
    """An instance document. Its contexts have the same ids as those of the CSV."""
    filing, parser = Filing(reading), expat.ParserCreate()
    opened: list[tuple[int, dict[str, str], list[str]]] = []

    def close(element: str) -> None:
        line, attributes, pieces = opened.pop()
        if context := attributes.get("contextRef"):
            filing.add(element, context, Fact(line, "".join(pieces).strip(), attributes.get("unitRef", "")))

    def refuse_entities(*_: object) -> None:
        raise refusal(reading.name, parser.CurrentLineNumber, "it declares entities, which XBRL never does.")

    parser.buffer_text = True
    parser.StartElementHandler = lambda _, given: opened.append((parser.CurrentLineNumber, given, []))
    parser.CharacterDataHandler = lambda text: opened[-1][2].append(text)
    parser.EndElementHandler = close
    parser.EntityDeclHandler = refuse_entities
    try:
        with path.open("rb") as file:
            parser.ParseFile(file)
    except (expat.ExpatError, ValueError, LookupError) as error:
        cause = f"it is not valid XBRL ({error}). Get it again."
        raise refusal(reading.name, parser.CurrentLineNumber, cause) from None
    return filing
