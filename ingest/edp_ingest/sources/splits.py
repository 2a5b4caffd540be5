"""Telling a split from the other events for which a source adjusts prices."""

from edp_ingest.spec.reading import Batch, Precedence, Reading, Record, records_batch

_ROUNDING = 6e-4  # sources give three decimals at the least


def is_split_ratio(ratio: float) -> bool:
    """Whether a board would choose it, as with 3 for 2 or a stock dividend of 5%.

    The factor of a rights issue or spin-off comes from market prices, and is never below one.
    """
    denominators = (3, 4, 10, 100) if ratio < 1.25 else (3, 4, 10)
    return ratio < 1 or any(abs(ratio - round(ratio * each) / each) < _ROUNDING for each in denominators)


def splits_batch(reading: Reading, events: list[Record]) -> Batch:
    """A source's events. Those that it does not mark with `is_price_only` are judged by their ratio."""
    for event in events:
        if event.get("is_price_only") is None and not is_split_ratio(event["ratio"]):
            event["is_price_only"] = True
            place = event["line"], event["firm_id"], event["date"]
            reading.find("split_kind_assumed", *place, ratio=f"{event['ratio']:g}", ex_date=event["date"])
    return records_batch("splits", events, Precedence.OFFICIAL)
