"""A loan book worked by hand, valued on 2024-12-31, and the demo's against its term structure."""

import numpy as np
import pytest

from tests.support.docs import sql_blocks
from tests.support.models import compiled_sql, open_layers, run_models
from tests.support.product import rows, value

HEADER = "exposure_id, date, firm_id, amount, lgd_pct, maturity_date, origination_date, interest_rate_pct, currency"
EXPOSURES = """
    plain      2024-12-31  steady    1000   40   2026-12-31  2023-01-10  5    JPY
    short      2024-12-31  steady    1000   40   2025-03-14  2023-01-10  0    JPY
    bare       2024-12-31  steady    1000   -    -           -           -    -
    doubled    2024-12-31  doubled   1000   50   2026-12-31  2023-01-10  0    JPY
    almost     2024-12-31  almost    1000   50   2026-12-31  2023-01-10  0    JPY
    tiny_rise  2024-12-31  safe      1000   50   2026-12-31  2023-01-10  0    JPY
    too_old    2024-12-31  doubled   1000   50   2026-12-31  2010-01-01  0    JPY
    failed     2024-06-30  failed    1000   60   2024-09-30  2023-01-10  5    JPY
    judged     2024-12-31  judged    1000   50   2025-12-31  2023-01-10  0    JPY
    private    2024-12-31  private   1000   50   2025-12-31  2024-12-10  0    JPY
    dollars    2024-12-31  steady    10     40   2026-12-31  2023-01-10  5    usd
    euros      2024-12-31  steady    10     40   2026-12-31  2023-01-10  5    EUR
    repaid     2024-11-30  steady    500    40   2026-12-31  2023-01-10  5    JPY
    repaid     2024-12-31  steady    0      40   2026-12-31  2023-01-10  5    JPY
    repaid     2042-12-31  steady    900    40   2026-12-31  2023-01-10  5    JPY
    forgotten  2024-11-30  steady    100    40   2026-12-31  2023-01-10  5    JPY
    negative   2024-12-31  steady    -1000  40   2026-12-31  2023-01-10  5    JPY
    high_lgd   2024-12-31  steady    200    120  2026-12-31  2023-01-10  5    JPY
    blank      2024-12-31  steady    -      40   2026-12-31  2023-01-10  5    JPY
    stranger   2024-12-31  nobody    300    40   2026-12-31  2023-01-10  5    JPY
    pounds     2024-12-31  steady    10     40   2026-12-31  2023-01-10  5    GBP
    new        2024-12-31  young     400    40   2026-12-31  2024-12-01  5    JPY
    delisted   2024-12-31  delisted  500    40   2026-12-31  2023-01-10  5    JPY
    matured    2024-06-30  steady    600    40   2024-09-30  2023-01-10  5    JPY
    early      2042-12-31  steady    700    40   2046-12-31  2023-01-10  5    JPY
"""
# Each firm's probability on 2023-01-06, and now.
FIRMS = """
    steady 0.02 0.02 ok
    doubled 0.01 0.02 ok
    almost 0.0101 0.02 ok
    safe 0.0001 0.005 ok
    failed 0.1 1 ok
    judged 0.01 0.01 ok
    young - - short_history
    delisted 0.01 0.01 ok
"""
OVERRIDES = """
    judged   2024-01-01  50   replaced  -
    judged   2024-12-01  10   waiver    2025-01-01
    judged   2024-12-15  150  typo      -
    private  2024-12-01  4    unlisted  -
    steady   2024-01-01  30   over      2024-12-31
    failed   2024-01-01  5    hopeful   -
"""
LEFT_OUT = {
    "negative": ("invalid_input", "invalid_exposure"),
    "high_lgd": ("invalid_input", "invalid_exposure"),
    "blank": ("missing_input", "invalid_exposure"),
    "stranger": ("unknown_firm", "unknown_borrower"),
    "pounds": ("missing_fx_rate", "missing_fx_rate"),
    "new": ("short_history", "unscored_borrower"),
    "delisted": ("stale_input", "unscored_borrower"),
    "matured": ("matured", "matured_exposure"),
    "early": ("future_date", "future_exposure"),
}


