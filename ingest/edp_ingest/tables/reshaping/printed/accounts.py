"""Accounts that add up to one of our columns, such as the till and each bank."""

from dataclasses import replace
from itertools import accumulate, groupby, takewhile

from edp_ingest.tables.layouts.wording import says
from edp_ingest.tables.reshaping.printed.blocks import Entry
from edp_ingest.tables.reshaping.printed.items import Item


def in_runs(entries: list[Entry]) -> list[Entry]:
    """The entries, with neighbours that hold cash under the label of the first, and each account's first run only."""
    result: list[Entry] = []
    seen = set()
    for label, group in groupby(entries, key=_account_of):
        run = list(group)
        first = next((entry.item for entry in run if entry.item.is_account), None)
        if first is None:
            result += run
        elif label not in seen:
            seen.add(label)
            result += [
                replace(entry, item=replace(first, written=entry.item.written))
                for at, entry in enumerate(run)
                if not _is_detail(entry, run[:at])
            ]
    return result


def _account_of(entry: Entry) -> str:
    item = entry.item
    is_cash = (item.column == "cash" and item.is_account) or (
        not item.column and says(item.label, "bank_account")
    )
    return "cash" if is_cash else item.label


def _is_detail(entry: Entry, above: list[Entry]) -> bool:
    """A bank that is indented under its kind of deposit is already counted there."""
    kind = next((each for each in reversed(above) if each.item.is_account), None)
    return kind is not None and not entry.item.is_account and entry.indent > kind.indent


def sum_of(accounts: list[tuple[Entry, float]]) -> float:
    """Among the accounts may stand subtotals, each above or below the narrower ones that add up to it."""
    levels, amounts = [_level(entry.item) for entry, _ in accounts], [amount for _, amount in accounts]
    counted = set(range(len(accounts)))
    for at in sorted(counted, key=levels.__getitem__):
        for side in (range(at + 1, len(levels)), range(at - 1, -1, -1)):
            is_narrower = [level < levels[at] for level in levels]
            parts = [other for other in takewhile(is_narrower.__getitem__, side) if other in counted]
            rounding = min(len(parts), abs(amounts[at]) / 100)
            sums = accumulate(amounts[other] for other in parts)
            if size := next((n for n, each in enumerate(sums, 1) if abs(each - amounts[at]) <= rounding), 0):
                counted -= set(parts[:size])
                break
    return sum(amounts[at] for at in counted)


def _level(item: Item) -> int:
    """2 for what may be any total, 1 for a kind of account, and 0 for the till or the account at one bank."""
    if says(item.written, "maybe_a_subtotal"):
        return 2
    return int(replace(item, label=item.written).is_account and not says(item.written, "till"))
