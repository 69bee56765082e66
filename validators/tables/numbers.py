"""Numbers as people and spreadsheets spell them."""

import math
import re
import unicodedata
from collections.abc import Iterable

POINT, COMMA, UNKNOWN_MARK = ".", ",", ""
MISSING = frozenset(
    {
        "",
        "-",
        "--",
        "–",
        "—",
        ".",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "nan",
        "null",
        "none",
        "nd",
        "n.d.",
        "filtered",
        # NaN as MaxQuant writes it under Windows in other languages, and as DIA-NN does.
        "n. def.",
        "n.def.",
        "non numérique",
        "non un numero reale",
        "neun",
        "非数字",
        "-nan",
        "-nan(ind)",
    }
)

_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_SPELLINGS = {
    # Spaces and apostrophes group digits in either convention; commas may group them the Indian way.
    POINT: re.compile(
        r"[+-]?(?:[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?:[ ']\d{3})+)|\d*)(?:\.\d*)?(?:e[+-]?\d+)?"
    ),
    COMMA: re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ ']\d{3})+)|\d*)(?:,\d*)?(?:e[+-]?\d+)?"),
}
_WITHOUT_GROUPING = {POINT: str.maketrans("", "", ", '"), COMMA: str.maketrans(",", ".", ". '")}
_TYPOGRAPHY = str.maketrans("−–’。", "--'.")
_SUPERSCRIPT = re.compile("[¹²³⁰-⁹]")  # which NFKC would turn from a power or a footnote into a digit
_LONGEST = 400


class AmbiguousValue(ValueError):
    """The text could mean two things. Its message names both, and how to write either."""


def parse_number(text: str, decimal_mark: str = UNKNOWN_MARK) -> float:
    """Raises `ValueError` for what is not a finite number.

    `decimal_mark` decides only what the spelling leaves open. While it is unknown, `1.234` has a
    decimal point, as in most of science, and `1,234` raises `AmbiguousValue`.
    """
    readings = _readings(text)
    if not readings:
        raise ValueError(f"“{text}” is not a number.")
    if len(set(readings.values())) == 1:
        return readings.popitem()[1]
    if decimal_mark == UNKNOWN_MARK and abs(readings[COMMA]) < abs(readings[POINT]):
        raise AmbiguousValue(
            f"The comma in “{text}” could mark thousands or decimals. "
            f"Write {readings[POINT]:.15g} or {readings[COMMA]:.15g}."
        )
    return readings[decimal_mark or POINT]


def is_missing(text: str) -> bool:
    """Whether a cell that should hold a number says that there is none."""
    return _plain_characters(text) in MISSING


def is_ambiguous(text: str) -> bool:
    return len(set(_readings(text).values())) > 1


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove: `0,5` and `1.234,5` prove a comma, `1,234` nothing."""
    spelled = map(_readings, cells)
    return {mark for readings in spelled if len(readings) == 1 for mark in readings}


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that the spelling allows."""
    text = _plain_characters(text)
    readings = {}
    for mark, spelling in _SPELLINGS.items():
        if len(text) < _LONGEST and spelling.fullmatch(text):
            plain = text.translate(_WITHOUT_GROUPING[mark])
            if _PLAIN.fullmatch(plain) and math.isfinite(float(plain)):
                readings[mark] = float(plain)
    return readings


def _plain_characters(text: str) -> str:
    if not text.isascii() and not _SUPERSCRIPT.search(text):
        text = unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))
    return text.strip().lower()
