"""The move between two closes, where each loan has one cause. Only the close's date passes, so no loan ages."""

import pytest

from tests.support.loan_book import FLAT_CURVE, LOSSES, loan, override, valued
from tests.support.product import rows, value

KEPT = ["close_versions", "closed_loss_versions", "provision_change_versions"]
# Each loan's terms at the two closes, and the change by cause. At 2% a year, 1,000 lose 10, and 19.8 over their life.
LOANS = {
    "same": ({}, {}, {}),
    "new": (None, {}, {"new": 10}),
    "repaid": ({}, {"amount": 0}, {"repaid": -10}),
    "smaller": ({}, {"amount": 600}, {"balance": -4}),
    "dollars": ({"amount": 10, "currency": "USD"},) * 2 + ({"exchange_rate": 5},),
    "riskier": ({}, {}, {"probability": 5}),
    "late": ({}, {"days_past_due": 31}, {"stage": 9.8}),
    "failed": ({}, {"days_past_due": 91}, {"stage": 490}),
    "cured": ({"days_past_due": 91}, {}, {"stage": -490}),
    "new_lgd": ({}, {"lgd_pct": 60}, {"other": 2}),
    "spoilt": ({}, {"lgd_pct": 600}, {"other": -10}),
    "riskier_in_all": (
        {"amount": 10, "currency": "USD"},
        {"amount": 20, "currency": "USD", "stage": 2},
        {"balance": 10, "exchange_rate": 10, "probability": 15, "stage": 1500 * (1 - 0.97**2) - 45},
    ),
}
REFIT = """
    update int_pd_refits
    set terms = [struct_update(terms[1], coefficient := terms[1].coefficient + 0.3)] || terms[2:]
"""


def closed(demo, side, earlier=None):
    """The first or the second close, made after `earlier` or before any other."""
    tape = [loan(name, **terms[side]) for name, terms in LOANS.items() if terms[side] is not None]
    raw = {
        "exposures": [*tape, loan("listed", "SYN0022", origination_date="2024-12-30")],
        "overrides": [override(name, 3 if side and "riskier" in name else 2) for name in LOANS],
        "fx_rates": [{"currency": "JPY", "date": "2024-12-30", "per_usd": (100, 150)[side]}],
    }
    for table in KEPT:
        query = f"select * replace (closed_at - interval 1 hour as closed_at) from {table}"
        raw[f"history.{table}"] = earlier.sql(query).to_arrow_table() if earlier else []
    return valued(
        demo,
        raw=raw,
        models=["int_latest_days", *LOSSES, *KEPT, "closed_losses", "provision_changes"],
        edits={"int_pd_refits": REFIT} if side else {},
        bound=FLAT_CURVE | {"build.close_date": f"date '2024-12-31' + {side}"},
    )


@pytest.fixture(scope="module", params=[(0, 1), (1, 0)], ids=["in_order", "the_later_day_first"])
def closes(request, demo):
    first, second = request.param
    return closed(demo, second, closed(demo, first))


def causes(closes, name):
    query = "select cause, amount from provision_changes where exposure_id = ?"
    return dict(closes.execute(query, [name]).fetchall())


@pytest.mark.parametrize("name", LOANS)
def test_each_cause_takes_its_own_part(closes, name):
    assert causes(closes, name) == pytest.approx(LOANS[name][2])


def test_a_refit_on_the_same_figures_is_the_models_doing(closes):
    losses = "select list(stage_loss order by close_date) from closed_losses where exposure_id = 'listed'"
    before, after = value(closes, losses)

    assert after > 1.2 * before
    assert causes(closes, "listed") == pytest.approx({"model": after - before})


def test_the_demos_causes_sum_to_each_loans_change(marts):
    query = """
        select sum(if(close_date = '2024-12-31', stage_loss, -stage_loss)) as change,
            (select coalesce(sum(amount), 0) from provision_changes where exposure_id = loans.exposure_id) as explained
        from closed_losses as loans group by exposure_id
    """
    found = rows(marts, query)

    assert [row["explained"] for row in found] == pytest.approx([row["change"] for row in found], abs=1e-6)
    assert value(marts, "select count(distinct cause) from provision_changes") == 8
