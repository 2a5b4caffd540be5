"""The papers' models where their inputs are thin: each still gets its fit, or a word on what is missing."""

import re

import pytest

from edp_warehouse.explain.option_models import _CAUTIONS
from edp_warehouse.project import PACKAGED_PROJECT
from edp_warehouse.report.catalogue import Catalogue
from tests.support.models import rerun
from tests.support.product import rows, value

FITS = """
    int_model_samples int_rho_observations forbearance_grid forbearance firm_edp_adjusted int_ordered_logit_fits
    int_implied_by_ordered_logit int_study_issues
"""


def riv_on(demo, days, *settings, **given):
    sampled = f"from store.intermediate.int_sampled_edp where model = 'riv' and {days}"
    return rerun(demo, {"int_sampled_edp": sampled} | given, FITS.split(), *settings)


def said(layers, kind):
    return dict(
        layers.execute("select code, message from int_study_issues where kind = ?", [kind]).fetchall()
    )


def test_spreads_that_start_after_the_middle_are_split_on_their_own(demo):
    layers = riv_on(demo, "date >= '2024-01-01'")

    # Midway between 31 January and 30 December.
    assert value(layers, "select distinct split_date::text from forbearance") == "2024-07-16"
    adjusted = (
        "select bool_and(edp_adjusted >= 0 and is_in_sample = (month(date) < 7)) from firm_edp_adjusted"
    )
    assert value(layers, adjusted + " where status = 'ok'")
    rated = "select list(distinct month(date) order by month(date)) from int_implied_by_ordered_logit"
    assert value(layers, rated + " where not is_in_sample") == list(range(7, 13))
    assert said(layers, "no_rho") == {}


def test_a_single_month_is_fitted_whole_though_a_firm_left_early_in_it(demo):
    sampled = """
        select * replace (if(firm_id = min(firm_id) over (), date - 20, date) as date)
        from store.intermediate.int_sampled_edp where model = 'riv' and month = '2024-05-01'
    """
    ratings = f"""
        select ratings.* replace (edp.date as date) from ({sampled}) as edp
        join store.intermediate.int_sampled_ratings as ratings
            on (edp.firm_id, market_date) = (ratings.firm_id, ratings.date)
    """
    layers = rerun(demo, {"int_sampled_edp": sampled, "int_sampled_ratings": ratings}, ["int_model_samples"])

    assert value(layers, "select split_date::text from int_model_samples") == "2024-05-31"


@pytest.mark.parametrize(
    ("days", "settings", "code", "text"),
    [
        ("date >= '2024-01-01'", ["calibration.split_date=2023-06-30"], "no_rho.split", "from 2024-01-31 to"),
        ("date >= '2024-01-01'", ["calibration.min_rows=999"], "thin_rho", "The rho of riv"),
        ("status <> 'ok'", [], "no_rho.unsolved", "firm_edp.status"),
    ],
)
def test_a_missing_or_thin_rho_is_explained(demo, days, settings, code, text):
    assert text in said(riv_on(demo, days, *settings), code.split(".")[0])[code]


def test_results_after_the_ratings_end_ask_for_ratings(demo):
    ended = """
        select * replace (null as agency_grade, null as agency_default_rate) from store.intermediate.int_sampled_ratings
    """

    layers = riv_on(demo, "date >= '2024-01-01'", int_sampled_ratings=ended)

    assert "load ratings for those days" in said(layers, "no_rho")["no_rho.unrated"]


def test_every_study_that_is_empty_is_named_and_no_other(demo, marts):
    studies = [path.stem for path in PACKAGED_PROJECT.glob("models/studies/marts/**/*.sql")]
    layers = rerun(
        demo, {name: f"from warehouse.marts.{name} limit 0" for name in studies}, ["int_study_issues"]
    )
    named = "select unnest(split(message_values ->> 'studies', ', ')) from {} where kind = 'empty_study'"

    assert sorted(layers.sql(named.format("int_study_issues")).fetchall()) == [
        (name,) for name in sorted(studies)
    ]
    assert marts.sql(named.format("marts.data_issues")).fetchall() == [("volatility_fits",)]


def firm_day(demo, models, *firms):
    """The results of `models` on one day. A firm is (id, peers, market cap, liabilities, volatility, spread)."""
    inputs = f"""
        select *, date '2024-05-03' as date, 0.05::double as risk_free_rate, risk_free_rate as payables_rate,
            total_liabilities as other_long_term_liabilities, 0 as short_term_debt, 0 as long_term_bonds,
            0 as other_current_liabilities, true as has_spread_history
        from (values {", ".join(map(str, firms))})
            as firms (firm_id, peers, market_cap, total_liabilities, equity_vol, bond_spread)
    """
    given = {
        "int_model_inputs": f"from (from store.intermediate.int_model_inputs limit 0) union all by name {inputs}",
        "int_changed_days": "from int_model_inputs",
    }
    return {row["firm_id"]: row for row in rows(rerun(demo, given, models), f"from {models[-1]}")}


def test_a_sound_issuers_implied_volatility_is_flagged(demo):
    firms = ("sound", "", 270, 72, 0.13, 0.0028), ("levered", "", 15, 68, 0.4, 0.0146)

    results = firm_day(demo, ["int_market_balances", "int_edp_riv"], *firms)

    assert results["sound"]["asset_vol"] == pytest.approx(0.6, abs=0.03)
    assert [row["caution"] for _, row in sorted(results.items())] == [None, "asset_vol_above_equity"]


