"""The inputs behind a firm-day, each with its file and line."""

import datetime as dt
from itertools import groupby

from duckdb import DuckDBPyConnection

from edp_warehouse.database.records import Record, records
from edp_warehouse.terminal.number_text import amount, decimal, percent
from edp_warehouse.terminal.text_table import text_table

_STATEMENT_ITEMS = (
    "total_liabilities",
    "current_liabilities",
    "short_term_debt",
    "other_current_liabilities",
    "long_term_bonds",
    "other_long_term_liabilities",
    "debt_due_next",
    "total_assets",
    "cash",
    "net_income",
)
# Of each bond or agency only the latest row counts.
_LINES = """
    select * from marts.input_lines
    where input = ? and owner = ? and date between coalesce(?, date '-infinity') and ?
    qualify date = max(date) over (partition by item) or input = 'splits'
    order by file, line
"""


class _Sources:
    def __init__(self, marts: DuckDBPyConnection, firm_id: str) -> None:
        self._marts, self._firm_id = marts, firm_id

    def rows(
        self, table: str, first: dt.date | None, last: dt.date | None, owner: str | None = None
    ) -> list[Record]:
        return records(self._marts, _LINES, [table, self._firm_id if owner is None else owner, first, last])

    def on(self, table: str, date: dt.date | None, owner: str | None = None) -> str:
        return _places(self.rows(table, date, date, owner))


def _places(rows: list[Record]) -> str:
    places = []
    for file, group in groupby(rows, key=lambda row: row["file"]):
        lines = list(dict.fromkeys(row["line"] for row in group))
        is_run = len(lines) > 2 and None not in lines and lines[-1] - lines[0] == len(lines) - 1
        numbers = f"{lines[0]}-{lines[-1]}" if is_run else ", ".join(str(line) for line in lines if line)
        places.append(f"{file}, line{'s' * (len(lines) > 1)} {numbers}" if numbers else file)
    return "; ".join(places)


def market_inputs(marts: DuckDBPyConnection, day: Record, settings: Record) -> str:
    sources, date = _Sources(marts, day["firm_id"]), day["date"]
    price_line = sources.on("prices", date)
    estimate = price_line if day["vol_source"] == "supplied" else f"{day['n_returns']} returns"
    table = [
        ["close", amount(day["close"]), price_line],
        [
            "shares",
            amount(day["shares_outstanding"]),
            sources.on("shares", day["shares_known_on"]) or price_line,
        ],
        [
            "market cap",
            amount(day["market_cap"]),
            price_line if day["market_cap_source"] == "supplied" else "close x shares",
        ],
        ["equity volatility", percent(day["equity_vol"]), f"{day['vol_source']}, from {estimate}"],
        ["equity drift", percent(day["equity_drift"]), ""],
        ["dividend yield", percent(day["dividend_yield"]), price_line],
        [
            "dividends a year",
            amount(day["dividends"]),
            "adj_close against close" if day["dividend_yield"] is None else "yield x market cap",
        ],
        [
            "risk-free rate",
            percent(day["risk_free_rate"]),
            f"curve of {day['curve_date']}: {sources.on('yield_curve', day['curve_date'], day['currency'] or '')}"
            if day["curve_date"]
            else "the price row, or else rates.flat_pct",
        ],
    ]
    spread = f"{1e4 * day['bond_spread']:,.1f} bp" if day["bond_spread"] is not None else ""
    if day["spread_source"] == "issuer":
        table.append(["spread", spread, sources.on("spreads", day["spread_date"])])
    else:
        quotes = sources.rows("bond_quotes", date - dt.timedelta(settings["bonds"]["max_age_days"]), date)
        table.append(["spread", spread, f"{day['n_bonds']} eligible of the bonds in {_places(quotes)}"])
        table.append(["bond price", decimal(day["bond_price"]), "the same bonds"])
    table += [
        [f"split on {row['date']}", row["item"], _places([row])] for row in sources.rows("splits", None, date)
    ]
    ratings = "select rating from marts.agency_ratings where firm_id = ? and agency = ? and date = ?"
    for row in sources.rows("ratings", None, date):
        [action] = records(marts, ratings, [day["firm_id"], row["item"], row["date"]])
        table.append([f"{row['item']}, since {row['date']}", action["rating"], _places([row])])
    known = [row for row in table if row[1]]
    return "Inputs\n" + text_table(["input", "value", "from"], known, (1,)) if known else ""


def statement_in_force(marts: DuckDBPyConnection, day: Record) -> str:
    if day["statement_period_end"] is None:
        return "No statement is available by this date."
    place = _Sources(marts, day["firm_id"]).on("statements", day["statement_available_on"])
    heading = (
        f"Statement in force: period to {day['statement_period_end']}, "
        f"available on {day['statement_available_on']} ({place})\n"
    )
    table = [[item, amount(day[item])] for item in _STATEMENT_ITEMS if day.get(item) is not None]
    is_held = day.get("income_period_end") not in (None, day["statement_period_end"])
    held = (
        f"\nnet_income is that of the year to {day.get('income_period_end')} (statements.hold_income)."
        * is_held
    )
    return heading + text_table(["item", day["currency"] or "amount"], table, (1,)) + held
