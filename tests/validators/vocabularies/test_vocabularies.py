import gzip
import subprocess
import sys

import pytest

from validators.vocabularies import VOCABULARIES, find_term, is_human, search_terms
from validators.vocabularies.lookup import WrongTerm, spell_term, suggested_labels
from validators.vocabularies.store import FOLDER_VARIABLE, CannotLoad, load_ncbi_names, load_obo

OBO = """format-version: 1.2

[Term]
id: TEST:0000001
name: left wing
synonym: "port wing" EXACT []
synonym: "limb" BROAD []

[Term]
id: TEST:0000002
name: old wing
is_obsolete: true

[Term]
id: TEST:0000003
name: right wing

[Term]
id: GO:0000001
name: borrowed

[Typedef]
id: part_of
name: part of
"""
NAMES = "".join(
    f"{taxon}\t|\t{name}\t|\t\t|\t{kind}\t|\n"
    for taxon, name, kind in (
        (8801, "African ostrich", "genbank common name"),
        (8801, "Struthio camelus", "scientific name"),
        (8801, "Struthio camelus Linnaeus, 1758", "authority"),
    )
)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "store"))
    return tmp_path


@pytest.mark.parametrize(
    ("vocabulary", "text", "term_id"),
    [
        ("instrument", "Thermo Scientific Q-Exactive HF", "MS:1002523"),
        ("instrument", "[MS, MS:1000447, LTQ, ]", "MS:1000447"),
        ("modification", "Oxidation (M)", "UNIMOD:35"),
        ("modification", "phosphorylated residue", "MOD:00696"),
        ("enzyme", "lysc", "MS:1001309"),
        ("species", "Homo sapiens (Human)", "NCBITaxon:9606"),
        ("species", "小鼠", "NCBITaxon:10090"),
        ("tissue", "BTO:0000759", "UBERON:0002107"),
        ("cell_type", "PBMC", "CL:2000001"),
        ("disease", "healthy", "PATO:0000461"),
    ],
)
def test_terms_are_found_as_people_write_them(vocabulary, text, term_id):
    assert find_term(vocabulary, text).id == term_id


@pytest.mark.parametrize("vocabulary", VOCABULARIES)
def test_what_a_drop_down_offers_is_kept_as_it_is(vocabulary):
    assert [label for label in suggested_labels(vocabulary) if spell_term(vocabulary, label) != label] == []


@pytest.mark.parametrize(
    ("vocabulary", "text", "problem"),
    [
        ("instrument", "MS:9999999", "no instrument with the id"),
        ("instrument", "MS:1001251", "no instrument with the id"),
        ("modification", "NT=Acetyl;AC=UNIMOD:35", "is “Oxidation”, not “Acetyl”"),
        ("species", "Homo sapiens (NCBITaxon:10090)", "is “Mus musculus”"),
        ("species", "Homo sapiens (NCBITaxon:9607)", "is NCBITaxon:9606"),
    ],
)
def test_an_id_exists_and_agrees_with_its_label(vocabulary, text, problem):
    with pytest.raises(WrongTerm, match=problem):
        spell_term(vocabulary, text)


def test_search_puts_the_best_match_first():
    assert [term.label for term in search_terms("instrument", "thermo q exactive h", 2)] == [
        "Q Exactive HF",
        "Q Exactive HF-X",
    ]
    assert search_terms("species", "mou")[0].label == "Mus musculus"
    assert search_terms("species", "10116")[0].label == "Rattus norvegicus"
    assert search_terms("disease", "zzz") == []


@pytest.mark.parametrize("species", ["Homo sapiens", "HUMAN", "9606", "H.sapiens", "人", "human + yeast"])
def test_human_in_any_spelling(species):
    assert is_human(species)


@pytest.mark.parametrize("species", ["", "Mus musculus", "non-human primate", "HIV-1", "Pediculus humanus"])
def test_not_human(species):
    assert not is_human(species)


def test_a_loaded_ontology_is_searched_and_checked(folder):
    assert spell_term("tissue", "TEST:0000009") == "TEST:0000009"
    (folder / "wings.obo.gz").write_bytes(gzip.compress(OBO.encode()))
    assert load_obo("tissue", folder / "wings.obo.gz") == 2
    assert spell_term("tissue", "Port wing") == spell_term("tissue", "test:0000001") == "left wing"
    assert [term.id for term in search_terms("tissue", "right w")] == ["TEST:0000003"]
    assert [find_term("tissue", name) for name in ("limb", "old wing", "borrowed")] == [None] * 3
    assert find_term("tissue", "liver")
    with pytest.raises(WrongTerm):
        spell_term("tissue", "TEST:0000009")


def test_the_taxonomy_is_loaded_and_survives_a_wrong_file(folder):
    (folder / "names.dmp").write_text(NAMES)
    (folder / "wrong.dmp").write_text("<html>")
    assert load_ncbi_names(folder / "names.dmp") == 1
    with pytest.raises(CannotLoad, match="holds no terms"):
        load_ncbi_names(folder / "wrong.dmp")
    assert spell_term("species", "african ostrich") == spell_term("species", "8801") == "Struthio camelus"


def test_loading_needs_a_folder_and_a_known_vocabulary(folder, monkeypatch):
    (folder / "wings.obo").write_text(OBO)
    with pytest.raises(CannotLoad, match="Choose one of"):
        load_obo("instrument", folder / "wings.obo")
    monkeypatch.delenv(FOLDER_VARIABLE)
    with pytest.raises(CannotLoad, match=FOLDER_VARIABLE):
        load_obo("tissue", folder / "wings.obo")


def test_judging_imports_nothing_heavy():
    code = (
        "import sys, validators.judge, validators.vocabularies as v; v.find_term('instrument', 'LTQ');"
        "print(sorted({'psims', 'pandas', 'xlsxwriter'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
