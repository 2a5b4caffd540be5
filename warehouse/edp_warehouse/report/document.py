"""Assemble the one HTML file: markup, styles, scripts and data."""

import base64
import hashlib
from functools import cache
from importlib.metadata import distribution, version
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from edp_warehouse.database.records import Record
from edp_warehouse.report import wording
from edp_warehouse.report.catalogue import Catalogue
from edp_warehouse.report.firm_pages import full_pages, overview_pages
from edp_warehouse.report.first_screen import first_screen
from edp_warehouse.report.loan_tables import loan_tables
from edp_warehouse.report.market_tables import MOST_FIRMS, market_tables
from edp_warehouse.report.model_tables import model_tables
from edp_warehouse.report.packing import PROBABILITY_FLOOR, packed
from edp_warehouse.report.peers import FEWEST_PEERS
from edp_warehouse.report.source import Source, rating_scale
from edp_warehouse.report.validation import validation_tables

_FOLDER = Path(__file__).parent
_ALERTS_WITH_PAGES = 40
_STYLES = ("page", "tables", "print")
# Joined into one module, since an inline script cannot import. Each may use the names of those before it.
_SCRIPTS = (
    "words",
    "format",
    "data",
    "dom",
    "chart_parts",
    "figures",
    "firm_table",
    "market_charts",
    "quality_charts",
    "calibration_charts",
    "loan_book",
    "loan_tables",
    "firm_timeline",
    "pd_charts",
    "firm_charts",
    "outlook_charts",
    "firm_drivers",
    "firm_peers",
    "firm_page",
    "paper",
    "main",
)


def overview_document(source: Source) -> str:
    screen = first_screen(source)
    loans = loan_tables(source)
    # The few movers and the worst news come first, so that a long watchlist cannot crowd them out.
    named = screen["movers"] + screen["alerts"][:_ALERTS_WITH_PAGES] + screen["watchlist"]
    wanted = [row["firm_id"] for row in named]
    return _render(
        "overview.html",
        source,
        pages=overview_pages(source, wanted),
        overview_data=packed(market_tables(source) | model_tables(source) | loans),
        has_loans=bool(loans["risk"]["portfolio"]),
        validation=validation_tables(source),
        most_firms=MOST_FIRMS,
        **screen,
    )


def firms_document(source: Source, firms: list[Record]) -> str:
    pages = full_pages(source, [firm["firm_id"] for firm in firms])
    return _render("firms.html", source, pages=pages, firms=firms)


@cache
def _environment(language: str) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    words = Catalogue(language)
    environment.globals |= {"_": words.text, "language": language, "catalogue": words.entries}
    environment.filters |= wording.FILTERS | {
        "address": lambda firm_id: f"#firm={quote(firm_id, safe='')}",
        "in_words": words.in_words,
        "all_said": words.all_said,
        "said": words.said,
        "money_unit": words.money_unit,
    }
    return environment


def _render(template: str, source: Source, **content: object) -> str:
    environment = _environment(source.words.language)
    library, application = _plotly_script(), application_script()
    return environment.get_template(template).render(
        build=source.build,
        settings=source.settings,
        facts=_script_facts(source),
        is_synthetic=source.is_synthetic,
        has_prices=source.has_prices,
        versions={name: version(name) for name in ("edp-warehouse", "duckdb", "plotly")},
        policy=_content_security_policy(library, application),
        styles=_joined("styles", _STYLES, ".css"),
        library=library,
        application=application,
        **content,
    )


def _script_facts(source: Source) -> dict[str, object]:
    scale = rating_scale()
    years = source.settings["horizon_years"]
    return {
        "as_of": str(source.build["as_of_date"]),
        "split_date": str(source.build["split_date"]),
        "horizon": str(source.words.text("{years}-year", years=f"{years:.3g}")),
        "horizon_years": years,
        "model": source.model,
        "model_name": source.words.model_name(source.model),
        "models": source.models,
        "agency": source.build["agency"],
        "warning_edp": source.settings["evaluation.warning_edp"],
        "high_pd": source.settings.get("watchlist.high_pd", source.settings["evaluation.warning_edp"]),
        "apply_period": source.settings["calibration.apply_period"],
        "has_prices": source.has_prices,
        "has_named_peers": bool(source.peer_ids),
        "fewest_peers": FEWEST_PEERS,
        "probability_floor": PROBABILITY_FLOOR,
        "notches": [notch["sp_rating"] for notch in scale],
        "grades": list(dict.fromkeys(notch["grade_rating"] for notch in scale)),
        "classes": list(dict.fromkeys(notch["class_rating"] for notch in scale)),
    }


def application_script() -> str:
    return _joined("scripts", _SCRIPTS, ".js")


def _plotly_script() -> str:
    # Found without importing plotly, which would take longer than reading it.
    path = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Path(str(path)).read_text(encoding="utf-8")


def _joined(folder: str, names: tuple[str, ...], suffix: str) -> str:
    return "\n".join((_FOLDER / folder / f"{name}{suffix}").read_text(encoding="utf-8") for name in names)


def _content_security_policy(*scripts: str) -> str:
    """No request of any kind, and no script but these. Plotly sets styles inline."""
    digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts)
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; img-src data:; "
        "base-uri 'none'; form-action 'none'"
    )
