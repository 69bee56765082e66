"""Dates as people and spreadsheets spell them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta

from validators.tables.numbers import AmbiguousValue

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for length in (3, 4, len(name))
}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME_OF_DAY = re.compile(r"[ t,]+\d{1,2}:\d\d.*")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b| of\b")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_PART = re.compile(r"[0-9]+|[a-z]+")
_SPREADSHEET_DAY = re.compile(r"[3-6][0-9]{4}")
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def parse_date(text: str, day_first: bool | None = None) -> date:
    """Raises `ValueError` with a message for the user. `day_first` decides only what is left open."""
    if _SPREADSHEET_DAY.fullmatch(text.strip()):
        likely = _SPREADSHEET_EPOCH + timedelta(int(text))
        raise AmbiguousValue(
            f"“{text}” looks like a spreadsheet's count of days, probably {likely}. Write it as YYYY-MM-DD."
        )
    readings = _readings(text)
    if not readings:
        raise ValueError(f"“{text}” is not a date. Write it as YYYY-MM-DD.")
    if len(set(readings.values())) == 1:
        return readings.popitem()[1]
    if day_first is None:
        raise AmbiguousValue(
            f"“{text}” could have the day or the month first. Write {readings[True]} or {readings[False]}."
        )
    return readings[day_first]


def shows_day_first(cells: Iterable[str]) -> bool | None:
    """What a column's dates prove, as 25/01/2027 does; none if nothing, or if they disagree."""
    proven = {order for readings in map(_readings, cells) if len(readings) == 1 for order in readings}
    return proven.pop() if len(proven) == 1 else None


def _readings(text: str) -> dict[bool, date]:
    """The date if the day comes first, and if the month does, where the spelling allows either."""
    text = unicodedata.normalize("NFKC", text[:100]).strip().lower()
    text = _ORDINAL.sub("", _TIME_OF_DAY.sub("", _WEEKDAY.sub("", text)))
    parts = compact.groups() if (compact := _COMPACT.fullmatch(text)) else _PART.findall(text)
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        orders = dict.fromkeys((True, False), (first, second, third))
    elif first.isalpha() or second.isalpha():
        month, day = (first, second) if first.isalpha() else (second, first)
        orders = dict.fromkeys((True, False), (third, month, day))
    elif "." in text:  # no country puts the month first between dots
        orders = {True: (third, second, first)}
    else:
        orders = {True: (third, second, first), False: (third, first, second)}
    return {day_first: found for day_first, order in orders.items() if (found := _date(*order))}


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2 or (month.isdigit() and len(month) > 2):
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        return date(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None
