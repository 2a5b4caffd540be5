"""What a build costs beside the last release's, measured in one run, and how a workspace grows night by night."""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

from benchmarks.build_speed import KNOWN_THROUGH, US_LISTED, edp

LAST_RELEASE = "893ec35"
ONE_FIRM = US_LISTED.parents[1] / "cases" / "panel" / "non-daily-prices" / "in"
NIGHTS, ROUNDS = 20, 6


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


def _one_round(
    scratch: Path, prices: list[Path], versions: list[tuple[str, dict[str, str]]]
) -> dict[str, float]:
    history, today = prices
    figures: dict[str, float] = {}
    for name, environment in versions:
        os.sync()  # or a build would pay for what the one before left to write or to clear away
        one_firm = edp("build", ONE_FIRM, "-w", scratch / f"{name}-one", environment=environment)
        options = "-w", scratch / name, *KNOWN_THROUGH
        full = edp("build", history, *US_LISTED.glob("*.csv"), *options, environment=environment)
        if name == "now":
            figures["now_one_more_day_seconds"] = edp("build", today, *options, "--skip-studies").seconds
            figures["now_no_change_seconds"] = edp("build", *options, "--skip-studies").seconds
        figures |= {
            f"{name}_one_firm_seconds": one_firm.seconds,
            f"{name}_full_seconds": full.seconds,
            f"{name}_full_peak_gb": full.peak_gb,
        }
    return dict(sorted(figures.items())) | {
        "one_firm_over_release": figures["now_one_firm_seconds"] / figures["release_one_firm_seconds"],
        "full_over_release": figures["now_full_seconds"] / figures["release_full_seconds"],
        "one_more_day_over_full": figures["now_one_more_day_seconds"] / figures["now_full_seconds"],
    }


def measure_builds() -> dict[str, float]:
    """Medians, since a machine's speed drifts. Each round is printed too."""
    if not _has_panels():
        return {}
    rounds = []
    with tempfile.TemporaryDirectory() as folder:
        prices, release = _split_prices(Path(folder), 1), _last_release(Path(folder))
        for number, environment in enumerate((release, {})):  # fills the user's cache folder
            edp("build", ONE_FIRM, "-w", Path(folder, f"first-{number}"), environment=environment)
        versions = [("release", release), ("now", {})]
        for _ in range(ROUNDS):
            versions.reverse()  # so that neither always has the fresher machine
            with tempfile.TemporaryDirectory() as scratch:
                rounds.append(_one_round(Path(scratch), prices, versions))
            print(" ", *(f"{number:.2f}" for number in rounds[-1].values()), file=sys.stderr)
    return {name: statistics.median(each[name] for each in rounds) for name in rounds[0]}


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
