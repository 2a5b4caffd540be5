"""What a loan tape says in words, or by another measure than ours."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.parsing.text import fold, is_missing, tidy
from edp_ingest.tables.layouts.columns import Distinct, decoded, replaced
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.wording import vocabulary

_STAGES, _REPAYMENTS, _FLAGS = map(vocabulary, ("stage", "repayment", "flag"))
_FLAGGED_STAGES = {"default_flag": 3.0, "impaired_flag": 3.0, "sicr_flag": 2.0}
_DAYS = re.compile(
    r"(>|over |more than )?(-?[\d,]+(?:\.\d+)?) ?(?:days?|dpd|日)? ?(\+|超|以上|[-~] ?\d+)? ?(?:days?|dpd|日)?"
)


def completed(source: Source, rows: pa.Table, labels: dict[str, str]) -> pa.Table:
    meanings = partial(_meanings, source, rows, labels)
    given = set(rows.column_names)
    floors = [meanings(name, _stage, pa.float64()) for name in ("stage", "status") if name in given]
    for name in sorted(given & _FLAGGED_STAGES.keys()):
        floors.append(pc.if_else(meanings(name, _flag, pa.bool_()), _FLAGGED_STAGES[name], None))
    if floors:
        rows = replaced(rows, "stage", pc.max_element_wise(*floors))
    if "days_past_due" in given:
        rows = replaced(rows, "days_past_due", meanings("days_past_due", _days, pa.float64()))
    if "repayment" in given:
        rows = replaced(rows, "repayment", meanings("repayment", _repayment, pa.string()))
    if "recovery_pct" in given:
        rows = _filled(rows, "lgd_pct", pc.round(pc.subtract(100.0, rows["recovery_pct"]), 10))
    for start, term in (("date", "remaining_term"), ("origination_date", "original_term")):
        if {start, term} <= given:
            rows = _filled(rows, "maturity_date", _years_after(rows[start], rows[term]))
    if "original_term" in given and not given & {"origination_date", "remaining_term", "maturity_date"}:
        rows = _filled(rows, "maturity_date", _years_after(rows["date"], rows["original_term"]))
        source.reading.find("term_assumed", label=labels.get("original_term", "original_term"))
    if "undrawn_amount" in given and re.match(r"ead|exposureatdefault", fold(labels.get("amount", ""))):
        values = {"label": labels.get("undrawn_amount", "undrawn_amount"), "amount": labels["amount"]}
        source.reading.find("unused_column.within_ead", **values)
        rows = rows.drop_columns("undrawn_amount")
    return rows


def _meanings(
    source: Source,
    rows: pa.Table,
    labels: dict[str, str],
    name: str,
    read: Callable[[str], object],
    kind: pa.DataType,
) -> pa.ChunkedArray:
    """What each cell stands for. One that we cannot tell is left empty, with a finding."""
    distinct = Distinct(rows[name])
    texts = [tidy(text) for text in distinct.texts()]
    meanings = [read(text) for text in texts]
    is_unknown = [
        meaning is None and not is_missing(text) for text, meaning in zip(texts, meanings, strict=True)
    ]
    examples = ", ".join([text[:30] for text, flag in zip(texts, is_unknown, strict=True) if flag][:5])
    lines = rows["line"].to_numpy()[distinct.rows_with(is_unknown)]
    source.reading.flag("unknown_word", lines, label=labels.get(name, name), words=examples)
    return distinct.expand(pa.array(meanings, kind))


def _stage(text: str) -> float | None:
    word = re.sub(
        r"^(?:ifrs9)?(?:stage|ステージ|s(?=\d)|第)|(?:段階|ステージ)$", "", fold(text.removesuffix(".0"))
    )
    numbered = re.fullmatch(r"([123])\D+", word)  # as in "Stage 2 (SICR)"
    stage = None if text.startswith("-") else _STAGES.get(numbered[1] if numbered else word)
    return float(stage) if stage else None


def _flag(text: str) -> bool | None:
    meaning = _FLAGS.get(fold(text.removesuffix(".0")) or text)
    return None if meaning is None else meaning == "true"


def _days(text: str) -> float | None:
    """A band such as 31-60 counts as its first day."""
    if match := _DAYS.fullmatch(re.sub(r"(?<=\d)[. ](?!000)(?=\d{3}\b)", "", text.casefold())):
        digits = match[2].replace(",", "")
        return float(digits) + bool(match[1] or match[3] in ("+", "超")) if digits.strip("-") else None
    return 0 if _STAGES.get(fold(text)) == "1" else None


def _repayment(text: str) -> str | None:
    return _REPAYMENTS.get(re.sub(r"(?:repayment|loan|返済|償還|弁済|方式|払い?)+$", "", fold(text)))


def _filled(rows: pa.Table, name: str, values: pa.Array) -> pa.Table:
    return replaced(rows, name, pc.coalesce(rows[name], values) if name in rows.column_names else values)


def _years_after(start: pa.ChunkedArray, years: pa.ChunkedArray) -> pa.Array:
    """Whole months go by the calendar, where the end of a month stays one."""
    days = decoded(start).to_numpy().astype("datetime64[D]")
    months = np.round(12 * years.to_numpy(), 6)
    is_unknown = np.isnat(days) | ~(np.abs(months) <= 12 * 200)
    months = np.where(is_unknown, 0, months)
    month = days.astype("datetime64[M]")
    later = month + np.floor(months).astype(int)
    last_day = (later + 1).astype("datetime64[D]") - 1
    same_day = np.minimum(later.astype("datetime64[D]") + (days - month.astype("datetime64[D]")), last_day)
    ends = np.where((days + 1).astype("datetime64[M]") != month, last_day, same_day)
    return pa.array(ends + np.round(months % 1 * 365.25 / 12).astype(int), pa.date32(), mask=is_unknown)
