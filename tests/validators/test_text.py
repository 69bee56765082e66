import io
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.inspecting import codes
from validators.findings import BadData, Findings
from validators.limits import Limits
from validators.text import Text, decode, decode_head

SAMPLE = "name,unit\nGröße,µg\n\nlast,1\n"
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


def refusal(data):
    with pytest.raises(BadData) as caught:
        decode(data)
    return caught.value.finding


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
def test_any_encoding_and_line_end_gives_the_same_text(encoding, line_end):
    data = SAMPLE.replace("\n", line_end).encode(encoding)
    assert decode(data) == decode_head(data) == SAMPLE


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("样品名称,物种\n肝脏,小鼠\n", "gb18030"),
        ("P1,5,肝\n", "gb18030"),
        ("Größe,µg\n", "cp1252"),
        ("DIGESTÇÃO,1\n", "cp1252"),
        ("25 °C – 5 µl\n", "cp1252"),
    ],
)
def test_chinese_and_western_code_pages_are_told_apart_and_the_guess_is_stated(text, encoding):
    findings = Findings()
    assert list(Text(io.BytesIO(text.encode(encoding)), findings).lines()) == text.splitlines()
    assert codes(findings) == {"text.guessed-encoding"}


@pytest.mark.parametrize(
    ("word", "encoding"), [("печень", "cp1251"), ("サンプル", "shift_jis"), ("ήπαρος", "cp1253")]
)
def test_another_script_is_not_passed_off_as_western(word, encoding):
    findings = Findings()
    list(Text(io.BytesIO(f"Sample,Intensity\r\n{word},5\r\n".encode(encoding)), findings).lines())
    assert [(one.code, one.location) for one in findings] == [("text.foreign-encoding", {"line": 2})]


def test_pasted_together_files_keep_both_their_encodings_and_lose_their_marks():
    assert decode("é\n".encode("utf-8-sig") * 2 + "µ\n".encode("cp1252")) == "é\né\nµ\n"


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    lines=st.lists(st.tuples(st.text("aaab µĊ\u0a0d", min_size=1), st.sampled_from(["\n", "\r\n", "\r"]))),
    encoding=st.sampled_from(["utf-8", "utf-16"]),
    size=st.integers(1, 50),
)
def test_blocks_hold_whole_numbered_lines_and_can_be_resumed(lines, encoding, size):
    lines = [("x" * 5000, "\n"), *lines]
    data = "".join(line + end for line, end in lines).encode(encoding)
    expected = [line for line, _ in lines]
    blocks = list(Text(io.BytesIO(data)).blocks(size=size))
    assert [line for block in blocks for line in block.lines()] == expected
    resumed = Text(io.BytesIO(data)).blocks(start=blocks[-1].offset)
    assert [line for block in resumed for line in block.lines()] == expected[blocks[-1].line - 1 :]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\n"])
def test_a_line_end_is_never_split_between_blocks(encoding, line_end):
    data = f"aĊ\u0a0d\u0100{line_end}".encode(encoding) + (f"b\u0a0d\u0100{line_end}" * 2000).encode(encoding)
    text = Text(io.BytesIO(data))
    assert sum(len(block.lines()) for block in text.blocks(size=7)) == text.line_count == 2001


@pytest.mark.parametrize(("data", "ended"), [(b"a\nb\n", True), (b"a\nb", False), (b"a\r\nb\r\n\x1a", True)])
def test_it_is_known_whether_the_last_line_was_ended(data, ended):
    text = Text(io.BytesIO(data))
    assert (list(text.lines()), text.ended) == (["a", "b"], ended)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le"])
def test_a_tail_of_zeros_is_lost_data(encoding):
    found = refusal("one\ntwo\nthr".encode(encoding) + bytes(4096))
    assert (found.code, found.location) == ("text.nul-filled", {"line": 3})


def test_a_stray_zero_byte_is_passed_over():
    findings = Findings()
    assert list(Text(io.BytesIO(b"first line\nsecond\0 line\n"), findings).lines())[1] == "second line"
    assert [(found.code, found.location) for found in findings] == [("text.stray-nul", {"line": 2})]


def test_wide_text_cut_inside_a_character_is_refused():
    found = refusal("one\ntwo".encode("utf-16")[:-1])
    assert (found.code, found.location) == ("text.broken-encoding", {"line": 2})


def test_a_line_over_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("validators.text.limits", lambda: Limits(max_line_bytes=10_000))
    assert decode(b"x" * 10_000 + b"\n" + b"y\n" * 10_000).count("\n") == 10_001
    found = refusal(b"short\n" + b"x" * 10_001 + b"\n")
    assert (found.code, found.location) == ("limit.line-length", {"line": 2})


def test_a_head_may_end_inside_a_character():
    assert decode_head("é\nµ".encode()[:-1]).startswith("é\n")


@pytest.mark.parametrize("stretch", [random.Random(1).randbytes(512).replace(b"\n", b""), b"\xff" * 512])
def test_text_that_was_overwritten_with_binary_data_is_refused(stretch):
    finding = refusal(b"one\ntwo\n" + stretch.replace(b"\r", b"") + b"\nthree\n")
    assert (finding.code, finding.location) == ("text.binary-stretch", {"line": 3})
