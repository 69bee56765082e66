"""Dates as people and spreadsheets spell them."""

import re
import unicodedata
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


def parse_date(text: str) -> date:
    """Raises `ValueError` with a message for the user."""
    if _SPREADSHEET_DAY.fullmatch(text.strip()):
        likely = _SPREADSHEET_EPOCH + timedelta(int(text))
        raise AmbiguousValue(
            f"“{text}” looks like a spreadsheet's count of days, probably {likely}. Write it as YYYY-MM-DD."
        )
    readings = _readings(text)
    if not readings:
        raise ValueError(f"“{text}” is not a date. Write it as YYYY-MM-DD.")
    if len(readings) > 1:
        raise AmbiguousValue(
            f"“{text}” could have the day or the month first. Write {readings[0]} or {readings[1]}."
        )
    return readings[0]


def _readings(text: str) -> list[date]:
    """The dates that the spelling allows. Of two, the first takes the day to come before the month."""
    text = unicodedata.normalize("NFKC", text[:100]).strip().lower()
    text = _ORDINAL.sub("", _TIME_OF_DAY.sub("", _WEEKDAY.sub("", text)))
    parts = compact.groups() if (compact := _COMPACT.fullmatch(text)) else _PART.findall(text)
    if len(parts) != 3:
        return []
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        orders = [(first, second, third)]
    elif first.isalpha() or second.isalpha():
        month, day = (first, second) if first.isalpha() else (second, first)
        orders = [(third, month, day)]
    elif "." in text:  # no country puts the month first between dots
        orders = [(third, second, first)]
    else:
        orders = [(third, second, first), (third, first, second)]
    return list(dict.fromkeys(found for order in orders if (found := _date(*order))))


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2 or (month.isdigit() and len(month) > 2):
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        return date(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None
