"""The one-year loss distribution of loan books, by simulation of a Gaussian factor model.

A firm defaults when

    sqrt(R) (sqrt(1 - s) market + sqrt(s) industry) + sqrt(1 - R) own  <  N^-1(pd)

where R is its asset correlation and s the industry's share of it. Half of the years are drawn from a bad market and
weighted back, so that the far tail is well covered. Each firm and industry has a random stream of its own, named by
its key: scenarios share their draws, and a portfolio's result does not depend on the order of its rows.
"""

import math
from typing import NamedTuple

import numpy as np

from edp_udfs.fits.history import Columns
from edp_udfs.formulas.capital import basel_correlation
from edp_udfs.jit import Bits, Floats, Integers, IntegersOut, TableOut, formula, kernel

_BAD_MARKET = -2.5  # standard deviations
_MARKET, _INDUSTRY, _FIRM = range(3)  # kinds of random stream
_DRAWS, _MIN_YEARS, _MAX_YEARS = 60_000_000, 20_000, 200_000
_ERROR_REACH = 3  # standard errors of a tail probability that are turned into one of its quantile
_N_BINS, _LAST_BIN_TAIL = 60, 1e-4


class _Years(NamedTuple):
    weight: np.ndarray  # sums to 1
    defaults: np.ndarray  # firm x year, with 64 years to a word
    is_certain: np.ndarray  # by firm. One in default loses the same every year, and has no bits set.


@formula
def _years_in(words: Integers, found: IntegersOut) -> IntegersOut:
    count = 0
    for place, word in enumerate(words):
        while word:
            # The place of the lowest bit is its exponent as a float.
            found[count] = 64 * place + (np.float64(word & -word).view(np.int64) >> 52 & 0x7FF) - 1023
            count, word = count + 1, word & (word - 1)
    return found[:count]


@kernel
def _split_outcomes(
    defaults: Bits, firms: Integers, amounts: Floats, weight: Floats, outcome_of: IntegersOut, sums: TableOut
) -> int:
    """Group the years in which the same firms default, visiting only the defaults, and count the groups.

    All start as outcome 0, and each firm splits those of which it hits a part. `sums` holds each one's loss, weight
    and sum of squared weights.
    """
    found, size, hits, child = np.empty((4, len(weight)), np.int64)
    size[0], hits[0], count = len(weight), 0, 1
    for i, firm in enumerate(firms):
        years = _years_in(defaults[firm], found)
        for year in years:
            hits[outcome_of[year]] += 1
        for year in years:
            old = outcome_of[year]
            if hits[old]:
                child[old] = old
                if hits[old] < size[old]:
                    child[old], size[count], hits[count] = count, hits[old], 0
                    sums[count, 1] = sums[count, 2] = 0
                    size[old] -= hits[old]
                    count += 1
                sums[child[old], 0], hits[old] = sums[old, 0] + amounts[i], 0
            new = outcome_of[year] = child[old]
            if new != old:
                for column, moved in ((1, weight[year]), (2, weight[year] * weight[year])):
                    sums[old, column] -= moved
                    sums[new, column] += moved
    return count


@kernel
def _add_weights(
    defaults: Bits, firms: Integers, weight: Floats, outcome_of: Integers, shares: TableOut, out: TableOut
) -> None:
    """For each firm and column of `shares`, the weight of the years in which it defaults."""
    found = np.empty(len(weight), np.int64)
    for i, firm in enumerate(firms):
        for year in _years_in(defaults[firm], found):
            outcome, chance = np.uint64(outcome_of[year]), weight[year]
            for column in range(out.shape[1]):
                out[i, column] += chance * shares[outcome, column]


