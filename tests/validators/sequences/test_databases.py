import pytest
from pyteomics import fasta

from tests.support.inspecting import check
from tests.validators.results.samples import PEFF, check_sample, check_text, faults
from validators.sequences.accessions import count_marked, is_contaminant, is_decoy, lacking
from validators.sequences.entries import BLOCK_BYTES
from validators.synthetic.results import HUMAN, MOUSE, Protein
from validators.synthetic.results_files import write_fasta

TWO = ">one first\nMKAAGG\nLR\n>two\nMKDDEE\n"


def test_counts_agree_with_pyteomics_across_blocks(tmp_path):
    proteins = [
        Protein(number, "MKAAGGLR" * (number % 90 + 1), MOUSE if number % 3 else HUMAN, decoy=number % 4 == 0)
        for number in range(6000)
    ]
    path = write_fasta(tmp_path / "a.fasta", [*proteins, Protein(6000, "A" * 2_500_000, MOUSE)])
    checked = check(path, tmp_path)
    facts = checked.inspection.facts
    with fasta.read(str(path)) as entries:
        lengths = [len(sequence) for _, sequence in entries]
    assert (facts["sequences"], facts["residues"], faults(checked)) == (len(lengths), sum(lengths), {})
    assert (facts["decoys"], facts["header_style"], facts["uniprot_headers"]) == (1500, "uniprot", 6001)
    assert facts["sequences_by_species"] == {"Mus musculus": 4001, "Homo sapiens": 2000}
    assert facts["taxonomy_ids"] == ["10090", "9606"]


@pytest.mark.parametrize(
    "saved",
    [
        TWO.replace("\n", "\r\n").encode("utf-16"),
        TWO.replace("\n", "\r").encode("utf-8-sig"),
        TWO.replace("\n", " \n\n"),
        TWO.replace("MKDDEE\n", "mkddee*"),
        "\n; a comment\n" + TWO.replace(">two", "# another\n  >two"),
    ],
)
@pytest.mark.parametrize("name", ["a.fasta", "a.txt"])
def test_fasta_as_people_save_it_reads_the_same(tmp_path, name, saved):
    assert check_text(name, saved, tmp_path).inspection == check_text("b.fasta", TWO, tmp_path).inspection


@pytest.mark.parametrize(
    ("text", "code", "severity", "line"),
    [
        (TWO + ">three, cu", "fasta.cut-off", "error", 6),
        (TWO + "\nError encountered when streaming data.\n", "fasta.ends-in-a-message", "error", 7),
        (TWO[:-3], "fasta.unended", "warning", 5),
        (TWO.rstrip() + TWO.replace("two", "three"), "fasta.header-in-sequence", "error", 5),
        (TWO.replace("LR", "L\x01R"), "fasta.not-a-sequence", "error", 3),
        (TWO.replace("LR", "L7R"), "fasta.odd-character", "warning", 3),
        (TWO.replace("LR\n", "LR\n>empty\n"), "fasta.empty-sequence", "warning", None),
        (TWO.replace(">two", ">"), "fasta.nameless-entry", "warning", None),
        (TWO.replace(">two", ">one again"), "fasta.repeated-accession", "warning", None),
        ("My proteins\n" + TWO, "fasta.text-above", "warning", 1),
        ("# PEFF 1.0\n# //\n", "fasta.no-entries", "error", None),
    ],
)
def test_faults_are_named_and_placed(tmp_path, text, code, severity, line):
    (finding,) = check_text("a.fasta", text, tmp_path).inspection.findings
    assert (finding.code, finding.severity, finding.location.get("line")) == (code, severity, line)


