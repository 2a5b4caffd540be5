import math
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edp_ingest.parsing.dates import ORDERS, parse_date
from edp_ingest.parsing.numbers import parse_number
from edp_ingest.parsing.text import parse_id
from edp_ingest.parsing.units import parse_tenor, parse_unit, units_in
from edp_ingest.tables.layouts.firm_names import ticker_in

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
days = st.dates(date(1970, 1, 1), date(2068, 12, 31))
amounts = st.builds(
    lambda whole, places: Decimal(whole).scaleb(-places), st.integers(0, 10**15), st.integers(0, 6)
)
FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


@seeded
@given(
    days, st.sampled_from(["", " 00:00:00+09:00", "T23:59:59.5-11:00", "T15:00:00Z", " 3:05 PM", " 9:00 JST"])
)
def test_a_date_keeps_its_day_in_every_spelling_and_zone(day, time):
    spellings = [
        day.isoformat(),
        f"{day:%Y%m%d}",
        f"{day.year}/{day.month}/{day.day}",
        f"{day.year}年{day.month}月{day.day}日".translate(FULL_WIDTH),
        f"{day:%d-%b-%y}",
        f"{day:%A, %B} {day.day}, {day.year}",
    ]
    for text in spellings:
        assert parse_date(text + time) == dict.fromkeys(ORDERS, day), text + time
    assert parse_date(str((day - date(1899, 12, 30)).days))["dmy"] == day


@seeded
@given(days)
def test_era_dates(day):
    eras = [
        (date(2019, 5, 1), "R", "令和"),
        (date(1989, 1, 8), "H", "平成"),
        (date(1926, 12, 25), "S", "昭和"),
    ]
    start, letter, name = next(era for era in eras if day >= era[0])
    year = day.year - start.year + 1
    assert parse_date(f"{letter}{year}.{day.month}.{day.day}")["ymd"] == day
    assert parse_date(f"{name}{'元' if year == 1 else year}年{day.month}月{day.day}日")["ymd"] == day


@seeded
@given(days, st.sampled_from("/.-"))
def test_day_and_month_are_open_exactly_when_both_could_be_a_month(day, mark):
    meanings = parse_date(f"{day.day}{mark}{day.month}{mark}{day.year}")
    assert meanings["dmy"] == day
    assert ("mdy" in meanings) == (day.day <= 12)


@pytest.mark.parametrize(
    "text", ["2023-02-29", "2024-13-01", "20241301", "R0.1.1", "2024", "19723", "2024-03", "4 Foo 2024"]
)
def test_what_is_no_date(text):
    assert parse_date(text) == {}


@pytest.mark.parametrize("text", ["2024-02", "2024年2月期", "202402", "令和6年2月"])
def test_a_period_named_by_its_month_ends_with_it(text):
    assert parse_date(text, month_means_end=True)["ymd"] == date(2024, 2, 29)


@seeded
@given(
    amounts,
    st.sampled_from([("", "."), (",", "."), ("'", "."), ("", ","), (".", ","), ("\u202f", ",")]),
    st.sampled_from(["{}", "+{}", "¥{}", "-{}", "△{}", "▲ {}", "({})", "−{}", "{}-", "($ {})"]),
    st.booleans(),
)
def test_a_number_keeps_its_value_in_every_spelling(amount, marks, form, is_full_width):
    text = form.format(f"{amount:,f}".translate({ord(","): marks[0], ord("."): marks[1]}))
    number = parse_number(text.translate(FULL_WIDTH) if is_full_width else text)
    sign = 1 if form in ("{}", "+{}", "¥{}") else -1
    assert number.under("point" if marks[1] == "." else "comma") == sign * float(amount)


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_double_survives(value):
    assert parse_number(repr(value)).point == value


@seeded
@given(st.text(st.sampled_from("0123456789０１.,-+/() eE%△年月日HRT:'²٣"), max_size=14) | st.text(max_size=8))
def test_any_text_gives_a_value_or_none_and_a_number_has_a_digit(text):
    assert all(isinstance(day, date) for day in parse_date(text, month_means_end=True).values())
    number = parse_number(text)
    assert number is None or any(map(str.isdigit, text)) or math.isnan(number.point)


@pytest.mark.parametrize(
    "text", ["1,23,4", "1.2.3", "--1", "(-1)", "12abc", "1 2", "1兆2000億", "2:1", "0x10"]
)
def test_what_is_no_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize(
    ("text", "shows"),
    [
        ("1,234", None),
        ("1.234", None),
        ("0,123", "comma"),
        ("1,5", "comma"),
        ("1,234,567", "point"),
        ("1234.567", "point"),
    ],
)
def test_which_numbers_show_their_decimal_mark(text, shows):
    assert parse_number(text).shows == shows


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("百万円", 1e6),
        ("千株", 1e3),
        ("億円", 1e8),
        ("十億円", 1e9),
        ("USD m", 1e6),
        ("$'000", 1e3),
        ("kEUR", 1e3),
        ("in billions of yen", 1e9),
    ],
)
def test_units(text, size):
    assert parse_unit(text).size == size


@pytest.mark.parametrize(
    ("title", "sizes"),
    [
        ("連結貸借対照表（単位：百万円、千株）", {1e6, 1e3}),
        ("Balance sheets 2024, USD m", {1e6}),
        ("(In thousands, except per share data)", {1e3}),
        ("単位:100万円", {1e6}),
        ("Amounts in k EUR", {1e3}),
        ("Yields (%)", {100}),
        ("(株)千代田 株式会社の決算", set()),
        ("時価総額10億円以上の企業", set()),
        ("Class B shares of the top 5% with over 100 million customers", set()),
    ],
)
def test_units_in_titles(title, sizes):
    assert {unit.size for unit in units_in(title)} == sizes


def test_a_form_name_is_no_multiple():
    assert {unit.size for unit in units_in("Form 10-K USD")} == {1}


@pytest.mark.parametrize(
    ("text", "years"),
    [("3M", 0.25), ("1.5 Month", 0.125), ("10 Yr", 10), ("６ヶ月", 0.5), ("40年", 40), ("10", None)],
)
def test_tenors(text, years):
    assert parse_tenor(text) == years


@pytest.mark.parametrize(
    ("text", "firm"),
    [
        ("0050", "0050"),
        ("NA", "NA"),
        ("10100", "10100"),
        ("１３０Ａ", "130A"),
        ('="0050"', "0050"),
        ("7203.0", "7203"),
        ("#N/A", None),
    ],
)
def test_ids(text, firm):
    assert parse_id(text) == firm


@pytest.mark.parametrize(
    ("name", "ticker"),
    [
        ("abcd_us_d", "ABCD"),
        ("1234_jp_d", "1234"),
        ("BRK-B (1)", "BRK-B"),
        ("1234-T-1d", "1234.T"),
        ("2024", None),
        ("data", None),
        ("US_prices", None),
    ],
)
def test_tickers_in_file_names(name, ticker):
    assert ticker_in(name) == ticker
