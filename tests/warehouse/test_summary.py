import duckdb
import pytest

from edp_warehouse.pipeline.summary import _notes
from edp_warehouse.terminal.number_text import money


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (95_485.51, "95,486"),
        (-355.995, "-356"),
        (4.056, "4.06"),
        (-1e-9, "0"),
        (2e7, "20,000,000"),
        (None, ""),
    ],
)
def test_money_is_in_whole_units_unless_it_is_tiny(number, text):
    assert money(number) == text


@pytest.mark.parametrize(("n_prices", "notes"), [(0, ["a scale"]), (1, ["no spreads", "a scale"])])
def test_a_book_without_prices_is_not_told_what_the_option_models_lack(n_prices, notes):
    marts = duckdb.connect().execute(f"""
        create schema marts;
        create table marts.firm_panel as from range({n_prices});
        create table marts.data_issues as select *, null as firm_id, null as file from (
            values ('info', 'no_spreads', 'no spreads'), ('warning', 'unknown_scale', 'a scale')
        ) as found (severity, kind, message)
    """)

    assert _notes(marts).splitlines() == [f"Note: {note}" for note in notes]
