"""One history worked by hand, with ratings from 2020-01-01 to 2021-01-31 and prices for years more.

p: A throughout, affirmed as A- on the way     q: A, then BB on 1 July     r: A, withdrawn on 1 July
s: BB, in default on 1 July                    t: BB throughout
"""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy.linalg import expm

from edp_warehouse.project import PACKAGED_PROJECT
from tests.support.models import run_models
from tests.support.product import rows

ACTIONS = """
    ('p', '2020-01-01', 6, 'rated'), ('p', '2020-03-01', 7, 'rated'),
    ('q', '2020-01-01', 6, 'rated'), ('q', '2020-07-01', 12, 'rated'),
    ('r', '2020-01-01', 6, 'rated'), ('r', '2020-07-01', null, 'withdrawn'),
    ('s', '2020-01-01', 12, 'rated'), ('s', '2020-07-01', null, 'default'),
    ('t', '2020-01-01', 12, 'rated'), ('t', '2021-01-31', 12, 'rated')
"""


def agency_ratings(actions, months=60):
    return f"""
        select 'x' as agency, firm_id, day::date as date, notch, action, null::varchar as rating, notch as rank,
            if(action = 'rated', (date + to_months({months}))::date, null) as expires_on
        from (values {actions}) as actions (firm_id, day, notch, action)
    """


GIVEN = {
    "rating_notches": (PACKAGED_PROJECT / "models" / "staging" / "rating_notches.sql").read_text(),
    "int_own_grades": "select '' as agency_key, '' as rating, 1 as rank, true as is_default where false",
    "agency_ratings": agency_ratings(ACTIONS),
    "int_default_spells": "select 's' as firm_id, date '2020-07-01' as default_date, null::date as cured_on",
    "int_sample_dates": "select date '2023-12-31' as last_price_date, last_price_date as outcomes_known_through",
    "int_implied_changes": """
        select '' as firm_id, '' as agency, '' as model, '' as method, date '2020-01-01' as date, date as last_date,
            date as next_default_date, '' as rating, 1 as grade
        where false
    """,
}
MODELS = [
    "int_rating_events",
    "int_rating_spells",
    "int_rating_states",
    "int_state_spells",
    "int_cohort_moves",
    "int_transitions_by_cohort",
    "int_transitions_by_time",
    "rating_transitions",
]


@pytest.fixture(scope="module")
def matrix(demo):
    connection = run_models(demo, GIVEN, MODELS)

    def read(method, horizon=1, column="probability"):
        query = "from rating_transitions where method = ? and horizon_years = ? order by from_position, to_position"
        cells = rows(connection, query, [method, horizon])
        assert [cell["to_rating"] for cell in cells] == ["A", "BB", "D"] * 3
        return np.reshape([cell[column] for cell in cells], (3, 3))

    return read


def test_the_cohort_drops_the_withdrawn_firm(matrix):
    # Only the start of 31 January 2020 has a whole year after it.
    assert matrix("cohort").tolist() == [[0.5, 0.5, 0], [0, 0.5, 0.5], [0, 0, 1]]
    assert matrix("cohort", column="n_obs")[:, 0].tolist() == [2, 2, 0]


def test_the_cohort_interval_is_wilsons_when_each_firm_starts_once(matrix):
    # One of two at 95%: (0.5 + 0.9604 -+ 1.96 sqrt(0.125 + 0.2401)) / 2.9207.
    assert matrix("cohort", column="probability_lower")[0, 1] == pytest.approx(0.09453, abs=1e-5)
    assert matrix("cohort", column="probability_upper")[0, 1] == pytest.approx(0.90547, abs=1e-5)


@pytest.mark.parametrize("horizon", [1, 5])
def test_the_duration_estimator_counts_the_withdrawn_firms_time(matrix, horizon):
    # 182 days to 1 July and 214 from then on: A has 396 + 182 + 182 days, BB 214 + 182 + 396.
    down, fail = 365 / 760, 365 / 792
    generator = np.array([[-down, down, 0], [0, -fail, fail], [0, 0, 0]])

    assert matrix("duration", horizon) == pytest.approx(expm(horizon * generator))


def test_aalen_johansen_takes_the_moves_of_one_day_together(matrix):
    # On 1 July three are at risk in A and two in BB; q, arriving in BB that day, is not among the two.
    assert matrix("aalen_johansen") == pytest.approx(np.array([[2 / 3, 1 / 3, 0], [0, 0.5, 0.5], [0, 0, 1]]))


def stays(demo, given, *settings):
    query = "select from_rating, start_date::varchar, end_date::varchar, to_rating from int_rating_spells order by 2"
    return run_models(demo, GIVEN | given, MODELS[:2], *settings).sql(query).fetchall()


