"""Scenarios: whom a shock reaches, and how their weights make the provision."""

import pytest

import edp_warehouse
from edp_warehouse.database.routines import routine
from edp_warehouse.settings.loading import load_settings
from edp_warehouse.transform.sql_settings import set_settings_statement
from edp_warehouse.workspace import Workspace
from tests.support.loan_book import FLAT_CURVE, LOSSES, TOTALS, by_id, loan, override, valued
from tests.support.product import rows, value

SHOCKS = {"share_price": -0.3, "volatility": 0.5, "liabilities": 0.2, "rate": 0.03}
RECESSION = "scenarios.recession={share_price_change = -0.3, volatility_change = 0.4, weight = 0.25}"


@pytest.fixture(scope="module")
def stressed(demo):
    """The demo's book and a borrower with an override alone, under no shock, each shock, and an industry's."""
    settings = [f"scenarios.{name}.{name}_change={change}" for name, change in SHOCKS.items()]
    settings += ["scenarios.calm={}", "scenarios.mixed.share_price_change=-0.3"]
    settings += ["scenarios.mixed.industries.Retail={share_price_change = 0, volatility_change = 0.5}"]
    edits = {
        f"raw_{table}": f"insert into raw_{table} from store.raw.{table}"
        for table in ("exposures", "overrides")
    }
    raw = {"exposures": [loan("private")], "overrides": [override("private", 2)]}
    return valued(demo, *settings, raw=raw, models=LOSSES + TOTALS, edits=edits)


def by_scenario(connection, table, key, figure):
    query = f"pivot (select scenario, {key}, {figure} from {table}) on scenario using max({figure})"
    return {row[key]: row for row in rows(connection, query)}


def test_a_scenario_with_no_shock_equals_the_base(stressed):
    def of(table, scenario):
        query = (
            f"select columns(lambda name: name not in ('scenario', 'weight')) from {table} where scenario = ?"
        )
        return rows(stressed, f"{query} order by all", [scenario])

    calm = "select bool_and(pd_1y is not distinct from base_pd_1y) from scenario_pd where scenario = 'calm'"

    assert value(stressed, calm)
    for table in ("portfolio_risk", "scenario_losses"):
        assert of(table, "calm") == of(table, "base") != of(table, "share_price")


def test_without_weights_the_provision_is_the_bases(stressed):
    base = by_id(stressed, "scenario_losses where scenario = 'base'")

    for name, row in by_id(stressed).items():
        assert (row["stage"], row["stage_loss"]) == (base[name]["stage"], base[name]["stage_loss"])


def test_each_shock_reaches_the_firms_that_it_names(stressed):
    industries = dict(stressed.sql("select firm_id, industry from firms").fetchall())
    pds = by_scenario(stressed, "scenario_pd where base_pd_1y between 0.0002 and 0.1", "firm_id", "pd_1y")

    assert len(pds) > 20
    assert "PVT0001" in pds
    for firm_id, pd in pds.items():
        assert min(pd[shock] for shock in SHOCKS) > pd["calm"], firm_id
        assert pd["mixed"] == pd["volatility" if industries[firm_id] == "Retail" else "share_price"]


def test_no_shock_lowers_a_loss_and_each_reaches_unlisted_and_overridden_borrowers(stressed):
    losses = by_scenario(stressed, "scenario_losses", "exposure_id", "stage_loss")

    for name, loss in losses.items():
        assert min(loss[shock] for shock in SHOCKS) >= loss["base"], name
    for name in ("private", "PVT0001-2", "L0001-1"):
        assert min(losses[name][shock] for shock in SHOCKS) > losses[name]["base"], name


def test_an_overrides_odds_move_as_the_models_do(stressed):
    def odds(pd):
        return pd / (1 - pd)

    used = by_scenario(stressed, "int_borrower_pds", "firm_id", "pd_1y")["SYN0001"]
    model = by_scenario(stressed, "scenario_pd", "firm_id", "pd_1y")["SYN0001"]

    assert used["base"] == 0.025
    assert odds(used["volatility"]) / odds(0.025) == pytest.approx(
        odds(model["volatility"]) / odds(model["calm"])
    )


def test_performing_and_defaulted_loans_are_shown_apart(stressed):
    totals = rows(stressed, "from portfolio_risk where portfolio = 'all' and confidence = 0.99")
    lost = value(stressed, "select sum(stage_loss) from expected_loss where stage = 3")

    for total in totals:
        assert total["expected_loss_defaulted"] == pytest.approx(lost)
        assert total["expected_loss_performing"] == pytest.approx(total["expected_loss"] - lost)


def test_a_loan_is_staged_once_on_its_weighted_probability(demo):
    # Both are in stage 2 in the recession. Weighted, 2% and 5% make 2.75%, and 2% and 12% make 4.5%.
    raw = {
        "exposures": [loan(name, origination_pd_pct=2) for name in ("mild", "harsh")],
        "overrides": [override(name, 2) for name in ("mild", "harsh")],
    }
    shock = (
        "update int_borrower_pds set pd_1y = if(firm_id = 'mild', 0.05, 0.12) where scenario = 'recession'"
    )
    book = valued(demo, RECESSION, raw=raw, edits={"int_borrower_pds": shock}, bound=FLAT_CURVE)
    loans, certain = by_id(book), by_id(book, "scenario_losses where scenario = 'recession'")

    def figures(row):
        return row["stage"], row["stage_loss"]

    assert figures(certain["mild"]) == pytest.approx((2, 500 * (1 - 0.95**2)))
    assert figures(loans["mild"]) == pytest.approx((1, 500 * 0.0275))
    assert figures(loans["harsh"]) == pytest.approx((2, 500 * (1 - 0.75 * 0.98**2 - 0.25 * 0.88**2)))
    assert [loans["harsh"][name] for name in ("pd_1y", "expected_loss_1y")] == pytest.approx([0.02, 10])


def test_the_routine_gives_the_losses_of_a_build_on_the_changed_figures(demo):
    change = "total_liabilities * 3"
    with edp_warehouse.connect(demo) as marts:
        days = f"select * replace ({change} as total_liabilities) from {routine(marts, 'latest_days')}"
        marts.execute(f"create temp table changed as {days}")
        scores = routine(marts, "score", "from changed")
        given = f"select changed.*, scores.pd_1y from changed join {scores} as scores using (firm_id)"
        losses = routine(marts, "loan_losses", given)
        marts.execute(*set_settings_statement(load_settings(Workspace(demo), None, [RECESSION])))
        tried = by_id(marts, losses)
        before = by_id(marts, "marts.expected_loss")
    edit = f"update int_pd_days set total_liabilities = {change} where date = '2024-12-30'"
    models = ["int_latest_days", *LOSSES]
    built = by_id(valued(demo, RECESSION, raw={}, models=models, edits={"int_pd_days": edit}))
    listed = [name for name, row in built.items() if row["basis"] == "hazard"]

    assert any(built[name]["stage"] > before[name]["stage"] for name in listed)
    assert any(tried[name]["weighted_pd_1y"] > tried[name]["pd_1y"] for name in listed)
    for name in listed:
        for column in ("stage", "expected_loss_1y", "stage_loss"):
            assert tried[name][column] == pytest.approx(built[name][column], rel=1e-9), name
