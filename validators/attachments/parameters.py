"""A program's settings. Their meaning is not checked, but text that gives way to zeros is noticed."""

from validators.reading import Reading
from validators.text import open_text


def read(reading: Reading) -> None:
    with open_text(reading.source) as text:
        for _ in text.blocks():
            pass
