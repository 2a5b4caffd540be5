"""firm_pd and what is read off it, on the demo and the real panels."""

import tomllib

import numpy as np
import pytest
from scipy import stats

import edp_warehouse
from edp_warehouse.project import pd_inputs
from edp_warehouse.settings.reference import SHIPPED
from tests.support.models import rerun
from tests.support.product import rows, value

CONTRIBUTIONS = "unpivot marts.firm_pd on columns('^contribution_(.*)') into name input value contribution"


@pytest.fixture(scope="module")
def listed(us_listed):
    return edp_warehouse.connect(us_listed)


def test_the_reference_is_updated_from_the_first_default_in_small_steps(marts):
    refits = rows(marts, "from marts.pd_refits order by refit_date")
    medians = """
        select ln(median(pd_1y) / lag(median(pd_1y)) over (order by date)) as step,
            refit_date <> lag(refit_date) over (order by date) as is_refit
        from marts.firm_pd where basis in ('reference', 'hazard') group by date, refit_date
    """

    assert list(dict.fromkeys(refit["basis"] for refit in refits)) == ["reference", "hazard"]
    assert all((refit["basis"] == "hazard") == (refit["n_defaults"] > 0) for refit in refits)
    assert (
        np.log(1.05) < value(marts, f"select max(abs(step)) from ({medians}) where is_refit") < np.log(1.25)
    )


def test_status_distance_and_edp_are_mertons(marts):
    differing = """
        select count(*) from marts.firm_pd as pds join marts.firm_edp as merton using (firm_id, date)
        where model = 'merton' and (
            pds.status <> merton.status or (pds.edp_1y is null) <> (merton.edp is null)
            or abs(pds.distance_to_default - merton.distance_to_default) > 1e-12
            or abs(pds.edp_1y - merton.edp) > 1e-12
        )
    """

    assert value(marts, differing) == 0


def test_edp_1y_follows_the_fat_tails_that_are_set(demo):
    every_day = {
        "int_changed_pds": "select firm_id, date '-infinity' as from_date from warehouse.marts.firm_latest"
    }
    settings = "structural.distribution=student_t", "structural.degrees_of_freedom=5"
    with rerun(demo, every_day, ["firm_pd"], *settings) as layers:
        found = layers.sql(
            "select distance_to_default, edp_1y from temp.firm_pd where status = 'ok' limit 500"
        )
        distance, edp = found.fetchnumpy().values()

    assert len(edp) == 500
    np.testing.assert_allclose(edp, stats.t.sf(distance * np.sqrt(5 / 3), 5), rtol=1e-9)


def test_the_inputs_of_one_row_by_hand(marts):
    where = "where firm_id = 'SYN0022' and date = '2024-06-14'"
    [day], [found] = rows(marts, f"from marts.firm_panel {where}"), rows(marts, f"from marts.firm_pd {where}")
    peers = rows(marts, "from marts.firm_panel where date = '2024-05-31' and not is_in_default")
    assets, loss = day["market_cap"] + day["total_liabilities"], -day["net_income"]
    past = "select list(log_return order by date desc) from marts.firm_panel where firm_id = ? and date <= ?"
    returns = np.array(value(marts, past, [day["firm_id"], day["date"]]), float)
    expected = {
        "leverage": day["total_liabilities"] / assets,
        "log_volatility": np.log(day["equity_vol"]),
        "past_return": day["equity_drift"],
        "profitability": day["net_income"] / assets,
        "cash_ratio": day["cash"] / assets,
        "relative_size": np.log(day["market_cap"] / np.median([peer["market_cap"] for peer in peers])),
        "price_level": min(0, np.log(day["close"] / np.median([peer["close"] for peer in peers]))),
        "log_spread": np.log(day["bond_spread"]),
        "log_debt_ratio": np.log(day["total_liabilities"] / day["market_cap"]),
        "log_recent_volatility": np.log(returns[:63].std(ddof=1) * np.sqrt(250)),
        "drawdown": min(0, returns[:250].cumsum().min()),
        "earnings": -np.sqrt(loss / (loss + day["market_cap"])),
        "cash_cover": day["cash"] / (day["cash"] + day["total_liabilities"]),
        "cash_burn": loss / (loss + day["cash"]),
        "equity_burn": loss / (loss + day["total_assets"] - day["total_liabilities"]),
    }

    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_the_contributions_add_up_to_the_probability(marts):
    query = f"""
        select pd_1y, log_hazard, sum(contribution) as total, count(*) as n from ({CONTRIBUTIONS})
        group by firm_id, date, pd_1y, log_hazard
    """
    found = marts.execute(query).fetchnumpy()

    assert set(found["n"]) == {10}
    np.testing.assert_allclose(found["total"], found["log_hazard"], atol=1e-12)
    np.testing.assert_allclose(found["pd_1y"], np.clip(-np.expm1(-np.exp(found["total"])), 1e-4, 1 - 1e-4))


