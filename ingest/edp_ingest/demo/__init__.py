"""A seeded, synthetic market in the input layout."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from edp_ingest.demo import credit, equity, loans, unlisted
from edp_ingest.demo.market import Economy, Firms
from edp_ingest.spec.errors import IngestError

_FIRMS_AT_A_TIME = 200
_PARQUET_FROM_FIRM_DAYS = 500_000
_LONG_TABLES = ("prices", "bond_quotes")


def write_demo(folder: Path, *, firms: int = 60, years: int = 5, seed: int = 1) -> None:
    """Write one input file per table. The same arguments give the same files."""
    if firms < 1 or years < 1 or seed < 0:
        raise IngestError("The demo needs at least one firm, one year and a seed that is not negative.")
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(seed)
    economy = Economy(random, years)
    is_large = firms * len(economy.days) >= _PARQUET_FROM_FIRM_DAYS
    writers: dict[str, pyarrow.csv.CSVWriter | pyarrow.parquet.ParquetWriter] = {}
    schemas: dict[str, pa.Schema] = {}

    def write(name: str, columns: dict[str, np.ndarray]) -> None:
        rows = pa.table({column: pa.array(values) for column, values in columns.items()})
        if name not in writers:
            as_parquet = is_large and name in _LONG_TABLES
            # A demo of another size may have left this table in the other form.
            (folder / f"{name}.{'csv' if as_parquet else 'parquet'}").unlink(missing_ok=True)
            schemas[name] = rows.schema
            if as_parquet:
                writers[name] = pyarrow.parquet.ParquetWriter(folder / f"{name}.parquet", rows.schema)
            else:
                writers[name] = pyarrow.csv.CSVWriter(str(folder / f"{name}.csv"), rows.schema)
        if rows.num_rows:
            writers[name].write_table(
                pa.concat_tables([schemas[name].empty_table(), rows], promote_options="default")
            )

    try:
        write("yield_curve", credit.yield_curve(economy))
        for first in range(0, firms, _FIRMS_AT_A_TIME):
            group = Firms(random, economy, np.arange(first, min(first + _FIRMS_AT_A_TIME, firms)))
            for name, columns in (equity.tables(group) | credit.tables(group)).items():
                write(name, columns)
            if first == 0:
                # Draws of its own leave the market the same with or without a loan book.
                own, ids = np.random.default_rng([seed, 1]), unlisted.firm_ids(firms)
                for name, columns in (
                    loans.tables(group, ids, own) | unlisted.tables(ids, economy, own)
                ).items():
                    write(name, columns)
    finally:
        for writer in writers.values():
            writer.close()