@pytest.mark.parametrize(("bond_price", "uses_every_day"), [("null", True), ("95", False)])
def test_assets_give_returns_between_rare_quotes_unless_bonds_are_priced(demo, bond_price, uses_every_day):
    def volatility(is_quoted):
        inputs = f"""
            select * replace (
                if({is_quoted}, 0.02, null) as bond_spread, if({is_quoted}, {bond_price}, null) as bond_price,
                true as has_spread_history, long_term_bonds + 1 as long_term_bonds
            )
            from store.intermediate.int_model_inputs where firm_id = 'SYN0001'
        """
        given = {"int_model_inputs": inputs, "int_changed_days": "from int_model_inputs"}
        layers = rerun(demo, given, ["int_market_balances", "int_market_asset_returns"])
        return value(layers, "select arg_max(historical_vol, date) from int_market_asset_returns")

    assert (volatility("month(date) = 12") == pytest.approx(volatility("true"))) == uses_every_day


def test_miyoshi_shows_its_peers_and_flags_a_group_that_cannot_speak_for_the_firm(demo):
    def group(name, *sizes):
        return [(f"{name}{n}", name, cap, debt, 0.4, 0) for n, (cap, debt) in enumerate(sizes)]

    even = (60, 40)
    firms = [
        *group("four", *[even] * 4),
        *group("five", *[even] * 5),
        *group("giant", *[even] * 4, (121, 80)),
        *group("mixed", (20, 80), *[even] * 4),
    ]

    results = firm_day(demo, ["int_peer_ratios", "int_edp_miyoshi"], *firms)

    shown = ("four0", "five0", "giant0", "mixed0", "mixed1")
    assert [(results[firm]["n_peers"], results[firm]["caution"]) for firm in shown] == [
        (3, "few_peers"),
        (4, None),
        (4, "dominant_peer"),
        (4, "unlike_peers"),
        (4, None),
    ]
    assert results["mixed0"]["peer_slope"] == pytest.approx((0.2 + 4 * 0.6) / 5)


def test_the_other_cautions_mark_the_rows_that_they_describe(marts):
    # At the rate, `iterative` would have had this distance.
    drift = """
        select edp.caution is not null, max(gap) > 1, min(gap) > 1
        from marts.firm_edp as edp join marts.firm_panel using (firm_id, date),
            lateral (select distance_to_default(asset_value, asset_vol, default_point, risk_free_rate, 1) as at_rate),
            lateral (select abs(at_rate - edp.distance_to_default) as gap)
        where model = 'iterative' and least(at_rate, edp.distance_to_default) < 3 and asset_vol <= 2 * equity_vol
        group by all order by all
    """
    least_edp = "select min(edp) from marts.firm_edp where caution = ?"

    assert marts.sql(drift).fetchall() == [(False, False, False), (True, True, True)]
    assert value(marts, least_edp, ["spread_above_equity"]) > 0.5
    assert value(marts, least_edp, ["below_barrier"]) == 1


def test_a_jump_of_the_share_count_is_flagged_where_it_passes_for_volatility(demo):
    inputs = """
        select * replace (if(date = '2024-12-02', 20, 1) * market_cap as market_cap)
        from store.intermediate.int_model_inputs
        where firm_id = (select min(firm_id) from warehouse.marts.firm_edp where model = 'riv' and date = '2024-12-30')
    """
    given = {"int_model_inputs": inputs, "int_changed_days": "from int_model_inputs"}
    layers = rerun(demo, given, ["int_market_balances", "int_market_asset_returns", "int_edp_asset_hv"])
    cautions = (
        "select list(caution order by date) from int_edp_asset_hv where date in ('2024-11-29', '2024-12-30')"
    )

    assert value(layers, cautions) == [None, "asset_vol_above_equity"]


@pytest.mark.parametrize(("rho", "caution"), [(0.9, None), (0.7, "rho_overshoots")])
def test_a_rho_that_takes_away_all_risk_is_flagged(demo, rho, caution):
    # With steady assets, the distance of 1.5 grows by ln(1 / rho) / 0.1: to 2.6, or to 5.1.
    given = {
        "int_sampled_edp": """
            select * replace (1.5 as distance_to_default, 0.1 as asset_vol, 0.0668 as edp, null as caution)
            from store.intermediate.int_sampled_edp where model = 'merton' and status = 'ok' and is_latest
        """,
        "forbearance": f"select * replace ({rho} as rho) from warehouse.marts.forbearance",
    }

    assert (
        value(rerun(demo, given, ["firm_edp_adjusted"]), "select distinct caution from firm_edp_adjusted")
        == caution
    )


def test_every_caution_has_its_words():
    models = [*PACKAGED_PROJECT.glob("models/options/**/*.sql"), PACKAGED_PROJECT / "macros" / "models.sql"]
    described = (PACKAGED_PROJECT / "models" / "options" / "marts" / "firm_edp.yml").read_text()
    codes = set(re.findall(r"`(\w+)`:", described))

    assert codes == set(_CAUTIONS) == set(Catalogue("en").entries["edp_cautions"]) - {"rho_overshoots"}
    assert all(any(f"'{code}'" in path.read_text() for path in models) for code in codes)
