"""How fast a clean price CSV loads, against DuckDB's own `read_csv` into a table on disk,
and how soon outsized files are refused.

python benchmarks/ingest_speed.py
"""

import gzip
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import duckdb
import pyarrow as pa
import xlsxwriter

from edp_ingest.loading import ingest
from edp_ingest.spec.errors import IngestError
from edp_ingest.spec.options import IngestOptions

FIRMS, DAYS = 4_000, 2_500
REPEATS = 3


def write_prices(path: Path, first_day: int, days: int) -> None:
    duckdb.execute(
        f"""copy (select
            'F' || (row // {days}) as firm_id,
            date '2010-01-01' + cast({first_day} + row % {days} as integer) as date,
            round(100 + hash(row) % 500000 / 100, 2) as close,
            round(100 + hash(row + 1) % 50000000 / 10000, 4) as adj_close,
            hash(row + 2) % 1000000 as volume
        from range({FIRMS * days}) as numbers (row)) to ?""",
        [str(path)],
    )


def load_with_duckdb(store: Path, file: Path) -> None:
    with duckdb.connect(store) as connection:
        connection.execute("set enable_progress_bar = false")
        connection.execute("create table prices as from read_csv(?)", [str(file)])


def load_with_edp(store: Path, file: Path) -> None:
    ingest(store, [file], IngestOptions())


def timed(load: Callable[[Path, Path], None], store: Path, file: Path) -> tuple[float, float]:
    pa.array([0])  # Arrow imports pandas on first use, if it is installed; imports are not being timed
    start = time.perf_counter()
    load(store, file)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def in_new_process(load: Callable[[Path, Path], None], store: Path, file: Path) -> tuple[float, float]:
    """Seconds and peak gigabytes, which no earlier run has raised."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(timed, load, store, file).result()


def measure() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        history, one_day = folder / "prices.csv", folder / "prices_today.csv"
        write_prices(history, 0, DAYS)
        write_prices(one_day, DAYS, 1)
        theirs, ours = [], []
        for run in range(REPEATS):
            theirs.append(in_new_process(load_with_duckdb, folder / f"plain{run}.duckdb", history)[0])
            ours.append(in_new_process(load_with_edp, folder / f"store{run}.duckdb", history))
        store = folder / "store0.duckdb"
        return {
            "rows": FIRMS * DAYS,
            "duckdb_seconds": min(theirs),
            "ingest_seconds": min(ours)[0],
            "times_duckdb": min(ours)[0] / min(theirs),
            "peak_gb": max(peak for _, peak in ours),
            "unchanged_file_seconds": in_new_process(load_with_edp, store, history)[0],
            "one_more_day_seconds": in_new_process(load_with_edp, store, one_day)[0],
        }


def write_outsized(folder: Path) -> dict[str, Path]:
    """Small files that would take far more than their size to read."""
    files = {"stray_cell": "book.xlsx", "many_columns": "prices.csv", "gzip_bomb": "prices.csv.gz"}
    with xlsxwriter.Workbook(folder / files["stray_cell"]) as book:
        sheet = book.add_worksheet("prices")
        sheet.write_row("A1", ["firm_id", "date", "close"])
        sheet.write("CM1048576", 1)
    header = ",".join(f"F{number}" for number in range(200_000))
    (folder / files["many_columns"]).write_text(f"date,{header}\n2024-01-04{',1' * 200_000}\n")
    (folder / files["gzip_bomb"]).write_bytes(gzip.compress(b"0" * 10**8) * 50)
    return {name: folder / file for name, file in files.items()}


def refuse(store: Path, file: Path) -> None:
    # The system stops the run if any file, such as an unpacked copy, grows past this.
    resource.setrlimit(resource.RLIMIT_FSIZE, (50 * 10**6, 50 * 10**6))
    try:
        load_with_edp(store, file)
    except IngestError as error:
        if "too large" not in str(error):
            return
    raise AssertionError(f"{file.name} was not refused within its limits")


def measure_limits() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        figures: dict[str, float] = {}
        for name, file in write_outsized(Path(scratch)).items():
            seconds, peak = in_new_process(refuse, Path(scratch) / "store.duckdb", file)
            figures |= {f"{name}_seconds": seconds, f"{name}_peak_gb": peak}
        return figures


if __name__ == "__main__":
    for name, value in (measure_limits() | measure()).items():
        print(f"{name:24}{value:14,.2f}")
