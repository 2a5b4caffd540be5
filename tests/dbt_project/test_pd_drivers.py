"""The split of a move, and of the level, among things that a person knows."""

import math

import pytest

import edp_warehouse
from edp_warehouse.database.routines import routine
from tests.support.product import rows, value


@pytest.mark.parametrize(
    ("firm", "months", "driver"),
    [
        ("dock_fall", 1, "share_price"),
        ("dock", 3, "share_price"),
        ("still", 12, "liabilities"),
        ("shop_debt", 12, "liabilities"),
        ("failed", 1, "other"),
        ("halted_then_worse", 3, "model"),
    ],
)
def test_a_move_with_one_cause_is_all_put_there(borrowers, firm, months, driver):
    with edp_warehouse.connect(borrowers) as marts:
        [part] = rows(
            marts, "from pd_drivers where firm_id = ? and months = ? and change <> 0", [firm, months]
        )

    assert part["driver"] == driver
    assert part["change"] == pytest.approx(part["pd_1y"] - part["pd_1y_before"], rel=1e-12)


def test_the_parts_sum_to_the_move_since_the_last_result_so_long_ago(marts):
    query = """
        with moves as (select firm_id, months, sum(change) as move, count(*) as n from pd_drivers group by all)
        select count(*), max(abs(move - (latest.pd_1y - earlier.pd_1y))), min(n), count(distinct months)
        from moves
        join firm_latest as latest using (firm_id)
        asof join (from firm_pd where pd_1y is not null) as earlier
            on moves.firm_id = earlier.firm_id and latest.date - to_months(months) >= earlier.date
        where latest.date <> last_day(latest.date)
    """
    compared, gap, *shape = marts.execute(query).fetchall()[0]

    assert compared > 100
    assert gap < 1e-14
    assert shape == [7, 3]


def test_two_causes_share_a_move_as_in_the_mean_of_both_orders(borrowers):
    """With two drivers that is Shapley's value, here of the probability's logarithm."""
    with edp_warehouse.connect(borrowers) as marts:
        query = "select driver, change from pd_drivers where firm_id = 'still_fall' and months = 12 and change <> 0"
        parts = dict(marts.sql(query).fetchall())
        pd = dict(marts.sql("select firm_id, ln(pd_1y) from firm_latest").fetchall())
    neither, price_alone = (
        math.log(edp_warehouse.whatif(borrowers, firm, total_liabilities=60e9)["pd_1y"][1])
        for firm in ("still", "still_fall")
    )
    by_price = (price_alone - neither + pd["still_fall"] - pd["still"]) / 2

    assert set(parts) == {"share_price", "liabilities"}
    assert parts["share_price"] / sum(parts.values()) == pytest.approx(
        by_price / (pd["still_fall"] - neither)
    )


def test_the_factors_lead_from_the_plain_firm_to_the_probability(marts):
    query = """
        select count(*), max(abs(level / pd_1y - 1))
        from (select firm_id, product(factor) * max(typical_pd_1y) as level from pd_factors group by firm_id)
        join firm_latest using (firm_id)
    """
    compared, gap = marts.execute(query).fetchall()[0]
    worse_than_plain = "(figure > typical_figure) = (driver = 'liabilities')"
    against_the_figure = f"""
        select count(*) from pd_factors
        where driver in ('liabilities', 'cash') and abs(factor - 1) > 0.05 and ({worse_than_plain}) <> (factor > 1)
    """

    assert compared > 40
    assert gap < 1e-12
    assert value(marts, against_the_figure) == 0


def test_the_scorer_gives_every_row_of_firm_pd_exactly_from_a_new_connection(demo):
    with edp_warehouse.connect(demo) as marts:
        scored = routine(marts, "score", f"from {routine(marts, 'pd_days')}")
        columns = "firm_id, date, status, pd_1y, pd_grade, implied_rating, basis"
        again, built = (
            rows(marts, f"select {columns} from {table} order by 1, 2") for table in (scored, "firm_pd")
        )

    assert again == built
    assert {"hazard", "reference", "in_default"} <= {row["basis"] for row in built}
