"""Which firms get a page, in how much detail, and each page's packed data."""

from collections.abc import Iterator
from itertools import groupby

from edp_warehouse.report.firm_queries import page_queries
from edp_warehouse.report.packing import Columns, Tables, packed
from edp_warehouse.report.source import Source

# In the overview. With the charting library and the other tables, this keeps the file under 10 MB.
MOST_BYTES = 3_400_000
_LEAST_PAGES = 60
_VALUES_IN_ALL = 600_000
_DAYS_A_PAGE = (40, 260)
_SERIES_BESIDE_MODELS = 7
# In a report of named firms: about 25 years.
_DAYS_IN_FULL = 6500


def full_pages(source: Source, firm_ids: list[str]) -> dict[str, str]:
    return dict(_pages(source, firm_ids, detailed=source.models, most_days=_DAYS_IN_FULL))


def overview_pages(source: Source, wanted: list[str]) -> dict[str, str]:
    """Pages for the wanted firms in order, while they fit; the riskiest others fill a short list up."""
    riskiest = source.columns(f"select firm_id from latest_firms order by risk_order limit {_LEAST_PAGES}")
    firm_ids = list(dict.fromkeys(wanted + riskiest["firm_id"]))[: max(_LEAST_PAGES, len(set(wanted)))]
    affordable = _VALUES_IN_ALL // (max(1, len(firm_ids)) * (len(source.models) + _SERIES_BESIDE_MODELS))
    fewest, most = _DAYS_A_PAGE
    most_days = min(most, max(fewest, affordable))
    pages, size = {}, 0
    for firm_id, page in _pages(source, firm_ids, detailed=[source.model], most_days=most_days):
        size += len(page)
        if size > MOST_BYTES:
            break
        pages[firm_id] = page
    return pages


def _pages(
    source: Source, firm_ids: list[str], *, detailed: list[str], most_days: int
) -> Iterator[tuple[str, str]]:
    source.run(
        "create or replace temp table page_firms as select unnest($ids::text[]) as firm_id", ids=firm_ids
    )
    parameters = {"models": source.models, "detailed": detailed, "peers": source.peer_ids}
    tables = {
        name: _by_firm(_translated(source, source.columns(query, **parameters)))
        for name, query in page_queries(source, detailed=detailed, most_days=most_days).items()
    }
    for firm_id in firm_ids:
        page: Tables = {name: firms.get(firm_id, {}) for name, firms in tables.items()}
        page["firm"]["firm_id"] = [firm_id]
        page["detailed"] = {"model": detailed}
        yield firm_id, packed(page)


def _translated(source: Source, columns: Columns) -> Columns:
    for name, codes in (("watchlist_reasons", "reason_codes"), ("cautions", "caution_codes")):
        if name in columns:
            columns[name] = list(map(source.words.all_said, columns[name], columns.pop(codes)))
    if "message" in columns:
        fields = {name: columns.pop(name) for name in ("code", "message_values", "message")}
        rows = (dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True))
        columns["message"] = [source.words.said(row) for row in rows]
    return columns


def _by_firm(columns: Columns) -> dict[str, Columns]:
    firms, start = {}, 0
    for firm_id, rows in groupby(columns.pop("firm_id")):
        end = start + sum(1 for _ in rows)
        firms[firm_id] = {name: values[start:end] for name, values in columns.items()}
        start = end
    return firms
