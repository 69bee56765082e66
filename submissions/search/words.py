"""Cutting text into the words that the index holds and that queries ask for."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

MAX_WORD_LENGTH = 40
MIN_PREFIX_LENGTH = 4
# A tsvector holds less than 2**20 bytes of words.
MAX_INDEXED_BYTES = 1_000_000

# Kana, Han and Hangul, in which no space marks where a word ends.
_CJK = "\u3040-\u30ff\u3400-\u4dbf\u4e00-\u9fff\uac00-\ud7af\U00020000-\U000323af"
_RUN = re.compile(rf"([{_CJK}]+)|([^\W_{_CJK}]+)")
_ACCENTS = re.compile("[\u0300-\u036f]")
# Letters that Unicode does not take for a plain one with an accent.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "・": " "})


@dataclass(frozen=True, slots=True)
class Word:
    """Its `text` has only letters, digits and “_”, so no query language sees syntax in it."""

    text: str
    is_prefix: bool = False


def index_words(text: str) -> Iterator[str]:
    for unspaced, word in _runs(text):
        yield from (*unspaced, *_pairs(unspaced)) if unspaced else (_singular(word),)


def query_words(text: str) -> Iterator[Word]:
    """A longer word also finds those that begin with it. One with a digit is an identifier, and does not."""
    for unspaced, word in _runs(text):
        if unspaced:
            yield from map(Word, _pairs(unspaced) or [unspaced])
        else:
            stem = _singular(word)
            yield Word(stem, is_prefix=stem.isalpha() and len(stem) >= MIN_PREFIX_LENGTH)


def spaced(words: Iterable[str]) -> str:
    """Each word once, between spaces, for as long as there is room."""
    kept: dict[str, None] = {}
    room = MAX_INDEXED_BYTES
    for word in words:
        if word not in kept:
            room -= len(word.encode()) + 1
            if room < 0:
                break
            kept[word] = None
    return f" {' '.join(kept)} "


def _runs(text: str) -> list[tuple[str, str]]:
    folded = text.casefold()
    if not text.isascii():
        bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
        folded = unicodedata.normalize("NFC", bare).translate(_PLAIN)
    return _RUN.findall(folded)


def _pairs(characters: str) -> list[str]:
    return [characters[start : start + 2] for start in range(len(characters) - 1)]


def _singular(word: str) -> str:
    is_plural = len(word) > 3 and word.isalpha() and word.endswith("s") and not word.endswith("ss")
    return (word[:-1] if is_plural else word)[:MAX_WORD_LENGTH]
