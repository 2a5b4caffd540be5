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

    def in_words(self, code: str) -> str:
        return str(self.entries["codes"].get(code, code.replace("_", " ")))

    def model_name(self, model: str) -> str:
        return str(self.entries["models"].get(model, {}).get("name", model))

    def said(self, row: Mapping[str, Any]) -> str:
        """The `message` of a finding or an alert, from its `code` and `message_values`."""
        if row["code"] not in self.entries["findings"]:
            return str(row["message"])
        values = json.loads(row["message_values"] or "{}")
        codes = [row["code"], *["many_rows"] * ("such_rows" in values)]
        return "".join(self._written(code, values) for code in codes)

    def _written(self, code: str, values: Mapping[str, Any]) -> str:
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
        sentences = json.loads(codes or "[]")
        if not sentences or any(each["code"] not in self.entries["findings"] for each in sentences):
            return english
        return self._joined(sentences, "semicolon")


def _read(language: str) -> dict[str, dict[str, Any]]:
    return tomllib.loads((_FOLDER / f"{language}.toml").read_text(encoding="utf-8"))
