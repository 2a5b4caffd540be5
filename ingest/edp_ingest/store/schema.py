"""The store's tables.

`loaded` keeps every row of every file, so that forgetting a file uncovers what it had replaced.
"""

from edp_ingest.spec.tables import STORED

RANK = "precedence desc, load_order desc, line desc"
"""Orders the rows of one key, the winner first."""

_ROW_BOOKKEEPING = {
    "file_id": "integer",
    "line": "bigint",
    "precedence": "tinyint",
    "load_order": "integer",
    "is_current": "boolean",
}
# These are mostly empty or constant. A stretch of one value takes no room uncompressed,
# and trying to compress them took a third of a large load.
_SELDOM_VARYING = {
    *("shares_outstanding", "market_cap"),
    *(
        "equity_vol_pct",
        "equity_drift_pct",
        "dividend_yield_pct",
        "risk_free_rate_pct",
        "split_adjusted_through",
    ),
    *(
        "is_dividend_adjusted",
        "adj_close_lacks_dividends",
        "file_id",
        "precedence",
        "load_order",
        "is_current",
    ),
}

PACKED = {("prices", "currency")}
"""Short codes that are stored as numbers: a column of text adds a tenth to a large load, even when it is empty."""

_BOOKKEEPING = """
create schema meta;
create schema loaded;
create schema raw;
create table meta.format (version integer not null);
create table meta.counters as select 0 as last_file_id;
create table loaded.files (
    file_id integer not null,
    path varchar not null,
    name varchar not null,
    loaded_at timestamp not null,
    read_as varchar not null,
    content_hash varchar not null,
    options_hash varchar not null,
    given_firm varchar,
    is_earlier_version boolean not null,
    readers_revision integer
);
create table loaded.findings (
    severity varchar not null,
    kind varchar not null,
    firm_id varchar,
    date date,
    file_id integer not null,
    line bigint,
    message varchar not null,
    code varchar,
    "values" json
);
create table loaded.firm_ids (alias varchar not null, firm_id varchar not null);
"""


def packed(text: str) -> str:
    """SQL for the bytes of a text as one number. What is too long for that is no code."""
    return f"try_cast('0x' || hex({text}) as ubigint)"


def unpacked(number: str) -> str:
    return f"decode(unhex(hex({number})))"


def table_statements() -> list[str]:
    """What creates an empty store of the current format, but for its views."""
    statements = [_BOOKKEEPING]
    for table in STORED.values():
        types = {name: kind.sql_type for name, kind in table.columns.items()}
        types |= {name: "ubigint" for name in types if (table.name, name) in PACKED}
        if table.has_firm:
            types["written_id"] = "varchar"  # the file's own id, where an alias changed it
        plain = _SELDOM_VARYING | {name for owner, name in PACKED if owner == table.name}
        columns = [
            f"{name} {sql_type}{' using compression uncompressed' if name in plain else ''}"
            for name, sql_type in (types | _ROW_BOOKKEEPING).items()
        ]
        statements.append(f"create table loaded.{table.name} ({', '.join(columns)})")
    return statements
