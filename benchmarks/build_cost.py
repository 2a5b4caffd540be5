"""What a build costs beside the last release's, measured in one run, and how a workspace grows night by night."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

from benchmarks.build_speed import KNOWN_THROUGH, US_LISTED, edp

LAST_RELEASE = "893ec35"
ONE_FIRM = US_LISTED.parents[1] / "cases" / "panel" / "non-daily-prices" / "in"
NIGHTS = 20


def _last_release(scratch: Path) -> dict[str, str]:
    """The environment in which `edp` is that release, run on this one's dependencies."""
    root = scratch / "release"
    root.mkdir()
    archive = subprocess.check_output(["git", "archive", LAST_RELEASE], cwd=Path(__file__).parents[1])
    subprocess.run(["tar", "-x", "-C", root], input=archive, check=True)
    return {"PYTHONPATH": os.pathsep.join(str(root / part) for part in ("ingest", "udfs", "warehouse"))}


def _split_prices(scratch: Path, nights: int) -> list[Path]:
    """A file of all but the last days, and then a file for each of those."""
    prices = duckdb.read_parquet(str(US_LISTED / "prices.parquet"))
    days = [day for (day,) in prices.project("date").distinct().order("date").fetchall()[-nights:]]
    filters = [f"date < '{days[0]}'", *(f"date = '{day}'" for day in days)]
    files = [scratch / f"prices_{number}.parquet" for number in range(len(filters))]
    for file, condition in zip(files, filters, strict=True):
        prices.filter(condition).write_parquet(str(file))
    return files


def _has_panels() -> bool:
    if not US_LISTED.exists():
        print(f"Skipped: no panel in {US_LISTED}", file=sys.stderr)
    return US_LISTED.exists()


def measure_builds() -> dict[str, float]:
    if not _has_panels():
        return {}
    figures: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        history, today = _split_prices(scratch, 1)
        for name, environment in (("release", _last_release(scratch)), ("now", {})):
            # The first fills the user's cache folder.
            for run in ("first", "second"):
                one_firm = edp("build", ONE_FIRM, "-w", scratch / f"{name}-{run}", environment=environment)
            options = "-w", scratch / name, *KNOWN_THROUGH
            full = edp("build", history, *US_LISTED.glob("*.csv"), *options, environment=environment)
            figures |= {
                f"{name}_one_firm_seconds": one_firm.seconds,
                f"{name}_full_seconds": full.seconds,
                f"{name}_full_peak_gb": full.peak_gb,
            }
        quick = *options, "--skip-studies"
        figures["now_one_more_day_seconds"] = edp("build", today, *quick).seconds
        figures["now_no_change_seconds"] = edp("build", *quick).seconds
    return figures


def measure_growth() -> dict[str, float]:
    def gigabytes(workspace: Path) -> float:
        return sum(path.stat().st_size for path in workspace.rglob("*") if path.is_file()) / 1e9

    if not _has_panels():
        return {}
    with tempfile.TemporaryDirectory() as folder:
        nightly, fresh = Path(folder, "nightly"), Path(folder, "fresh")
        history, *nights = _split_prices(Path(folder), NIGHTS)
        edp("build", history, *US_LISTED.glob("*.csv"), "-w", nightly, *KNOWN_THROUGH)
        for night in nights:
            edp("build", night, "-w", nightly, *KNOWN_THROUGH)
        edp("build", US_LISTED, "-w", fresh, *KNOWN_THROUGH)
        return {"fresh_gb": gigabytes(fresh), f"after_{NIGHTS}_nights_gb": gigabytes(nightly)}
