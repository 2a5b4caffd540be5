"""Ratings on other scales than the agencies': never read in part, and read whole once declared."""

import pytest
from scipy.linalg import expm

from tests.support.models import rerun
from tests.support.product import rows, value

READING = """
    stg_ratings stg_rating_scales stg_default_rates int_own_grades int_rating_readings int_rating_actions
    int_default_rates agency_ratings int_default_events int_default_spells int_agencies int_rating_issues
"""
TRANSITIONS = """
    int_rating_events int_rating_spells int_rating_states int_state_spells int_cohort_moves int_transitions_by_cohort
    int_transitions_by_time rating_transitions
"""
A_TO_G = [("internal", letter, 10 * rank, letter == "G") for rank, letter in enumerate("ABCDEFG", 1)]
# Each firm's grade at the ends of January 2021 and 2022.
HISTORIES = {
    "SYN0001": "CD",
    "SYN0002": "DD",
    "SYN0003": "FG",
    "SYN0004": "FE",
    "SYN0005": "AB",
    "SYN0006": "EF",
}
GRADED = [
    (firm, "internal", f"{year}-01-31", grade)
    for firm, grades in HISTORIES.items()
    for year, grade in enumerate(grades, 2021)
]


def raw(table, columns, values):
    listed = f"""
        union all by name
        select *, 1 as file_id, 1 + row_number() over () as line
        from (values {", ".join(map(str, values))}) as t ({columns})
    """
    typed = f"from (from (from store.raw.{table} limit 0) {listed if values else ''})"
    return f"select * replace (date::date as date) {typed}" if "date" in columns else typed


def read(demo, ratings, scale=(), rates=(), models=""):
    given = {
        "ratings": raw("ratings", "firm_id, agency, date, rating", ratings),
        "rating_scales": raw("rating_scales", "agency, rating, rank, is_default", scale),
        "default_rates": raw("default_rates", "agency, rating, horizon_years, default_rate_pct", rates),
        "stg_defaults": "from store.staging.stg_defaults limit 0",
        "int_implied_changes": "from store.intermediate.int_implied_changes limit 0",
    }
    return rerun(demo, given, (READING + models).split())


def warnings(layers):
    query = "select code, message from int_rating_issues where severity = 'warning' order by all"
    return layers.sql(query).fetchall()


def test_an_undeclared_scale_gives_nothing_but_one_finding(demo):
    layers = read(demo, GRADED)

    assert rows(layers, "from agency_ratings") == rows(layers, "from int_default_events") == []
    [(code, message)] = warnings(layers)
    assert code == "unknown_scale"
    assert "internal (A, B, C, D, E, F, G)" in message
    assert "its 12 rows" in message
    assert "rating_scales.csv" in message


def test_which_agencies_are_read_on_the_long_term_scale(demo):
    labels_and_rows_read = {
        "numbers": ("1 2 3", 0),
        "four letters": ("A B C D", 0),
        "three letters": ("A B D", 0),
        "行内格付": ("B D", 0),
        "almost Moody": ("A1 A2 B1 C1", 0),
        "spring bank": ("AA BBB watch", 0),
        "mapped": ("AA A B D NR", 5),
        "newcomer": ("A D", 2),
        "Standard & Poors": ("A B D typo", 3),
        "Ｒ＆Ｉ": ("A a-1", 1),
    }
    ratings = [
        ("SYN0001", agency, f"2021-01-0{day}", label)
        for agency, (labels, _) in labels_and_rows_read.items()
        for day, label in enumerate(labels.split(), 1)
    ]

    found = dict(
        read(demo, ratings).sql("select agency, count(*) from agency_ratings group by all").fetchall()
    )

    assert found == {agency: n for agency, (_, n) in labels_and_rows_read.items() if n}


def test_a_declared_scale_gives_its_order_defaults_and_rates_but_no_notch(demo):
    layers = read(demo, GRADED, A_TO_G, [("Internal", "d", 1, 1.5)])

    grades = "select distinct rating, rank, action, notch, default_rate_1y from agency_ratings order by all"
    assert layers.sql(grades).fetchall() == [
        *(
            (letter, rank, "rated", None, 0.015 if letter == "D" else None)
            for rank, letter in enumerate("ABCDEF", 1)
        ),
        ("G", None, "default", None, None),
    ]
    assert value(layers, "select list(firm_id) from int_default_events") == ["SYN0003"]
    assert rows(layers, "from int_agencies") == warnings(layers) == []


def test_its_matrix_has_the_seven_grades_and_d_is_no_default(demo):
    layers = read(demo, GRADED, A_TO_G, models=TRANSITIONS)
    cells = "from rating_transitions where method = ? and horizon_years = 1 and from_rating = ? order by to_position"

    # In its one year E is left for F, and in its two F is left once for E and once for G.
    for method, failed in (
        ("cohort", 0.5),
        ("aalen_johansen", 0.5),
        ("duration", expm([[-1, 1, 0], [0.5, -1, 0.5], [0, 0, 0]])[1, 2]),
    ):
        from_d, from_f = (rows(layers, cells, [method, grade]) for grade in "DF")

        assert [(cell["to_rating"], cell["is_to_default"]) for cell in from_f] == [
            (g, g == "G") for g in "ABCDEFG"
        ]
        assert [cell["probability"] for cell in from_d] == pytest.approx([0, 0, 0, 1, 0, 0, 0])
        assert from_f[-1]["probability"] == pytest.approx(failed)


def test_grades_match_whole_and_what_does_not_fit_is_reported(demo):
    scale = [
        ("bank", "1A", 1, False),
        ("bank", "正常先(下)", 2, False),
        ("bank", "破綻先", 3, True),
        ("S&P", "D", 1, False),
        ("typo", "1", 1, False),
    ]
    labels = ["１ａ", "正常先（下）", "正常先", "破綻先", "1A", "NR"]
    ratings = [("SYN0001", "bank", f"2021-0{month}-01", label) for month, label in enumerate(labels, 1)]
    layers = read(demo, ratings, scale, [("bank", "BBB", 1, 1)])

    assert value(layers, "select list(rating order by date) from agency_ratings") == [
        *("1A", "正常先(下)", "破綻先", "1A", "NR")
    ]
    assert layers.sql("select date::text, cured_on::text from int_default_events").fetchall() == [
        ("2021-04-01", "2021-05-01")
    ]
    assert [code for code, _ in warnings(layers)] == [
        *("unknown_rating.grade", "unknown_rating.rate", "unused_scale.known", "unused_scale.no_ratings")
    ]
