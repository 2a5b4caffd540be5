"""Settings as one typed DuckDB value, which the dbt macro `setting` reads.

They reach SQL as a bound parameter and never pass through Jinja, so users' text stays text and a change
of settings costs dbt no new parse.
"""

import datetime as dt
import json
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from edp_ingest.store.opening import FORMAT_VERSION
from edp_warehouse.project import LINES, pd_inputs
from edp_warehouse.settings.reference import read_reference
from edp_warehouse.settings.schema import Settings, leaves
from edp_warehouse.version import __version__

_SQL_TYPES = {bool: "boolean", int: "integer", float: "double", str: "varchar", dt.date: "date"}
_NOT_FOR_SQL = ("ingest", "fetch", "engine")
# Stored rows are recomputed when a setting of their layer changes, and only then.
_PANEL_SETTINGS = {"horizon_years", "prices", "volatility", "statements", "rates", "bonds"}
_MODEL_SETTINGS = {"models", "horizon_years", "volatility", "rates", "structural"}
_SCORER_SETTINGS = {"pd": {"floor"}, "structural": {"dividend_yield", "distribution", "degrees_of_freedom"}}


def set_settings_statement(
    settings: Settings, is_union: bool = False, close_date: str | None = None
) -> tuple[str, list[str]]:
    """The statement, with its parameters, that puts the settings in the session variable `settings`."""
    typed: dict[str, tuple[Any, Any]] = {
        key: (_sql_type(field.annotation), value)
        for key, field, value in leaves(settings)
        if not key.startswith(_NOT_FOR_SQL)
    }
    typed |= {
        "build.product_version": ("varchar", __version__),
        "engine.batch_rows": ("integer", settings.engine.batch_rows),
        "build.is_union": ("boolean", is_union),
        "build.close_date": ("date", close_date),
        "build.format_version": ("integer", FORMAT_VERSION),
        "build.all_settings": ("varchar", settings.model_dump_json(exclude=set(_NOT_FOR_SQL))),
        "build.panel_settings": ("varchar", settings.model_dump_json(include=_PANEL_SETTINGS)),
        "build.model_settings": ("varchar", settings.model_dump_json(include=_MODEL_SETTINGS)),
        "build.scorer_settings": ("varchar", settings.model_dump_json(include=_SCORER_SETTINGS)),
        **_reference_model(settings),
    }
    values = json.dumps({key: value for key, (_, value) in typed.items()}, default=str)
    types = json.dumps({key: sql_type for key, (sql_type, _) in typed.items()})
    return f"set variable settings = from_json_strict(?, '{types}')", [values]


def _reference_model(settings: Settings) -> dict[str, tuple[Any, Any]]:
    model = read_reference(settings.pd.reference)
    span = {"from_month": "integer", "to_month": "integer", "intercept": "double", "slope": "double"}
    name = Path(settings.pd.reference).name if settings.pd.reference else "shipped"
    return {
        "reference.name": ("varchar", f"{name} {model.digest()}"),
        # As text: every use of a setting copies them all, and these would be most of the values.
        **{
            f"reference.{line}": ("varchar", json.dumps(getattr(model, line).terms(list(pd_inputs(line)))))
            for line in LINES
        },
        "reference.spans": ([span], model.term_structure.model_dump()["spans"]),
        "reference.months_observed": ("integer", model.term_structure.months_observed),
    }


def _sql_type(annotation: Any) -> str:
    if annotation in _SQL_TYPES:
        return _SQL_TYPES[annotation]
    if get_origin(annotation) is Literal:
        return "varchar"
    # An optional or annotated type is its first argument.
    inner = _sql_type(get_args(annotation)[0])
    return f"{inner}[]" if get_origin(annotation) is list else inner
