"""The `raw` views, which show the one current row of each key."""

from edp_ingest.spec.tables import FIGURES, STORED, TABLES, Table
from edp_ingest.store.counted import finding_columns
from edp_ingest.store.outdated import outdated_findings
from edp_ingest.store.schema import RANK, unpacked

_EVERY_ID = " union all ".join(
    f"select firm_id, min(file_id) as file_id from loaded.{name} group by firm_id"
    for name, table in STORED.items()
    if table.has_firm
)
SIMILAR_IDS = f"""
    select {finding_columns("similar_ids", firm_id="firm_id", line="null", ids="array_to_string(ids, ' and ')")}
    from (
        select firm_id, min(file_id) as file_id, list_sort(list(firm_id) over alike) as ids
        from ({_EVERY_ID}) where firm_id is not null group by firm_id
        window alike as (partition by lower(rtrim(firm_id, '.')))
    )
    where len(ids) > 1"""


def view_statements() -> list[str]:
    """What creates or renews the `raw` views. None names a catalog, so the store attaches under any name."""
    queries = {name: _current_rows(table) for name, table in TABLES.items()}
    queries |= {name: _merged_lists(TABLES[name]) for name in ("firms", "bonds")}
    queries["prices"] = _completed_prices(TABLES["prices"])
    queries["statements"] = _completed_statements(TABLES["statements"])
    queries["files"] = "select file_id, path, name, loaded_at, read_as, content_hash from loaded.files"
    queries["findings"] = _findings()
    return [f"create or replace view raw.{name} as {query}" for name, query in queries.items()]


def _current_rows(table: Table) -> str:
    return f"select {', '.join(table.columns)}, file_id, line from loaded.{table.name} where is_current"


def _best(column: str, condition: str = "true") -> str:
    return f"first({column} order by {RANK}) filter (where {condition}) as {column}"


def _merged_lists(table: Table) -> str:
    """Lists of firms or bonds complete each other: each column takes the best value that any gives."""
    columns = {column: _best(column, f"{column} is not null") for column in table.values}
    if "attributes" in columns:
        columns["attributes"] = f"""cast(list_reduce(
            list(coalesce(attributes, '{{}}') order by {RANK}),
            lambda better, worse: json_merge_patch(worse, better)
        ) as json) as attributes"""
    return f"""
        select {table.key[0]}, {", ".join(columns.values())}, {_best("file_id")}, {_best("line")}
        from loaded.{table.name} group by {table.key[0]}"""


def _completed_prices(table: Table) -> str:
    """Each row with the figures that came apart from it; the later load wins. A market cap makes a row by itself."""
    figures = ", ".join(
        f"max(value) filter (where figure = '{name}') as {name}, "
        f"max(load_order) filter (where figure = '{name}') as {name}_order"
        for name in table.figures
    )
    completed = {name: f"own.{name}" for name in (*table.columns, "file_id", "line")}
    # The currency goes with the market cap, which is all that it converts.
    for name, figure in (*zip(table.figures, table.figures, strict=True), ("currency", "market_cap")):
        is_apart = f"own.{figure} is null or apart.{figure}_order > own.load_order"
        completed[name] = (
            f"if(apart.{figure} is not null and ({is_apart}), apart.{name}, own.{name}) as {name}"
        )
    return f"""
        with apart as not materialized (
            select
                firm_id, date, {figures}, false as is_dividend_adjusted,
                max(currency) filter (where figure = 'market_cap') as currency,
                max(file_id) filter (where figure = 'market_cap') as file_id,
                max(line) filter (where figure = 'market_cap') as line
            from loaded.price_figures where is_current group by firm_id, date
        ),
        own as not materialized (
            select * replace ({unpacked("currency")} as currency) from loaded.prices where is_current
        )
        select {", ".join(completed.values())} from own left join apart using (firm_id, date)
        union all by name
        select firm_id, date, {", ".join(table.figures)}, is_dividend_adjusted, currency, file_id, line
        from apart anti join own using (firm_id, date) where market_cap is not null"""


def _completed_statements(table: Table) -> str:
    """Figures from another sheet fill a statement's gaps, unless they became known after it."""
    filled = ", ".join(
        f"coalesce(own.{name}, arg_max(value, apart.load_order) filter (where figure = '{name}')) as {name}"
        if name in table.figures
        else f"own.{name}"
        for name in (*table.columns, "file_id", "line")
    )
    own = ", ".join(f"own.{name}" for name in (*table.columns, "file_id", "line"))
    return f"""
        select {filled} from ({_merged_statements(table)}) as own
        left join (from loaded.statement_figures where is_current) as apart
            on own.firm_id = apart.firm_id and own.period_end = apart.period_end
            and not coalesce(apart.available_on > own.available_on, false)
        group by {own}"""


def _merged_statements(table: Table) -> str:
    """Another kind of source fills a statement's gaps, if its total shows it to be the same balance sheet."""
    key = ", ".join(table.key)
    # A share count and its dates must come from one row.
    columns = [
        _best(column, f"{'shares_outstanding' if column.startswith('shares_') else column} is not null")
        for column in table.values
    ]
    return f"""
        with usable as (
            select * from loaded.statements
            window same_key as (partition by {key} order by {RANK})
            qualify is_current or (
                precedence <> first(precedence) over same_key
                and precedence is distinct from lag(precedence) over same_key
                and abs(total_liabilities - first(total_liabilities) over same_key)
                    <= 0.001 * abs(total_liabilities)
            )
        )
        select {key}, {", ".join(columns)}, {_best("file_id")}, {_best("line")}
        from usable group by {key}"""


def _findings() -> str:
    overridden = [
        f"""select {finding_columns("superseded_rows", count="count(*)", table=f"'{name}'")}
        from loaded.{name} where not is_current group by file_id"""
        for name in STORED
        if name not in ("firms", "bonds", "aliases")
    ]
    stored = """
        select
            severity, kind, coalesce(ids.firm_id, found.firm_id) as firm_id, date, file_id, line, message,
            code, "values"
        from loaded.findings as found left join loaded.firm_ids as ids on found.firm_id = ids.alias"""
    return " union all ".join(
        [stored, *overridden, *map(_unused_figures, FIGURES), outdated_findings(), SIMILAR_IDS]
    )


def _unused_figures(name: str) -> str:
    day = TABLES[name].key[1]
    columns = finding_columns("figures_without_a_row", count="count(*)", table=f"'{name}'", column=f"'{day}'")
    return f"""
        select {columns}
        from loaded.{FIGURES[name].name} anti join raw.{name} using (firm_id, {day})
        where is_current group by file_id"""
