"""Changed copies of a warehouse, and reading a report as a browser shows it."""

import duckdb

from edp_warehouse.database.sql_text import literal
from edp_warehouse.report.catalogue import Catalogue
from edp_warehouse.report.writing import write_report
from edp_warehouse.workspace import Workspace

model_name = Catalogue("en").model_name


def changed_copy(built, folder, firm_ids, *statements):
    """A workspace whose marts hold only these firms, after the statements have run on them."""
    folder.mkdir(exist_ok=True)
    with duckdb.connect(folder / "warehouse.duckdb") as copy:
        copy.execute(f"attach {literal(built / 'warehouse.duckdb')} as built (read_only)")
        copy.execute("create schema marts; use warehouse.marts")
        tables = """
            select table_name, bool_or(column_name = 'firm_id') from duckdb_columns()
            where database_name = 'built' and schema_name = 'marts' group by all
        """
        for table, has_firms in copy.sql(tables).fetchall():
            kept = f"firm_id in ({', '.join(map(literal, firm_ids))})" if has_firms else "true"
            copy.execute(f"create table {table} as from built.marts.{table} where {kept}")
        for statement in statements:
            copy.execute(statement)
    return folder


def in_every_mart(marts, column, statement):
    """The statement once for each mart with the column, its name in the place of `{}`."""
    query = "select table_name from duckdb_columns() where schema_name = 'marts' and column_name = ?"
    return [statement.replace("{}", table, 1) for (table,) in marts.execute(query, [column]).fetchall()]


def report_of(folder, output, *firm_ids):
    return write_report(Workspace(folder), firm_ids, output)


def draw_everything(page):
    """Have the page draw all its figures, as it does for print. Returns each one's state by name."""
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    return page.locator("figure:visible").evaluate_all(
        "figures => Object.fromEntries(figures.map(figure => [figure.dataset.chart, figure.dataset.state]))"
    )


def chart(page, name):
    """The figure, scrolled to as a reader would and drawn."""
    figure = page.locator(f"figure[data-chart={name}]:visible").first
    figure.scroll_into_view_if_needed()
    page.wait_for_selector(f"figure[data-chart={name}][data-state]:visible")
    return figure


def traces(page, name):
    return chart(page, name).locator(".plot").evaluate("plot => plot.data")


def table_text(table):
    return table.locator("tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
    )


def first_lines(table):
    """Like `table_text`, without the small print under a cell's own text."""
    return table.locator("tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.firstChild?.textContent ?? ''))"
    )


def model_rows(table):
    """The rows of a table of models, each starting with the model's id."""
    ids = [
        about.partition(" · ")[0]
        for about in table.locator("th.model small:first-of-type").all_text_contents()
    ]
    return [[model, *row[1:]] for model, row in zip(ids, table_text(table), strict=True)]


def go_to_firm(page, firm_id):
    page.evaluate("id => { location.hash = `firm=${encodeURIComponent(id)}` }", firm_id)
    page.locator(".firm-page:visible .title", has_text=firm_id).wait_for()
    return page.locator(".firm-page:visible")
