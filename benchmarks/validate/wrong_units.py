"""How often statements in thousands are caught, for the weak firms where that is hardest."""

import edp_warehouse
from benchmarks.validate.panels import Panel, copy, show

_WEAK_PD = 0.03
_STATEMENTS = """
    select firm_id, statement_period_end as date, max(pd_1y) as pd_1y
    from month_ends inner join marts.firm_panel using (firm_id, date) group by all
"""
_FLAGGED = """
    select count(*) as statements, avg(((firm_id, date) in (
        select (firm_id, date) from marts.data_issues where kind = 'scale_mismatch'
    ))::int) as flagged
    from {}
"""


def measure_wrong_units(panel: Panel) -> None:
    """A statement is weak if pd_1y reaches the watchlist's level at a month end while it is in force."""
    folder = panel.workspace.with_name(f"{panel.name}-in-thousands")
    (folder / "in").mkdir(parents=True)
    weak = f"'{folder}/weak.parquet'"
    with panel.connect() as marts:
        marts.execute(f"copy (from ({_STATEMENTS}) where pd_1y >= {_WEAK_PD}) to {weak}")
        show(f"{panel.name} as given", marts, _FLAGGED.format(f"({_STATEMENTS})"))
        show(f"{panel.name} weak, as given", marts, _FLAGGED.format(weak))
    amounts = ("total_liabilities", "current_liabilities", "total_assets", "cash", "net_income")
    in_thousands = f"* replace ({', '.join(f'{name} / 1000 as {name}' for name in amounts)})"
    for file, columns in (("prices.parquet", "*"), ("splits.csv", "*"), ("statements.csv", in_thousands)):
        rows = f"select {columns} from '{panel.folder / file}' semi join {weak} using (firm_id)"
        copy(rows, folder / "in" / file)
    panel.build(folder / "in", panel.folder / "yield_curve.csv", workspace=folder)
    with edp_warehouse.connect(folder) as marts:
        show(f"{panel.name} weak, in thousands", marts, _FLAGGED.format(weak))
