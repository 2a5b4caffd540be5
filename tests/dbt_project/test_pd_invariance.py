"""What must not change the calibrated probability, and what may move it one way only."""

import re

import numpy as np
import pytest

from tests.support.comparison import assert_same_rows, attach_pair
from tests.support.models import compiled_sql, open_layers
from tests.support.product import rows, value

MODELS = """
    int_sampled_days int_pd_calendar int_pd_benchmarks int_pd_days int_pd_training_rows int_pd_agencies
    int_agency_fits int_pd_refits firm_pd int_sampled_pd int_pd_at_horizon
"""
# Month ends are all that the fits read, and scoring the other days again would only take time.
PANEL = """(
    from warehouse.marts.firm_panel semi join store.intermediate.int_sampled_days using (firm_id, date)
)"""
MONTH_ENDS = """(firm_id, date) in (
    select (firm_id, max(date)) from marts.firm_pd group by firm_id, date_trunc('month', date)
)"""
NO_DEFAULTS = {"stg_defaults": "from store.staging.stg_defaults limit 0"}
NO_RATINGS = {"int_rating_actions": "from store.intermediate.int_rating_actions limit 0"}


def rebuilt(demo, query, *settings, models=MODELS, **changed):
    """The rows of a query after the models have run again, with some of the demo's relations replaced."""
    changed = {"firm_panel": f"from {PANEL}"} | changed
    names = [*changed, *(name for name in models.split() if name not in changed)]
    with open_layers(demo, *settings) as layers:
        for name in names:
            model = re.sub(rf'"\w+"\."\w+"\."({"|".join(names)})"', r"\1", compiled_sql(demo, name))
            layers.execute(f"create temp table {name} as {changed.get(name, model)}")
        return rows(layers, query)


def assert_same(found, expected, least=1000):
    assert len(found) == len(expected) > least
    for column in expected[0]:
        left, right = ([row[column] for row in table] for table in (found, expected))
        if column.endswith(("pd_1y", "edp")):
            np.testing.assert_allclose(np.array(left, float), np.array(right, float), rtol=1e-9)
        else:
            assert left == right, column


def figures(table="firm_pd", where="true", columns="pd_1y, basis, implied_rating, trained_through"):
    return f"select {columns} from {table} where {where} order by firm_id, date"


def published(marts, **options):
    where = options.pop("where", "true")
    return rows(marts, figures("marts.firm_pd", f"{MONTH_ENDS} and {where}", **options))


def test_a_build_cut_short_has_the_same_earlier_rows(demo, cut_demo, cut_date):
    with attach_pair(demo / "warehouse.duckdb", cut_demo / "warehouse.duckdb") as pair:
        assert {"hazard", "reference"} <= set(value(pair, "select list(distinct basis) from b.marts.firm_pd"))
        assert_same_rows(pair, "firm_pd", f"date <= '{cut_date}'", tolerance=1e-11)
        assert_same_rows(pair, "pd_coefficients", f"refit_date <= '{cut_date}'", tolerance=1e-11)
        ended = f"month < date_trunc('month', date '{cut_date}')"
        assert_same_rows(pair, "pd_term_structure", ended, 1e-11, ignoring=["is_latest"])
        assert_same_rows(
            pair, "implied_ratings", f"{ended} and method = 'multivariate'", ignoring=["is_latest"]
        )


def test_an_agency_that_later_rates_more_firms_changes_nothing(demo, marts):
    actions = """
        from store.intermediate.int_rating_actions
        union all by name
        select firm_id, 'moodys' as agency_key, 'Moody''s' as agency, date '2022-07-01' as date, 9 as notch,
            'rated' as action
        from warehouse.marts.firms
    """

    assert_same(rebuilt(demo, figures(), int_rating_actions=actions), published(marts))


def test_each_agency_that_is_asked_for_is_fitted_and_the_first_rates_the_firm(demo):
    query = """
        select (select list(distinct agency) from firm_pd where rating_method = 'multivariate') as rating,
            (select list(distinct agency order by agency) from int_agency_fits where terms is not null) as fitted
    """

    assert rebuilt(demo, query, "calibration.agency=MOODYS,r&i") == [
        {"rating": ["Moody's"], "fitted": ["Moody's", "R&I"]}
    ]


