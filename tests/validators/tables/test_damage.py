"""Whatever is done to a file, its inspection ends in findings and plain JSON."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.validators.tables.samples import (
    MQPAR,
    SEARCH_ROWS,
    TEXT_FILES,
    inspect_bytes,
    msf,
    parquet,
    said,
    workbook,
)

FILES = {
    **{name: text.encode() for name, text in TEXT_FILES.items()},
    "utf-16": TEXT_FILES["hipc-metabolites"].encode("utf-16"),
    "mqpar": MQPAR.encode(),
    "xlsx": workbook(Data=[["Protein", "Intensity"], ["P11111", 5]]),
    "parquet": parquet(SEARCH_ROWS["diann"]),
    "msf": msf(),
}
AWKWARD = [b"", b"\t", b",", b"\n", b'"', b"\0", b"\xff", b"-", b"e308", b"9" * 5000, "²".encode(), b"{0}"]
EDITS = st.lists(
    st.tuples(st.integers(0, 999), st.integers(0, 12), st.sampled_from(AWKWARD) | st.binary(max_size=4)),
    min_size=1,
    max_size=4,
)


@pytest.mark.parametrize("name", FILES)
@settings(derandomize=True, max_examples=25, deadline=None, database=None)
@given(edits=EDITS, kept=st.none() | st.integers(1, 999))
def test_damage_never_crashes_a_reader(tmp_path_factory, name, edits, kept):
    data = FILES[name]
    for thousandths, removed, added in edits:
        start = len(data) * thousandths // 1000
        data = data[:start] + added + data[start + removed :]
    checked = inspect_bytes(
        data[: kept and len(data) * kept // 1000], "file.txt", tmp_path_factory.getbasetemp()
    )
    assert json.dumps(checked.inspection.to_json(), allow_nan=False, ensure_ascii=False).encode()


@pytest.mark.parametrize(
    "name", sorted(FILES.keys() - {"hipc-proteins", "hipc-metabolites", "gcms-table", "sdrf", "utf-16"})
)
def test_a_program_s_file_cut_inside_a_line_never_passes_in_silence(read, name):
    data = FILES[name]
    for end in range(len(data) * 3 // 4, len(data) - 2, len(data) // 20):
        if b"\n" not in data[end - 1 : end + 1] and data[:end].rpartition(b"\n")[2].strip():
            assert said(read(data[:end], "file.xlsx" if name == "xlsx" else "file.txt")), end