def table(header, text):
    """Rows of words as SQL, typed by their columns' names. A dash is null."""
    names = header.split(", ")
    cells = [
        [f"'{word}'" if word != "-" else "null" for word in line.split()]
        for line in text.strip().splitlines()
    ]

    def typed(name):
        is_date, is_number = name.endswith(("date", "_on")), name.endswith(("amount", "pct", "usd", "pd"))
        return f"{name}::{'date' if is_date else 'double' if is_number else 'varchar'} as {name}"

    values = ", ".join(f"({', '.join(row)})" for row in cells)
    return f"(select {', '.join(map(typed, names))}, 1 as file_id, 1 as line from (values {values}) as t ({header}))"


def loan_book(demo, *settings, exposures=EXPOSURES, currency="'JPY'"):
    raw = {
        "exposures": f"(select *, if(firm_id = 'steady', 'Main', null) as portfolio from {table(HEADER, exposures)})",
        "overrides": table("firm_id, date, pd_pct, reason, expires_on", OVERRIDES),
        "fx_rates": table(
            "currency, date, per_usd",
            "JPY 2024-11-29 140\nJPY 2024-12-30 150\nJPY 2025-01-06 160\nEUR 2024-12-30 0.8",
        ),
    }
    firms = table("firm_id, first_pd, pd, status", FIRMS)
    given = {
        f"stg_{name}": compiled_sql(demo, f"stg_{name}").replace(f'"store"."raw"."{name}"', source)
        for name, source in raw.items()
    } | {
        "int_firms": f"""
            select firm_id, 'Retail' as industry, {currency} as currency, date '2024-12-30' as last_date from {firms}
        """,
        "firm_latest": f"""
            select firm_id, pd as pd_1y, status, firm_id <> 'delisted' as is_current,
                coalesce(pd = 1, false) as is_in_default
            from {firms}
        """,
        "firm_pd": f"""
            select firm_id, unnest([date '2023-01-06', date '2024-12-30']) as date, unnest([first_pd, pd]) as pd_1y,
                'reference' as basis
            from {firms}
        """,
        "int_default_spells": "select 'failed' as firm_id, date '2024-08-01' as default_date, null::date as cured_on",
        "scenario_pd": "select 'crash' as scenario, 'judged' as firm_id, 0.01 as base_pd_1y, 2 / 101 as pd_1y",
    }
    early = [
        "int_book_dates",
        "int_exposures",
        "int_overrides",
        "overrides",
        "int_borrowers",
        "int_origination_pds",
    ]
    # The hazard of the first year gives pd_1y, and that of later years is twice as high.
    hazards = """
        select firm_id, year as from_year, if(year = 0, 1, 'inf'::double) as to_year, (1 - pd_1y) ** year as survival,
            -(1 + year) * ln(greatest(1 - pd_1y, 1e-9)) as hazard
        from int_borrowers, range(2) as years (year) where pd_1y is not null
    """
    late = ["expected_loss", "int_positions", "int_simulated_losses", "portfolio_risk", "int_loan_issues"]
    models = {name: compiled_sql(demo, name) for name in early} | {"int_borrower_hazards": hazards}
    return run_models(demo, given | models, late, "portfolio.simulations=2000", *settings)


@pytest.fixture(scope="module")
def book(demo):
    return loan_book(demo, "scenarios.crash.industries.Retial.share_price_change=-0.5")


@pytest.fixture(scope="module")
def loans(book):
    return {row["exposure_id"]: row for row in rows(book, "from expected_loss")}


def test_losses_match_the_case_by_hand(loans):
    # With h = -ln 0.98 = 0.0202027 and d = ln 1.05 = 0.0487902, the first year's discounted chance of default is
    # h / (h + d) x (1 - 0.98 / 1.05) = 0.0195215, and the second's 0.98 / 1.05 x 2h / (2h + d) x (1 - 0.9604 / 1.05)
    # = 0.0360788. Undiscounted, two years give 1 - 0.98^3 = 0.058808, and 73 days 1 - 0.98^0.2 = 0.0040324.
    expected = {
        "plain": (8, 400 * 0.0556003, 1, 400 * 0.0195215),
        "short": (8, 400 * 0.0040324, 1, 400 * 0.0040324),
        "bare": (9, 450 * (1 - 0.98**4), 1, 9),
        "doubled": (10, 500 * 0.058808, 2, 500 * 0.058808),
        "failed": (600, 600, 3, 600),
        "judged": (50, 50, 2, 50),
        "private": (20, 20, 1, 20),
        "repaid": (0, 0, 1, 0),
    }
    columns = "expected_loss_1y", "lifetime_expected_loss", "stage", "stage_loss"

    for name, figures in expected.items():
        assert [loans[name][column] for column in columns] == pytest.approx(figures, rel=1e-5), name