def test_the_stored_coefficients_give_each_contribution(marts):
    query = f"""
        with inputs as (
            unpivot (from marts.firm_pd where log_hazard is not null and day(date) = 15)
            on {", ".join(pd_inputs("hazard"))}
            into name input value x
        ),
        parts as (
            select firm_id, date, part_of,
                sum(coefficient * (least(greatest(x, lower_limit), upper_limit) - centre)) as part
            from inputs join marts.pd_coefficients using (refit_date, input) group by all
        )
        select count(*), max(abs(part - contribution))
        from parts
        join (select firm_id, date, input[14:] as part_of, contribution from ({CONTRIBUTIONS}))
            using (firm_id, date, part_of)
    """
    compared, gap = marts.execute(query).fetchall()[0]

    assert compared > 10_000
    assert gap < 1e-12


def test_without_defaults_it_is_the_shipped_file_worked_by_hand(us_financials):
    model = tomllib.loads(SHIPPED.read_text(encoding="utf-8"))
    query = "from marts.firm_pd where firm_id = 'JPM' and date = '2008-09-12'"
    [found] = rows(edp_warehouse.connect(us_financials), query)
    # These files name no currency, so the firm is rated without its size.
    found |= {"log_market_cap": None, "log_book_value": None, "is_in_yen": 0}

    def score(fit):
        added = []
        for name, term in fit["inputs"].items():
            usual = term["centre"] + term.get("if_missing", 0) * sum(added[:3])
            held = np.clip(
                usual if found[name] is None else found[name],
                term.get("lower_limit"),
                term.get("upper_limit"),
            )
            added.append(term["coefficient"] * (held - term["centre"]))
        return fit["intercept"] + sum(added)

    assert (found["basis"], found["agency"], found["trained_through"]) == ("reference", "built_in", None)
    assert found["earnings"] is found["cash_cover"] is None
    assert found["pd_1y"] == pytest.approx(-np.expm1(-np.exp(score(model["hazard"]))))
    assert found["implied_notch"] == round(score(model["rating"]))


def test_each_grade_is_a_band_of_the_probability(marts):
    ends = [0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 1]
    found = marts.sql("select pd_1y, pd_grade from marts.firm_pd where pd_1y is not null").fetchnumpy()

    assert set(found["pd_grade"]) == set(range(1, 13))
    np.testing.assert_array_equal(found["pd_grade"], 1 + np.digitize(found["pd_1y"], ends))


def test_the_term_structure_rises_and_follows_the_references_spans(marts):
    curves = """
        select list(cumulative_pd order by horizon_months) as curve from marts.pd_term_structure
        where not is_in_default group by firm_id, date
    """
    table = np.array([row["curve"] for row in rows(marts, curves)])
    spans = tomllib.loads(SHIPPED.read_text(encoding="utf-8"))["term_structure"]["spans"]
    year = -np.log1p(-table[:, 3])
    monthly = np.column_stack(
        [
            np.exp(span["intercept"]) * year ** span["slope"]
            for span in spans
            for _ in range(span["from_month"], span["to_month"])
        ]
    ).cumsum(axis=1)
    expected = -np.expm1(-monthly * (year / monthly[:, 11])[:, None])

    assert (np.diff(table) >= 0).all()
    np.testing.assert_allclose(table, expected[:, [0, 2, 5, 11, 23, 35, 47, 59]], rtol=1e-8)


