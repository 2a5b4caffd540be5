"""When firms that fall behind keep a build from being published."""

from contextlib import nullcontext
from datetime import date, timedelta

import duckdb
import pytest

from edp_warehouse.errors import EdpError
from edp_warehouse.pipeline.safeguards import refuse_lost_firms
from edp_warehouse.workspace import Workspace


def write_marts(path, days_old):
    path.parent.mkdir(exist_ok=True)
    newest = min(days_old.values())
    with duckdb.connect(path) as marts:
        marts.execute("create schema marts")
        marts.execute("create table marts.firms (firm_id varchar, last_date date, is_current boolean)")
        for firm, age in days_old.items():
            row = [firm, date.today() - timedelta(age), age - newest <= 35]
            marts.execute("insert into marts.firms values (?, ?, ?)", row)
        marts.execute(
            """create table marts.build_info as
            select max(last_date) as as_of_date, {checks: {price_age_days: 35}}::json as settings from marts.firms"""
        )


@pytest.mark.parametrize(
    ("days_old", "is_published"),
    [
        ({"a": 84, "b": 84, "c": 85, "new": 1}, True),
        ({"a": 1, "b": 85, "c": 85, "new": 1}, False),  # a download for one of the three
        ({"a": 85, "b": 85, "c": 85, "new": -400}, False),  # a mistyped year
        ({"a": 99, "b": 99, "c": 99, "new": 1}, False),
        ({"new": 1}, False),
    ],
)
def test_firms_are_not_lost_merely_because_a_new_one_has_later_prices(
    tmp_path, capsys, days_old, is_published
):
    workspace = Workspace(tmp_path)
    write_marts(workspace.warehouse, dict.fromkeys("abc", 85))
    write_marts(workspace.built_marts, days_old)
    with nullcontext() if is_published else pytest.raises(EdpError, match="Nothing was published"):
        refuse_lost_firms(workspace)
    assert ("3 firm(s) are no longer current" in capsys.readouterr().err) == is_published
