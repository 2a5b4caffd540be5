"""Results depend on the raw tables alone, so the same raw rows mean the same default probabilities."""

import pytest

from edp_ingest.demo import write_demo
from edp_ingest.spec.tables import TABLES
from tests.ingest.desk import read
from tests.ingest.forms import FORMS, read_clean, wide


def rows_of(folder, options, left_out):
    found = {name: [] for name in TABLES}
    for path in folder.iterdir():
        result = read(path, **options)
        assert not result.skipped
        assert all(finding.severity == "info" for finding in result.findings)
        for name, table in TABLES.items():
            # A unit in the header states the currency, which the clean file leaves open.
            columns = [
                column
                for column in table.columns
                if (name, column) not in {("statements", "currency"), ("prices", "currency"), left_out}
            ]
            found[name] += [
                [float(f"{v:.13g}") if isinstance(v, float) else v for v in row]
                for row in result.values(name, " ".join(columns))
            ]
    return {name: sorted(rows, key=str) for name, rows in found.items()}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    write_demo(folder, firms=9, years=1)
    # The forms are those in which market data comes. The loan book's tables have tests of their own.
    for table in ("exposures", "overrides", "fx_rates"):
        (folder / f"{table}.csv").unlink()
    return folder


@pytest.mark.parametrize("form", FORMS)
def test_the_demo_saved_in_another_form_gives_the_same_rows(form, clean, tmp_path):
    options = form(read_clean(clean), tmp_path) or {}
    left_out = ("prices", "volume") if form is wide else None
    expected = rows_of(clean, {}, left_out)
    assert sum(map(bool, expected.values())) == 10
    assert rows_of(tmp_path, options, left_out) == expected
