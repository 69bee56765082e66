import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from submissions.search.words import MAX_INDEXED_BYTES, Word, index_words, query_words, spaced


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Protéome of Größe, İzmir & Søren", ["proteome", "of", "grosse", "izmir", "soren"]),
        ("sp|P02769|ALBU_BOVIN", ["sp", "p02769", "albu", "bovin"]),
        ("ＴＭＴ１２６ µg", ["tmt126", "μg"]),
        ("rats mass gas", ["rat", "mass", "gas"]),
        ("人肝癌HeLa", ["人", "肝", "癌", "人肝", "肝癌", "hela"]),
        ("단백", ["단", "백", "단백"]),
    ],
)
def test_text_is_cut_into_plain_words(text, words):
    assert list(index_words(text)) == words


def test_only_longer_words_without_digits_match_as_beginnings():
    assert list(query_words("phospho rat P0276")) == [Word("phospho", True), Word("rat"), Word("p0276")]


@settings(derandomize=True, max_examples=300)
@given(st.text())
def test_any_text_finds_itself_and_holds_no_syntax(text):
    asked = {word.text for word in query_words(text)}
    assert asked <= set(index_words(text))
    assert not re.search(r"[\s'\\:&|!()<>*%_\x00]", "".join(asked))


def test_words_beyond_the_room_are_left_out():
    kept = spaced(f"p{number}" for number in range(200_000))
    assert kept.startswith(" p0 p1 ")
    assert MAX_INDEXED_BYTES - 10 < len(kept) <= MAX_INDEXED_BYTES + 1
