import gzip

import pytest

from tests.validators.tables.samples import METABOLITES, PROTEINS, finding, said, workbook
from validators.findings import has_errors
from validators.results.names import reported_names
from validators.source import Source
from validators.synthetic.tables import write_metabolite_table, write_protein_table
from validators.tables.long_form import Measurement, measurements
from validators.tables.sidecars import protein_rows

EUROPEAN = "Protein;Intensity ES1;ES12 Intensity;Note\r\nP11111;1.500,25;800;µg\r\nQ22222;20,5;;NA\r\n"


@pytest.mark.parametrize(
    "content",
    [
        PROTEINS,
        PROTEINS.encode("utf-16"),
        gzip.compress(PROTEINS.encode()),
        EUROPEAN.encode("cp1252"),
        "Liver, March\n\n" + PROTEINS.replace("\n", "\n,,,\n").upper(),
        PROTEINS.replace("1500.25", '"1,500.25"').replace(",,NA", ",#N/A,NA"),
        PROTEINS.replace("Intensity ES1", "LFQ intensity (ES1)").replace("Note", "Intensity CV"),
        f"```csv\n{PROTEINS}```\n",
    ],
    ids=["clean", "utf-16", "gzip", "european", "title", "thousands", "headings", "fenced"],
)
def test_a_protein_table_as_people_save_it(read, content):
    checked = read(content)
    facts = checked.inspection.facts
    assert (checked.inspection.format, said(checked)) == ("hipc-proteins", set())
    assert (facts["rows"], facts["samples"], facts["total_intensity"]) == (2, 2, 2320.75)
    assert facts["sample_ids"] == ["ES1", "ES12"]
    assert [name for _, name in protein_rows(checked.sidecars)] == ["P11111", "Q22222"]


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ("Protein,", "Protien,", "table.misnamed-column", "Protien"),
        ("Protein,", "Accession,", "table.misnamed-column", "Accession"),
        ("Note", "protein", "table.repeated-column", "Protein"),
        ("Note", "ES1_Intensity", "table.repeated-column", "ES1"),
        ("ES12 Intensity", "ES12 Intesity", "hipc.unlabelled-sample", "Intesity"),
        ("ES12 Intensity", "ES12", "hipc.unlabelled-sample", "ES12"),
        ("Note", "Intensity", "hipc.intensity-of-no-sample", "Intensity"),
        ("ES12", "x" * 101, "hipc.long-sample-id", "100"),
        ("20.5", "high", "table.not-a-number", "“high” in row 3, column “Intensity ES1”"),
        ("20.5", "inf", "table.not-a-number", "inf"),
        ("20.5", "-20.5", "table.negative-intensity", "-20.5"),
        ("20.5", '"20,500"', "table.assumed-number", "read as 20500"),
        (",800,", ",,", "table.empty-sample", "ES12"),
        ("Q22222", "", "table.empty-cell", "Row 3"),
        ("Q22222", "Q22222;Q33333", "hipc.protein-group", "Q33333"),
        ("Q22222", "2-Sep", "hipc.protein-as-date", "SEPT2"),
        ("Q22222", "serum albumin", "hipc.protein-name", "serum albumin"),
        ("Q22222", "P11111", "hipc.repeated-protein", "in row 2 already"),
        ("Q22222", "Total", "table.summary-row", "not counted"),
        (",,NA\n", "", "table.cut-off", "row 3"),
    ],
)
def test_faults_in_a_protein_table(read, old, new, code, words):
    checked = read(PROTEINS.replace(old, new))
    assert (checked.inspection.format, said(checked)) == ("hipc-proteins", {code})
    assert words in finding(checked, code).message


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("Protein,Abundance,Note\nP11111,5,\n", "table.misnamed-column"),
        ("Protein,Gene\nP11111,SYN1\n", "table.missing-column"),
        ("Protein,Intensity\n", "table.no-measurements"),
        ("Protein\tIntensity\nP11111\t1,234\nQ22222\t5\n", "table.ambiguous-number"),
        ("Protein;Intensity\nP11111;1,234\n", "table.assumed-number"),
        (workbook(Data=[["Protein", "Intensity"], ["P11111", 1.234]]), "hipc.not-csv"),
    ],
    ids=lambda value: value if isinstance(value, str) else "xlsx",
)
def test_faults_of_the_whole_table_count_only_under_hipc(read, content, code):
    checked = read(content)
    assert said(checked) == {code}
    assert finding(checked, code).standard == "hipc"


def test_a_decimal_comma_far_down_decides_the_numbers_above_it(read):
    rows = "".join(f"P{number:05d}\t1,500\n" for number in range(3000))
    checked = read(f"Protein\tIntensity\n{rows}Q22222\t0,5\n")
    assert (said(checked), checked.inspection.facts["total_intensity"]) == (set(), 4500.5)


