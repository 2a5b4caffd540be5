"""Numbers as people read them. A null is an empty text."""

_SMALLEST_PLAIN_PERCENT = 1e-4


def percent(fraction: float | None) -> str:
    if fraction is None:
        return ""
    return f"{100 * fraction:.2g}%" if 0 < abs(fraction) < _SMALLEST_PLAIN_PERCENT else f"{fraction:.2%}"


def amount(number: float | None) -> str:
    if number is None:
        return ""
    return f"{number:,.0f}" if abs(number) >= 1e5 else f"{number:,.6g}"


def money(number: float | None) -> str:
    """A balance or a loss, in whole units unless it is tiny."""
    return amount(number if number is None else round(number, 0 if abs(number) >= 100 else 2) + 0)


def decimal(number: float | None) -> str:
    return "" if number is None else f"{number:.2f}"
