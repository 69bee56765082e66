from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from validators.standards.definition import Need
from validators.standards.docs import pages
from validators.standards.fields import InvalidValue
from validators.standards.registry import FIELDS, STANDARDS, VERSIONS, requirements_for
from validators.study import Level
from validators.tables.headers import key_of

ALL = [field for fields in FIELDS.values() for field in fields.values()]
BY_KEY = {field.key: field for field in ALL}


@pytest.mark.parametrize(
    ("key", "typed", "kept"),
    [
        ("batch", " 007 ", "007"),
        ("batch", "NA", "NA"),
        ("batch", "a\u200cb", "a\u200cb"),
        ("batch", "a\tb", "a b"),
        ("description", "one\r\ntwo\0", "one\ntwo\ufffd"),
        ("fraction", "03", "3"),
        ("fraction", "3.0", "3"),
        ("fraction", "３", "3"),
        ("mz_low", "350,5", "350.5"),
        ("mz_high", "1 600.0", "1600"),
        ("lc_length", "n/a", "not applicable"),
        ("lc_temperature", "-4", "-4"),
        ("release_date", "2030年1月5日", "2030-01-05"),
        ("release_date", "5 Jan 2030", "2030-01-05"),
        ("ion_source", "NESI", "nESI"),
        ("scan_mode", "ms/ms", "MS/MS"),
        ("quantification_method", "5", "TMT"),
        ("quantification_method", "00", "iTRAQ"),
        ("quantification_method", "01 label free", "Label_free"),
        ("experiment_type", "XL-MS", "Cross-link (CX-MX)"),
        ("experiment_type", "Affinity purification（AP-MS）", "Affinity purification (AP-MS)"),
        ("keywords", "liver，ageing; liver", "liver; ageing"),
        ("htan_parent_file_ids", "hta4_7_1, HTA4_7_2", "HTA4_7_1; HTA4_7_2"),
        ("htan_auxiliary_file", "SYN123", "syn123"),
        ("htan_level", "MassSpectrometryLevel3", "Level 3"),
        ("publication_doi", "https://doi.org/10.1234/ABC", "10.1234/abc"),
        ("genomics_accessions", "gse12345, E-MTAB-99", "GSE12345; E-MTAB-99"),
        ("species", "9606", "Homo sapiens"),
        ("species", "Tardigrada sp.", "Tardigrada sp."),
        ("instrument", "NT=q exactive;AC=MS:1001911", "Q Exactive"),
        ("modifications", "UNIMOD:35; phospho (STY)", "Oxidation; Phospho (STY)"),
        ("modifications", "None", "none"),
    ],
)
def test_a_value_is_kept_in_one_spelling(key, typed, kept):
    assert BY_KEY[key].clean(typed) == kept


@pytest.mark.parametrize(
    ("key", "typed", "advice"),
    [
        ("batch", "x" * 501, "at most 500"),
        ("fraction", "-1", "whole number"),
        ("fraction", "1.000", "whole number"),
        ("mz_high", "1,600", "1600 or 1.6"),
        ("mz_low", "-1", "not below 0"),
        ("mz_low", "nan", "number"),
        ("lc_length", "25 mm", "in cm"),
        ("release_date", "01/02/2030", "2030-02-01 or 2030-01-02"),
        ("submitter_email", "nobody", "e-mail"),
        ("polarity", "postive", "Did you mean “positive”"),
        ("quantification_method", "07", "from 00 to 06"),
        ("quantification_method", "00 TMT", "The code 00 is “iTRAQ”"),
        ("quantification_software", "DIA-NN", "What the list lacks is “Other”"),
        ("scan_mode", "MS2", "^Choose one of"),
        ("species", "Mus musculus (9606)", "write NCBITaxon:10090"),
        ("tissue", "liver (UBERON:0000001)", "is UBERON:0002107"),
        ("imex_ids", "12345", "IM-12345"),
        ("instrument", "LTQ (MS:1001911)", "is “Q Exactive”"),
    ],
)
def test_a_wrong_value_gets_advice(key, typed, advice):
    with pytest.raises(InvalidValue, match=advice):
        BY_KEY[key].clean(typed)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.sampled_from(ALL), st.text(max_size=12) | st.text("01,.;:-=() NTAC\n\u00a0e", max_size=10))
def test_cleaning_twice_changes_nothing_more(field, text):
    cleaned = None
    with suppress(InvalidValue):
        cleaned = field.clean(text)
    assert cleaned is None or field.clean(cleaned) == cleaned


def test_every_choice_cleans_to_itself():
    assert [
        choice for field in ALL for choice in field.choices if field.clean(choice.upper()) != choice
    ] == []


def test_a_field_is_declared_once_and_its_label_is_its_own():
    assert all(
        FIELDS[use.field.level][use.field.key] is use.field for one in VERSIONS for use in one.requirements
    )
    assert [
        label for label, count in Counter(key_of(field.label) for field in ALL).items() if count > 1
    ] == []


def test_the_strictest_need_is_asked_for_with_the_names_of_all():
    uses = requirements_for(Level.METHOD, [STANDARDS["shenzhen"], STANDARDS["proteomexchange"]])
    (experiment_type,) = [use for use in uses if use.field.key == "experiment_type"]
    assert (experiment_type.need, experiment_type.chinese) == (Need.REQUIRED, "实验方式")


def test_contact_details_are_private():
    assert {
        field.key for field in ALL if "email" in field.key or field.key.endswith(("mobile", "street"))
    } <= {field.key for field in ALL if field.private}


def test_the_generated_pages_are_current():
    folder = Path(__file__).parents[3] / "docs" / "standards"
    written = {page.name: page.read_text("utf-8") for page in folder.iterdir()}
    assert written == pages(), "run: python -m validators.standards.docs docs/standards"


@pytest.mark.parametrize(
    ("key", "typed", "kept"),
    [
        ("quantification_method", "05：TMT", "TMT"),
        ("quantification_method", "Label-free（01）", "Label_free"),
        ("experiment_type", "其他", "Other"),
        ("species", "Homo sapiens（9606）", "Homo sapiens"),
        ("tissue", "tumour_1", "tumour_1"),
        ("tissue", "UBERON_0002107", "liver"),
        ("tissue", "NT=gall bladder;AC=BTO:0000493", "gallbladder"),
        ("tissue", "skin (UBERON:0000014)", "skin (UBERON:0000014)"),
        ("modifications", "Oxidation (M), Phospho (S,T)", "Oxidation (M); Phospho (S,T)"),
        ("enzyme", "Trypsin, then our own", "Trypsin, then our own"),
        ("lc_length", "None", "not applicable"),
        ("htan_auxiliary_file", "https://example.org/#!Synapse:SYN123", "syn123"),
    ],
)
def test_a_value_is_read_as_it_was_meant(key, typed, kept):
    (field,) = (fields[key] for fields in FIELDS.values() if key in fields)
    assert field.clean(typed) == kept
