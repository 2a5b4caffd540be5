"""Fits the reference to the real panels and prints the model card's figures. --write renews the shipped model."""

import sys
import tempfile
from pathlib import Path

from benchmarks.validate.panels import DATA, KNOWN_THROUGH, Panel
from benchmarks.validate.probability import measure_probability
from benchmarks.validate.unseen_firms import measure_own_ratings, measure_unseen_firms, without_each_fold
from benchmarks.validate.wrong_units import measure_wrong_units
from edp_warehouse.calibrate.fitting import fit_hazard, fit_rating
from edp_warehouse.calibrate.sample import Sample, read_sample
from edp_warehouse.settings.pd_sections import Pd
from edp_warehouse.settings.reference import SHIPPED, Reference
from edp_warehouse.workspace import Workspace

_US, _RATED = ("us-listed", "us-2021"), ("us-listed", "us-2021", "jp-listed")
_RATED_DATA = "US listed firms of 2015-17 and 2021-23, and Japanese ones of 2016-22"
# The panels that each line is fitted to, and what the file says of them.
FITTED_ON = {
    "hazard": (_US, "US listed firms of 2015-17 and 2021-25, with bankruptcies from SEC filings"),
    "rating": (_RATED, _RATED_DATA),
    "accounts_hazard": (("us-annual", *_US), "The accounts and bankruptcies of US listed firms, 2003-25"),
    "accounts_rating": (_RATED, _RATED_DATA),
}


def read(line: str, names: tuple[str, ...], scratch: Path) -> Sample:
    return read_sample([Workspace(scratch / name) for name in names], line.replace("hazard", "rating"))


def fit(samples: dict[str, Sample], file: Path, **kept: object) -> Reference:
    for line, sample in samples.items():
        rules = sample, line, Pd(), FITTED_ON[line][1]
        kept |= fit_hazard(*rules) if line.endswith("hazard") else {line: fit_rating(*rules)}
    reference = Reference.model_validate(kept)
    file.write_text(reference.as_toml(), encoding="utf-8")
    return reference


def validate(scratch: Path, write: bool) -> None:
    panels = {name: Panel(name, scratch) for name in KNOWN_THROUGH}
    for panel in panels.values():
        panel.load()
    samples = {line: read(line, names, scratch) for line, (names, _) in FITTED_ON.items()}
    whole = SHIPPED if write else scratch / "whole.toml"
    parts = dict(fit(samples, whole))
    print(f"The shipped model is this fit: {whole.read_bytes() == SHIPPED.read_bytes()}")

    references = dict.fromkeys(panels, whole)
    for name, other in (_US, _US[::-1]):
        references[name] = scratch / f"without-{name}.toml"
        fit({"hazard": read("hazard", (other,), scratch)}, references[name], **parts)
    del samples["hazard"]
    folds = []
    for number, others in enumerate(without_each_fold(samples)):
        folds.append(scratch / f"without-fold-{number}.toml")
        fit(others, folds[-1], **parts)

    for name, panel in panels.items():
        if name != "us-annual":
            measure_probability(panel, references[name])
        measure_unseen_firms(panel, folds)
    measure_own_ratings(panels["us-listed"], folds[0])
    measure_wrong_units(panels["us-2021"])


if __name__ == "__main__":
    if not all((DATA / name).is_dir() for name in KNOWN_THROUGH):
        sys.exit(f"The real panels, which are not ours to ship, must lie in {DATA}.")
    with tempfile.TemporaryDirectory() as folder:
        validate(Path(folder), write="--write" in sys.argv)
