"""How a metadata field is declared. Values are kept as text, in the spelling that `Field.clean` gives."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from enum import StrEnum
from functools import cached_property

from validators.findings import printable
from validators.study import Level
from validators.tables.dates import parse_date
from validators.tables.headers import key_of
from validators.tables.numbers import UNKNOWN_MARK, AmbiguousValue, parse_number
from validators.vocabularies.lookup import WrongTerm, find_term, spell_term
from validators.vocabularies.terms import key_values

SEPARATOR = "; "
NOT_APPLICABLE = "not applicable"
OTHER = "Other"  # the last choice of every coded list
MAX_LISTED_CHOICES = 16
MIN_LIKENESS = 0.82  # of a misspelling: MS2 is not MS, nor GC-MS LC-MS
_EMAIL = re.compile(r"[^@\s,;<>]+@[^@\s,;<>]+\.[^@\s,;<>.]+")
# A code alone, or before or after its name: 01, “01: Label_free”, “Label_free (01)”.
_CODE_FIRST = re.compile(r"(?P<code>\d{1,2})(?:\.0+)?(?:[\s:.、(_-]+(?P<name>\D.*))?")
_CODE_LAST = re.compile(r"(?P<name>.+)\((?P<code>\d{1,2})\)")
_COMMA_OUTSIDE_BRACKETS = re.compile(r"[,，、](?![^(]*\))")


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


@dataclass(frozen=True, eq=False)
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
    multiple: bool = False  # several values, kept with SEPARATOR between them
    commas: bool = False  # commas, too, separate its values
    coded: bool = False  # a choice may be given by its two-digit position, from 00
    aliases: Mapping[str, str] = field(default_factory=dict)  # other spellings of choices and words
    words: tuple[str, ...] = ()  # what may stand in place of a value, such as "not applicable"
    pattern: str = ""  # of an identifier, matched in any letter case
    letter_case: Callable[[str], str] = str.upper  # in which an identifier is kept
    example: str = ""
    unit: str = ""
    minimum: int = 0  # of a number
    section: str = ""  # the heading under which a form shows it

    def clean(self, text: str) -> str:
        """The value in its one spelling. Raises `InvalidValue`."""
        if self.type is FieldType.LONG_TEXT:
            cleaned = "\n".join(_printable_line(line) for line in text.strip().splitlines())
        else:
            self._check_length(text := _printable(text).strip())
            parts = self._parts(text) if self.multiple else [text]
            cleaned = SEPARATOR.join(dict.fromkeys(self._clean_one(part) for part in parts if part))
        self._check_length(cleaned)
        return cleaned

    def code_of(self, value: str) -> str:
        return f"{self.choices.index(value):02}" if self.coded and value in self.choices else ""

    @cached_property
    def _spellings(self) -> dict[str, str]:
        own = {name: name for name in (*self.choices, *self.words)}
        own |= dict.fromkeys(("其他", "其它") if self.coded else (), OTHER)
        return {key_of(name): meant for name, meant in {**self.aliases, **own}.items()}

    def _check_length(self, text: str) -> None:
        if len(text) > self.max_length:
            raise InvalidValue(f"Use at most {self.max_length:,} characters; this has {len(text):,}.")

    def _parts(self, text: str) -> list[str]:
        if self.vocabulary and ";" in text and key_values(text):
            return [text]
        parts = [part.strip() for part in re.split("[;；,，、]" if self.commas else "[;；]", text)]
        return [term for part in parts for term in self._terms_in(part)] if self.vocabulary else parts

    def _terms_in(self, text: str) -> list[str]:
        """Some terms hold commas, so commas separate only what is known to be terms."""
        names = [name.strip() for name in _COMMA_OUTSIDE_BRACKETS.split(text)]
        is_list = len(names) > 1 and all(find_term(self.vocabulary, name) for name in names)
        return names if is_list and not find_term(self.vocabulary, text) else [text]

    def _clean_one(self, text: str) -> str:
        if self._spellings and (spelling := self._spellings.get(key_of(text))):
            return spelling
        if self.type is FieldType.TEXT and not self.pattern:
            return text
        if self.type is FieldType.TERM:
            return self._term(text)
        text = unicodedata.normalize("NFKC", text)
        match self.type:
            case FieldType.INTEGER:
                return self._integer(text)
            case FieldType.NUMBER:
                return self.clean_number(text)
            case FieldType.DATE:
                return self._date(text)
            case FieldType.EMAIL:
                return self._email(text)
            case FieldType.CHOICE:
                return self._choice(text)
        return self._identifier(text)

    def _integer(self, text: str) -> str:
        match = re.fullmatch(r"(\d{1,9})(?:[.,]0{1,2})?", text, re.ASCII)
        if not match:
            raise InvalidValue("Give a whole number, such as 1.")
        return str(int(match[1]))

    def clean_number(self, text: str, decimal_mark: str = UNKNOWN_MARK) -> str:
        """A sheet's other numbers may show its `decimal_mark`, which settles what 1.600 means."""
        if word := self._spellings.get(key_of(text)):
            return word
        try:
            number = parse_number(text, decimal_mark)
        except AmbiguousValue as ambiguous:
            raise InvalidValue(str(ambiguous)) from None
        except ValueError:
            raise InvalidValue(f"Give a number alone, in {self.unit}.") from None
        if number < self.minimum:
            raise InvalidValue(f"Give a number that is not below {self.minimum}.")
        return f"{number:.12g}"

    def _date(self, text: str) -> str:
        try:
            return parse_date(text).isoformat()
        except ValueError as unreadable:
            raise InvalidValue(str(unreadable)) from None

    def _email(self, text: str) -> str:
        if not _EMAIL.fullmatch(text):
            raise InvalidValue("Give one e-mail address, such as name@example.org.")
        return text

    def _choice(self, text: str) -> str:
        match = self.coded and (_CODE_FIRST.fullmatch(text) or _CODE_LAST.fullmatch(text))
        if not match:
            return choose(text, self.choices)
        code = int(match["code"])
        if code >= len(self.choices):
            raise InvalidValue(f"The codes run from 00 to {len(self.choices) - 1:02}, which is “{OTHER}”.")
        if match["name"] and self._spellings.get(key_of(match["name"])) != self.choices[code]:
            raise InvalidValue(
                f"The code {code:02} is “{self.choices[code]}”. Give the code or the name alone."
            )
        return self.choices[code]

    def _term(self, text: str) -> str:
        try:
            return spell_term(self.vocabulary, text)
        except WrongTerm as wrong:
            raise InvalidValue(str(wrong)) from None

    def _identifier(self, text: str) -> str:
        match = re.fullmatch(self.pattern, text, re.IGNORECASE | re.ASCII)
        if not match:
            several = ", with commas between several" if self.commas else ""
            raise InvalidValue(f"Write it like {self.example}{several}.")
        # A pattern's group marks the identifier inside a longer form, such as a link.
        return self.letter_case(match[match.lastindex or 0])


def split_values(value: str) -> list[str]:
    """The single values in a cleaned value of a `multiple` field."""
    return value.split(SEPARATOR) if value else []


def choose(text: str, choices: Iterable[str]) -> str:
    """The choice that the text spells in any letter case. Raises `InvalidValue`."""
    spellings = {key_of(choice): choice for choice in choices}
    if chosen := spellings.get(key_of(text)):
        return chosen
    close = get_close_matches(key_of(text), spellings, n=1, cutoff=MIN_LIKENESS)
    guess = f"Did you mean “{spellings[close[0]]}”? " if close else ""
    more = ", …" if len(spellings) > MAX_LISTED_CHOICES else "."
    listed = ", ".join(list(spellings.values())[:MAX_LISTED_CHOICES])
    way_out = f" What the list lacks is “{OTHER}”." if key_of(OTHER) in spellings else ""
    raise InvalidValue(f"{guess}Choose one of: {listed}{more}{way_out}")


def _printable(text: str) -> str:
    """Joiners stay: Persian and Indic names are spelled with them."""
    if text.isprintable():
        return text
    return "".join(char if char in "\u200c\u200d" else printable(char) for char in text)


def _printable_line(line: str) -> str:
    return "\t".join(map(_printable, line.split("\t")))
