"""Input folders cut from the real panels."""

from pathlib import Path

import duckdb

from benchmarks.validate.panels import DATA


def some_firms(panel: str, where: str, folder: Path, **other_tables: str) -> Path:
    """A folder with a panel's inputs for some of its firms, and other tables or others in their place."""
    tables = {
        path.stem: f"from '{path}'"
        if path.suffix == ".parquet"
        else f"from read_csv('{path}', all_varchar = true)"
        for path in (DATA / panel).iterdir()
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, query in (tables | other_tables).items():
        rows = duckdb.connect().sql(query)
        kept = rows.filter(where) if "firm_id" in rows.columns else rows
        kept.order("all").write_parquet(str(folder / f"{name}.parquet"))
    return folder


def bond_files(where: str, folder: Path, last_price: str = "infinity") -> Path:
    """Some firms of us-2021, with their bond quotes, the full curve and Moody's ratings."""
    bonds = {name: f"from '{DATA}/us-bonds/{name}.csv'" for name in ("bond_quotes", "yield_curve")}
    # The file withdraws every rating on the day it ends, four months before the last quotes. They are held instead.
    held = f"from '{DATA}/moodys/ratings_us-2021.csv' where (date, rating) <> ('2023-12-31', 'WR')"
    prices = f"from '{DATA}/us-2021/prices.parquet' where date <= '{last_price}'"
    return some_firms("us-2021", where, folder, prices=prices, ratings=held, **bonds)
