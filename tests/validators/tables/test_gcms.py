import pytest

from tests.validators.tables.samples import GCMS, finding, said
from validators.synthetic.tables import write_gcms_table
from validators.tables.sidecars import peak_rows


@pytest.mark.parametrize(
    "content", [GCMS, GCMS.replace(".", ","), GCMS.lower()], ids=["clean", "commas", "lower"]
)
def test_a_processed_file(read, content):
    checked = read(content)
    facts = checked.inspection.facts
    assert (checked.inspection.format, said(checked)) == ("gcms-table", set())
    assert (facts["rows"], facts["samples"], facts["total_intensity"]) == (2, 1, 300.75)
    assert (facts["retention_time_range"], facts["ion_range"]) == ([12.5, 20.125], [144, 217])
    assert [name.upper() for name in facts["software"]] == ["AMDIS"]
    assert list(peak_rows(checked.sidecars)) == [(2, 12.5, 144), (3, 20.125, 217)]


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ("Ret_Time", "Ret_Tme", "table.misnamed-column", "Ret_Time"),
        ("Ret_Time", "RT", "table.misnamed-column", "RT"),
        ("Value", "AMDIS::fit", "table.missing-column", "Value"),
        ("AMDIS::purity", "AMDIS::annotation", "gcms.repeated-field", "AMDIS has 2 annotation"),
        ("AMDIS::purity", "AMDIS:purity", "gcms.malformed-column", "AMDIS:purity"),
        ("AMDIS::purity", "::purity", "gcms.malformed-column", "::purity"),
        ("AMDIS::purity", "Value_2", "gcms.unknown-column", "Value_2"),
        ("\t", ";", "gcms.not-tab-delimited", "semicolons"),
        ("\t20.125", "\t21.125", "gcms.code-mismatch", "retention time 20.125, but the row gives 21.125"),
        ("\t217", "\t218", "gcms.code-mismatch", "peak ion 217"),
        ("-0020125", "-20125", "gcms.malformed-code", "row 3"),
        ("Valine, N,O-TMS", "", "table.empty-cell", "Name"),
        ("0.75", "", "table.empty-cell", "Value"),
        ("144", "m/z 144", "table.not-a-number", "Peak_Ion"),
        ("12.5", "-1", "table.out-of-range", "Ret_Time"),
    ],
)
def test_faults_count_only_under_the_standard(read, old, new, code, words):
    checked = read(GCMS.replace(old, new))
    assert (checked.inspection.format, said(checked)) == ("gcms-table", {code})
    assert words in finding(checked, code).message
    assert finding(checked, code).standard == "gcms"


def test_a_generated_file_is_faultless_and_within_its_times(read, tmp_path):
    inspection = read(write_gcms_table(tmp_path / "a.txt", minutes=(2, 5)).read_bytes()).inspection
    first, last = inspection.facts["retention_time_range"]
    assert inspection.findings == ()
    assert 2 <= first < last <= 5
