"""Whatever is done to a file, reading and judging it give findings, never an exception."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.inspecting import check
from tests.validators.results.samples import NAMES, SCANS, check_text, faults, sample_text
from validators.judge import judge
from validators.links.browsing import page_identifications
from validators.summaries import load_qc
from validators.synthetic.spectra_files import write_mzml

XML_NAMES = [name for name in NAMES if not name.endswith((".mztab", ".fasta", ".peff"))]
AWKWARD_VALUES = [
    "",
    " ",
    "-1",
    "0",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
    "inf",
    "9" * 5000,
    "²",
    "null",
    "&#10;",
]
VALUE = re.compile(r'(?<==")[^"]*|(?<=\t)[^\t\n]+|(?<=>)[^<>\n]+|(?<==)\d+')

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=30)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damage")


@pytest.fixture(scope="module")
def spectra(folder):
    return check(write_mzml(folder / "run.mzML", SCANS), folder)


def assert_storable(checked, spectra):
    page = page_identifications(checked, spectra_at=lambda location: spectra)
    stored = json.dumps([judge([checked, spectra]).to_json(), load_qc(checked.sidecars)], allow_nan=False)
    assert "\\u0000" not in stored
    assert page.total >= len(page.identifications)


@pytest.mark.parametrize("name", XML_NAMES)
@seeded
@given(data=st.data())
def test_cut_xml_is_never_accepted(folder, name, data):
    text = sample_text(name, folder).rstrip()
    # Only an ending can tell what a file was, when less than its first tags is left.
    first = 1 if name.endswith((".mzid", ".mzq", ".traml")) else text.index(">", 45)
    cut = text[: data.draw(st.integers(first, len(text) - 1))]
    assert "error" in faults(check_text(name, cut, folder)).values()


@pytest.mark.parametrize("name", ["a.mztab", "m.mztab"])
@seeded
@given(data=st.data())
def test_mztab_cut_before_the_last_cell_of_a_row_is_never_accepted(folder, name, data):
    lines = sample_text(name, folder).splitlines()
    number = data.draw(st.sampled_from([number for number, line in enumerate(lines) if line]))
    kept = lines[number][: data.draw(st.integers(1, lines[number].rindex("\t") + 1))]
    assert "error" in faults(check_text(name, "\n".join([*lines[:number], kept]), folder)).values()


@pytest.mark.parametrize("name", NAMES)
@seeded
@given(data=st.data())
def test_corrupt_bytes_give_findings(folder, spectra, name, data):
    content = bytearray(sample_text(name, folder).encode())
    start = data.draw(st.integers(0, len(content) - 1))
    content[start : start + data.draw(st.integers(0, 300))] = data.draw(st.binary(max_size=12))
    assert_storable(check_text(name, bytes(content), folder), spectra)


@pytest.mark.parametrize("name", NAMES)
@seeded
@given(value=st.sampled_from(AWKWARD_VALUES), picker=st.randoms(use_true_random=True))
def test_awkward_values_give_findings(folder, spectra, name, value, picker):
    declaration, end, body = sample_text(name, folder).rpartition("?>")
    body = VALUE.sub(lambda match: value if picker.random() < 0.1 else match[0], body)
    assert_storable(check_text(name, declaration + end + body, folder), spectra)
