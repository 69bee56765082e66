import gzip

import pytest
from pyteomics import mass
from pyteomics import proforma as reference_proforma

from tests.validators.results.samples import (
    MZTAB_M,
    SEARCH,
    check_sample,
    check_text,
    faults,
    sample_text,
)
from validators.judge import judge
from validators.limits import limits
from validators.links.browsing import page_identifications
from validators.results.names import reported_names
from validators.results.peptides import RESIDUE_MASSES, bare_sequence, proforma
from validators.summaries import load_qc

PEPTIDE = SEARCH.matches[0].peptide
WITH_IDENTIFICATIONS = ["a.mzid", "a.mztab", "a.pep.xml"]


def identifications(checked):
    return page_identifications(checked, spectra_at=lambda location: None).identifications


@pytest.mark.parametrize(
    ("name", "format_id", "facts"),
    [
        (
            "a.mzid",
            "mzidentml",
            {
                "psms": 12,
                "identified_spectra": 12,
                "proteins": len(SEARCH.proteins),
                "modifications": ["Oxidation (M)"],
                "modification_accessions": ["UNIMOD:35"],
                "precursor_tolerance": "10 ppm",
                "fragment_tolerance": "20 ppm",
                "species": ["Homo sapiens"],
            },
        ),
        ("a.mztab", "mztab", {"psms": 12, "modifications": ["Oxidation (M)"], "taxonomy_ids": ["9606"]}),
        ("a.pep.xml", "pepxml", {"psms": 12, "identified_spectra": 12}),
        ("m.mztab", "mztab-m", {"features": 2, "software": ["Peaks, picked 2.1"], "taxonomy_ids": ["10090"]}),
        ("a.prot.xml", "protxml", {"proteins": 2, "database": ["mouse.fasta"]}),
        ("a.t.xml", "xtandem", {"psms": 1, "enzyme": "Trypsin", "modifications": ["57.02 (C)"]}),
        ("a.mzq", "mzquantml", {"proteins": 1, "assays": 2}),
        ("pride.xml", "pride-xml", {"spectra": 1, "psms": 1, "modification_accessions": ["MOD:00719"]}),
        ("a.traml", "traml", {"transitions": 1}),
        ("mi.xml", "psi-mi-xml", {"interactions": 1, "species": ["Mus musculus"], "version": "2.5"}),
    ],
)
def test_a_sound_file_gives_its_facts_under_any_name_and_gzipped(tmp_path, name, format_id, facts):
    plain = check_sample(name, tmp_path)
    packed = check_text("upload", gzip.compress(sample_text(name, tmp_path).encode()), tmp_path)
    assert (plain.inspection.format, faults(plain)) == (format_id, {})
    assert plain.inspection.facts.items() >= facts.items()
    assert packed.inspection == plain.inspection


@pytest.mark.parametrize("name", WITH_IDENTIFICATIONS)
def test_every_format_tells_the_same_of_one_search(tmp_path, name):
    checked = check_sample(name, tmp_path)
    facts, qc = checked.inspection.facts, load_qc(checked.sidecars)
    assert (facts["enzyme"], facts["database"]) == ("Trypsin", ["proteins.fasta"])
    assert (facts["software"], facts["spectra_locations"]) == (["IonDock example search 1.0"], ["run.mzML"])
    assert facts["fdr"]["psm"]["rate"] == 2 / 10
    if name == "a.pep.xml":
        assert "protein" not in facts["fdr"], "pepXML infers no proteins"
    else:
        assert facts["fdr"]["protein"]["decoys"] == sum(protein.decoy for protein in SEARCH.proteins)
    assert "result.fdr" in {finding.code for finding in checked.inspection.findings}
    assert [one.peptidoform for one in identifications(checked)] == [one.peptide for one in SEARCH.matches]

    targets = [match for match in SEARCH.matches if not match.protein.decoy]
    errors = sorted((match.scan.precursor_mz / match.calculated_mz - 1) * 1e6 for match in targets)
    lengths = [len(match.peptide) for match in targets]
    assert qc["runs"] == [{"location": "run.mzML", "targets": 10, "decoys": 2}]
    assert qc["mass_error_ppm"]["median"] == pytest.approx((errors[4] + errors[5]) / 2, abs=0.01)
    assert dict(zip(*qc["peptide_lengths"].values(), strict=True)) == {n: lengths.count(n) for n in lengths}
    assert (qc["missed_cleavages"]["values"], qc["missed_cleavages"]["counts"]) == ([0], [10])


