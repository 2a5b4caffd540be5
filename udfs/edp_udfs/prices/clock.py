"""Trading time, read from one share's own dates: no calendar of holidays and no other firm is needed."""

import math

import numpy as np

from edp_udfs.jit import Flags, FlagsOut, Floats, FloatsOut, Integers, IntegersOut, brief_kernel, formula

_LONGEST_HOLIDAY = 8  # weekdays from close to close; Japan's Golden Week of 2019 made it 7
# Weekdays that an exchange can be shut: ten at any time, and 23 in a year.
_HOLIDAYS_AT_ONCE, _HOLIDAY_SHARE = 10, 0.05
# Beyond these, a row without a trade is a price that is out of date, not a return of 0.
_THIN_RUN, _THIN_SHARE, _THIN_ROWS = 5, 0.2, 60
_RHYTHM_STEPS = 20


@formula
def _weekdays_through(day: int, week_days: int) -> int:
    since_monday = day + 3  # day 0 was a Thursday
    return since_monday // 7 * week_days + min(since_monday % 7 + 1, week_days)


@formula
def _is_periodic(gap: int) -> bool:
    """Whether so many calendar days are a week, a fortnight, a month or more."""
    return 5 <= gap <= 9 or 12 <= gap <= 16 or gap >= 26


@brief_kernel
def keep_time(
    day: Integers,
    is_linked: Flags,
    has_moved: Flags,
    days_per_year: float,
    trading_days: FloatsOut,
    days_left_out: IntegersOut,
    is_filler: FlagsOut,
) -> None:
    """The trading days from the last priced row to each, and those among them that have no row.

    In a series that has nearly every weekday, a short gap is a holiday and takes no time. In any other, time
    passes with the weekdays. A filler is a row of a calendar-filled series for a day on which no market opens.
    """
    week_days = 7 if days_per_year > 300 else 5
    weekday = days_per_year / (365.25 * week_days / 7)
    is_year_in_days = weekday > 0.85
    # Running totals over the steps from one priced row to the next.
    ends = np.empty(len(day) + 1, np.int64)
    totals = np.zeros((len(day) + 1, 4), np.int64)  # weekdays, possible holidays, single days, periodic gaps
    steps, year_ago, blanks = -1, 0, 0
    for i in range(len(day)):
        trading_days[i], days_left_out[i] = 0.0, 0
        is_weekend = (day[i] + 3) % 7 >= week_days
        has_full_week = week_days == 5 and steps >= 4 and day[i] - ends[steps - 4] <= 6
        is_filler[i] = steps >= 0 and not has_moved[i] and (is_weekend or has_full_week)
        if is_filler[i]:
            continue
        if not is_linked[i]:
            blanks += 1
            continue
        steps += 1
        ends[steps] = day[i]
        if steps > 0:
            before = ends[steps - 1]
            gap = max(_weekdays_through(day[i], week_days) - _weekdays_through(before, week_days), 1)
            totals[steps, 0] = totals[steps - 1, 0] + gap
            totals[steps, 1] = totals[steps - 1, 1] + (gap - 1 if gap <= _LONGEST_HOLIDAY else 0)
            totals[steps, 2] = totals[steps - 1, 2] + (gap == 1)
            totals[steps, 3] = totals[steps - 1, 3] + _is_periodic(day[i] - before)
            while year_ago < steps - 1 and ends[year_ago] < day[i] - 365:
                year_ago += 1
            weekdays = totals[steps, 0] - totals[year_ago, 0]
            is_holiday = (
                gap <= (3 if steps == 1 else _LONGEST_HOLIDAY)
                and totals[steps - 1, 2] - totals[year_ago, 2] >= 0.75 * (steps - 1 - year_ago)
                and totals[steps, 1] - totals[year_ago, 1] <= _HOLIDAYS_AT_ONCE + _HOLIDAY_SHARE * weekdays
            )
            if is_year_in_days and (gap == 1 or is_holiday):
                trading_days[i] = 1.0
            else:
                trading_days[i] = gap * weekday
                # Weekly or monthly closes leave out days on which the share did trade.
                recent = min(steps, _RHYTHM_STEPS)
                if totals[steps, 3] - totals[steps - recent, 3] < 0.75 * recent:
                    days_left_out[i] = max(math.floor(gap * min(weekday, 1.0) + 0.5) - 1 - blanks, 0)
        blanks = 0


@brief_kernel
def count_trades(
    day: Integers,
    log_return: Floats,
    is_linked: Flags,
    is_untraded: Flags,
    is_filler: Flags,
    trading_days: Floats,
    days_left_out: Integers,
    window: int,
    restart_days: int,
    carry_forward: bool,
    is_start: FlagsOut,
    is_counted: FlagsOut,
    days_without_trade: IntegersOut,
    no_trade_run: IntegersOut,
) -> None:
    """Where a history starts, which rows its estimates count, and the days on which nobody traded."""
    clock, idle_days = np.zeros(len(day) + 1), np.zeros(len(day) + 1, np.int64)
    idle_rows = np.zeros(len(day) + 1, np.int64)
    start, oldest, run, last_trade, has_ever_moved = 0, 0, 0, 0, False
    for i in range(len(day)):
        has_moved = abs(log_return[i]) > 0
        is_trade = is_linked[i] and (has_moved or not (is_untraded[i] or is_filler[i]))
        is_start[i] = is_linked[i] and (
            math.isnan(log_return[i]) or (is_trade and 0 < restart_days < day[i] - last_trade)
        )
        if is_start[i]:
            start, oldest, run, has_ever_moved = i, i, 0, False
        if is_trade or is_start[i]:
            last_trade = day[i]
        is_idle = is_untraded[i] and not is_filler[i]
        run = run if is_filler[i] else run + 1 if is_idle else 0
        clock[i + 1] = clock[i] + trading_days[i]
        idle_rows[i + 1] = idle_rows[i] + is_idle
        idle_days[i + 1] = idle_days[i] + is_idle + (0 if is_start[i] else days_left_out[i])
        while clock[i + 1] - clock[oldest + 1] > window - 0.5:
            oldest += 1
        days_without_trade[i] = min(idle_days[i + 1] - idle_days[oldest], window)
        no_trade_run[i] = min(run, window)

        recent = min(i + 1 - start, _THIN_ROWS)
        is_thin = run >= _THIN_RUN or idle_rows[i + 1] - idle_rows[i + 1 - recent] > max(
            _THIN_SHARE * recent, 2
        )
        # A price that has never moved keeps its zeros, and so gets a volatility of 0.
        counts_zero = carry_forward or not is_thin or not has_ever_moved
        is_counted[i] = is_start[i] or is_trade or (is_linked[i] and not is_filler[i] and counts_zero)
        has_ever_moved |= has_moved and not is_start[i]
