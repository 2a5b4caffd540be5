"""Whole builds, timed from outside as a user would."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import edp_warehouse
from benchmarks import report_speed

US_LISTED = Path(__file__).resolve().parents[2] / "shared" / "data" / "us-listed"
KNOWN_THROUGH = ("--set", "evaluation.outcomes_known_through=2018-03-31")
# As in an install. Otherwise a release that has just been unpacked would be compiled at every start.
_KEEP_BYTECODE = {"PYTHONDONTWRITEBYTECODE": ""}


class Run(NamedTuple):
    seconds: float
    peak_gb: float  # of the largest process


def edp(*arguments: object, environment: dict[str, str] | None = None) -> Run:
    command = [sys.executable, "-m", "edp_warehouse", *map(str, arguments)]
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdout=output, stderr=output, env=os.environ | _KEEP_BYTECODE | (environment or {})
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            raise RuntimeError(output.read().decode())
    return Run(seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024))


def measure_commands() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        first, demo = Path(scratch, "first"), Path(scratch, "demo")
        empty_cache = {"XDG_CACHE_HOME": str(Path(scratch, "cache"))}
        figures = {"first_demo_seconds": edp("demo", "-w", first, environment=empty_cache).seconds}
        edp("demo", "-w", first)  # fills the real cache, if nothing has yet
        figures["demo_seconds"] = edp("demo", "-w", demo).seconds
        commands: dict[str, list[object]] = {
            "help": ["--help"],
            "small_sql": ["sql", "-w", demo, "select model, avg(edp) from marts.firm_edp group by model"],
            "sql_with_a_udf": ["sql", "-w", demo, "select merton_solve(3, 0.8, 10, 0.05, 1)"],
        }
        for name, arguments in commands.items():
            figures[f"{name}_seconds"] = min(edp(*arguments).seconds for _ in range(3))
        return figures


def measure_real_panel() -> dict[str, float]:
    """The report of a whole market, and a build of it with GARCH."""
    if not US_LISTED.exists():
        print(f"Skipped: no panel in {US_LISTED}", file=sys.stderr)
        return {}
    with tempfile.TemporaryDirectory() as scratch:
        garch = edp("build", US_LISTED, "-w", scratch, *KNOWN_THROUGH, "--set", "volatility.method=garch")
        return {"garch_seconds": garch.seconds, **report_speed.measure(Path(scratch))}


def measure_scale() -> dict[str, float]:
    """Synthetic markets over 15 years. As some firms fail, 4,400 give 15 million days; that takes 40 GB of disk."""
    from edp_ingest.demo import write_demo

    figures: dict[str, float] = {}
    for firms in (440, 4400):
        with tempfile.TemporaryDirectory() as scratch:
            inputs = Path(scratch, "inputs")
            write_demo(inputs, firms=firms, years=15)
            run = edp("build", inputs, "-w", scratch, "--set", "engine.memory_limit=4GB")
            with edp_warehouse.connect(scratch) as marts:
                [(days,)] = marts.sql("select count(*) from marts.firm_panel").fetchall()
            figures |= {
                f"{firms}_firms_days": days,
                f"{firms}_firms_seconds": run.seconds,
                f"{firms}_firms_peak_gb": run.peak_gb,
                f"{firms}_firms_warehouse_gb": Path(scratch, "warehouse.duckdb").stat().st_size / 1e9,
            }
    return figures | {"time_ratio": figures["4400_firms_seconds"] / figures["440_firms_seconds"]}
