"""Each paper's preset on the real panels, with its claims beside our results: `make papers`.

A folder given as the argument keeps the workspaces, so that a second run rebuilds only what has changed.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from duckdb import DuckDBPyConnection

import edp_warehouse
from benchmarks.build_speed import edp
from benchmarks.papers import claims
from benchmarks.papers.inputs import bond_files, some_firms
from benchmarks.validate.panels import DATA, KNOWN_THROUGH
from edp_warehouse.terminal.text_table import text_table

BOND_MODELS = "riv,asset_hv,spread"
ISSUERS = f"firm_id in (select firm_id from '{DATA}/us-bonds/bond_quotes.csv')"


def build(workspace: Path, panel: str, preset: str, models: str, *inputs: Path) -> DuckDBPyConnection:
    known = f"evaluation.outcomes_known_through={KNOWN_THROUGH[panel]}"
    edp("build", *inputs, "-w", workspace, "--preset", preset, "--set", f"models={models}", "--set", known)
    return edp_warehouse.connect(workspace)


def iwata(scratch: Path) -> Iterator[tuple[str, claims.Claim]]:
    inputs = bond_files(ISSUERS, scratch / "bond-files")
    with build(scratch / "iwata-bonds", "us-2021", "iwata2000", BOND_MODELS, inputs) as marts:
        for measure in (claims.riv_against_others, claims.rho_against_ratings, claims.within_two_notches):
            yield from (("us-bonds", claim) for claim in measure(marts))
    panel = "us-financials"
    with build(scratch / "iwata-financials", panel, "iwata2000", BOND_MODELS, DATA / panel) as marts:
        yield from ((panel, claim) for claim in claims.riv_against_others(marts))


def funaki(scratch: Path) -> Iterator[tuple[str, claims.Claim]]:
    panel = "jp-listed"
    inputs = DATA / panel, DATA / "moodys" / f"ratings_{panel}.csv"
    with build(scratch / "funaki", panel, "funaki2008", "merton", *inputs) as marts:
        for measure in (claims.errors_by_threshold, claims.rho_by_size):
            yield from ((panel, claim) for claim in measure(marts))


def saito(scratch: Path) -> Iterator[tuple[str, claims.Claim]]:
    for panel in ("us-financials", "us-listed", "us-2021", "jp-listed"):
        # The model reads one firm at a time, so a tenth of the survivors serves for the false alarms.
        failed = f"select firm_id from read_csv('{DATA / panel}/defaults.csv', all_varchar = true)"
        where = (
            "true" if panel == "us-financials" else f"firm_id in ({failed}) or md5_number(firm_id) % 10 = 0"
        )
        inputs = some_firms(panel, where, scratch / f"saito-files-{panel}")
        with build(scratch / f"saito-{panel}", panel, "saito1998", "boness", inputs) as marts:
            yield from ((panel, claim) for claim in claims.warning_before_default(marts))


def show(scratch: Path) -> None:
    for title, paper in (
        ("Iwata (2000)", iwata),
        ("Funaki (2008)", funaki),
        ("Saito and Moridaira (1998)", saito),
    ):
        table = [
            [claim.what, claim.paper, claim.ours, f"{panel}: {claim.sample}"]
            for panel, claim in paper(scratch)
        ]
        print(title, text_table(["claim", "paper", "ours", "data"], table), "", sep="\n", flush=True)


if __name__ == "__main__":
    if not (DATA / "us-bonds").is_dir():
        sys.exit(f"The real panels, which are not ours to ship, must lie in {DATA}.")
    with tempfile.TemporaryDirectory() as folder:
        show(Path(sys.argv[1] if sys.argv[1:] else folder))