def test_ratings_do_not_move_the_probability(demo, marts):
    found = rebuilt(demo, figures(columns="pd_1y, basis, rating_method"), **NO_RATINGS)

    assert {row.pop("rating_method") for row in found} == {"reference", None}
    assert_same(found, published(marts, columns="pd_1y, basis"))


def test_nothing_after_the_last_known_outcome_is_trained_on(demo):
    query = (
        "select trained_through::varchar as day, terms from int_pd_refits where refit_date >= '2023-04-01'"
    )
    then = rebuilt(demo, f"{query} and refit_date < '2023-05-01'")

    assert then[0]["day"] == "2023-03-31"
    assert rebuilt(demo, query, "evaluation.outcomes_known_through=2023-03-31") == then * 7


def in_other_money(unit, currency):
    money = ("market_cap", "close", "total_liabilities", "total_assets", "net_income", "cash", "dividends")
    scaled = ", ".join(f"{name} * {unit} as {name}" for name in money)
    return f"select * replace ({scaled}, {currency}::varchar as currency) from {PANEL}"


def test_without_defaults_a_firm_is_the_same_alone_and_in_other_money(demo):
    own = figures(where="firm_id = 'SYN0022'", columns="pd_1y, basis")
    among_all = rebuilt(demo, own, **NO_DEFAULTS, **NO_RATINGS)
    alone = in_other_money(1 / 150e6, "'USD'") + " where firm_id = 'SYN0022'"

    assert {row["basis"] for row in among_all} == {"reference", None}
    assert_same(rebuilt(demo, own, firm_panel=alone, **NO_DEFAULTS, **NO_RATINGS), among_all, least=50)


def test_with_defaults_and_ratings_the_unit_its_label_and_the_order_of_rows_change_nothing(demo, marts):
    panel = in_other_money(1e-6, "null") + " order by hash(date)"
    # Until the agency has rated enough firms, the rating is the reference's, which needs the currency.
    columns = "pd_1y, basis, if(rating_method = 'multivariate', implied_rating, null) as rating"

    assert_same(rebuilt(demo, figures(columns=columns), firm_panel=panel), published(marts, columns=columns))


def test_a_firm_in_another_currency_than_the_rated_ones_gets_the_references_rating(demo):
    panel = in_other_money("if(firm_id = 'SYN0022', 1 / 150, 1)", "if(firm_id = 'SYN0022', 'USD', currency)")
    own = figures(where="firm_id = 'SYN0022'")

    assert_same(
        rebuilt(demo, own, firm_panel=panel), rebuilt(demo, own, firm_panel=panel, **NO_RATINGS), least=50
    )


def test_the_floor_changes_no_rating(demo, marts):
    found = rebuilt(demo, figures(columns="implied_rating"), "pd.floor=0.1", models="int_pd_days firm_pd")

    assert_same(found, published(marts, columns="implied_rating"))


def test_the_horizon_and_the_frequency_change_only_how_it_is_evaluated(demo, marts):
    settings = "horizon_years=2", "evaluation.frequency=daily", "models=spread"
    panel = "select * replace (risk_free_rate + 0.01 as risk_free_rate) from warehouse.marts.firm_panel"
    evaluated = "select edp from int_pd_at_horizon where is_month_end order by firm_id, date"
    two_years = """
        select cumulative_pd as edp from marts.pd_term_structure
        where horizon_months = 24 and basis is distinct from 'accounts' order by firm_id, date
    """

    assert_same(rebuilt(demo, figures(), *settings, firm_panel=panel), rows(marts, figures("marts.firm_pd")))
    assert_same(rebuilt(demo, evaluated, *settings), rows(marts, two_years))


