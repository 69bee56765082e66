import pytest

from tests.validators.tables.samples import MITAB, SDRF, said


@pytest.mark.parametrize(
    "content", [SDRF, SDRF.replace("source name", "Source Name").encode("utf-16")], ids=["clean", "resaved"]
)
def test_an_sdrf(read, content):
    inspection = read(content).inspection
    assert (inspection.format, inspection.findings) == ("sdrf", ())
    expected = {"rows": 2, "samples": 1, "species": ["Homo sapiens"], "instruments": ["Q Exactive"]}
    assert expected.items() <= inspection.facts.items()


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("source name", "sorce name", "table.misnamed-column"),
        ("comment[data file]", "comment[uri]", "table.missing-column"),
        ("technology type", "material type", "sdrf.missing-column"),
        ("run_01.raw", "", "table.empty-cell"),
        ("NT=Carbamidomethyl;TA=C", "", "sdrf.blank-cell"),
        ("10 ppm", "10", "sdrf.value"),
        ("pooled", "first", "sdrf.value"),
        ("run 2", "Run 1", "sdrf.repeated-row"),
        ("\t1\trun_02.raw\n", "", "table.cut-off"),
    ],
)
def test_faults_in_an_sdrf(read, old, new, code):
    assert said(read(SDRF.replace(old, new))) == {code}


@pytest.mark.parametrize("header", ["", "\t".join(["#ID(s) interactor A", *"abcdefghijklmn"]) + "\n"])
def test_mitab_with_or_without_its_header(read, header):
    inspection = read(header + MITAB).inspection
    assert (inspection.format, inspection.findings) == ("mitab", ())
    assert inspection.facts == {"rows": 3, "version": "2.5", "imex_ids": ["IM-1"], "protein_accessions": 4}


@pytest.mark.parametrize(
    ("content", "code"),
    [(MITAB[:-6], "table.cut-off"), (MITAB.replace("uniprotkb:Q22221", "Q22221"), "mitab.interactor")],
    ids=["cut", "no-database"],
)
def test_faults_in_mitab(read, content, code):
    assert said(read(content)) == {code}


def test_isa_tab_is_not_held_to_sdrf_s_rules(read):
    checked = read(
        "Source Name\tCharacteristics[Organism]\tTerm Source REF\nliver\tMus musculus\tNCBITAXON\n"
    )
    assert checked.inspection.format != "sdrf"
    assert said(checked) == set()


def test_mitab_may_join_rows_of_several_versions(read):
    checked = read(MITAB.replace("\n", "\t-" * 27 + "\n", 1).replace("taxid", "TaxID"))
    assert (checked.inspection.facts["rows"], said(checked)) == (3, set())