@pytest.mark.parametrize(
    ("name", "edit", "code"),
    [
        (
            "a.mzid",
            ('peptideEvidence_ref="evidence1"', 'peptideEvidence_ref="x"'),
            "result.dangling-reference",
        ),
        ("a.mzid", ('spectraData_ref="spectra1">', 'spectraData_ref="x">'), "result.dangling-reference"),
        ("a.mzid", ('id="item2"', 'id="item1"'), "result.repeated-id"),
        ("a.mzid", ('chargeState="', 'chargeState="z'), "result.not-a-number"),
        ("a.mzid", (' spectrumID="', ' name="'), "result.missing-value"),
        ("a.mzid", (' passThreshold="true"', ""), "xml.schema"),
        ("a.mztab", ("ms_run[1]:", "ms_run[2]:"), "result.dangling-reference"),
        ("a.mztab", ("\tspectra_ref", "\tspectrum"), "result.missing-value"),
        ("a.mztab", ("MTD\tmzTab-version\t1.0.0\n", ""), "result.missing-value"),
        ("a.mztab", ("\nPSM\t", "\nPSM\t\t"), "mztab.row-width"),
        ("a.mztab", ("MTD", "My results\nMTD"), "mztab.stray-line"),
        ("m.mztab", ("1 | 2", "1 | 3"), "result.dangling-reference"),
        ("m.mztab", ("1200.5", "1200,5"), "result.not-a-number"),
        ("a.pep.xml", ('assumed_charge="', 'assumed_charge="z'), "result.not-a-number"),
        ("a.mzq", ("1.5 2.5", "1.5"), "mzquantml.row-width"),
        ("a.mzq", (">pep1<", ">pep2<"), "result.dangling-reference"),
        ("a.traml", ('peptideRef="pep1"', 'peptideRef="pep2"'), "result.dangling-reference"),
        ("mi.xml", ("<interactorRef>2", "<interactorRef>9"), "result.dangling-reference"),
        ("a.t.xml", ('type="model"', 'type="other"'), "result.nothing-reported"),
    ],
)
def test_a_flaw_in_bookkeeping_is_a_warning(tmp_path, name, edit, code):
    found = faults(check_sample(name, tmp_path, edit))
    assert code in found
    assert set(found.values()) == {"warning"}


@pytest.mark.parametrize(
    ("edit", "code"),
    [(("\nPSH\t", "\nCOM\t"), "mztab.no-header"), (("\nPSM\t", "\n"), "mztab.broken-row")],
)
def test_an_mztab_table_that_cannot_be_read_is_an_error(tmp_path, edit, code):
    assert faults(check_sample("a.mztab", tmp_path, edit)) == {code: "error"}


def test_a_result_cannot_name_more_runs_than_a_project_may_hold(tmp_path):
    runs = "".join(f"MTD\tms_run[{n}]-location\t{n}.mgf\n" for n in range(2, limits().max_project_files + 2))
    checked = check_sample("a.mztab", tmp_path, ("\nPRH", f"{runs}PRH"))
    assert faults(checked) == {"limit.spectra-locations": "error"}


def test_mztab_m_without_a_table_that_it_refers_to_is_cut_off(tmp_path):
    assert faults(check_text("m.mztab", MZTAB_M.partition("SEH")[0], tmp_path)) == {"mztab.cut-off": "error"}


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\t\t\r").encode("utf-8-sig"),
        lambda text: text.rstrip("\n"),
        lambda text: '"' + text.replace("\t", '"\t"').replace("\n", '"\n"') + '"',
    ],
)
def test_mztab_as_a_spreadsheet_saves_it_reads_the_same(tmp_path, save):
    saved = check_text("b.mztab", save(sample_text("a.mztab", tmp_path)), tmp_path)
    assert saved.inspection == check_sample("a.mztab", tmp_path).inspection


def test_mztab_with_semicolons_is_read_with_a_warning(tmp_path):
    saved = check_text("b.mztab", sample_text("a.mztab", tmp_path).replace("\t", ";"), tmp_path)
    assert (faults(saved), saved.inspection.facts["psms"]) == ({"mztab.separator": "warning"}, 12)


def test_a_match_repeated_for_each_protein_is_one_match_and_several_references(tmp_path):
    text = sample_text("a.mztab", tmp_path)
    repeat = text.splitlines()[-1].replace(SEARCH.matches[-1].protein.id, "OTHER")
    checked = check_text("b.mztab", f"{text}{repeat}\n", tmp_path)
    assert checked.inspection.facts["references_by_location"] == {"run.mzML": 13}
    assert identifications(checked)[-1].proteins == [SEARCH.matches[-1].protein.id, "OTHER"]
    assert len(identifications(checked)) == 12


