"""Every SQL function: its name, its types and the code behind it. Names with an underscore are internal."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from edp_udfs import arrays
from edp_udfs.fits import (
    agency,
    assets,
    forbearance,
    hazard,
    jackknife,
    ordered_logit,
    portfolio,
    transitions,
    volatility,
)
from edp_udfs.formulas import (
    capital,
    curve,
    distributions,
    drivers,
    loan_loss,
    option,
    probability,
    structural,
)
from edp_udfs.prices import history


class RowFunction(NamedTuple):
    """`rows(*columns, out, status)` fills one row of `out` for each field, and the status codes.

    Numbers and booleans arrive as float64 with NaN for null; a list arrives as its offsets and its values.
    """

    name: str
    rows: Callable[..., None]
    parameters: tuple[str, ...]
    fields: tuple[str, ...] = ()  # of a struct result, ending in status; none for a plain double


class GroupFunction(NamedTuple):
    """`fit(*arguments)` takes one SQL row, with a list of structs as a dict of arrays.

    It returns a dict: of arrays for a list of structs, else of the struct's fields. A null argument gives
    a null result, or the status `missing_input`, unless its annotation allows None.
    """

    name: str
    fit: Callable[..., Any]
    parameters: tuple[str, ...]
    result: str
    # A shorter fit is mostly Python, and two threads then lose more in handing over the GIL than they gain.
    long_seconds: float = 0.002


def struct_type(fields: tuple[str, ...]) -> str:
    """The SQL type of a struct of doubles and a status."""
    return (
        "struct("
        + ", ".join(f"{name} {'varchar' if name == 'status' else 'double'}" for name in fields)
        + ")"
    )


def _public(twin: Callable[..., Any], rows: Callable[..., None]) -> RowFunction:
    signature = inspect.signature(twin)
    fields = getattr(signature.return_annotation, "_fields", ())
    return RowFunction(twin.__name__, rows, ("double",) * len(signature.parameters), fields)


def _window_fit(name: str, is_mle: bool) -> GroupFunction:
    return GroupFunction(
        name,
        partial(assets.fit_one_window, is_mle=is_mle),
        ("double[]", "double[]", "double[]", "double", "double"),
        struct_type(arrays.WindowFit._fields),
    )


_RHO_SAMPLE = (
    "struct(distance double, asset_vol double, asset_drift double, log_rate double)[]",
    *("double", "boolean", "double"),
)
# How the rows of a history are spaced, and what each reveals of the earlier ones.
_TIMING = (
    "date date, trading_days double, is_counted boolean, event integer, event_date date, event_factor double"
)
_VOLATILITY_SETTINGS = (
    "varchar",
    "integer",
    "integer",
    "double",
    "double",
    "integer",
    "integer",
    "double",
    "varchar",
)
_ESTIMATES = "vol double, drift double, n_returns integer, fit_status varchar, is_refit boolean"
_TERM = (
    "term integer, coefficient double, lower_limit double, upper_limit double, centre double, scale double"
)
_TERMS = f"struct(known_through date, {_TERM})[]"

FUNCTIONS: tuple[RowFunction | GroupFunction, ...] = (
    _public(arrays.norm_cdf, distributions.norm_cdf_rows),
    _public(arrays.norm_logcdf, distributions.norm_logcdf_rows),
    _public(arrays.norm_ppf, distributions.norm_ppf_rows),
    _public(arrays.merton_solve, structural.merton_rows),
    _public(arrays.merton_change_drivers, drivers.merton_change_rows),
    _public(arrays.boness_solve, structural.boness_rows),
    _public(arrays.naive_solve, structural.naive_rows),
    _public(arrays.implied_asset_vol, option.implied_asset_vol_rows),
    _public(arrays.implied_asset_value, option.implied_asset_value_rows),
    _public(arrays.distance_to_default, structural.distance_to_default_rows),
    _public(arrays.edp, probability.edp_rows),
    _public(arrays.log_edp, probability.log_edp_rows),
    _public(arrays.first_passage_edp, probability.first_passage_edp_rows),
    _public(arrays.student_t_edp, probability.student_t_edp_rows),
    _public(arrays.spread_edp, probability.spread_edp_rows),
    _window_fit("iterative_fit", is_mle=False),
    _window_fit("duan_mle_fit", is_mle=True),
    RowFunction("_beta_cdf", distributions.beta_cdf_rows, ("double",) * 3),
    RowFunction("_curve_yield", curve.curve_yield_rows, ("double[]", "double[]", "double")),
    RowFunction(
        "_riv_solve", option.riv_rows, ("double",) * 5, ("asset_vol", "distance_to_default", "status")
    ),
    RowFunction("_log_pd", probability.log_pd_rows, (*("double",) * 5, "boolean", "double")),
    RowFunction(
        "_loan_loss",
        loan_loss.loan_loss_rows,
        ("double[]", "double[]", *("double",) * 5),
        ("first_year", "lifetime", "status"),
    ),
    RowFunction("_risk_weight", capital.risk_weight_rows, ("double",) * 3),
    GroupFunction(
        "_price_history",
        history.price_history,
        (
            "struct(date date, close double, adj_close double, basis double, split_factor double, "
            "market_cap double, shares double, volume double)[]",
            "struct(date date, shares_date date, shares double)[]",
            *("date", "boolean", "boolean", "integer", "integer", "boolean", *_VOLATILITY_SETTINGS),
        ),
        f"struct({_TIMING}, log_return double, days_since_previous_price double, days_left_out bigint, "
        f"days_without_trade bigint, no_trade_run bigint, {_ESTIMATES}, recent_vol double, drawdown double, "
        "year_vol double, year_drift double, paid_yield double)[]",
    ),
    GroupFunction(
        "_volatility_series",
        partial(volatility.volatility_series, is_share_price=False),
        (f"struct({_TIMING}, log_price double)[]", "date", *_VOLATILITY_SETTINGS),
        f"struct(date date, {_ESTIMATES})[]",
    ),
    GroupFunction("_rho_errors", forbearance.rho_errors, (*_RHO_SAMPLE, "double[]"), "double[]"),
    GroupFunction(
        "_refine_rho",
        forbearance.refine_rho,
        (*_RHO_SAMPLE, "double", "double"),
        "struct(rho double, sse double)",
    ),
    GroupFunction(
        "_asset_series",
        assets.asset_series,
        (
            f"struct({_TIMING}, equity double, debt double, rate double)[]",
            *("date", "varchar", "integer", "integer", "double", "double"),
        ),
        "struct(date date, asset_value double, asset_vol double, asset_drift double, "
        "distance_to_default double, asset_vol_std_error double, asset_drift_std_error double, "
        "status varchar)[]",
        long_seconds=0.0004,  # one kernel does nearly all of it
    ),
    GroupFunction(
        "_ordered_logit_fit",
        ordered_logit.ordered_logit_fit,
        ("struct(grade integer, shift double)[]", "integer"),
        "struct(thresholds double[], threshold_std_errors double[], n_obs bigint, status varchar)",
    ),
    GroupFunction(
        "_hazard_updates",
        hazard.hazard_updates,
        (
            "struct(firm integer, date date, default_date date, inputs double[])[]",
            *("date[]", f"struct({_TERM})[]", "double[]", "double"),
        ),
        f"struct(samples struct(known_through date, n_obs bigint, n_defaults bigint)[], terms {_TERMS})",
    ),
    GroupFunction(
        "_agency_fits",
        agency.agency_fits,
        (
            "struct(firm integer, date date, notch integer, inputs double[])[]",
            *("date[]", f"struct({_TERM})[]", "double[]", "integer", "integer", "double"),
        ),
        "struct(samples struct(known_through date, n_obs bigint, n_firms bigint, std_error double)[], "
        f"terms {_TERMS})",
    ),
    GroupFunction(
        "_accuracy_jackknife",
        jackknife.accuracy_jackknife,
        (
            "struct(model_bit double, scored_by double, half integer, firm integer, rank integer, "
            "n_defaulted integer, n_survived integer)[]",
        ),
        "struct(model_bit double, other_bit double, period integer, n_obs bigint, n_firms bigint, "
        "n_defaulted_firms bigint, accuracy_ratio double, std_error double, other_accuracy_ratio double, "
        "difference_std_error double)[]",
    ),
    GroupFunction(
        "_portfolio_losses",
        portfolio.portfolio_losses,
        (
            "struct(portfolio integer, firm double, industry double, pd double, loss double)[]",
            *("double[]", "double", "double", "integer", "integer"),
        ),
        "struct(measures struct(portfolio integer, confidence double, value_at_risk double, "
        "value_at_risk_std_error double, expected_shortfall double, expected_shortfall_std_error double)[], "
        "contributions struct(portfolio integer, firm double, confidence double, expected_shortfall double, "
        "value_at_risk double)[], "
        "bins struct(portfolio integer, bin integer, loss_from double, loss_to double, probability double)[], "
        "n_years bigint)",
    ),
    GroupFunction(
        "_transition_fit",
        transitions.transition_fit,
        (
            "struct(firm integer, from_state integer, to_state integer, start_date date, end_date date, "
            "is_follow_up boolean)[]",
            *("integer", "varchar", "integer", "integer", "double", "integer"),
        ),
        "struct(horizon_years integer, from_state integer, to_state integer, n_obs bigint, "
        "probability double, lower double, upper double, is_extrapolated boolean)[]",
    ),
)
