"""The report's words in one language, from `messages/`. `words.js` does the same in the browser."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from markupsafe import Markup, escape

_FOLDER = Path(__file__).parent / "messages"
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
# A value in a sentence of the marts, with its form: see macros/sentences.sql in the dbt project.
_FIELD = re.compile(r"\{(\w+)(?::(\w+))?\}")
_SEPARATORS = {"sentences": "semicolon", "items": "comma"}


class Catalogue:
    """Whatever a language lacks is shown in English."""

    def __init__(self, language: str) -> None:
        self.language = language
        english, own = _read("en"), _read(language)
        self.entries = {part: english[part] | own.get(part, {}) for part in english}

    def text(self, english: str, /, **values: object) -> Markup:
        """A text of the templates, with `{name}` for a value and backticks around code."""
        own = str(escape(self.entries["texts"].get(english, english)))
        marked = re.sub("`(.*?)`", r"<code>\1</code>", own)
        return Markup(_PLACEHOLDER.sub(lambda match: escape(values[match[1]]), marked))

    def plain(self, english: str, /, **values: object) -> str:
        """The same for a place that is not HTML."""
        return _PLACEHOLDER.sub(
            lambda match: str(values[match[1]]), self.entries["texts"].get(english, english)
        )

    def in_words(self, code: str, part: str = "codes") -> str:
        return str(self.entries[part].get(code, code.replace("_", " ")))

    def money_unit(self, largest: float, currency: str | None) -> tuple[float, str]:
        """The size and the name of the unit for a column of amounts."""
        units = self.entries["style"]["money_units"]
        size, word = next(((size, word) for size, word in units if abs(largest) >= size), (1, ""))
        name = self.entries["currencies"].get(currency or "", currency or "")
        return size, self.plain("{currency} {unit}", currency=name, unit=word).strip()

    def model_name(self, model: str) -> str:
        return str(self.entries["models"].get(model, {}).get("name", model))

    def said(self, row: Mapping[str, Any]) -> str:
        """The `message` of a finding or an alert, from its `code` and `message_values`."""
        values = json.loads(row["message_values"] or "{}")
        try:
            sentence = self._written(row["code"], values)
            return sentence + self._written("many_rows", values) if "such_rows" in values else sentence
        except KeyError:
            return str(row["message"])

    def _written(self, code: str, values: Mapping[str, Any]) -> str:
        """Raises KeyError if the language lacks this sentence, or one within it."""

        def value(match: re.Match[str]) -> str:
            name, form = match.groups()
            given: Any = values.get(name) or ""
            if form in _SEPARATORS:
                return self._joined(given or [], _SEPARATORS[form])
            return self.in_words(given) if form == "words" else str(given)

        return _FIELD.sub(value, self.entries["findings"][code])

    def _joined(self, sentences: list[dict[str, Any]], separator: str) -> str:
        written = (self._written(each["code"], each["values"]) for each in sentences)
        return str(self.entries["style"][separator].join(written))

    def all_said(self, english: str | None, codes: str | None) -> str | None:
        """Reasons or cautions, from their column of codes."""
        try:
            return self._joined(json.loads(codes or "[]"), "semicolon") or english
        except KeyError:
            return english


def _read(language: str) -> dict[str, dict[str, Any]]:
    return tomllib.loads((_FOLDER / f"{language}.toml").read_text(encoding="utf-8"))
