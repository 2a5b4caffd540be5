"""Numbers in words, for the parts that show without scripts. `format.js` has the same rules."""

import json

_NO_VALUE = "–"


def grouped(number: float | None, digits: int = 0) -> str:
    return _NO_VALUE if number is None else f"{number:,.{digits}f}".replace("-", "−")


def probability(fraction: float | None) -> str:
    """Rounding must not make a default look impossible or certain."""
    if fraction is None:
        return _NO_VALUE
    if fraction < 0.0001:
        return "<0.01%"
    return ">99.99%" if 0.9999 < fraction < 1 else f"{100 * fraction:.2f}%"


def percent(fraction: float | None) -> str:
    return _NO_VALUE if fraction is None else f"{100 * fraction:.2f}%"


def p_value(value: float | None) -> str:
    return "<0.001" if value is not None and value < 0.001 else grouped(value, 3)


def points(change: float | None) -> str:
    """A change of probability in percentage points."""
    return _NO_VALUE if change is None else "+" * (change > 0) + grouped(100 * change, 2)


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def setting_text(value: object) -> str:
    if value is None or value == []:
        return ""
    if isinstance(value, list):
        return ", ".join(map(setting_text, value))
    return value if isinstance(value, str) else json.dumps(value)


FILTERS = {
    function.__name__: function
    for function in (grouped, probability, percent, p_value, points, capitalized, setting_text)
}
