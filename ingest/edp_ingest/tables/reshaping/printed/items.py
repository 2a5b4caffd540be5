"""Telling which item a row of a printed statement holds."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from edp_ingest.files.sheet import Value, as_text
from edp_ingest.parsing.numbers import parse_number
from edp_ingest.parsing.text import fold, is_missing, tidy
from edp_ingest.parsing.units import parse_unit
from edp_ingest.spec.options import FileMapping
from edp_ingest.spec.tables import TABLES
from edp_ingest.tables.layouts.headers import names_of
from edp_ingest.tables.layouts.synonyms import COLUMN_NAMES, PARTS
from edp_ingest.tables.layouts.vendors import vendor_of
from edp_ingest.tables.layouts.wording import says

_STATEMENTS = TABLES["statements"]
_PART_NAMES = {name: column for column, parts in PARTS.items() for part in parts for name in part}
_USUAL_NAMES = _PART_NAMES | {
    name: column for column, names in reversed(COLUMN_NAMES["statements"].items()) for name in names
}
_NUMBERING = re.compile(
    r"^(?:\(?(?:[IVX]+|\d{1,2}|[a-zA-D])[.)] ?|[IVX]+ ?(?=[^\x00-\x7f])|[IVX]+ |\d{3,}[-. ·:]*)"
)
_REFERENCE = re.compile(r"(?i) ?(?:\((?:notes? ?|注)[\d, ]*\)|\([a-z\d]\)|※[\d,※ ]*)$")
_TOTAL = re.compile(r"(?i)(?<=total )for |(?<=[^\x00-\x7f]) ?合?計$")
_NOTE_MARKS = re.compile(r"^(?:[※*] ?\d\d?[,、 ]*)+ ")
_LONGEST_LABEL = 100


@dataclass(frozen=True)
class Item:
    label: str
    """As the reader of plain tables knows it."""
    column: str | None
    written: str

    @property
    def is_amount(self) -> bool:
        return self.column is not None and _STATEMENTS.readable[self.column].is_number

    @property
    def is_account(self) -> bool:
        """Whether it is one of several that add up to a column."""
        return fold(self.label) in _PART_NAMES


class Names:
    """The labels that we know in one sheet: the usual ones, its vendor's and those of its mapping."""

    def __init__(self, mapping: FileMapping, texts: Iterable[str]) -> None:
        vendor = vendor_of(texts)
        self._columns = _USUAL_NAMES | {
            name: column
            for column, names in (vendor.names if vendor else {}).items()
            for name in names
            if column in _STATEMENTS.readable
        }
        self._columns |= {fold(label): column for column, label in mapping.columns.items()}

    def column(self, label: str) -> str | None:
        names = sorted(names_of(label), key=len, reverse=True) if 0 < len(label) <= _LONGEST_LABEL else ()
        return next((self._columns[name] for name in names if name in self._columns), None)

    def item(self, texts: Sequence[str], heading: str = "") -> Item:
        """From the words of a row, which may be a group, an account, a note and a unit, and the heading above it."""
        unit = next((f" ({text})" for text in texts[1:] if parse_unit(text)), "")
        words = [text for text in texts if self.column(text) or not parse_unit(text)] or list(texts)
        wordy = [text for text in words if len(text) > 3 or not text.isascii()]
        for place, text in reversed(list(enumerate(words))):
            if says(text, "section") and text in wordy[:-1] and not wordy[-1].startswith("注"):
                continue  # the group of the account beside it
            group = words[place - 1] if place else heading
            own, group = _forms(text)[1], _forms(group)[1]
            for label in (*_forms(text), f"{group} {own}", *[f"Total {group}"] * (fold(own) == "total")):
                if column := self.column(label):
                    return Item(label + unit, column, text)
        label = " ".join(wordy or words)
        return Item(label, None, label)


@lru_cache(maxsize=4096)
def _forms(text: str) -> tuple[str, ...]:
    """A label as written, without its number and notes, and as the account that it is a total or a part of."""
    bare = _REFERENCE.sub("", _NUMBERING.sub("", tidy(text))).replace("一年", "1年")
    account = re.split(r"(?<=[^\x00-\x7f]{2})[ (:/_-]", bare)[0]
    return text, bare, _TOTAL.sub("", bare), account if fold(account) in _PART_NAMES else bare


def is_figure(value: Value) -> bool:
    return isinstance(value, float) or parse_number(bare_figure(as_text(value))) is not None


def is_word(value: Value) -> bool:
    text = tidy(as_text(value))
    return bool(re.search(r"[^\W\d_]", text)) and not is_missing(text) and not is_figure(value)


def bare_figure(text: str) -> str:
    """Japanese statements put their subtotals in square brackets, and may set the minus sign apart."""
    plain = _NOTE_MARKS.sub("", re.sub(r"\s+", " ", tidy(text)))
    return re.sub(r"^[【\[〔<] *(.*?) *[】\]〕>]$", r"\1", plain)


def holds_firms(label: str, rows: Iterable[tuple[str, str]]) -> bool:
    """Whether a column headed like an id, given with each row's item, is of firms and not of account codes."""
    owners: dict[str, set[str]] = defaultdict(set)
    written: dict[str, set[str]] = defaultdict(set)
    last = ""
    for code, item in rows:
        last = code or last  # it may stand on the firm's first row only
        owners[item].add(last)
        written[code].add(item)
    written.pop("", None)
    is_shared = 2 * sum(len(codes) > 1 for codes in owners.values()) >= len(owners)
    has_several = any(len(items) > 1 for items in written.values()) and not says(label, "any_code")
    return len(written) == 1 or is_shared or has_several
