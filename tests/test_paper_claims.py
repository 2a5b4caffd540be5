"""The measures of `make papers` on the demo, against counts made afresh."""

import datetime as dt

import numpy as np
import pytest

from benchmarks.papers import claims
from tests.support.product import rows


@pytest.mark.parametrize(
    ("measure", "n_claims"),
    [
        (claims.riv_against_others, 2),
        (claims.within_two_notches, 1),
        (claims.errors_by_threshold, 6),
        (claims.rho_by_size, 1),
    ],
)
def test_each_claim_finds_its_row_of_the_marts(marts, measure, n_claims):
    assert len({(claim.what, claim.ours) for claim in measure(marts)}) == n_claims


def test_rho_is_judged_on_later_rows_alone(marts):
    later = marts.sql("""
        select edp / agency_default_rate, edp_adjusted / agency_default_rate from marts.firm_edp_adjusted
        where model = 'riv' and status = 'ok' and agency_default_rate > 0 and not is_in_default
            and date > (select max(split_date) from marts.forbearance where model = 'riv')
    """).fetchall()

    level = next(claims.rho_against_ratings(marts))

    assert level.ours == "{:.1f}, then {:.2f}".format(*np.median(later, axis=0))
    assert f" {len(later)} month ends" in level.sample


def test_a_warning_is_the_edp_that_stood_so_many_days_before_the_default(marts):
    failed = (
        "from marts.firm_edp join marts.firms using (firm_id) where model = 'boness' and date < default_date"
    )
    history = rows(marts, f"select firm_id, date, default_date, edp {failed} and edp >= 0 order by date")
    expected = []
    for days in claims.DAYS_BEFORE:
        by_then = [row for row in history if row["date"] + dt.timedelta(days) <= row["default_date"]]
        standing = {row["firm_id"]: row["edp"] for row in by_then}
        expected.append(f"{sum(edp >= 0.1 for edp in standing.values())}/{len(standing)}")

    [claim] = claims.warning_before_default(marts)

    assert claim.ours == ", ".join(expected)
