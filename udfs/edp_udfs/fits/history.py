"""What the estimators over a firm's history share: which rows a day could rely on, and its window of time."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edp_udfs.jit import Flags, FlagsOut, Floats, FloatsOut, IntegersOut, brief_kernel
from edp_udfs.prices.events import BAD_TICK, INFERRED_SPLIT, RESTART

Columns = Mapping[str, np.ndarray]  # a list of structs, as one array for each field


def in_date_order(days: Columns, from_date: np.datetime64 | None) -> tuple[Columns, int]:
    """The entries sorted by date, and the index of the first on or after `from_date`."""
    numbers = days["date"].view(np.int64)
    if (numbers[1:] < numbers[:-1]).any():
        order = numbers.argsort()
        days = {name: column[order] for name, column in days.items()}
    if len(numbers) and np.isnat(days["date"][0]):
        raise ValueError("Every entry needs a date.")
    return days, 0 if from_date is None else int(days["date"].searchsorted(from_date))


class View(NamedTuple):
    """The history as it was known on a run of rows, during which nothing was learnt about earlier ones."""

    rows: np.ndarray  # those of the run that have a value, from the first one asked for
    points: np.ndarray  # the rows to estimate from, oldest first
    spans: np.ndarray  # trading days from each point to the next
    values: np.ndarray  # at the points
    latest: np.ndarray  # for each row, the index of its last point


@brief_kernel
def _fill_view(
    is_point: Flags,
    values: Floats,
    clock: Floats,
    start: int,
    first: int,
    end: int,
    rows: IntegersOut,
    points: IntegersOut,
    spans: FloatsOut,
    latest: IntegersOut,
) -> tuple[int, int]:
    """Returns the numbers of rows and of points."""
    n_rows = n_points = 0
    for i in range(start, end):
        if is_point[i]:
            if n_points:
                # Rounded, so that a day stays exactly 1 after a fraction has entered the running sum.
                spans[n_points - 1] = np.rint((clock[i] - clock[points[n_points - 1]]) * 1e6) / 1e6
            points[n_points] = i
            n_points += 1
        if n_points and i >= first and not math.isnan(values[i]):
            rows[n_rows], latest[n_rows] = i, n_points - 1
            n_rows += 1
    return n_rows, n_points


def views(days: Columns, values: np.ndarray, first: int, is_log_price: bool = False) -> Iterator[View]:
    """Cut a history wherever it restarts or a row is shown to be wrong. NaN in `values` is no value.

    A split that is proved late is taken out of a log price. Any other value was wrong from the split until
    the proof, as it is during a bad tick, and those rows are left out from then on.
    """
    event, dates = days["event"], days["date"]
    is_point = ~np.isnan(values) & (days["is_counted"] == 1)
    clock = days["trading_days"].cumsum()
    start = 0
    for cut, end in pairwise(
        [0, *np.flatnonzero((event >= RESTART) & (event <= INFERRED_SPLIT)), len(event)]
    ):
        if cut == end:
            continue
        if event[cut] == RESTART:
            start = cut
        elif event[cut] in (BAD_TICK, INFERRED_SPLIT) and days["event_date"][cut] < dates[cut]:
            since = dates.searchsorted(days["event_date"][cut])
            if event[cut] == INFERRED_SPLIT and is_log_price:
                values = np.append(values[:since], values[since:] + math.log(days["event_factor"][cut]))
            else:
                is_point[since:cut] = False
        if end > first:
            (rows, points, latest), spans = np.empty((3, end), np.int64), np.empty(end)
            run = start, max(cut, first), end
            n_rows, n_points = _fill_view(is_point, values, clock, *run, rows, points, spans, latest)
            if n_rows:
                points = points[:n_points]
                yield View(rows[:n_rows], points, spans[: n_points - 1], values[points], latest[:n_rows])


def fewest_returns(min_days: int) -> int:
    """However much time they span, fewer returns than this say too little: 10 with the default settings."""
    return min(max(min_days // 6, 2), 10)


@brief_kernel
def _fill_windows(
    spans: Floats, window: int, min_days: int, fewest: int, starts: IntegersOut, is_enough: FlagsOut
) -> None:
    clock, oldest = np.zeros(len(spans) + 1), 0
    for end in range(1, len(spans) + 1):
        clock[end] = clock[end - 1] + spans[end - 1]
        while end - oldest > fewest and clock[end] - clock[oldest] - spans[oldest] / 2 > window:
            oldest += 1
        starts[end], is_enough[end] = oldest, end >= fewest and clock[end] >= min_days - 1e-6


def windows(spans: np.ndarray, window: int, min_days: int) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the point at which its window of trading days starts, and whether its history suffices.

    A return is in the window if most of its span is. A sparse series' window reaches back as far as it must.
    """
    starts, is_enough = np.zeros(len(spans) + 1, np.int64), np.zeros(len(spans) + 1, bool)
    _fill_windows(spans, window, min_days, fewest_returns(min_days), starts, is_enough)
    return starts, is_enough


def month_starts(dates: np.ndarray) -> np.ndarray:
    """Whether each of the sorted dates is the first of its calendar month."""
    months = dates.astype("datetime64[M]")
    is_start = np.ones(len(dates), bool)
    is_start[1:] = months[1:] != months[:-1]
    return is_start


def refit_periods(is_refit: np.ndarray, first: int) -> np.ndarray:
    """The indices of the refits that govern the entries from `first` on, followed by the end."""
    refits = np.flatnonzero(is_refit)
    skipped = max(int(refits.searchsorted(first, side="right")) - 1, 0)
    return np.append(refits[skipped:], len(is_refit))