@pytest.mark.parametrize(
    ("name", "edit", "start"),
    [
        (
            "a.mzid",
            (
                "</PeptideSequence>",
                '</PeptideSequence><Modification location="0" monoisotopicMassDelta="42.01"/>',
            ),
            f"[+42.0100]-{PEPTIDE}",
        ),
        (
            "a.mztab",
            (
                "null\tnull\tnull\tnull\tnull\tnull\t",
                "0\t1[MS, MS:1, p, 0.9]-UNIMOD:35,2|3-CHEMMOD:-18\t0\t0\t0\t0\t",
            ),
            f"[-18.0000]?{PEPTIDE[0]}[UNIMOD:35]{PEPTIDE[1:]}",
        ),
        (
            "a.pep.xml",
            (
                '"/>\n</search_result>',
                '"><modification_info mod_nterm_mass="1.0078"><mod_aminoacid_mass position="1" '
                f'mass="{mass.std_aa_mass[PEPTIDE[0]] + 15.9949}"/>'
                "</modification_info></search_hit></search_result>",
            ),
            f"{PEPTIDE[0]}[+15.9949]{PEPTIDE[1:]}",
        ),
    ],
)
def test_modifications_become_proforma(tmp_path, name, edit, start):
    assert identifications(check_sample(name, tmp_path, edit))[0].peptidoform == start


def test_pyteomics_reads_our_proforma_and_agrees_on_masses():
    text = proforma("PEPTIDE", [(0, 42.0106), (4, 79.9663), (8, -0.984), (None, 15.9949)])
    shifts = 42.0106 + 79.9663 - 0.984 + 15.9949
    assert reference_proforma.ProForma.parse(text).mass == pytest.approx(mass.fast_mass("PEPTIDE") + shifts)
    assert bare_sequence(text) == "PEPTIDE"
    assert pytest.approx({one: mass.std_aa_mass[one] for one in RESIDUE_MASSES}, abs=2e-6) == RESIDUE_MASSES


@pytest.mark.parametrize(("enzyme", "missed"), [("Trypsin", 1), ("Trypsin/P", 2), ("Pepsin", None)])
def test_missed_cleavages_are_counted_by_the_enzyme(tmp_path, enzyme, missed):
    target = next(match.peptide for match in SEARCH.matches if not match.protein.decoy)
    edits = ('name="Trypsin"', f'name="{enzyme}"'), (f'peptide="{target}"', 'peptide="AKPARAK"')
    counted = load_qc(check_sample("a.pep.xml", tmp_path, *edits).sidecars)["missed_cleavages"]
    assert (counted and counted["values"][-1]) == missed


def test_matches_below_the_threshold_do_not_count_toward_the_fdr(tmp_path):
    number = next(number for number, match in enumerate(SEARCH.matches, 1) if match.protein.decoy)
    item = f'id="item{number}" rank="1" passThreshold='
    checked = check_sample("a.mzid", tmp_path, (f'{item}"true"', f'{item}"false"'))
    assert checked.inspection.facts["fdr"]["psm"]["rate"] == 1 / 10


def test_pride_xml_is_resolved_in_its_own_spectra(tmp_path):
    sound = judge([check_sample("pride.xml", tmp_path)])
    dangling = judge([check_sample("pride.xml", tmp_path, ("Reference>7", "Reference>8"))])
    assert (sound.links[0].resolved, sound.findings) == (1, [])
    assert (dangling.verdict, dangling.findings[0].code) == ("accepted", "link.partly-unresolved")


def test_the_spectra_of_pride_xml_are_decoded(tmp_path):
    assert "error" in faults(check_sample("pride.xml", tmp_path, ("AADIQg==", "AADI"))).values()


def test_xtandem_s_decoys_are_told_by_the_whole_header(tmp_path):
    [match] = identifications(check_sample("a.t.xml", tmp_path))
    assert (match.peptidoform, match.proteins) == ("AAG[+16.0000]GLR", ["P1", "P2:reversed"])


def test_reported_names_include_each_candidate_metabolite(tmp_path):
    names = reported_names(check_sample("m.mztab", tmp_path).sidecars)
    assert [(name.description, name.accession) for name in names] == [
        ("leucine", "CHEBI:25017"),
        ("isoleucine", ""),
    ]
