"""A build without a loan book, and with books of several sizes under five scenarios."""

import os
import tempfile
from pathlib import Path

import duckdb

from benchmarks.build_speed import edp
from edp_ingest.demo import write_demo
from edp_warehouse.database.sql_text import literal

_FIRMS = 3000
_BOOKS = (5000, 1000), (100_000, 5), (1_000_000, 5)  # loans, and their portfolios
_SETTINGS = ("--set", "models=merton")
_SCENARIOS = [f"--set=scenarios.fall_{k}.share_price_change=-0.{k}" for k in range(1, 6)]


def _write_exposures(path: Path, count: int, portfolios: int) -> None:
    """Loans spread over every firm."""
    duckdb.sql(f"""
        copy (
            select 'L' || i as exposure_id, date '2024-12-30' as date,
                format('SYN{{:04}}', i % {_FIRMS} + 1) as firm_id, 1e6 * (1 + hash(i) % 500) as amount,
                date '2025-06-30' + (hash(i, 1) % 3000)::integer as maturity_date,
                date '2024-05-01' + (hash(i, 2) % 200)::integer as origination_date,
                2.0 as interest_rate_pct, 'P' || hash(i, 3) % {portfolios} as portfolio
            from range({count}) as loans (i)
        ) to {literal(path)}
    """)


def _build(workspace: Path, *arguments: object) -> dict[str, float]:
    """Processor time is given too, since other work on the machine disturbs it less."""
    before = os.times()
    run = edp("build", "-w", workspace, *_SETTINGS, *arguments)
    after = os.times()
    cpu_seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return {"seconds": run.seconds, "cpu_seconds": cpu_seconds, "peak_gb": run.peak_gb}


def measure() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        workspace, inputs = Path(scratch, "w"), Path(scratch, "inputs")
        write_demo(inputs, firms=_FIRMS, years=1)
        for name in ("exposures", "overrides", "fx_rates", "defaults"):
            (inputs / f"{name}.csv").unlink()
        _build(workspace, inputs)
        # Each timed build changes something, and none has a price to solve again.
        without = _build(workspace, "--set", "evaluation.type1_targets=0.05")
        figures = {f"without_{name}": number for name, number in without.items()}
        # Each tape replaces every row of the one before.
        for count, portfolios in _BOOKS:
            _write_exposures(inputs / "exposures.csv", count, portfolios)
            run = _build(workspace, inputs / "exposures.csv", *_SCENARIOS)
            figures |= {f"{count}_in_{portfolios}_{name}": number for name, number in run.items()}
        return figures