def test_the_daily_rating_is_the_multivariate_one_in_notches(marts):
    query = """
        select count(*), count(*) filter (where grade = least(greatest(implied_notch - 3, 1), 11) and not is_in_sample)
        from marts.implied_ratings join marts.firm_pd using (firm_id, date, is_in_default)
        where method = 'multivariate' and not is_in_default
    """
    compared, equal = marts.execute(query).fetchall()[0]

    assert equal == compared > 3000


def test_firm_latest_has_each_firms_last_figures(marts):
    query = """
        select count(*) as n, count(*) filter (where is_in_default) as failed,
            bool_and(if(
                is_in_default,
                (latest.pd_1y, latest.pd_grade, latest.implied_rating) = (1, 12, 'D'),
                (latest.pd_1y, latest.pd_grade, latest.implied_rating) = (pds.pd_1y, pds.pd_grade, pds.implied_rating)
            )) as agree,
            bool_and(watchlist_rank is not distinct from rank) as ranked
        from marts.firm_latest as latest
        join (select * exclude (is_in_default) from marts.firm_pd) as pds using (firm_id, date)
        left join (select firm_id, rank from marts.watchlist) using (firm_id)
    """

    assert rows(marts, query) == [{"n": 66, "failed": 9, "agree": True, "ranked": True}]


def test_the_drivers_explain_the_change_in_firm_edp(marts):
    query = """
        select price + volatility + liabilities + rates as total, later.edp - earlier.edp as change
        from marts.edp_drivers as drivers
        join marts.firm_edp as later using (firm_id, date)
        join marts.firm_edp as earlier
            on (earlier.firm_id, earlier.date, earlier.model) = (drivers.firm_id, date_before, later.model)
        where later.model = 'merton'
    """
    found = marts.execute(query).fetchnumpy()

    assert len(found["total"]) == 60
    np.testing.assert_allclose(found["total"], found["change"], atol=1e-13)


def test_on_us_listed_it_ranks_better_than_merton_and_has_the_right_level(listed):
    """The shipped model has seen this panel. `make validate` measures it out of sample."""
    query = """
        select pd_1y, log_edp, coalesce(default_date <= date + 365, false) as has_defaulted
        from (select firm_id, max(date) as date from marts.firm_panel group by firm_id, date_trunc('month', date))
        join marts.firm_pd as pds using (firm_id, date)
        join marts.firm_edp using (firm_id, date)
        left join (select firm_id, date as default_date from marts.default_events where is_first) using (firm_id)
        where model = 'merton' and pd_1y is not null and not is_in_default
    """
    pds, merton, has_defaulted = listed.sql(query).fetchnumpy().values()
    rate = has_defaulted.mean()

    def accuracy_ratio(scores):
        pairs = has_defaulted.sum() * (~has_defaulted).sum()
        return 2 * stats.mannwhitneyu(scores[has_defaulted], scores[~has_defaulted]).statistic / pairs - 1

    assert accuracy_ratio(pds) >= 0.93 > accuracy_ratio(merton) > 0.90
    assert 1 / 1.3 < pds.mean() / rate < 1.3
    assert np.mean((pds - has_defaulted) ** 2) < rate * (1 - rate)


def test_on_us_listed_three_ratings_in_four_are_within_two_grades(listed):
    query = """
        from marts.rating_accuracy where method = 'multivariate' and period = 'second_half' and within_notches = 2
    """
    [found] = rows(listed, query)

    assert found["share"] >= 0.75 > found["constant_share"]