def _simulate(
    firms: Columns, correlation: float | None, industry_share: float, n_years: int, seed: int
) -> _Years:
    from scipy.special import ndtri

    def stream(kind: int, key: float) -> np.random.Generator:
        return np.random.default_rng([seed, kind, int(key)])

    half = n_years // 2
    strata = (np.arange(half) + stream(_MARKET, 0).random((2, half))) / half
    market = (ndtri(strata) + np.array([[0], [_BAD_MARKET]])).ravel()
    weight = 1 / (1 + np.exp(_BAD_MARKET * (market - _BAD_MARKET / 2)))

    pd = firms["pd"]
    loading = basel_correlation(pd) if correlation is None else np.full(len(pd), correlation)
    slopes, limits = np.sqrt(loading / (1 - loading)), ndtri(pd) / np.sqrt(1 - loading)
    defaults = np.zeros((len(pd), -(-len(market) // 64) * 8), np.uint8)
    for industry in np.unique(firms["industry"]):
        shock = stream(_INDUSTRY, industry).standard_normal(len(market))
        common = (math.sqrt(1 - industry_share) * market + math.sqrt(industry_share) * shock).astype(
            np.float32
        )
        for i in np.flatnonzero((firms["industry"] == industry) & (pd < 1)):
            own = stream(_FIRM, firms["firm"][i]).standard_normal(len(market), np.float32)
            bits = np.packbits(own + float(slopes[i]) * common < float(limits[i]), bitorder="little")
            defaults[i, : len(bits)] = bits
    return _Years(weight / weight.sum(), defaults.view("<i8"), pd == 1)


class _Losses:
    """The simulated years of one portfolio, by their level of loss. A small portfolio has few levels."""

    def __init__(self, years: _Years, firms: np.ndarray, amounts: np.ndarray) -> None:
        self.n_years = len(years.weight)
        self.outcome_of, sums = np.zeros(self.n_years, np.int64), np.empty((self.n_years, 3))
        sums[0] = amounts[years.is_certain[firms]].sum(), 1, years.weight @ years.weight
        count = _split_outcomes(years.defaults, firms, amounts, years.weight, self.outcome_of, sums)
        loss, mass, squared_weight = sums[:count].T
        self.levels, self.level_of = np.unique(loss, return_inverse=True)
        self.mass = np.bincount(self.level_of, mass)
        self.squared_weight = np.bincount(self.level_of, squared_weight)
        # The chance of losing more than each level.
        self.above = np.append(self.mass[:0:-1].cumsum()[::-1], 0)

    def quantile(self, tail: float) -> float:
        """The least loss that is exceeded with a chance of `tail` at most."""
        return float(self.levels[np.argmax(self.above <= max(tail, 0))])

    def tail_shares(self, tail: float) -> np.ndarray:
        """How much of each level lies in the worst `tail` of the years. One on its edge counts in part."""
        return np.asarray(((tail - self.above) / self.mass).clip(0, 1))

    def std_error(self, by_level: np.ndarray) -> float:
        """Of the weighted mean. It gives no credit for the stratified market, so it errs on the large side."""
        variance = self.squared_weight @ by_level**2 - (self.mass @ by_level) ** 2 / self.n_years
        return math.sqrt(max(variance, 0))

    def measures(self, tail: float) -> dict[str, float]:
        value_at_risk = self.quantile(tail)
        # With few firms the quantile jumps from one loan to the next, so no density can serve.
        ends = (
            self.quantile(tail - _ERROR_REACH * self.std_error(self.levels > value_at_risk)),
            self.quantile(tail + _ERROR_REACH * self.std_error(self.levels >= value_at_risk)),
        )
        excess = (self.levels - value_at_risk).clip(0)
        return {
            "value_at_risk": value_at_risk,
            "value_at_risk_std_error": max(abs(end - value_at_risk) for end in ends) / _ERROR_REACH,
            "expected_shortfall": value_at_risk + float(self.mass @ excess) / tail,
            "expected_shortfall_std_error": self.std_error(excess) / tail,
        }

    def bins(self) -> Columns:
        """Equal bands of loss. The last also holds all that is beyond it."""
        edges = np.unique(np.linspace(self.levels[0], self.quantile(_LAST_BIN_TAIL), _N_BINS + 1))
        starts, ends = (edges[:-1], edges[1:]) if len(edges) > 1 else (edges, edges)
        probability = np.bincount(starts.searchsorted(self.levels, side="right") - 1, self.mass, len(starts))
        return {
            "bin": np.arange(1, len(starts) + 1),
            "loss_from": starts,
            "loss_to": ends,
            "probability": probability,
        }


def _measure(
    years: _Years, firms: np.ndarray, amounts: np.ndarray, confidences: np.ndarray
) -> tuple[Columns, Columns, Columns]:
    """One portfolio's measures by confidence, its firms' shares of them, and its bins."""
    losses, tails = _Losses(years, firms, amounts), 1 - confidences
    rows = [losses.measures(tail) for tail in tails]
    measures = {name: np.array([row[name] for row in rows]) for name in rows[0]}

    # A firm's share is its mean loss in the years beyond the value at risk, or in those around it.
    beyond = [losses.tail_shares(tail) for tail in tails]
    around = [losses.tail_shares(1.25 * tail) - losses.tail_shares(0.75 * tail) for tail in tails]
    shares = np.stack(beyond + around, axis=1)
    parts = np.outer(years.is_certain[firms], losses.mass @ shares)
    _add_weights(years.defaults, firms, years.weight, losses.outcome_of, shares[losses.level_of], parts)
    parts *= amounts[:, None]
    totals = np.append(measures["expected_shortfall"], measures["value_at_risk"])
    parts *= totals / np.where(totals > 0, parts.sum(axis=0), 1)
    contributions = {
        "firm": firms.repeat(len(tails)),
        "confidence": np.tile(confidences, len(firms)),
        "expected_shortfall": parts[:, : len(tails)].ravel(),
        "value_at_risk": parts[:, len(tails) :].ravel(),
    }
    return {"confidence": confidences, **measures}, contributions, losses.bins()


def portfolio_losses(
    positions: Columns,
    confidences: np.ndarray,
    correlation: float | None,
    industry_share: float,
    n_years: int | None,
    seed: int,
) -> dict[str, Columns | int]:
    """The measures, contributions and bins of each portfolio.

    A position is what a portfolio loses if a firm defaults. Without a correlation, each firm has Basel's. Without
    `n_years`, a small book gets more years, since they are cheap and it has no large numbers to help it.
    """
    pd, loss = positions["pd"], positions["loss"]
    if not (len(pd) and ((pd >= 0) & (pd <= 1) & (loss >= 0) & np.isfinite(loss)).all()):
        raise ValueError(
            "A portfolio needs positions, each with a probability and a loss that is not negative."
        )
    keys, first, firm = np.unique(positions["firm"], return_index=True, return_inverse=True)
    n_years = n_years or min(max(_DRAWS // len(keys), _MIN_YEARS), _MAX_YEARS)
    firms = {name: positions[name][first] for name in ("firm", "industry", "pd")}
    years = _simulate(firms, correlation, industry_share, n_years, seed)

    tables: dict[str, list[Columns]] = {"measures": [], "contributions": [], "bins": []}
    for portfolio in np.unique(positions["portfolio"]):
        is_held = positions["portfolio"] == portfolio
        held, position = np.unique(firm[is_held], return_inverse=True)
        amounts = np.bincount(position, loss[is_held])
        measures, contributions, bins = _measure(years, held, amounts, np.unique(confidences))
        results = measures, {**contributions, "firm": keys[contributions["firm"]]}, bins
        for parts, columns in zip(tables.values(), results, strict=True):
            parts.append({"portfolio": np.full(len(next(iter(columns.values()))), portfolio), **columns})
    joined = {
        table: {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        for table, parts in tables.items()
    }
    return {**joined, "n_years": len(years.weight)}
