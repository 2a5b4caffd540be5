"""Running an analyst's SQL on a connection that can change nothing."""

import re
import tempfile

import duckdb

from edp_warehouse.database.connection import attach_warehouse, register_functions, why_not_readable
from edp_warehouse.database.file_state import FileState, offline_connection
from edp_warehouse.database.sql_text import literal
from edp_warehouse.errors import EdpError, UsageError
from edp_warehouse.query.guard import check_statements, without_semicolon
from edp_warehouse.query.output import Output
from edp_warehouse.workspace import Workspace

# An extension could reach the network or write files, and so could several settings.
_RESTRICTIONS = """
    set autoload_known_extensions = false;
    set allow_persistent_secrets = false;
    set python_enable_replacements = false;
    set lock_configuration = true;
"""


def run_query(workspace: Workspace, sql: str, output: Output) -> None:
    has_warehouse = workspace.warehouse.exists()
    with tempfile.TemporaryDirectory(prefix="edp-sql-") as spill, offline_connection() as connection:
        connection.execute(f"set temp_directory = {literal(spill)}")
        if has_warehouse:
            attach_warehouse(connection, workspace)
        register_functions(connection)
        connection.execute(_RESTRICTIONS)
        statements = _parse(connection, sql)
        try:
            output.write(_result(connection, statements))
        except (duckdb.Error, EdpError) as error:
            # From here on DuckDB counts the lines of a statement that wraps the user's.
            message = re.sub(r"(?m)^LINE \d+:", lambda match: " " * len(match[0]), str(error))
            if not has_warehouse and "Table with name" in message:
                message = f"{message.splitlines()[0]}\n{why_not_readable(workspace, FileState.ABSENT)}"
            raise EdpError(message) from None


def _parse(connection: duckdb.DuckDBPyConnection, sql: str) -> list[duckdb.Statement]:
    try:
        statements = connection.extract_statements(sql)
    except duckdb.Error as error:
        raise EdpError(str(error)) from None
    if not statements:
        raise UsageError("The query is empty.")
    check_statements(statements)
    return statements


def _result(
    connection: duckdb.DuckDBPyConnection, statements: list[duckdb.Statement]
) -> duckdb.DuckDBPyRelation:
    *preparations, query = statements
    for statement in preparations:
        connection.execute(statement)
    if query.type != duckdb.StatementType.EXPLAIN:
        return connection.sql(without_semicolon(query.query))
    plan = "\n".join(text for _, text in connection.execute(query).fetchall())
    return connection.sql(f"select unnest(string_split({literal(plan.strip())}, chr(10))) as plan")