def test_stage_2_needs_both_the_factor_and_the_rise(demo, loans):
    lenient = loan_book(demo, "loans.stage_2_factor=1.9", "loans.stage_2_min_rise=0.004")
    near = "from expected_loss where exposure_id in ('almost', 'tiny_rise')"

    assert [loans[name]["stage"] for name in ("almost", "tiny_rise")] == [1, 1]
    assert [row["stage"] for row in rows(lenient, near)] == [2, 2]


def test_what_was_assumed_is_named(loans):
    assert loans["plain"]["assumed"] is None
    assert loans["bare"]["assumed"] == "lgd, maturity, interest_rate, origination_date"
    assert (loans["too_old"]["assumed"], loans["too_old"]["origination_pd_1y"]) == ("origination_pd", 0.01)


def test_the_override_in_force_stands_beside_the_model(book, loans):
    statuses = dict(book.sql("select reason, status from overrides").fetchall())

    assert [loans["judged"][column] for column in ("pd_1y", "model_pd_1y", "override_reason")] == [
        0.1,
        0.01,
        "waiver",
    ]
    assert [loans[name]["pd_source"] for name in ("plain", "private", "failed")] == [
        "model",
        "override",
        "default",
    ]
    assert [statuses[reason] for reason in ("replaced", "typo", "over")] == [
        "replaced",
        "invalid_input",
        "expired",
    ]


def test_a_scenario_moves_the_odds_of_an_override_as_it_moves_the_models(book):
    query = (
        "select pd_1y from int_positions where (scenario, portfolio, firm_id) = ('crash', 'all', 'judged')"
    )

    assert value(book, query) == pytest.approx(2 / 11)


def test_amounts_are_converted_at_the_last_rate_by_the_books_date(demo, loans):
    in_dollars = loan_book(demo, "loans.currency=usd")

    assert {row["currency"] for row in loans.values()} == {"JPY"}
    assert [loans[name]["amount"] for name in ("dollars", "euros", "pounds")] == [1500, 1875, None]
    assert value(in_dollars, "select amount from expected_loss where exposure_id = 'plain'") == pytest.approx(
        1000 / 150
    )


@pytest.mark.parametrize(
    ("others", "status"),
    [("", "ok"), ("JPY", "ok"), ("JPY USD", "missing_fx_rate")],
    ids=["none", "one", "two"],
)
def test_an_amount_in_no_currency_is_added_only_if_there_is_no_choice(demo, others, status):
    lines = [
        f"{name} 2024-12-31 steady 1 - - - - {name}".replace("- 2024", "bare 2024")
        for name in ["-", *others.split()]
    ]
    book = loan_book(demo, exposures="\n".join(lines), currency="null::varchar")

    assert value(book, "select status from expected_loss where exposure_id = 'bare'") == status


def test_no_exposure_vanishes_and_each_without_a_loss_has_a_finding(book, loans):
    assert set(loans) == {line.split()[0] for line in EXPOSURES.strip().splitlines()}
    assert {name: row["status"] for name, row in loans.items() if row["expected_loss_1y"] is None} == {
        name: status for name, (status, _) in LEFT_OUT.items()
    }
    found = book.sql("""
        select regexp_extract(message, '[Ee]xposure (\\w+)', 1) as name, kind from int_loan_issues where name <> ''
    """).fetchall()
    assert sorted(found) == sorted(
        [(name, kind) for name, (_, kind) in LEFT_OUT.items()]
        + [("forgotten", "exposure_not_updated"), ("repaid", "future_exposure")]
    )


def test_an_unknown_industry_in_a_scenario_is_a_finding(book):
    assert '"Retial" of the scenario crash' in value(
        book, "select message from int_loan_issues where message like '%crash%'"
    )


def test_each_total_says_what_it_leaves_out(book, loans):
    totals = {
        row["portfolio"]: row
        for row in rows(book, "from portfolio_risk where (scenario, confidence) = ('base', 0.99)")
    }
    whole = totals["all"]

    assert set(totals) == {"all", "Main", "unassigned"}
    assert (whole["n_left_out"], whole["amount_left_out"], whole["n_without_amount"]) == (9, 2700, 3)
    assert whole["expected_loss"] == pytest.approx(
        sum(row["expected_loss_1y"] or 0 for row in loans.values())
    )
    assert whole["amount"] == totals["Main"]["amount"] + totals["unassigned"]["amount"] == 13475