def test_a_cured_firm_is_rated_again_and_can_default_again(demo):
    actions = """
        ('s', '2020-01-01', 12, 'rated'), ('s', '2020-07-01', null, 'default'), ('s', '2020-10-01', 15, 'rated'),
        ('s', '2021-06-01', 18, 'rated')
    """
    spells = """
        from (values ('s', date '2020-07-01', date '2020-10-01'), ('s', date '2021-05-01', null))
            as spells (firm_id, default_date, cured_on)
    """

    assert stays(demo, {"agency_ratings": agency_ratings(actions), "int_default_spells": spells}) == [
        ("BB", "2020-01-01", "2020-07-01", "D"),
        ("B", "2020-10-01", "2021-05-01", "D"),
    ]


def test_an_expired_rating_is_censored_and_the_end_of_the_history_can_be_set(demo):
    given = {
        "agency_ratings": agency_ratings(
            "('p', '2020-01-01', 6, 'rated'), ('p', '2022-01-01', 12, 'rated')", 18
        )
    }

    assert stays(demo, given, "transitions.ratings_known_through=2022-06-30") == [
        ("A", "2020-01-01", "2021-07-01", None),
        ("BB", "2022-01-01", "2022-06-30", None),
    ]


GENERATOR = np.array(
    [[-0.2, 0.17, 0.02, 0.01], [0.15, -0.4, 0.2, 0.05], [0.02, 0.3, -0.62, 0.3], [0, 0, 0, 0]]
)


@pytest.fixture(scope="module")
def simulated(demo, tmp_path_factory):
    """12,000 firms of a known chain, seen at month ends by two models and an agency until a fifth a year leave.

    The chain goes on after they leave, and every default is on the list.
    """
    random, n_firms, n_months = np.random.default_rng(3), 12_000, 61
    steps = expm(GENERATOR / 12).cumsum(axis=1)
    states = [random.integers(3, size=n_firms)]
    while len(states) < n_months:
        states.append((random.random((n_firms, 1)) > steps[states[-1]]).sum(axis=1).clip(0, 3))
    month, firm = np.divmod(np.arange(n_months * n_firms), n_firms)
    is_listed = month <= random.exponential(12 / 0.2, n_firms)[firm]
    path = tmp_path_factory.mktemp("chain") / "months.parquet"
    pq.write_table(
        pa.table({"firm": firm, "month": month, "state": np.concatenate(states), "is_listed": is_listed}),
        path,
    )
    given = {name: GIVEN[name] for name in ("rating_notches", "int_own_grades", "int_sample_dates")} | {
        "int_months": f"""
            select *, firm::varchar as firm_id, last_day(date '2018-12-01' + to_months(month::int)) as date
            from '{path}'
        """,
        "int_default_spells": """
            select firm_id, min(date) as default_date, null::date as cured_on from int_months where state = 3 group by 1
        """,
        "agency_ratings": """
            select 'x' as agency, firm_id, date, if(is_listed, [6, 12, 18][state + 1], null) as notch,
                date '2099-01-01' as expires_on, if(is_listed, 'rated', 'withdrawn') as action,
                null::varchar as rating, notch as rank
            from int_months where state < 3
            qualify lag(is_listed, 1, true) over (partition by firm order by month)
        """,
        "int_sampled_days": """
            select firm_id, date, default_date as next_default_date
            from int_months left join int_default_spells using (firm_id)
        """,
        "int_graded_months": """
            select firm_id, date, state + 1 as pd_grade, default_date as next_default_date
            from int_months left join int_default_spells using (firm_id) where is_listed and state < 3
        """,
        "implied_ratings": """
            select firm_id, date, 'merton' as model, 'x' as agency, 'default_rate' as method, state + 1 as grade,
                ['A', 'BB', 'CCC', 'CCC'][state + 1] as rating, state = 3 as is_in_default
            from int_months where is_listed
        """,
    }
    return run_models(demo, given, ["int_implied_changes", *MODELS])


@pytest.mark.parametrize("model", ["agency", "merton", "pd"])
@pytest.mark.parametrize("method", ["cohort", "duration", "aalen_johansen"])
@pytest.mark.parametrize("horizon", [1, 3])
def test_a_known_matrix_is_recovered_from_firms_that_leave_and_default(simulated, model, method, horizon):
    query = """
        select probability, probability_upper - probability_lower from rating_transitions
        where model = ? and method = ? and horizon_years = ? order by from_position, to_position
    """

    found, width = np.transpose(simulated.execute(query, [model, method, horizon]).fetchall()).reshape(
        2, 4, 4
    )

    # A 95% interval is four standard errors wide.
    assert (abs(found - expm(horizon * GENERATOR)) <= width + 1e-12).all()
    assert width.max() < 0.04
