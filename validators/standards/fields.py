"""How a metadata field is declared. Values are kept as text, in the spelling that `Field.clean` gives."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from validators.study import Level


class FieldType(StrEnum):
    TEXT = "text"
    LONG_TEXT = "long-text"
    INTEGER = "integer"
    NUMBER = "number"
    DATE = "date"
    EMAIL = "email"
    CHOICE = "choice"
    TERM = "term"


class InvalidValue(ValueError):
    """Its message tells the person who typed the value what would do."""


@dataclass(frozen=True, slots=True)
class Field:
    """One thing that can be said of a record, stored once whichever standards ask for it."""

    level: Level
    key: str
    label: str
    type: FieldType = FieldType.TEXT
    help: str = ""
    choices: tuple[str, ...] = ()
    vocabulary: str = ""  # of a term
    private: bool = False  # a contact detail, never shown to the public
    max_length: int = 500

    def clean(self, text: str) -> str:
        text = text.strip()
        if not text:
            return ""
        if len(text) > self.max_length:
            raise InvalidValue(f"Use at most {self.max_length} characters; this has {len(text)}.")
        if self.type is FieldType.INTEGER and not (
            text.isascii() and text.isdigit() and 0 < int(text) < 10**9
        ):
            raise InvalidValue("Give a whole number, from 1.")
        if self.type is FieldType.DATE:
            try:
                return date.fromisoformat(text).isoformat()
            except ValueError:
                raise InvalidValue("Give a date as YYYY-MM-DD.") from None
        return text