def test_a_table_of_logarithms_has_all_its_negative_cells_counted(read):
    checked = read("Protein,Intensity\n" + "".join(f"P{number:05d},-1\n" for number in range(25)))
    assert finding(checked, "table.negative-intensity").count == 25


@pytest.mark.parametrize(
    "content",
    [
        "gene,fold change,p\nSYN1,2,0.1\n",
        "m/z,Intensity\n100.1,5\n",
        "Name,Value\ndose,5\n",
        "Protocol\nFor each peak we kept its name, m/z, retention time, intensity\nat 35,000 resolution.\n",
    ],
)
def test_other_tables_stay_attachments(read, content):
    inspection = read(content, "other.csv").inspection
    assert (inspection.depth, has_errors(inspection.findings)) == ("signature", False)


def test_a_metabolite_table(read):
    checked = read(METABOLITES)
    facts = checked.inspection.facts
    assert (checked.inspection.format, said(checked)) == ("hipc-metabolites", set())
    assert (facts["rows"], facts["samples"], facts["total_intensity"]) == (2, 1, 730.5)
    assert next(reported_names(checked.sidecars))[1:3] == ("HMDB0000187", "Serine")


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (",z,", ",adduct,", "table.missing-column"),
        ("Retention Time (min)", "Retension Time", "table.misnamed-column"),
        (",Intensity", ",Peak area", "table.misnamed-column"),
        ("1.25", "", "table.empty-cell"),
        ("1.25", "-1.25", "table.out-of-range"),
        ("288.1", "0", "table.out-of-range"),
        (",-1,", ",[M-H]-,", "hipc.charge"),
        (",-1,", ",0,", "hipc.charge"),
        ("HMDB0000187", "HMDB187", "hipc.metabolite-id"),
        ("5951", "C00065", "hipc.metabolite-id"),
        ("PubChem ID", "RefMet ID", "hipc.refmet-id"),
        ("HMDB ID,PubChem ID", "a,b", "hipc.no-metabolite-ids"),
    ],
)
def test_faults_in_a_metabolite_table(read, old, new, code):
    checked = read(METABOLITES.replace(old, new))
    assert (checked.inspection.format, said(checked)) == ("hipc-metabolites", {code})


def test_a_lipid_name_that_does_not_parse_only_warns(read):
    names = ["PC 34:1", "Cer(d18:1/16:0)", "XYZ 34:1", "unknown 7"]
    checked = read("Lipid,RT,m/z,Charge,CID,Intensity\n" + "".join(f"{name},1,700,1+,,5\n" for name in names))
    (found,) = checked.inspection.findings
    assert (found.code, found.severity, found.count, found.value) == (
        "hipc.lipid-name",
        "warning",
        1,
        "XYZ 34:1",
    )


def test_generated_tables_are_faultless(read, tmp_path):
    proteins = write_protein_table(
        tmp_path / "p.csv", [f"P{number:05d}" for number in range(40)], ["ES1", "a"]
    )
    for path in proteins, write_metabolite_table(tmp_path / "m.csv", []):
        inspection = read(path.read_bytes()).inspection
        assert (inspection.kind, inspection.findings) == ("quantification", ())


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            EUROPEAN,
            [
                Measurement(sample, intensity, name, None, "", None, None, "")
                for sample, intensity, name in (
                    ("ES1", 1500.25, "P11111"),
                    ("ES12", 800, "P11111"),
                    ("ES1", 20.5, "Q22222"),
                )
            ],
        ),
        (
            METABOLITES,
            [
                Measurement("", 700.5, "Serine", 1.25, "Minutes", 106.0499, 1, "HMDB0000187"),
                Measurement("", 30, "unknown", 6.5, "Minutes", 288.1, -1, ""),
            ],
        ),
    ],
    ids=["proteins", "metabolites"],
)
def test_the_long_form_has_a_row_for_each_measured_value(tmp_path, content, expected):
    path = tmp_path / "table.csv"
    path.write_bytes(content.encode())
    assert list(measurements(Source(".csv", {"": path}))) == expected


def test_numbers_typed_as_text_in_a_workbook_follow_the_same_rules(read):
    checked = read(workbook(Data=[["Protein", "Intensity"], ["P11111", "1.500"], ["Q22222", "0,5"]]))
    assert checked.inspection.facts["total_intensity"] == 1500.5
    assert said(checked) == {"hipc.not-csv", "table.assumed-number"}


def test_a_table_with_both_decimal_marks_says_how_it_read_the_doubtful_cells(read):
    checked = read("Protein\tIntensity\nP11111\t1.500\nQ22222\t0,5\nQ33333\t0.25\n")
    assert (checked.inspection.facts["total_intensity"], said(checked)) == (2.25, {"table.assumed-number"})
