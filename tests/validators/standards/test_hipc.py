import pytest

from tests.validators.standards.support import errors, only, said
from validators.formats import Kind
from validators.study import Level
from validators.synthetic.tables import write_metabolite_table, write_protein_table

FASTA = (
    b">sp|P02768|ALBU_HUMAN Albumin OS=Homo sapiens OX=9606 GN=ALB\nMKWVTFK\n"
    b">sp|Q2V2M9|FHOD3_HUMAN Formin OS=Homo sapiens OX=9606 GN=FHOD3\nMATLACR\n"
    b">DECOY_17\nKFTVWKM\n"
)


def add_proteins(project, proteins=("P02768",), samples=("ES1", "ES12")):
    project.add("db.fasta", FASTA)
    project.add("proteins.csv", lambda path: write_protein_table(path, proteins, samples))


def test_a_whole_submission_is_accepted(project):
    add_proteins(project)
    project.add("protocol.txt", b"Measured as the manual says.\n")
    for name in ("ES1.raw", "ES12_F01.raw"):
        project.add_inspected(name, instrument="Q Exactive")
    assert errors(project.offline("hipc", as_submission=True)) == set()
    assert errors(project.organise().judge("hipc")) == {"metadata.missing"}
    project.fill(
        Level.METHOD,
        peak_picking="a",
        search_parameters="b",
        search_software="c",
        search_software_version="1",
    )
    assert errors(project.judge("hipc")) == set()


def test_each_missing_file_is_named(project):
    def missing():
        return {
            f.value
            for f in project.offline("hipc", as_submission=True).findings
            if f.code == "hipc.missing-file"
        }

    assert missing() == {"raw data", "a protocol document", "a table of intensities"}
    project.add("m.csv", lambda path: write_metabolite_table(path, []))
    assert missing() == {"raw data", "a protocol document"}
    project.add("p.csv", lambda path: write_protein_table(path, ["P02768"], []))
    assert "the protein sequence database" in missing()
    assert errors(project.offline("hipc")) == set()


def test_proteins_are_found_by_accession_entry_name_or_label(project):
    add_proteins(project, ["P02768", "ALBU_HUMAN", "ALB", "hALB", "PR:P02768", "P02768.2", "FHOD3/iso:3"])
    assert not {code for code in said(project.offline("hipc")) if code.startswith("hipc.")}


def test_a_protein_that_the_database_lacks(project):
    add_proteins(project, ["P02768", "Q8WZ42", "PR:000003918"])
    findings = project.offline("hipc").findings
    absent = only(findings, "hipc.protein-not-in-database")
    assert (absent.value, absent.location) == ("Q8WZ42", {"file": "proteins.csv", "row": 3})
    assert only(findings, "hipc.pro-id").value == "PR:000003918"


def test_the_database_has_uniprot_names(project):
    project.add(
        "db.fasta", FASTA + b">NP_001128684.1 isomerase\nMPKTMHK\n>ENSP00000295897\nMKWK\n>P01024\nMGPK\n"
    )
    odd = only(project.offline("hipc").findings, "hipc.database-names")
    assert (odd.value, odd.count) == ("NP_001128684.1", 2)


@pytest.mark.parametrize(
    ("name", "named"), [("2030_es12-a.raw", True), ("ES123.raw", False), ("run.raw", False)]
)
def test_raw_files_are_named_for_a_sample_of_the_table(project, name, named):
    add_proteins(project)
    project.add_inspected(name)
    assert errors(project.offline("hipc")) == (set() if named else {"hipc.raw-name"})


def test_a_raw_file_is_named_for_its_own_sample(project):
    project.add_inspected("ES1.raw")
    project.organise().fill(Level.SAMPLE, immport_id="ES2")
    assert "ES2.raw" in only(project.judge("hipc").findings, "hipc.raw-name").hint


def test_every_sample_of_the_table_has_raw_data(project):
    add_proteins(project)
    project.add_inspected("ES12.raw")
    assert (
        only(project.offline("hipc", as_submission=True).findings, "hipc.sample-without-raw-data").value
        == "ES1"
    )


def test_a_longer_id_does_not_stand_for_a_shorter_and_the_free_one_is_suggested(project):
    add_proteins(project, samples=("S1", "S1_B"))
    project.add_inspected("S1_B.raw")
    project.add_inspected("S_B.raw")
    findings = project.offline("hipc", as_submission=True).findings
    assert only(findings, "hipc.sample-without-raw-data").value == "S1"
    assert "such as S1.raw" in only(findings, "hipc.raw-name").hint


@pytest.mark.parametrize(
    ("name", "kind", "counts"),
    [
        ("methods.docx", Kind.DOCUMENT, True),
        ("PROTOCOL", Kind.OTHER, True),
        ("md5sums.txt", Kind.DOCUMENT, False),
        ("weights.xlsx", Kind.DOCUMENT, False),
    ],
)
def test_what_counts_as_the_protocol(project, name, kind, counts):
    project.add_inspected(name, "any", kind)
    missing = {finding.value for finding in project.offline("hipc", as_submission=True).findings}
    assert ("a protocol document" not in missing) == counts