def test_the_demos_lifetime_losses_follow_the_published_term_structure(marts):
    query = """
        select any_value(loans) as loan, list(horizon_months / 12 order by horizon_months) as years,
            list(cumulative_pd order by horizon_months) as pd
        from marts.expected_loss as loans join marts.pd_term_structure using (firm_id)
        where is_latest and pd_source = 'model' and years_to_maturity <= 5 group by exposure_id
    """
    found = rows(marts, query)

    assert len(found) > 50
    for row in found:
        loan, times = row["loan"], np.linspace(0, row["loan"]["years_to_maturity"], 2001)
        survival = np.exp(np.interp(times, [0, *row["years"]], np.log1p(-np.array([0, *row["pd"]]))))
        chance = -np.diff(survival) @ (1 + loan["interest_rate"]) ** -((times[1:] + times[:-1]) / 2)
        assert loan["lifetime_expected_loss"] == pytest.approx(
            loan["amount"] * loan["lgd"] * chance, rel=1e-6
        )


def test_the_demos_contributions_and_distribution_sum_to_their_totals(marts):
    gaps = """
        select max(greatest(
            abs(parts.el / expected_loss - 1), abs(parts.var / value_at_risk - 1),
            abs(parts.es / expected_shortfall - 1), abs(chance - 1)
        )), count(*)
        from marts.portfolio_risk
        join (
            select portfolio, scenario, confidence,
                sum(expected_loss) el, sum(value_at_risk) var, sum(expected_shortfall) es
            from marts.risk_contributions group by all
        ) as parts using (portfolio, scenario, confidence)
        join (select portfolio, scenario, sum(probability) chance from marts.loss_distribution group by all)
            using (portfolio, scenario)
    """

    assert marts.sql(gaps).fetchall() == [(pytest.approx(0, abs=1e-12), 3 * 3 * 3)]


@pytest.fixture(scope="module")
def stressed(demo):
    """The demo under one scenario of no shock, one of each shock, and one for an industry."""
    shocks = {"share_price": -0.3, "volatility": 0.5, "liabilities": 0.2, "rate": 0.03}
    settings = [f"scenarios.{name}.{name}_change={change}" for name, change in shocks.items()]
    settings += ["scenarios.calm={}", "scenarios.mixed.share_price_change=-0.3", "portfolio.simulations=2000"]
    settings += ["scenarios.mixed.industries.Retail={share_price_change = 0, volatility_change = 0.5}"]
    with open_layers(demo, *settings) as layers:
        made = []
        for model in ("scenario_pd", "int_positions", "int_simulated_losses", "portfolio_risk"):
            query = compiled_sql(demo, model)
            for name in made:
                query = query.replace(f'"warehouse"."marts"."{name}"', name).replace(
                    f'"store"."intermediate"."{name}"', name
                )
            layers.execute(f"create temp table {model} as {query}")
            made.append(model)
        yield layers


def test_a_scenario_with_no_shock_equals_the_base(stressed):
    def of(scenario):
        return rows(
            stressed,
            "select * exclude (scenario) from portfolio_risk where scenario = ? order by all",
            [scenario],
        )

    assert value(
        stressed,
        "select bool_and(pd_1y is not distinct from base_pd_1y) from scenario_pd where scenario = 'calm'",
    )
    assert of("calm") == of("base") != of("share_price")


def test_each_shock_reaches_the_firms_that_it_names(stressed):
    firms = rows(
        stressed,
        """
        from (pivot (select scenario, firm_id, pd_1y from scenario_pd) on scenario using max(pd_1y))
        join warehouse.marts.firm_latest using (firm_id) where pd_1y between 0.0002 and 0.1
        """,
    )

    assert len(firms) > 20
    assert any(firm["rate"] != firm["calm"] for firm in firms)
    for firm in firms:
        assert min(firm["share_price"], firm["volatility"], firm["liabilities"]) > firm["calm"]
        assert firm["mixed"] == firm["volatility" if firm["industry"] == "Retail" else "share_price"]


@pytest.mark.parametrize(
    "query", sql_blocks("loan-book") + sql_blocks("history"), ids=lambda query: query[:40]
)
def test_each_query_of_the_manual_gives_whole_rows(marts, query):
    found = marts.sql(query).fetchall()

    assert found
    assert all(None not in row for row in found)
