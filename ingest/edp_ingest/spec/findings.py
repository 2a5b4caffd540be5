"""What loading noticed: a code and its values, from which each language writes a sentence."""

import tomllib
from dataclasses import dataclass
from datetime import date
from importlib.resources import files

_BY_SEVERITY = tomllib.loads(files(__package__).joinpath("findings.toml").read_text(encoding="utf-8"))
SEVERITIES = {code: severity for severity, sentences in _BY_SEVERITY.items() for code in sentences}
SENTENCES: dict[str, str] = {code: text for group in _BY_SEVERITY.values() for code, text in group.items()}
_MANY_ROWS = " ({such_rows} such rows, the last on line {last_line}.)"


@dataclass(frozen=True)
class Finding:
    code: str
    values: dict[str, str]
    """As they are shown. One that stands for many rows also has `such_rows` and `last_line`."""
    line: int | None = None
    firm_id: str | None = None
    day: date | None = None

    @property
    def kind(self) -> str:
        return kind_of(self.code)

    @property
    def severity(self) -> str:
        return SEVERITIES[self.code]

    @property
    def message(self) -> str:
        return (SENTENCES[self.code] + _MANY_ROWS * ("such_rows" in self.values)).format(**self.values)


def kind_of(code: str) -> str:
    return code.partition(".")[0]


def shown(**values: object) -> dict[str, str]:
    return {
        name: f"{value:,.15g}" if isinstance(value, int | float) else str(value)
        for name, value in values.items()
    }
