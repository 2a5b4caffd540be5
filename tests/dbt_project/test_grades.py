"""The yearly validation of the master scale, on simulated firms and on cases worked by hand."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.support.models import rerun
from tests.support.product import rows, value

BACKTEST = ["grade_backtest", "grade_cohorts", "int_study_issues"]
PDS = np.array([0.003, 0.008, 0.015, 0.04, 0.12])
NO_DEFAULTS = "from store.intermediate.int_default_spells limit 0"


def known_through(day, last_price=None):
    return f"""
        select * replace (date '{last_price or day}' as last_price_date, date '{day}' as outcomes_known_through)
        from store.intermediate.int_sample_dates
    """


def simulated(demo, *truths, n_firms=4000, by_accounts=False, settings=(), **given):
    """A December cohort from 2019 on for each of `truths`: the multiple of pd_1y at which its firms default."""
    random = np.random.default_rng(5)
    grade = np.tile(np.arange(n_firms) % len(PDS), len(truths))
    fails = random.random(len(grade)) < PDS[grade] * np.repeat(truths, n_firms)
    months = f"""
        select i::varchar as firm_id, make_date(2019 + i // {n_firms}, 12, 31) as date, {by_accounts} as by_accounts,
            {PDS.tolist()}[i % {n_firms} % 5 + 1]::double as pd_1y, i % {n_firms} % 5 + 5 as pd_grade,
            if(list_contains({np.flatnonzero(fails).tolist()}::bigint[], i), date + 200, null) as next_default_date
        from range({len(grade)}) as firms (i)
    """
    return rerun(demo, {"int_graded_months": months} | given, BACKTEST, *settings), fails.sum()


def findings(layers, kind="pd_level"):
    return dict(
        layers.execute("select code, message from int_study_issues where kind = ?", [kind]).fetchall()
    )


def test_a_true_probability_passes_with_scipys_p_values(demo):
    layers, n_defaults = simulated(demo, 1, 1, 1)

    tested = rows(layers, "from grade_backtest") + rows(layers, "from grade_cohorts")
    assert len(tested) == 3 * (len(PDS) + 1)
    assert value(layers, "select sum(n_defaults) from grade_backtest") == n_defaults
    for row in tested:
        n, d = row["n_firms"], row["n_defaults"]
        assert row["p_value"] == pytest.approx(
            stats.beta.cdf(row["mean_pd"], d + 0.5, n - d + 0.5), rel=1e-12
        )
    assert sum(row["verdict"] in ("too_low", "too_high") for row in tested) <= 3  # a tenth would by chance
    assert findings(layers) == {}


def test_a_third_of_the_truth_fails_with_a_finding(demo):
    layers, n_defaults = simulated(demo, 3, 3, by_accounts=True)

    assert value(layers, "select list(distinct verdict) from grade_cohorts") == ["too_low"]
    assert value(layers, "select bool_and(verdict = 'too_low') from grade_backtest where pd_grade > 5")
    assert (
        f"too low for unlisted firms: 3.72% against {n_defaults / 80:.2f}% observed, "
        f"with {n_defaults} defaults in 8000 firm-years from 2019-12-31"
    ) in findings(layers)["pd_level.too_low"]


@pytest.mark.parametrize(
    ("truths", "code", "text"),
    [
        ((1, 1, 1, 2.5), "too_low", "from 2022-12-31"),
        ((0.3, 0.3), "too_high", "list of defaults is incomplete"),
    ],
)
def test_a_bad_last_year_and_too_high_a_level_are_found(demo, truths, code, text):
    [(found, message)] = findings(simulated(demo, *truths)[0]).items()

    assert found == f"pd_level.{code}"
    assert text in message


def test_without_a_list_of_defaults_nothing_passes_or_fails(demo):
    layers, _ = simulated(demo, 0, int_default_spells=NO_DEFAULTS)

    results = "select distinct n_defaults, default_rate, p_value, verdict from grade_backtest"
    assert layers.sql(results).fetchall() == [(None, None, None, "no_defaults_known")]
    assert findings(layers) == {}
    assert "Load `defaults`" in findings(layers, "grades_untested")["grades_untested"]


def test_a_few_firms_with_a_clean_record_are_too_few_whatever_the_p_value(demo):
    complete = ["evaluation.outcomes_known_through=2024-12-30"]
    safe_firm = """
        select 'a' as firm_id, date '2020-12-31' as date, false as by_accounts, 0.0002::double as pd_1y, 1 as pd_grade,
            null::date as next_default_date
    """
    given = {"int_graded_months": safe_firm, "int_default_spells": NO_DEFAULTS}

    [row] = rows(rerun(demo, given, BACKTEST, *complete), "from grade_backtest")

    assert row["p_value"] < 0.05
    assert (row["n_defaults"], row["verdict"]) == (0, "too_few")


@pytest.mark.parametrize(
    ("through", "settings", "expected"),
    [
        ("2022-12-31", [], [("2020-12-31", 0), ("2021-12-31", 1)]),
        ("2022-12-30", [], [("2020-12-31", 0)]),
        ("2021-08-15", [], [("2020-07-31", 0)]),
        ("2023-03-31", ["evaluation.cohort_month=3"], [("2021-03-31", 1), ("2022-03-31", 0)]),
    ],
)
def test_cohorts_are_a_year_apart_and_count_a_default_once(demo, through, settings, expected):
    months = """
        select 'a' as firm_id, last_day(month) as date, false as by_accounts, 0.1::double as pd_1y, 9 as pd_grade,
            if(date < '2022-01-01', date '2022-01-01', null) as next_default_date
        from generate_series(date '2020-04-01', date '2023-03-01', interval 1 month) as months (month)
    """
    given = {"int_graded_months": months, "int_sample_dates": known_through(through)}

    layers = rerun(demo, given, ["grade_backtest"], *settings)

    assert layers.sql("select cohort_date::varchar, n_defaults from grade_backtest").fetchall() == expected


def test_listed_and_unlisted_firms_are_in_the_demos_cohort_as_they_stood(marts):
    expected = """
        select pd_grade, count(*), count(*) filter (basis = 'accounts'), avg(pd_1y),
            count(*) filter (default_date between '2022-01-01' and '2022-12-31')
        from (
            from marts.firm_pd where date <= '2021-12-31' and (date >= '2021-12-01' or basis = 'accounts')
            qualify date = max(date) over (partition by firm_id)
        ) join (select firm_id, default_date from marts.firms) using (firm_id)
        where coalesce(default_date > '2021-12-31', true) group by all order by all
    """
    found = marts.sql("""
        select pd_grade, n_firms, n_by_accounts, mean_pd, n_defaults from marts.grade_backtest
        where cohort_date = '2021-12-31' order by all
    """).fetchall()

    np.testing.assert_allclose(found, marts.sql(expected).fetchall())
    assert np.sum(found, axis=0)[[2, 4]].all()


def test_an_unlisted_grade_holds_until_the_next_statement_a_default_or_staleness(demo):
    statements = """(values
        ('stale', date '2020-05-31', date '2020-03-31', 0.003), ('failed', '2020-05-31', '2020-03-31', 0.003),
        ('renewed', '2020-05-31', '2020-03-31', 0.003), ('renewed', '2021-06-15', '2021-03-31', 0.03),
        ('unusable', '2020-05-31', '2020-03-31', 0.003), ('unusable', '2021-06-15', '2021-03-31', null)
    ) as statements (firm_id, date, statement_period_end, pd_1y)"""
    given = {
        "int_account_days": f"select *, false as has_prices from {statements}",
        "firm_pd": f"select *, if(pd_1y is null, null, 'accounts') as basis from {statements}",
        "int_sampled_pd": "from store.intermediate.int_sampled_pd limit 0",
        "int_default_spells": "select 'failed' as firm_id, date '2020-08-31' as default_date, null::date as cured_on",
        "int_sample_dates": known_through("2022-02-10"),
    }
    spans = "select firm_id, pd_grade, min(date)::text, max(date)::text from int_graded_months group by all"

    assert rerun(demo, given, ["int_graded_months"]).sql(spans).order("all").fetchall() == [
        ("failed", 5, "2020-05-31", "2020-07-31"),
        ("renewed", 5, "2020-05-31", "2021-05-31"),
        ("renewed", 8, "2021-06-30", "2022-02-10"),
        ("stale", 5, "2020-05-31", "2021-09-30"),
        ("unusable", 5, "2020-05-31", "2021-05-31"),
    ]


def test_prices_that_stop_within_december_leave_the_cohorts_a_whole_year_apart(demo):
    given = {"int_sample_dates": known_through("2025-12-31", last_price="2024-12-30")}

    layers = rerun(demo, given, ["int_graded_months", "grade_cohorts"])

    assert value(layers, "select max(cohort_date)::text from grade_cohorts") == "2024-12-31"


@pytest.mark.parametrize(
    ("before", "after", "psi", "stability"),
    [
        ([500, 500], [600, 400], 0.1 * math.log(1.2 / 0.8), "stable"),
        ([500, 500], [700, 300], 0.2 * math.log(1.4 / 0.6), "moved"),
        ([100, 0], [80, 20], 0.2 * math.log(1 / 0.8) + 0.195 * math.log(40), "shifted"),
        ([5, 5], [7, 3], 0.2 * math.log(1.4 / 0.6), "too_few"),
    ],
)
def test_the_stability_index_by_hand(demo, before, after, psi, stability):
    counts = [
        (year, grade, n) for year, each in ((2020, before), (2021, after)) for grade, n in enumerate(each)
    ]
    months = f"""
        select unnest(range(n)) as firm_id, make_date(year, 12, 31) as date, false as by_accounts, 0.01 as pd_1y,
            pd_grade, null::date as next_default_date
        from (values {", ".join(map(str, counts))}) as counts (year, pd_grade, n)
    """
    layers = rerun(demo, {"int_graded_months": months}, ["grade_cohorts"])

    assert layers.sql("select psi, stability from grade_cohorts").fetchall() == [
        (None, None),
        (pytest.approx(psi), stability),
    ]


def test_overrides_meet_their_outcomes_and_a_renewal_counts_no_default_twice(demo):
    cases = [
        ("a", "2020-03-01", 0.08, 0.01, "raised", "survived", True),
        ("a", "2020-09-01", 0.08, 0.01, "raised", "defaulted", False),
        ("a", "2021-03-01", 0.2, 0.02, "raised", "defaulted", True),
        ("a", "2021-07-01", 0.9, 1, "lowered", "in_default", False),
        ("b", "2020-03-01", 0.01, None, None, "survived", False),
        ("b", "2020-04-01", 0.01, 0.05, "lowered", "survived", True),
        ("b", "2024-04-01", 0.01, 0.05, "lowered", "open", False),
    ]
    given = {
        "overrides": f"""
            select firm_id, day::date as date, pd_1y, model_pd_1y_on_date, 'replaced' as status
            from (values {", ".join(str(case[:4]) for case in cases).replace("None", "null")})
                as overrides (firm_id, day, pd_1y, model_pd_1y_on_date)
        """,
        "int_default_spells": "select 'a' as firm_id, date '2021-06-01' as default_date, null::date as cured_on",
        "int_graded_months": "select 'b' as firm_id, date '2021-04-30' as date, 0.012::double as pd_1y",
    }
    layers = rerun(demo, given, ["override_outcomes"])

    found = layers.sql("select direction, outcome, is_counted from override_outcomes").fetchall()
    assert found == [case[4:] for case in cases]
    later = (
        "select date::text, model_pd_1y_year_later from override_outcomes where model_pd_1y_year_later > 0"
    )
    assert layers.sql(later).fetchall() == [("2020-04-01", 0.012)]
