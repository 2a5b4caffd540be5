"""Iwata's models and the watchlist on real spreads."""

import duckdb
import pytest

import edp_warehouse
from tests.support.product import rows, value


@pytest.fixture
def bonds(us_bonds):
    with edp_warehouse.connect(us_bonds) as connection:
        yield connection


def test_quotes_on_four_late_days_give_riv_a_rho_adjusted_edps_and_ratings(bonds):
    unadjusted = (
        "select count(edp), count(edp) - count(edp_adjusted) from marts.firm_edp_adjusted where model = 'riv'"
    )
    rated = "select count(*) from marts.implied_ratings where (model, method) = ('riv', 'ordered_logit')"

    [(n_solved, n_unadjusted)] = bonds.sql(unadjusted).fetchall()

    assert n_unadjusted == 0
    assert value(bonds, rated) == n_solved > 40


def test_coca_colas_spread_is_not_taken_for_credit_risk(bonds):
    [row] = rows(bonds, "from marts.firm_edp_adjusted where (firm_id, model) = ('KO', 'riv') and is_latest")

    assert (round(row["edp"], 3), row["caution"]) == (0.01, "asset_vol_above_equity")
    assert row["edp_adjusted"] < row["edp"]


def test_a_distressed_spread_lists_a_firm_whose_probability_is_low(bonds):
    listed = {
        row["firm_id"]: row for row in rows(bonds, "from marts.watchlist where reasons like '%distressed%'")
    }

    assert set(listed) == {"AMC", "BHC", "LUMN"}
    assert listed["BHC"]["pd_1y"] < 0.03
    assert "distressed spread of 1,433 bp" in listed["BHC"]["reasons"]


def test_the_spreads_that_had_widened_by_the_friday_before_lehman_failed(us_financials):
    quoted = duckdb.sql(
        """
        select firm_id, arg_max(spread_bp, date) filter (date <= '2008-06-13') as before,
            arg_max(spread_bp, date) as now
        from read_parquet(?) group by firm_id having now >= 500 and now >= 1.5 * before
    """,
        params=[str(us_financials / "inputs" / "spreads.parquet")],
    ).fetchall()
    listed = (
        "select firm_id, regexp_extract(reasons, 'widened.* bp') as said from marts.watchlist where said > ''"
    )

    found = dict(edp_warehouse.connect(us_financials).sql(listed).fetchall())

    assert found == {firm: f"widened from {before:,.0f} to {now:,.0f} bp" for firm, before, now in quoted}
    assert "LEH" in found