def test_a_market_of_a_few_days_has_no_figure(demo):
    panel = "from warehouse.marts.firm_panel where firm_id = 'SYN0001' and date < '2020-01-10'"

    assert rebuilt(
        demo, "select distinct basis, status from firm_pd where firm_id = 'SYN0001'", firm_panel=panel
    ) == [{"basis": None, "status": "short_history"}]


def random_firms(size=20_000):
    """Rows of int_pd_days far beyond the usual ranges, each twice, with `step` 0 and 1. Some lack a figure."""

    def draw(seed, low, high, missing=0):
        number = f"{low} + ({high} - {low}) * (hash(n, {seed}) % 1000003) / 1000003"
        return f"if(hash(n, {seed}, 1) % 100 < {missing}, null, {number})"

    return f"""
        select 'SYN0001' as firm_id, date '1900-01-01' + (2 * n + step)::int as date, step,
            [date '2020-01-01', date '2024-10-01'][1 + n % 2] as refit_date, 'JPY' as currency,
            false as is_in_default, null::varchar as problem, 1.0 as close, null::double as bond_spread,
            150 as per_usd,
            1e10 as market_cap, 1e10 * exp({draw(1, -8, 6)}) * (n % 50 > 0)::int as total_liabilities,
            exp({draw(2, -3, 1.3)}) as equity_vol, exp({draw(3, -3, 1.3, 10)}) as recent_vol,
            {draw(4, -4, 2, 10)} as equity_drift, {draw(5, -4, 0, 10)} as drawdown,
            total_liabilities * exp({draw(6, -0.5, 2, 10)}) as total_assets, 1e10 * exp({draw(7, -7, 2, 10)}) as cash,
            1e9 * sinh({draw(8, -5, 4, 10)}) as net_income, {draw(9, -0.01, 0.1)} as one_year_rate,
            {draw(10, 0, 0.08, 50)} as dividend_yield, exp(step * {draw(11, 0.001, 1)}) as worse,
            1e10 * greatest({draw(12, -0.05, 0.1)}, 0) * nullif(n % 3, 0) as dividends,
            n % 7 = 3 and coalesce(total_assets > 0, false) as by_accounts
        from range({size}) as firms (n), range(2) as steps (step)
    """


@pytest.mark.parametrize(
    "change",
    [
        "market_cap / worse as market_cap",
        "market_cap / worse as market_cap, equity_drift - ln(worse) as equity_drift, drawdown - ln(worse) as drawdown",
        "(total_liabilities + 1e6 * step) * worse as total_liabilities",
        "total_liabilities * worse as total_liabilities, "
        "total_assets + (worse - 1) * total_liabilities as total_assets",
        "equity_vol * worse as equity_vol, recent_vol * worse as recent_vol",
        "net_income - 1e9 * (worse - 1) as net_income",
        "cash / worse as cash",
        "cash / worse as cash, dividends / worse as dividends",
    ],
)
def test_worse_figures_never_lower_the_probability_or_improve_the_rating(demo, change):
    steps = """
        select count(*) as n, min(after.pd_1y / before.pd_1y) as least, max(after.pd_1y / before.pd_1y) as most,
            min(after.implied_notch - before.implied_notch) as notches,
            min(after.implied_notch) filter (where after.pd_1y >= 0.05) as best_at_five_percent,
            list(distinct after.rating_method order by after.rating_method) as methods
        from firm_pd as before join firm_pd as after on after.date = before.date + 1
        where (before.date - date '1900-01-01') % 2 = 0 and before.pd_1y + after.pd_1y is not null
    """
    market = ("market_cap", "equity_vol", "recent_vol", "equity_drift", "drawdown", "dividends")
    unlisted = ", ".join(f"if(by_accounts, null, {name}) as {name}" for name in market)
    days = f"select * replace ({unlisted}) from (select * replace ({change}) from ({random_firms()}))"

    [found] = rebuilt(demo, steps, models="firm_pd", int_pd_days=days)

    assert (found["n"], found["methods"]) == (20_000, ["multivariate", "reference"])
    assert 1 - 1e-12 <= found["least"] < 1.2 < found["most"]
    assert found["notches"] == 0
    assert found["best_at_five_percent"] == 14  # B+
