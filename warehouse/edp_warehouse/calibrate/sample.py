"""The rows that a reference model is fitted to: month ends of listed firms, and every firm's statements."""

from collections.abc import Sequence

import numpy as np

from edp_warehouse.database.connection import open_warehouse
from edp_warehouse.database.routines import routine
from edp_warehouse.project import pd_inputs
from edp_warehouse.workspace import Workspace

Sample = dict[str, np.ndarray]

MONTH_ENDS = """
    select *, 1 as months from {pd_days}
    semi join (
        select firm_id, max(date) as date from marts.firm_panel
        where date <= (select as_of_date from marts.build_info)
        group by firm_id, date_trunc('month', date)
    ) using (firm_id, date)
"""
STATEMENTS = """
    select *, least(date_diff('month', lag(date) over (partition by firm_id order by date), date), 12) as months
    from (from {account_days} union all by name from {pd_days} where false)
"""
_FOLLOWED = """
    select
        days.firm_id,
        days.date,
        days.months,
        (info.outcomes_known_through - days.date)::double as known,
        coalesce((defaults.date - days.date)::double, 'infinity') as to_default,
        coalesce(if(days.date < ratings.expires_on, ratings.notch, null)::double, 'nan') as notch,
        coalesce(info.agency, '') as agency,
        {inputs}
    from {scored} as days
    cross join marts.build_info as info
    asof left join marts.default_events as defaults on days.firm_id = defaults.firm_id and days.date < defaults.date
    asof left join marts.agency_ratings as ratings
        on days.firm_id = ratings.firm_id and info.agency = ratings.agency and days.date >= ratings.date
    where days.status = 'ok' and not days.is_in_default
    order by all
"""


def read_sample(workspaces: Sequence[Workspace], line: str) -> Sample:
    """The rows out of default that a rating's line can score, with `inputs` as a matrix. Workspaces share no firm."""
    parts = [_read(workspace, line) for workspace in workspaces]
    for number, part in enumerate(parts):
        part["firm"] = np.unique(part["firm_id"], return_inverse=True)[1] * len(parts) + number
    sample = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return sample | {"inputs": np.column_stack([sample.pop(name) for name in pd_inputs(line)])}


def rows_of(sample: Sample, is_kept: np.ndarray) -> Sample:
    return {name: column[is_kept] for name, column in sample.items()}


def _read(workspace: Workspace, line: str) -> Sample:
    inputs = ", ".join(
        f"coalesce(days.{name}{' - ln(days.per_usd)' * ('is_money' in traits)}, 'nan') as {name}"
        for name, traits in pd_inputs(line).items()
    )
    with open_warehouse(workspace.root) as marts:
        days = {name: routine(marts, name) for name in ("pd_days", "account_days")}
        scored = routine(marts, "score", (MONTH_ENDS if line == "rating" else STATEMENTS).format(**days))
        return dict(marts.sql(_FOLLOWED.format(inputs=inputs, scored=scored)).fetchnumpy())