@pytest.mark.parametrize("line", ["MK7A", "MK\x01A", "MKµA", "MK>A", "mk A*", "; note", "  >three", ""])
def test_a_later_block_is_judged_as_the_first_is(tmp_path, line):
    filler = ">filler\n" + "MKAAGGLR\n" * (BLOCK_BYTES // 8)
    odd = TWO.replace("LR\n", f"{line}\nLR\n")
    early, late = (check_text("a.fasta", text, tmp_path) for text in (odd + filler, filler + odd))
    assert faults(early) == faults(late)
    for fact in ("sequences", "residues"):
        assert early.inspection.facts[fact] == late.inspection.facts[fact]


@pytest.mark.parametrize("text", ["> Is it done?\nYes, since Monday.\n", "# Notes\n> A quotation\nThanks\n"])
def test_quoted_text_is_not_fasta(tmp_path, text):
    assert check_text("a.txt", text, tmp_path).inspection.format != "fasta"


def test_peff_gives_its_facts(tmp_path):
    checked = check_sample("a.peff", tmp_path)
    expected = {"sequences": 2, "species": ["Mus musculus"], "database": ["Made up"]}
    assert checked.inspection.facts.items() >= expected.items()
    assert faults(checked) == {}


@pytest.mark.parametrize(
    ("edit", "code"),
    [(("1.0", "0.9"), "peff.version"), (("=8", "=9"), "peff.length"), (("=2", "=3"), "result.wrong-count")],
)
def test_peff_declarations_are_checked(tmp_path, edit, code):
    assert faults(check_sample("a.peff", tmp_path, edit)) == {code: "warning"}


@pytest.mark.parametrize("lost", ["FFGGHK", "\n>sp:Z9Z9Z2"])
def test_peff_declarations_show_a_cut(tmp_path, lost):
    assert faults(check_text("a.peff", PEFF.partition(lost)[0], tmp_path))["fasta.cut-off"] == "error"


def test_marks_on_accessions():
    decoys = [
        "XXX_gi|1|",
        "REV__P1",
        "rev_sp|P1|A_HUMAN",
        "sp|DECOY_P1|A",
        "P1_REVERSED",
        "##Decoy_1",
        "Rnd2_x",
        "###REV###P1",
    ]
    contaminants = ["CON__P1", "contam_sp|P1|A", "sp|Cont_P1|A", "IPI:CON_1"]
    plain = [
        "sp|P04618|REV_HV1H2",
        "REV_HV1B1",
        "sp|Q9UBZ9|REV1_HUMAN",
        "sp|P1|CRAP_ECOLI",
        "contig_5",
        "CONA_CANEN",
    ]
    assert [one for one in decoys + contaminants + plain if is_decoy(one)] == decoys
    assert [one for one in decoys + contaminants + plain if is_contaminant(one)] == contaminants
    assert count_marked(decoys + contaminants + plain) == (len(decoys), len(contaminants))


def test_a_protein_is_found_by_any_of_its_names(tmp_path):
    protein = Protein(7, "MKAAGGLR", HUMAN)
    sidecars = [check(write_fasta(tmp_path / "a.fasta", [protein]), tmp_path).sidecars]
    names = [protein.id, protein.accession, "SYN7_HUMAN", "SYN7", "sp|P00001|OTHER_HUMAN"]
    assert lacking(names, sidecars) == names[3:]
    assert lacking(names, sidecars, genes=True) == names[4:]


@pytest.mark.parametrize(
    ("header", "species"),
    [
        ("NP_000001.1 kinase [ADP] subunit [Mus musculus]", ["Mus musculus"]),
        ("NP_000001.1 Abc1 [organism=Mus musculus] [GeneID=2]", ["Mus musculus"]),
        ("lcl|NC_1.1_prot_1 [protein_id=NP_000001.1] [gbkey=CDS]", None),
    ],
)
def test_ncbi_s_tags_are_not_species(tmp_path, header, species):
    assert check_text("a.faa", f">{header}\nMKAAGGLR\n", tmp_path).inspection.facts.get("species") == species


def test_peff_whose_lengths_are_all_wrong_is_not_cut_off(tmp_path):
    checked = check_sample("a.peff", tmp_path, ("Length=8", "Length=9"), ("Length=12", "Length=13"))
    assert faults(checked) == {"peff.length": "warning"}
