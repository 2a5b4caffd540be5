"""Fit a reference model to samples."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from edp_udfs.fits.agency import rating_fit
from edp_udfs.fits.hazard import History, count_defaults, hazard_fit
from edp_udfs.fits.scaling import Terms, with_usual_slopes
from edp_warehouse.calibrate.sample import Sample, rows_of
from edp_warehouse.errors import EdpError
from edp_warehouse.project import pd_inputs
from edp_warehouse.settings.pd_sections import Pd
from edp_warehouse.settings.reference import Fit, HazardFit, Term, TermStructure

_CONSTANT_HAZARD = [{"from_month": 0, "to_month": 12, "intercept": 0, "slope": 1}]


def fit_parts(samples: Mapping[str, Sample], settings: Pd, data: str) -> dict[str, Any]:
    """The parts of a reference model that the samples, by their rating's line, suffice for. One hazard at least."""
    parts: dict[str, Any] = {}
    most_defaults = 0
    for rating_line, sample in samples.items():
        n_defaults = count_defaults(_history(sample))
        most_defaults = max(most_defaults, n_defaults)
        if n_defaults >= settings.min_defaults:
            parts |= fit_hazard(sample, rating_line.replace("rating", "hazard"), settings, data)
        if len(np.unique(sample["firm"][~np.isnan(sample["notch"])])) >= settings.min_rated_firms:
            parts[rating_line] = fit_rating(sample, rating_line, settings, data)
    if not most_defaults:
        raise EdpError(
            "No firm defaults after a result, so there is nothing to fit. Load `defaults` and build again."
        )
    if most_defaults < settings.min_defaults:
        raise EdpError(
            f"{most_defaults} firm(s) default within a year of a result, and a fit needs "
            f"{settings.min_defaults} (pd.min_defaults). A build already updates the reference with them."
        )
    if not any(line.endswith("hazard") for line in parts):
        raise EdpError("The firms that defaulted look no worse than the others, so no model is written.")
    return parts


def fit_hazard(sample: Sample, line: str, settings: Pd, data: str) -> dict[str, Any]:
    """The line, and with that of listed firms the term structure. Nothing, if no input tells the defaults apart."""
    inputs = pd_inputs(line)
    directions, is_core = _traits(line)
    lower, upper = np.array([traits["limits"] for traits in inputs.values()], float).T
    followed = rows_of(sample, sample["known"] > 0)
    history = _history(followed)
    rules = settings.prior_sd, settings.min_defaults, settings.floor
    figures = followed["inputs"][:, : len(inputs)]
    terms, spans = hazard_fit(figures, history, directions, (lower, upper), is_core, *rules)
    hazard = HazardFit(**_described(terms, line, followed, data), n_defaults=count_defaults(history))
    if not any(term.coefficient for term in hazard.inputs.values()):
        return {}
    if line != "hazard":
        return {line: hazard}
    months_fitted = spans[-1]["to_month"] if spans else 0
    term_structure = TermStructure.model_validate(
        {
            "months_observed": min(max(months_fitted, 12), int(12 * history.known.max() / 365)),
            "spans": spans if months_fitted >= 12 else _CONSTANT_HAZARD,
        }
    )
    return {line: hazard, "term_structure": term_structure}


def fit_rating(sample: Sample, line: str, settings: Pd, data: str) -> Fit:
    rated = rows_of(sample, ~np.isnan(sample["notch"]))
    inputs, firm = rated["inputs"], rated["firm"]
    directions, is_core = _traits(line)
    floors = np.array([traits.get("floor", np.nan) for traits in pd_inputs(line).values()])
    terms, _ = rating_fit(inputs, rated["notch"], firm, directions, settings.winsor_share, weakest=floors)
    terms = with_usual_slopes(terms, inputs, directions, is_core, np.ones(len(firm)))
    agencies = " and ".join(np.unique(rated["agency"]))
    return Fit(**_described(terms, line, rated, f"Ratings by {agencies} in: {data}"))


def _history(sample: Sample) -> History:
    return History(sample["firm"], sample["to_default"], sample["known"], sample["months"])


def _traits(line: str) -> tuple[np.ndarray, np.ndarray]:
    inputs = pd_inputs(line).values()
    return np.array([each["direction"] for each in inputs]), np.array(["is_core" in each for each in inputs])


def _described(terms: Terms, line: str, rows: Sample, data: str) -> dict[str, Any]:
    dates = rows["date"].astype("datetime64[D]")
    return {
        "data": data,
        "first_date": dates.min().item(),
        "last_date": dates.max().item(),
        "n_firms": len(np.unique(rows["firm"])),
        "n_rows": len(dates),
        "intercept": terms["coefficient"][0],
        "inputs": {
            name: {
                field: terms[field][i]
                for field in Term.model_fields
                if field in terms and not math.isnan(terms[field][i])
            }
            for i, name in enumerate(pd_inputs(line), start=1)
            if not math.isnan(terms["scale"][i])
        },
    }
