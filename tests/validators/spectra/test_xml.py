import io

import pytest

from validators.findings import BadData, Findings
from validators.xml import child_text, read_xml
from validators.xml_schema import CHECKED_AT_FIRST, CHECKED_ONE_IN, SchemaSample

DOCUMENT = (
    '<?xml version="1.0" encoding="{}"?>\n<m:a xmlns:m="urn:x" v="1">\n<m:b><m:c>5 µl</m:c></m:b>\n</m:a>'
)


def refusal(data, **options):
    with pytest.raises(BadData) as raised:
        list(read_xml(io.BytesIO(data), ["b"], **options))
    return raised.value.finding


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("UTF-8", "utf-8"), ("UTF-8", "utf-8-sig"), ("UTF-16", "utf-16"), ("windows-1252", "cp1252")],
)
def test_reads_by_local_name_in_any_encoding(declared, actual):
    stream = io.BytesIO(DOCUMENT.format(declared).encode(actual))
    seen = [
        (name, element.get("v") or child_text(element, "c"))
        for name, element in read_xml(stream, ["b"], opening=["a"])
    ]
    assert seen == [("a", "1"), ("b", "5 µl")]


@pytest.mark.parametrize(
    ("data", "code", "line"),
    [
        (b"<a>\n<b>1</b>\n<b", "xml.cut-off", 3),
        (b"<a>\n<b>1</b>", "xml.cut-off", 2),
        (b"<a>\n<b></c>\n</a>", "xml.malformed", 2),
        (b"<a>\n<b>&nbsp;</b></a>", "xml.malformed", 2),
        (b"<a>\n<x:b/></a>", "xml.malformed", 2),
        (b"<a/>\n<a/>", "xml.trailing-content", 2),
        (b"<a>\n<b>" + bytes(100), "xml.zero-filled", 2),
        (b"<a/>\n" + bytes(100), "xml.zero-filled", 2),
        (DOCUMENT.format("UTF-8").encode("cp1252"), "xml.encoding", 3),
        (b'<!DOCTYPE a [<!ENTITY e "text">]><a>&e;</a>', "xml.entities", None),
        (b"<a>" * 257 + b"</a>" * 257, "limit.xml-depth", None),
        (b"<a>" * 50_000, "limit.xml-depth", None),
    ],
    ids=lambda value: str(value)[:30],
)
def test_names_the_damage_and_its_line(data, code, line):
    finding = refusal(data)
    assert (finding.code, finding.location.get("line")) == (code, line)


def test_nesting_up_to_the_limit_and_a_plain_doctype_are_read():
    data = b'<!DOCTYPE a SYSTEM "absent.dtd">' + b"<a>" * 255 + b"<b/>" + b"</a>" * 255
    assert [name for name, _ in read_xml(io.BytesIO(data), ["b"])] == ["b"]


def test_refuses_an_overlong_value():
    assert refusal(b"<a>" + b"x" * 300_000 + b"</a>", max_text_bytes=100_000).code == "limit.xml-text"


def test_frees_what_was_not_asked_for_and_keeps_what_was():
    data = b"<a><list>" + b"<x/>" * 200_000 + b"</list><b>" + b"<y/>" * 50_000 + b"</b></a>"
    for _, element in read_xml(io.BytesIO(data), ["b"]):
        assert len(element) == 50_000
        assert not element.getparent().findall("list/x")


def test_schema_faults_are_sampled_and_located():
    data = (
        b'<mzML xmlns="http://psi.hupo.org/ms/mzml">\n'
        + b'<cv id="MS" URI="x"/>' * CHECKED_ONE_IN
        + b"</mzML>"
    )
    findings = Findings()
    sample = SchemaSample(findings)
    for _, element in read_xml(io.BytesIO(data), ["cv"]):
        sample.offer(element)
    [finding] = findings
    assert (finding.code, finding.count, finding.location) == (
        "xml.schema",
        CHECKED_AT_FIRST + 1,
        {"line": 2},
    )
    assert "Element 'cv': The attribute 'fullName' is required" in finding.message
