"""The public interface, one name a line. `make interface` adds today's new names to the released list."""

import inspect
import sys
from pathlib import Path

import click
import duckdb

import edp_udfs
import edp_warehouse
from edp_ingest.spec.options import FileMapping
from edp_ingest.spec.tables import TABLES
from edp_warehouse.cli import cli
from edp_warehouse.settings.schema import Settings, leaves

RELEASED = Path(__file__).parents[1] / "released_interface.txt"


def released_names():
    return set(RELEASED.read_text(encoding="utf-8").splitlines())


def present_names(marts):
    return {*_commands(), *_settings(), *_python_names(), *_functions(), *_inputs(), *_columns(marts)}


def _commands():
    for name, command in {"edp": cli, **{f"edp {name}": one for name, one in cli.commands.items()}}.items():
        yield f"command {name}"
        for parameter in command.params:
            for flag in parameter.opts if isinstance(parameter, click.Option) else ():
                yield f"flag {name} {flag}"
                yield from (
                    f"flag {name} {flag} {choice}" for choice in getattr(parameter.type, "choices", ())
                )


def _settings():
    yield from (f"setting {key}" for key, _, _ in leaves(Settings()))
    yield from (f"setting ingest.files.{key}" for key in FileMapping.model_fields)


def _python_names():
    for package in (edp_udfs, edp_warehouse):
        for name in package.__all__:
            yield f"python {package.__name__}.{name}"
            if inspect.isfunction(function := getattr(package, name)):
                for place, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
                    by_place = f" at {place}" if parameter.kind < parameter.VAR_POSITIONAL else ""
                    yield f"python {package.__name__}.{name} takes {parameter.name}{by_place}"


def _functions():
    listing = "select function_name, parameter_types, return_type from duckdb_functions()"
    with duckdb.connect() as connection:
        connection.execute(f"create table built_in as {listing}")
        edp_udfs.register(connection)
        for name, parameters, result in connection.sql(f"{listing} except from built_in").fetchall():
            call, kind = f"function {name}({', '.join(parameters)})", duckdb.sqltype(result)
            # Field by field, so that a struct may gain one.
            if kind.id == "struct":
                yield from (f"{call}.{field} {field_type}" for field, field_type in kind.children)
            else:
                yield f"{call} {kind}"


def _inputs():
    yield from (f"input {table.name}.{column}" for table in TABLES.values() for column in table.input_columns)


def _columns(marts):
    listing = "select table_name, column_name, data_type from duckdb_columns() where schema_name = 'marts'"
    yield from (f"column {table}.{column} {kind}" for table, column, kind in marts.sql(listing).fetchall())


if __name__ == "__main__":
    with edp_warehouse.connect(sys.argv[1]) as built:
        names = released_names() | present_names(built)
    RELEASED.write_text("".join(f"{name}\n" for name in sorted(names)), encoding="utf-8")
