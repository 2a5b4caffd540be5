"""Put a workspace's settings together: the preset, then `edp.toml`, then `--set`."""

import difflib
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from edp_warehouse.errors import UsageError
from edp_warehouse.settings.loan_sections import Shocks
from edp_warehouse.settings.presets import PRESETS
from edp_warehouse.settings.reference import read_reference
from edp_warehouse.settings.schema import Settings, leaves
from edp_warehouse.workspace import Workspace


def load_settings(
    workspace: Workspace,
    preset: str | None = None,
    assignments: Sequence[str] = (),
    values: Mapping[str, Any] | None = None,
) -> Settings:
    if preset is not None and preset not in PRESETS:
        raise UsageError(f"There is no preset {preset!r}; the presets are {', '.join(PRESETS)}.")
    try:
        return _combine(workspace, PRESETS[preset] if preset else {}, assignments, values or {})
    except RecursionError:
        raise UsageError(
            f"A setting in {workspace.settings_file} or in the call is nested too deeply."
        ) from None


def _combine(
    workspace: Workspace,
    from_preset: Mapping[str, Any],
    assignments: Sequence[str],
    values: Mapping[str, Any],
) -> Settings:
    chosen = {
        **dict(_flatten(_read_file(workspace.settings_file))),
        **dict(map(_read_assignment, assignments)),
        **dict(_flatten(values)),
    }
    # TOML has no null, so an empty text stands for "not set".
    chosen |= {
        key: None for key, _, default in leaves(Settings()) if default is None and chosen.get(key) == ""
    }
    if "calibration.size_cuts" in chosen:
        # The user's own cuts are not in the preset's currency.
        chosen.setdefault("calibration.size_cuts_currency", None)
    if isinstance(named := chosen.get("pd.reference"), str):
        # A path in edp.toml is most likely the workspace's, and one on the command line the current folder's.
        path = Path(named).expanduser()
        chosen["pd.reference"] = str(
            (workspace.root / path if (workspace.root / path).exists() else path).resolve()
        )
        read_reference(chosen["pd.reference"])
    try:
        return Settings.model_validate(_nest({**from_preset, **chosen}))
    except ValidationError as error:
        raise UsageError("\n".join(_describe(problem) for problem in error.errors())) from None


def over_earlier(settings: Settings, earlier: Mapping[str, Any]) -> Settings:
    """A build's settings, as `build_info` has them, but for those that were stated for `settings`."""
    stated = settings.model_dump(exclude_unset=True)
    return Settings.model_validate(_nest(dict(_flatten(earlier)) | dict(_flatten(stated))))


def _read_file(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {}
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise UsageError(f"{path} is not valid TOML in UTF-8: {error}") from None


def _read_assignment(assignment: str) -> tuple[str, Any]:
    key, equals, text = (part.strip() for part in assignment.partition("="))
    if not equals or not key:
        raise UsageError(f"--set takes KEY=VALUE, not {assignment!r}.")
    if text.startswith(("[", "{", '"')):
        try:
            return key, tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError as error:
            raise UsageError(f"--set {key}: {text} is not a valid TOML value ({error}).") from None
    return key, text


def _flatten(table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        # A scenario's name is the user's text, and may hold a dot.
        if isinstance(value, dict) and key != "scenarios":
            yield from ((f"{key}.{name}", item) for name, item in value.items())
        else:
            yield key, value


def _nest(values: Mapping[str, Any]) -> dict[str, Any]:
    nested: dict[str, Any] = {}
    for key, value in values.items():
        section, dot, name = key.partition(".")
        if not dot:
            nested[key] = value
        elif section == "scenarios" or key.startswith("fetch.share_ratios."):
            _set_entry(nested, key, value)
        elif isinstance(nested.setdefault(section, {}), dict):
            nested[section][name] = value
        else:
            raise UsageError(_unknown(key))
    return nested


def _set_entry(nested: dict[str, Any], key: str, value: Any) -> None:
    """Change one entry of a table and keep its others, as `--set scenarios.crash.rate_change=0.01` does."""
    *path, name = key.split(".")
    for part in path:
        nested = nested.setdefault(part, {})
        if not isinstance(nested, dict):
            raise UsageError(_unknown(key))
    nested[name] = value


def _describe(problem: Mapping[str, Any]) -> str:
    key = ".".join(str(part) for part in problem["loc"])
    given = problem["input"]
    if problem["type"] == "extra_forbidden":
        return _unknown(f"{key}.{next(iter(given))}" if isinstance(given, dict) and given else key)
    reason = problem["msg"].removeprefix("Value error, ")
    shown = key if isinstance(given, dict) else f"{key} = {given!r}"
    return f"Bad setting {shown}: {reason}."


def _unknown(key: str) -> str:
    if key.startswith("scenarios."):
        return (
            f"Unknown setting {key}. A scenario has {', '.join(Shocks.model_fields)}, weight and industries."
        )
    near = difflib.get_close_matches(key, [known for known, _, _ in leaves(Settings())], n=1)
    hint = f"Did you mean {near[0]}?" if near else "`edp init` writes a file that lists them all."
    return f"Unknown setting {key}. {hint}"
