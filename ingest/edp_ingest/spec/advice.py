"""Mappings that the user can paste into edp.toml."""

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

_MOST_SHOWN = 10


@dataclass(frozen=True)
class Advice:
    file_name: str
    sheet: str | None
    settings: dict[str, Any]
    labels: list[str]
    """Headers by which files like this one can be told from the others."""
    reasons: list[str]
    """The grounds for each guess, and what is left for the user to say."""


def pasteable(advice: list[Advice]) -> str:
    """TOML with one mapping for each file, or for each set of like files."""
    if not advice:
        return ""
    groups: dict[str, list[Advice]] = defaultdict(list)
    for each in advice:
        groups[json.dumps(_for_like_files(each) if each.labels else vars(each))].append(each)
    mappings = [
        (
            _for_like_files(first)
            if rest
            else {"pattern": first.file_name, "sheet": first.sheet, **first.settings},
            first.reasons,
        )
        for first, *rest in groups.values()
    ]
    more = f", for the first {_MOST_SHOWN} kinds of file" if len(mappings) > _MOST_SHOWN else ""
    heading = (
        f"This is a guess{more}. Check the columns and their units, then add it to edp.toml in the workspace:"
    )
    return "\n\n".join([heading, *(_entry(*each) for each in mappings[:_MOST_SHOWN])]) + "\n"


def _for_like_files(advice: Advice) -> dict[str, Any]:
    settings = dict(advice.settings)
    constants = dict(settings.pop("constants", {}))
    from_name = constants.pop("firm_id", None) is not None
    pattern = f"*{PurePosixPath(advice.file_name).suffix}"
    return {
        "pattern": pattern,
        "having": advice.labels,
        **settings,
        "constants": constants,
        "firm_from_name": from_name,
    }


def _entry(mapping: dict[str, Any], reasons: list[str]) -> str:
    settings = (f"{key} = {_toml(value)}" for key, value in mapping.items() if value)
    return "\n".join(["[[ingest.files]]", *(f"# {reason}" for reason in reasons), *settings])


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)  # whose strings, lists and booleans are TOML's too
