"""The input tables: their keys, their columns and what each column measures."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property


class Kind(Enum):
    """What a column holds, which decides how it is parsed and which units apply to it."""

    ID = "id"
    TEXT = "text"
    DATE = "date"
    MONEY = "money"
    SHARES = "shares"
    PRICE = "price"
    PERCENT = "percent"
    BASIS_POINTS = "basis points"
    YEARS = "years"
    RATIO = "ratio"
    COUNT = "count"
    FLAG = "flag"
    JSON = "json"

    @property
    def sql_type(self) -> str:
        types = {"id": "varchar", "text": "varchar", "date": "date", "flag": "boolean", "json": "json"}
        return types.get(self.value, "double")

    @property
    def is_number(self) -> bool:
        return self.sql_type == "double"


@dataclass(frozen=True)
class Table:
    name: str
    columns: dict[str, Kind]
    key: tuple[str, ...]
    required: tuple[str, ...]
    """Columns that a file must have. A part of the key that is not among them may be null."""

    @property
    def values(self) -> list[str]:
        return [column for column in self.columns if column not in self.key]

    @property
    def figures(self) -> list[str]:
        """The numbers that another sheet can add to a row."""
        return [
            column for column in self.values if self.columns[column].is_number and column not in self.required
        ]

    @property
    def has_firm(self) -> bool:
        """Whether aliases apply to its `firm_id`."""
        return "firm_id" in self.columns and self.name != "aliases"

    @property
    def input_columns(self) -> list[str]:
        """Columns that a file can give; the readers work out the others."""
        return [column for column in self.columns if column not in _WORKED_OUT]

    @property
    def ingredients(self) -> dict[str, Kind]:
        """Columns that are not stored, but from which a stored one can be worked out."""
        return _INGREDIENTS.get(self.name, {})

    @cached_property
    def readable(self) -> dict[str, Kind]:
        return {column: self.columns[column] for column in self.input_columns} | self.ingredients


_WORKED_OUT = (
    *("attributes", "split_adjusted_through", "is_dividend_adjusted", "adj_close_lacks_dividends"),
    "shares_adjusted_through",
)
_INGREDIENTS = {
    "statements": {
        **dict.fromkeys(
            ("non_current_liabilities", "net_assets", "owners_equity", "minority_interests"), Kind.MONEY
        ),
        **dict.fromkeys(("share_capital", "reserves", "total_debt", "net_loss"), Kind.MONEY),
        **dict.fromkeys(("quarter", "period_type"), Kind.TEXT),
    },
    "exposures": {
        **dict.fromkeys(("remaining_term", "original_term"), Kind.YEARS),
        "recovery_pct": Kind.PERCENT,
        **dict.fromkeys(("default_flag", "impaired_flag", "sicr_flag", "status"), Kind.TEXT),
    },
}


def _table(name: str, key: str, required: str, /, **columns: Kind) -> Table:
    return Table(name, columns, tuple(key.split()), tuple(required.split()))


TABLES = {
    table.name: table
    for table in (
        _table(
            "firms",
            "firm_id",
            "firm_id",
            firm_id=Kind.ID,
            name=Kind.TEXT,
            industry=Kind.TEXT,
            currency=Kind.TEXT,
            attributes=Kind.JSON,
        ),
        _table(
            "prices",
            "firm_id date",
            "firm_id date close",
            firm_id=Kind.ID,
            date=Kind.DATE,
            close=Kind.PRICE,
            adj_close=Kind.PRICE,
            shares_outstanding=Kind.SHARES,
            market_cap=Kind.MONEY,
            volume=Kind.SHARES,
            equity_vol_pct=Kind.PERCENT,
            equity_drift_pct=Kind.PERCENT,
            dividend_yield_pct=Kind.PERCENT,
            risk_free_rate_pct=Kind.PERCENT,
            split_adjusted_through=Kind.DATE,
            is_dividend_adjusted=Kind.FLAG,
            adj_close_lacks_dividends=Kind.FLAG,
            currency=Kind.TEXT,
        ),
        _table(
            "splits",
            "firm_id date",
            "firm_id date ratio",
            firm_id=Kind.ID,
            date=Kind.DATE,
            ratio=Kind.RATIO,
            is_price_only=Kind.FLAG,
        ),
        _table(
            "statements",
            "firm_id period_end available_on",
            "firm_id period_end total_liabilities",
            firm_id=Kind.ID,
            period_end=Kind.DATE,
            available_on=Kind.DATE,
            total_liabilities=Kind.MONEY,
            current_liabilities=Kind.MONEY,
            short_term_debt=Kind.MONEY,
            long_term_bonds=Kind.MONEY,
            long_term_debt=Kind.MONEY,
            debt_due_next=Kind.MONEY,
            total_assets=Kind.MONEY,
            cash=Kind.MONEY,
            net_income=Kind.MONEY,
            shares_outstanding=Kind.SHARES,
            shares_date=Kind.DATE,
            currency=Kind.TEXT,
            shares_adjusted_through=Kind.DATE,
        ),
        _table(
            "yield_curve",
            "date tenor_years currency",
            "date tenor_years yield_pct",
            date=Kind.DATE,
            tenor_years=Kind.YEARS,
            currency=Kind.TEXT,
            yield_pct=Kind.PERCENT,
        ),
        _table(
            "bond_quotes",
            "bond_id date",
            "bond_id date firm_id maturity_date yield_pct",
            bond_id=Kind.ID,
            date=Kind.DATE,
            firm_id=Kind.ID,
            maturity_date=Kind.DATE,
            face_amount=Kind.MONEY,
            yield_pct=Kind.PERCENT,
            price=Kind.RATIO,
        ),
        _table("bonds", "bond_id", "bond_id", bond_id=Kind.ID, firm_id=Kind.ID, face_amount=Kind.MONEY),
        _table(
            "spreads",
            "firm_id date",
            "firm_id date spread_bp",
            firm_id=Kind.ID,
            date=Kind.DATE,
            spread_bp=Kind.BASIS_POINTS,
        ),
        _table(
            "ratings",
            "firm_id agency date",
            "firm_id agency date rating",
            firm_id=Kind.ID,
            agency=Kind.TEXT,
            date=Kind.DATE,
            rating=Kind.TEXT,
        ),
        _table(
            "defaults",
            "firm_id date",
            "firm_id date",
            firm_id=Kind.ID,
            date=Kind.DATE,
            kind=Kind.TEXT,
            cured_on=Kind.DATE,
        ),
        _table(
            "exposures",
            "exposure_id date",
            "exposure_id date firm_id amount",
            exposure_id=Kind.ID,
            date=Kind.DATE,
            firm_id=Kind.ID,
            amount=Kind.MONEY,
            lgd_pct=Kind.PERCENT,
            maturity_date=Kind.DATE,
            origination_date=Kind.DATE,
            interest_rate_pct=Kind.PERCENT,
            currency=Kind.TEXT,
            portfolio=Kind.TEXT,
            days_past_due=Kind.COUNT,
            stage=Kind.COUNT,
            origination_pd_pct=Kind.PERCENT,
            repayment=Kind.TEXT,
            undrawn_amount=Kind.MONEY,
            ccf_pct=Kind.PERCENT,
            collateral_value=Kind.MONEY,
        ),
        _table(
            "overrides",
            "firm_id date",
            "firm_id date pd_pct reason",
            firm_id=Kind.ID,
            date=Kind.DATE,
            pd_pct=Kind.PERCENT,
            reason=Kind.TEXT,
            expires_on=Kind.DATE,
            approved_by=Kind.TEXT,
        ),
        _table(
            "fx_rates",
            "currency date",
            "currency date per_usd",
            currency=Kind.TEXT,
            date=Kind.DATE,
            per_usd=Kind.PRICE,
        ),
        _table(
            "default_rates",
            "agency rating horizon_years",
            "agency rating default_rate_pct",
            agency=Kind.TEXT,
            rating=Kind.TEXT,
            horizon_years=Kind.YEARS,
            default_rate_pct=Kind.PERCENT,
        ),
        _table(
            "rating_scales",
            "agency rating",
            "agency rating rank",
            agency=Kind.TEXT,
            rating=Kind.TEXT,
            rank=Kind.COUNT,
            is_default=Kind.FLAG,
        ),
        _table("aliases", "alias", "alias firm_id", alias=Kind.ID, firm_id=Kind.ID),
    )
}

FIGURES = {
    "prices": _table(
        "price_figures",
        "firm_id date figure",
        "firm_id date figure value",
        firm_id=Kind.ID,
        date=Kind.DATE,
        figure=Kind.TEXT,
        value=Kind.RATIO,
        currency=Kind.TEXT,
    ),
    "statements": _table(
        "statement_figures",
        "firm_id period_end available_on figure",
        "firm_id period_end figure value",
        firm_id=Kind.ID,
        period_end=Kind.DATE,
        available_on=Kind.DATE,
        figure=Kind.TEXT,
        value=Kind.RATIO,
    ),
}
"""Where the `figures` of a table are kept when they come without its main column."""
STORED = TABLES | {table.name: table for table in FIGURES.values()}
