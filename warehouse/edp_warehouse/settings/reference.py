"""The reference model's file: what it holds, and reading and writing it."""

import datetime as dt
import hashlib
import json
import math
import tomllib
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from edp_warehouse.errors import UsageError
from edp_warehouse.project import LINES, pd_inputs

SHIPPED = Path(__file__).with_name("reference.toml")
_HEADING = """\
# A reference model of EDP Warehouse, written by `edp calibrate`. Use it with the setting pd.reference.
# A score is its intercept plus, for each input, coefficient x (the input within its limits - centre).
# A missing input counts as centre + if_missing x what the inputs without an if_missing add to the score.
# `scale` is the input's standard deviation in the data. The inputs are columns of marts.firm_pd,
# with amounts in US dollars.
"""
_ABOUT = {
    "hazard": "# The score is ln of the annual hazard: pd_1y = 1 - exp(-exp(score)).",
    "rating": "# The score is the notch of the implied rating, from 1 (AAA) to 21 (C).",
    "accounts_hazard": "# As the hazard, for a firm that is scored by its accounts alone.",
    "accounts_rating": "# As the rating, for such a firm.",
    "term_structure": "# In each span of months, ln hazard = intercept + slope x ln of the one-year hazard.",
}


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Term(_Part):
    coefficient: float
    centre: float
    scale: float = Field(gt=0)
    lower_limit: float | None = None
    upper_limit: float | None = None
    if_missing: float | None = None


class Fit(_Part):
    data: str
    first_date: dt.date
    last_date: dt.date
    n_firms: int
    n_rows: int
    intercept: float
    inputs: dict[str, Term]

    def terms(self, names: list[str]) -> list[dict[str, Any]]:
        """The intercept and then each named input, as the dbt project takes them."""
        unused = dict.fromkeys(Term.model_fields) | {"coefficient": 0.0, "if_missing": 0.0}
        given = {name: term.model_dump(exclude_none=True) for name, term in self.inputs.items()}
        listed = [{"coefficient": self.intercept}, *(given.get(name, {}) for name in names)]
        return [{"term": number} | unused | term for number, term in enumerate(listed)]


class HazardFit(Fit):
    n_defaults: int


class Span(_Part):
    from_month: int
    to_month: int
    intercept: float
    slope: float = Field(ge=0)


class TermStructure(_Part):
    months_observed: int = Field(ge=0)
    spans: list[Span] = Field(min_length=1)


class Reference(_Part):
    hazard: HazardFit
    term_structure: TermStructure
    rating: Fit
    accounts_hazard: HazardFit
    accounts_rating: Fit

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        for line in LINES:
            known = pd_inputs(line)
            for name, term in getattr(self, line).inputs.items():
                if name not in known:
                    raise ValueError(f"there is no input {name}; the inputs are {', '.join(known)}")
                if any(
                    slope * known[name]["direction"] < 0 for slope in (term.coefficient, term.if_missing or 0)
                ):
                    raise ValueError(f"the coefficient of {name} has the wrong sign")
        ends = [0, *(span.to_month for span in self.term_structure.spans)]
        spans = [(span.from_month, span.to_month) for span in self.term_structure.spans]
        if spans != list(pairwise(ends)) or ends != sorted(set(ends)):
            raise ValueError("the spans must follow one another from month 0")
        return self

    def digest(self) -> str:
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()[:12]

    def as_toml(self) -> str:
        lines = [_HEADING]
        for name, part in self.model_dump(exclude_none=True).items():
            inputs, spans = part.pop("inputs", {}), part.pop("spans", [])
            lines += [f"[{name}]", _ABOUT[name], *(f"{key} = {_toml(value)}" for key, value in part.items())]
            lines += [f"inputs.{key} = {_toml(term)}" for key, term in inputs.items()]
            lines += ["spans = [", *(f"    {_toml(span)}," for span in spans), "]", ""] if spans else [""]
        return "\n".join(lines)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, float):
        return repr(float(f"{value:.6g}")) if math.isfinite(value) else "nan"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value)


def read_reference(path: str | None) -> Reference:
    """The model in the file, or the shipped one."""
    file = Path(path) if path else SHIPPED
    try:
        shipped, parts = (tomllib.loads(each.read_text(encoding="utf-8-sig")) for each in (SHIPPED, file))
        # A file of an earlier release has no lines for accounts.
        return Reference.model_validate({line: shipped[line] for line in LINES if "accounts" in line} | parts)
    except OSError as error:
        reason = f"it cannot be read ({error.strerror})"
    except ValidationError as error:
        problem = error.errors()[0]
        reason = (
            f"{'.'.join(map(str, problem['loc']))} {problem['msg'].removeprefix('Value error, ')}".strip()
        )
    except RecursionError:
        reason = "it is nested too deeply"
    except ValueError as error:
        reason = f"it is not TOML in UTF-8 ({error})"
    raise UsageError(f"pd.reference names {file}, which is no model that `edp calibrate` wrote: {reason}.")
