"""The lists of settings and of tables in the manual, written from the code. `make docs` runs this."""

import itertools
import json
from collections.abc import Iterable, Iterator
from typing import Any, Literal, get_args, get_origin

import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from edp_ingest.spec.options import FileMapping, ReadingOptions
from edp_warehouse.settings.loan_sections import Scenario
from edp_warehouse.settings.schema import Settings, leaves
from tests.support.product import ROOT

MARK = "<!-- `make docs` writes the rest of this page from the code. -->\n"
BOUNDS = {"gt": "> {}", "ge": "≥ {}", "lt": "< {}", "le": "≤ {}"}
MART_FOLDERS = {
    "credit": "Probabilities and ratings",
    "loans": "The loan book",
    "operations": "History, closes and findings",
    "core": "The inputs as they were known",
    "options": "The option models",
    "studies": "The studies",
}


def renewed_pages() -> dict[str, str]:
    """By its path, each page as it should be: its own opening, then what is generated."""
    lists = {"docs/settings.md": _settings(), "docs/tables.md": _marts()}
    return {
        path: (ROOT / path).read_text(encoding="utf-8").partition(MARK)[0] + MARK + "".join(tables)
        for path, tables in lists.items()
    }


def _table(heading: str, header: list[str], rows: Iterable[list[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |\n" for row in (header, *rows)]
    return f"\n## {heading}\n\n{lines[0]}{'|---' * len(header)}|\n{''.join(lines[1:])}"


def _settings() -> Iterator[str]:
    def inside(
        prefix: str, model: type[BaseModel], but: Iterable[str] = ()
    ) -> list[tuple[str, FieldInfo, Any]]:
        fields = model.model_fields.items()
        return [(f"{prefix}.{name}", field, field.default) for name, field in fields if name not in but]

    sections: dict[str, list[list[str]]] = {}
    nested = inside("scenarios.NAME", Scenario) + inside(
        "ingest.files", FileMapping, ReadingOptions.model_fields
    )
    for key, field, default in itertools.chain(leaves(Settings()), nested):
        assert field.description, f"the setting {key} needs a description"
        shown = "required" if field.is_required() else _shown(default)
        row = [f"`{key}`", shown, _allowed(field), field.description]
        sections.setdefault(key.rpartition(".")[0] or "General", []).append(row)
    for name in sorted(sections):
        yield _table(name, ["Key", "Default", "Allowed", "Meaning"], sections[name])


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    if isinstance(value, str):
        return value
    return "" if value in (None, {}) else json.dumps(value).removesuffix(".0")


def _allowed(field: FieldInfo) -> str:
    for kind in (field.annotation, *get_args(field.annotation)):
        if get_origin(kind) is Literal:
            return _shown(list(get_args(kind)))
    return ", ".join(
        words.format(_shown(getattr(limit, bound)))
        for bound, words in BOUNDS.items()
        for limit in field.metadata
        if hasattr(limit, bound)
    )


def _marts() -> Iterator[str]:
    folders: dict[str, list[list[str]]] = {folder: [] for folder in MART_FOLDERS}
    models = ROOT / "dbt_project" / "models"
    for path in models.glob("*/marts/**/*.yml"):
        for mart in yaml.load(path.read_bytes(), yaml.CSafeLoader).get("models", []):
            row = [f"`{mart['name']}`", " ".join(mart["description"].split())]
            folders[path.relative_to(models).parts[0]].append(row)
    for folder, heading in MART_FOLDERS.items():
        yield _table(heading, ["Table", "Holds"], sorted(folders[folder]))


if __name__ == "__main__":
    for page, text in renewed_pages().items():
        (ROOT / page).write_text(text, encoding="utf-8")
