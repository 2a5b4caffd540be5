"""Warehouses that are built once a test run, whatever the number of workers. Tests must not change them."""

import gc
import os
import shutil
from contextlib import ExitStack

import pytest
from filelock import FileLock

import edp_warehouse
from benchmarks.papers.inputs import bond_files
from tests.support import warm_python
from tests.support.borrowers import write_inputs as write_borrowers
from tests.support.docs import run_documented_script
from tests.support.inputs import cut_inputs
from tests.support.product import ONE_THREAD, edp, sample_data

os.environ.pop("EDP_WORKSPACE", None)

# Modules with long builds go first, so that no worker is left alone with one at the end or waits for another's.
LONGEST_FIRST = """
    test_incremental test_real_panels test_ordinary_prices test_cluster test_presets test_dirty_inputs
    test_getting_started test_command test_awkward_data test_firm_page test_overview test_languages
    test_parquet_folder test_duckdb_file test_postgres test_explain test_cli
"""

# A test that uses one of these is `slow`: `make test-slow` runs it, and `make test` does not.
SLOW_FIXTURES = {"browser", "cluster", "us_listed", "us_financials", "us_bonds"}


def pytest_configure(config):
    if "PYTEST_XDIST_WORKER" not in os.environ:
        stack = ExitStack()
        stack.enter_context(warm_python.serving())
        config.add_cleanup(stack.close)


@pytest.hookimpl(tryfirst=True)  # before -m reads the marks
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    order = {name: position for position, name in enumerate(LONGEST_FIRST.split())}
    items.sort(key=lambda item: order.get(item.path.stem, len(order)))
    # Or the collector would scan all that the modules have imported, again and again.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def build_once(tmp_path_factory):
    """build_once(name, make) calls make(folder) unless a worker already has, and returns the folder."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def build(name, make):
        # While working on tests, EDP_TEST_DEMO=FOLDER reuses a built demo; likewise for the other names.
        if prebuilt := os.environ.get(f"EDP_TEST_{name.upper()}"):
            return type(base)(prebuilt)
        folder, finished = shared / name, shared / f"{name}.finished"
        with FileLock(shared / f"{name}.lock"):
            if not finished.exists():
                shutil.rmtree(folder, ignore_errors=True)
                make(folder)
                finished.touch()
        return folder

    return build


@pytest.fixture(scope="session")
def shared():
    return sample_data()


@pytest.fixture(scope="session")
def demo(build_once):
    """The workspace that `edp demo` makes; what it printed is in stdout.txt."""

    def make(folder):
        printed = edp("demo", "-w", folder, ONE_THREAD).stdout
        (folder / "stdout.txt").write_text(printed, encoding="utf-8")

    return build_once("demo", make)


@pytest.fixture(scope="session")
def marts(demo):
    with edp_warehouse.connect(demo) as connection:
        yield connection


@pytest.fixture
def demo_copy(demo, tmp_path):
    """A copy of the demo workspace that a test may change."""
    return shutil.copytree(demo, tmp_path / "workspace")


@pytest.fixture(scope="session")
def cut_date():
    return "2023-08-16"


@pytest.fixture(scope="session")
def cut_demo(build_once, demo, cut_date):
    """The demo as it would have been built on `cut_date`, by the documented recipe for cron."""

    def make(folder):
        cut_inputs(demo / "inputs", folder / "inputs", cut_date)
        run_documented_script("nightly", "edp publish --to", folder)

    return build_once("cut_demo", make)


@pytest.fixture(scope="session")
def borrowers(build_once):
    """The workspace of tests/support/borrowers.py."""
    options = (
        "--set=models=merton",
        "--set=rates.flat_pct=0.6",
        "--set=portfolio.simulations=2000",
        ONE_THREAD,
    )

    def make(folder):
        edp("build", write_borrowers(folder / "inputs"), "-w", folder, *options)

    return build_once("borrowers", make)


@pytest.fixture(scope="session")
def us_listed(build_once):
    inputs = sample_data("data", "us-listed")
    known = "--set", "evaluation.outcomes_known_through=2018-03-31"
    options = *known, "--set", "models=merton", ONE_THREAD
    return build_once("us_listed", lambda folder: edp("build", inputs, "-w", folder, *options))


@pytest.fixture(scope="session")
def us_financials(build_once):
    """The US financials as they stood on the Friday before Lehman failed."""
    inputs = sample_data("data", "us-financials")

    def make(folder):
        edp("build", cut_inputs(inputs, folder / "inputs", "2008-09-12"), "-w", folder, ONE_THREAD)

    return build_once("us_financials", make)


@pytest.fixture(scope="session")
def us_bonds(build_once):
    """Twenty issuers from Aaa to Caa with their real quotes, on the day of the last."""
    sample_data("data", "us-bonds")
    firms = "JNJ CVX ADP KO APH AEE AVGO WBA ALSN F ABG ADT AMCX CCL CCO HLF VSAT LUMN AMC BHC"

    def make(folder):
        inputs = bond_files(f"firm_id in {firms.split()}", folder / "inputs", "2024-05-03")
        edp("build", inputs, "-w", folder, "--preset", "iwata2000", "--set=models=riv,miyoshi", ONE_THREAD)

    return build_once("us_bonds", make)
