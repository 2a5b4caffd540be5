"""Every setting, with its default, its range and its meaning."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel, Field, field_validator
from pydantic.fields import FieldInfo

from edp_ingest.spec.options import IngestOptions
from edp_warehouse.project import registered_models
from edp_warehouse.settings.fetch_section import Fetch
from edp_warehouse.settings.firm_sections import Bonds, Prices, Rates, Statements, Structural, Volatility
from edp_warehouse.settings.loan_sections import BASE_SCENARIO, Loans, Portfolio, Scenario
from edp_warehouse.settings.market_sections import Calibration, Checks, Evaluation, Ratings, Transitions
from edp_warehouse.settings.pd_sections import Alerts, Pd, Watchlist
from edp_warehouse.settings.report_section import Report
from edp_warehouse.settings.section import Section


class Engine(Section):
    threads: int | None = Field(None, ge=1, le=1024, description="Threads to compute on. Unset: every core.")
    memory_limit: str | None = Field(
        None,
        pattern=r"(?i)^\d+(\.\d+)? ?[MGT]i?B$",
        description="DuckDB's memory limit, such as 4GB; beyond it work spills. Unset: 80% of the machine's.",
    )
    spill_folder: str | None = Field(None, description="Where work spills to. Unset: inside the workspace.")
    batch_rows: int = Field(
        1_000_000, ge=1000, le=10**9, description="Firm-days solved at a time. Fewer need less memory."
    )
    shards: int | None = Field(
        None,
        ge=1,
        description="Shards of a --cluster build. Unset: one a worker, or one per 2 million prices.",
    )
    shared_folder: str | None = Field(
        None, description="Folder that a cluster's workers all see at this path. Unset: inside the workspace."
    )
    skip_studies: bool = Field(
        False,
        description="Build the daily figures alone, and keep the studies of the last build that made them.",
    )
    lock_wait_seconds: float = Field(0, ge=0, description="How long to wait for another build to finish.")


class Settings(Section):
    models: list[str] = Field([], description="Models to solve. Empty: all that the inputs allow.")
    horizon_years: float = Field(1, gt=0, le=30, description="Horizon of the EDP.")
    currency: str | None = Field(
        None,
        pattern=r"^[A-Za-z]{3}$",
        description="Currency, such as JPY, of the firms whose inputs name none.",
    )
    prices: Prices = Field(default_factory=Prices)
    volatility: Volatility = Field(default_factory=Volatility)
    statements: Statements = Field(default_factory=Statements)
    rates: Rates = Field(default_factory=Rates)
    bonds: Bonds = Field(default_factory=Bonds)
    structural: Structural = Field(default_factory=Structural)
    ratings: Ratings = Field(default_factory=Ratings)
    calibration: Calibration = Field(default_factory=Calibration)
    evaluation: Evaluation = Field(default_factory=Evaluation)
    transitions: Transitions = Field(default_factory=Transitions)
    pd: Pd = Field(default_factory=Pd)
    watchlist: Watchlist = Field(default_factory=Watchlist)
    alerts: Alerts = Field(default_factory=Alerts)
    loans: Loans = Field(default_factory=Loans)
    portfolio: Portfolio = Field(default_factory=Portfolio)
    scenarios: dict[str, Scenario] = Field(
        {}, description="Named shocks to run the firms and the loan book through."
    )
    checks: Checks = Field(default_factory=Checks)
    report: Report = Field(default_factory=Report)
    engine: Engine = Field(default_factory=Engine)
    fetch: Fetch = Field(default_factory=Fetch)
    ingest: IngestOptions = Field(default_factory=IngestOptions)

    @field_validator("models")
    @classmethod
    def _models_exist(cls, models: list[str]) -> list[str]:
        known = registered_models()
        if unknown := [model for model in models if model not in known]:
            raise ValueError(f"there is no model {unknown[0]!r}; the models are {', '.join(known)}")
        return list(dict.fromkeys(models))

    @field_validator("scenarios")
    @classmethod
    def _base_is_free(cls, scenarios: dict[str, Scenario]) -> dict[str, Scenario]:
        if BASE_SCENARIO in scenarios:
            raise ValueError(f"the name {BASE_SCENARIO!r} is taken by the figures without a shock")
        if (total := round(sum(scenario.weight for scenario in scenarios.values()), 12)) > 1:
            raise ValueError(f"the weights are probabilities, and add up to {total:g}")
        return scenarios


def leaves(section: BaseModel, prefix: str = "") -> Iterator[tuple[str, FieldInfo, Any]]:
    """Each setting as its dotted key, its declaration and its value."""
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, BaseModel):
            yield from leaves(value, f"{prefix}{name}.")
        elif isinstance(value, dict):
            yield prefix + name, field, section.model_dump(include={name})[name]
        else:
            yield prefix + name, field, value
