"""J-Quants quotes, listed issues and financial summaries, under the field names of v1 and v2."""

import pyarrow.compute as pc

from edp_ingest.sources.japan import SECTORS, firm_record, listing_batches, short_code
from edp_ingest.sources.splits import splits_batch
from edp_ingest.spec.reading import Batch, Precedence, Record, records_batch
from edp_ingest.spec.tables import Kind
from edp_ingest.tables.layouts.fields import map_text, named_fields, read_fields
from edp_ingest.tables.layouts.headers import Header, header_with
from edp_ingest.tables.layouts.source import Source

_IS_PRICE_ONLY = {"1": False, "2": False, "3": True}
"""By ExRT: a split, a reverse split, a rights issue."""


def read(source: Source) -> bool:
    sheet = source.sheet
    if header := header_with(sheet, "Code", "Date", ("Close", "C"), ("AdjustmentFactor", "AdjFactor")):
        _read_quotes(source, header)
    elif header := header_with(
        sheet,
        ("LocalCode", "Code"),
        ("DisclosedDate", "DiscDate"),
        ("CurrentPeriodEndDate", "CurPerEn"),
        ("TotalAssets", "TA"),
        ("Equity", "Eq"),
    ):
        _read_summaries(source, header)
    elif header := header_with(
        sheet,
        "Code",
        ("CompanyName", "CoName"),
        ("CompanyNameEnglish", "CoNameEn"),
        ("Sector33Code", "S33", "SectorCode"),
    ):
        _read_listing(source, header)
    return header is not None


def _read_quotes(source: Source, header: Header) -> None:
    # The adjusted closes are rewritten after each split, so two downloads would not join up. The factors do.
    fields = named_fields(
        header,
        date=(Kind.DATE, "Date"),
        code=(Kind.ID, "Code"),
        close=(Kind.PRICE, "Close C"),
        volume=(Kind.SHARES, "Volume Vo"),
        factor=(Kind.RATIO, "AdjustmentFactor AdjFactor"),
        event=(Kind.TEXT, "ExRT"),
    )
    rows = read_fields(source, header, fields)
    rows = rows.append_column("firm_id", map_text(rows["code"], short_code))
    source.reading.read_as = "J-Quants daily quotes"
    source.reading.batches.append(
        Batch("prices", rows.drop_columns(list(fields.keys() & {"code", "factor", "event"})))
    )
    events = rows.filter((pc.field("factor") != 1) & (pc.field("factor") > 0)).to_pylist()
    for event in events:
        event |= {"ratio": _ratio(event["factor"]), "is_price_only": _IS_PRICE_ONLY.get(event.get("event"))}
    if events:
        source.reading.batches.append(splits_batch(source.reading, events))


def _ratio(factor: float) -> float:
    """A factor of 0.333333 is a rounded third."""
    ratio = 1 / factor
    return round(ratio, 2) if abs(round(ratio, 2) / ratio - 1) < 1e-4 else ratio


def _read_summaries(source: Source, header: Header) -> None:
    fields = named_fields(
        header,
        available_on=(Kind.DATE, "DisclosedDate DiscDate"),
        period_end=(Kind.DATE, "CurrentPeriodEndDate CurPerEn"),
        code=(Kind.ID, "LocalCode Code"),
        document=(Kind.TEXT, "TypeOfDocument DocType"),
        period=(Kind.TEXT, "TypeOfCurrentPeriod CurPerType"),
        number=(Kind.TEXT, "DisclosureNumber DiscNo"),
        total_assets=(Kind.MONEY, "TotalAssets TA"),
        equity=(Kind.MONEY, "Equity Eq"),
        cash=(Kind.MONEY, "CashAndEquivalents CashEq"),
        profit=(Kind.MONEY, "Profit NP"),
        issued=(
            Kind.SHARES,
            "NumberOfIssuedAndOutstandingSharesAtTheEndOfFiscalYearIncludingTreasuryStock ShOutFY",
        ),
        treasury=(Kind.SHARES, "NumberOfTreasuryStockAtTheEndOfFiscalYear TrShFY"),
    )
    rows = read_fields(source, header, fields).to_pylist()
    statements: dict[tuple[object, ...], Record] = {}
    # Of one day's disclosures, the consolidated one wins, and then the latest.
    for row in sorted(
        rows, key=lambda row: ("_Consolidated" in (row.get("document") or ""), row.get("number") or "")
    ):
        if row["total_assets"] is not None and row["equity"] is not None:
            shares = row.get("issued") and row["issued"] - (row.get("treasury") or 0)
            statements[row["code"], row["period_end"], row["available_on"]] = row | {
                "firm_id": row["code"] and short_code(row["code"]),
                "total_liabilities": row["total_assets"] - row["equity"],
                "net_income": row.get("profit") if row.get("period") == "FY" else None,
                "shares_outstanding": shares,
                "shares_date": row["period_end"] if shares else None,
                "currency": "JPY",
            }
    kept = sorted(statement["line"] for statement in statements.values())
    reading = source.reading
    reading.read_as = "J-Quants financial summaries"
    reading.flag("derived_liabilities.assets_less_equity", kept)
    reading.flag("no_balance_sheet", sorted({row["line"] for row in rows} - set(kept)))
    reading.batches.append(records_batch("statements", list(statements.values()), Precedence.SUMMARY))


def _read_listing(source: Source, header: Header) -> None:
    fields = named_fields(
        header,
        code=(Kind.ID, "Code"),
        day=(Kind.DATE, "Date UpdateDate"),
        name=(Kind.TEXT, "CompanyName CoName"),
        sector_code=(Kind.TEXT, "Sector33Code S33 SectorCode"),
        market=(Kind.TEXT, "MarketCodeName MktNm"),
        market_code=(Kind.TEXT, "MarketCode Mkt"),
    )
    rows = read_fields(source, header, fields).to_pylist()
    firms = {}
    for row in sorted(rows, key=lambda row: str(row.get("day") or "")):
        code, sector = (
            row["code"] and short_code(row["code"]),
            row["sector_code"] and row["sector_code"].zfill(4),
        )
        firms[code] = firm_record(
            row,
            code,
            SECTORS.get(sector),
            sector_code=sector,
            market=row.get("market"),
            market_code=row.get("market_code"),
        )
    if len(firms) < len(rows):
        source.reading.note(
            f"{len(rows) - len(firms):,} earlier snapshot row(s) give way to each firm's latest"
        )
    source.reading.read_as = "J-Quants listed issues"
    source.reading.batches += listing_batches(list(firms.values()), Precedence.SUMMARY)
