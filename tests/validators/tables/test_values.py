from datetime import date

import pytest

from validators.tables.dates import parse_date
from validators.tables.numbers import AmbiguousValue, marks_shown, parse_number


@pytest.mark.parametrize(
    "text",
    [
        "1234.5",
        "1234,5",
        "1,234.5",
        "1.234,5",
        "1 234,5",
        "1\u202f234.5",
        "1'234.5",
        "１２３４．５",
        "1,2345E+03",
    ],
)
def test_spellings_of_one_number(text):
    assert parse_number(text) == 1234.5
    assert parse_number(f"−{text}") == -1234.5


@pytest.mark.parametrize(
    "text", ["", "high", "5 mg", "1_000", "inf", "1e999", "1,2,3", "1.2.3", "<5", "10³", "-"]
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="is not a number"):
        parse_number(text)


def test_three_digits_after_a_separator_need_the_table_s_decimal_mark():
    assert [parse_number("1,234", mark) for mark in ".,"] == [1234, 1.234]
    assert [parse_number("1.234", mark) for mark in (".", ",", "")] == [1.234, 1234, 1.234]
    assert parse_number("0,234") == 0.234
    with pytest.raises(AmbiguousValue, match=r"1234 or 1\.234"):
        parse_number("1,234")


def test_only_unambiguous_cells_show_a_decimal_mark():
    assert marks_shown(["1,234", "12", "NA"]) == set()
    assert marks_shown(["1,234", "1.234.567"]) == {","}


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-04", "2027/3/4", "20270304", "2027-03-04T10:00:00Z", "2027-03-04 00:00", "2027年3月4日"),
        *("04.03.2027", "4.3.27", "4 March 2027", "04-Mar-27", "March 4th, 2027", "Thu, 4 Mar 2027"),
    ],
)
def test_spellings_of_one_date(text):
    assert parse_date(text) == date(2027, 3, 4)


def test_day_and_month_are_told_apart_only_where_one_reading_is_possible():
    with pytest.raises(AmbiguousValue, match="2027-03-04 or 2027-04-03"):
        parse_date("04/03/2027")
    assert parse_date("25/03/2027") == parse_date("03/25/2027") == date(2027, 3, 25)
    assert parse_date("03/03/2027") == date(2027, 3, 3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("2027-02-30", "not a date"), ("soon", "not a date"), ("46450", "probably 2027-03-04")],
)
def test_what_is_no_date(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_date(text)
