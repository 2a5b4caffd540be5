"""Setting what was read against itself."""

from functools import reduce

import pyarrow as pa
import pyarrow.compute as pc

from edp_ingest.spec.reading import Batch, Reading
from edp_ingest.spec.tables import Table
from edp_ingest.tables.layouts.columns import decoded, replaced
from edp_ingest.tables.layouts.headers import Header, names_of
from edp_ingest.tables.layouts.source import Source
from edp_ingest.tables.layouts.statements import flag_firms
from edp_ingest.tables.layouts.synonyms import COLUMN_NAMES
from edp_ingest.tables.layouts.wording import WORDING, is_like

# Rounding, and items between debt and equity, stay within the first; minority interests mostly within the second.
_SLACK, _SLACK_FOR_MINORITIES = 0.02, 0.25
_WORTH_A_WARNING = {
    "prices": ("market_cap", "shares_outstanding", "equity_vol_pct"),
    "statements": ("cash", "net_income", "shares_outstanding", "market_cap"),
    "exposures": (
        *("lgd_pct", "maturity_date", "interest_rate_pct", "stage", "days_past_due"),
        *("origination_pd_pct", "undrawn_amount", "collateral_value"),
    ),
}
_STAND_INS = {
    "lgd_pct": {"recovery_pct"},
    "maturity_date": {"remaining_term", "original_term"},
    "stage": {"default_flag", "impaired_flag", "sicr_flag", "status"},
    "net_income": {"net_loss"},
    "shares_outstanding": {"market_cap"},
    "market_cap": {"shares_outstanding"},
}
_FIGURES_OF_A_FIRM = {
    *(name for column in ("market_cap", "shares_outstanding") for name in COLUMN_NAMES["prices"][column]),
    *(
        name
        for column in ("total_liabilities", "total_debt", "total_assets")
        for name in COLUMN_NAMES["statements"][column]
    ),
}


def check_unused(source: Source, table: Table, header: Header, unused: list[str], read: set[str]) -> None:
    """Warn of an unused header that resembles a column which the table then lacks."""
    if table.name == "firms" and (
        figures := [label for label in unused if names_of(label) & _FIGURES_OF_A_FIRM]
    ):
        source.reading.find("unused_column.in_list", header.line, labels=", ".join(figures))
    for column in _WORTH_A_WARNING.get(table.name, ()):
        is_read = read & {column, *_STAND_INS.get(column, ())}
        if not is_read and (label := next((label for label in unused if is_like(label, column)), None)):
            source.reading.find("unused_column.alike", header.line, label=label[:60], column=column)


def checked_statements(source: Source, rows: pa.Table) -> pa.Table:
    """The rows, with the equity taken out of a total of liabilities that is plainly that of the whole side."""

    def total(*columns: str) -> pa.ChunkedArray:
        absent = pa.chunked_array([pa.nulls(len(rows), pa.float64())])
        return reduce(pc.add, (rows[name] if name in rows.column_names else absent for name in columns))

    def differ(one: pa.ChunkedArray, other: pa.ChunkedArray, slack: float) -> pa.ChunkedArray:
        return pc.greater(pc.abs(pc.subtract(one, other)), pc.multiply(pc.abs(other), slack))

    assets, liabilities = total("total_assets"), total("total_liabilities")
    whole = pc.coalesce(total("net_assets"), total("owners_equity", "minority_interests"))
    rest = pc.subtract(assets, total("current_liabilities", "non_current_liabilities"))
    equity = pc.coalesce(whole, total("owners_equity"), total("share_capital", "reserves"), rest)
    is_equal = pc.and_(pc.invert(differ(liabilities, assets, 1e-6)), pc.greater(assets, 0))
    holds_equity = pc.fill_null(pc.and_(is_equal, differ(pc.subtract(assets, equity), assets, 0.001)), False)
    flag_firms(source, rows.filter(holds_equity), "liabilities_equal_assets.mended")
    flag_firms(source, rows.filter(pc.and_(is_equal, pc.is_null(equity))), "liabilities_equal_assets.kept")
    liabilities = pc.if_else(holds_equity, pc.subtract(assets, equity), liabilities)
    checks = {
        "sides": pc.coalesce(
            differ(pc.add(liabilities, whole), assets, _SLACK),
            differ(pc.add(liabilities, total("owners_equity")), assets, _SLACK_FOR_MINORITIES),
        ),
        "terms": differ(
            total("current_liabilities", "non_current_liabilities"), liabilities, _SLACK_FOR_MINORITIES
        ),
        "cash": pc.and_(pc.greater(total("cash"), pc.multiply(assets, 1 + _SLACK)), pc.greater(assets, 0)),
    }
    for case, fails in checks.items():
        source.reading.flag(f"does_not_add_up.{case}", rows["line"].filter(fails).drop_null().to_numpy())
    return replaced(rows, "total_liabilities", liabilities)


def check_sizes(reading: Reading, batch: Batch) -> None:
    """Figures that are of the wrong size throughout, as under a wrong unit."""
    rows = batch.rows
    if batch.table == "exposures" and "lgd_pct" in rows.column_names:
        if 0 < (largest := pc.max(rows["lgd_pct"]).as_py() or 0) <= 1:
            reading.find("odd_size.lgd", rows["line"][0].as_py(), largest=largest)
    elif batch.table == "fx_rates":
        rates = pa.table({name: decoded(rows[name]) for name in ("currency", "per_usd", "line")})
        usual = rates.group_by("currency", use_threads=False).aggregate(
            [("per_usd", "approximate_median"), ("line", "min")]
        )
        for each in usual.to_pylist():
            currency, rate = each["currency"], each["per_usd_approximate_median"]
            if rate and rate > 0 and not is_usual_rate(currency, rate):
                case = "upside_down" if is_usual_rate(currency, 1 / rate) else "exchange_rate"
                reading.find(f"odd_size.{case}", each["line_min"], currency=currency, rate=f"{rate:.4g}")


def is_usual_rate(currency: str, per_usd: float) -> bool:
    low, high = WORDING["per_usd"].get(currency, (0, float("inf")))
    return bool(low <= per_usd <= high)
