import gzip

import pytest

from tests.support.inspecting import check
from tests.validators.tables.samples import (
    MQPAR,
    SCANS,
    SEARCH,
    SEARCH_ROWS,
    SEARCH_TABLES,
    delimited,
    finding,
    parquet,
    said,
)
from validators.findings import has_errors
from validators.judge import judge
from validators.results.identifications import Identifications
from validators.results.names import reported_names
from validators.summaries import load_qc
from validators.synthetic.spectra import dda_run
from validators.synthetic.spectra_files import write_mzml

BY_SCAN = ["maxquant", "fragpipe", "sage", "crux"]


def judged_with(checked, scans, work):
    return judge([checked, check(write_mzml(work / "run_01.mzML", scans), work)])


def first_texts(checked):
    identifications = Identifications.load(checked.sidecars)
    return next(identifications.texts_of(identifications.rows))


@pytest.mark.parametrize("engine", SEARCH_TABLES)
def test_every_row_is_read_and_its_proteins_are_kept(read, engine):
    checked = read(SEARCH_TABLES[engine])
    inspection = checked.inspection
    assert (inspection.format, inspection.facts["rows"], said(checked)) == (engine, 8, set())
    targets = {name.accession for name in reported_names(checked.sidecars) if not name.decoy}
    assert targets == {match.protein.id for match in SEARCH.matches if not match.protein.decoy}


@pytest.mark.parametrize("engine", SEARCH_TABLES)
def test_a_cut_last_row_is_an_error_and_a_missing_line_end_a_warning(read, engine):
    table = SEARCH_TABLES[engine]
    assert said(read(table[: table.rindex("\n", 0, -1) + 2])) == {"table.cut-off"}
    assert said(read(table[:-1])) == {"table.unended"}


@pytest.mark.parametrize("engine", [*BY_SCAN, "diann"])
def test_identifications_are_linked_to_their_run(read, tmp_path, engine):
    checked = read(SEARCH_TABLES[engine])
    report = judged_with(checked, SCANS, tmp_path)
    assert [(link.references, link.resolved) for link in report.links] == [(8, 8)]
    assert (report.verdict, checked.inspection.facts["decoys"]) == ("accepted", 1)


@pytest.mark.parametrize("engine", BY_SCAN)
def test_another_run_under_the_same_name_is_found_out(read, tmp_path, engine):
    assert has_errors(judged_with(read(SEARCH_TABLES[engine]), dda_run(8, seed=2), tmp_path).findings)


@pytest.mark.parametrize(
    ("engine", "cells", "expected"),
    [
        (
            "maxquant",
            {"Modified sequence": "_(Acetyl (Protein N-term))AM(Oxidation (M))S(ph)K_"},
            "[Acetyl]-AM[Oxidation]S[Phospho]K",
        ),
        (
            "fragpipe",
            {"Peptide": "ACK", "Assigned Modifications": "2C(57.0214), N-term(42.0106)"},
            "[+42.0106]-AC[+57.0214]K",
        ),
        ("diann", {"Modified.Sequence": "(UniMod:1)AC(UniMod:4)K"}, "[UNIMOD:1]-AC[UNIMOD:4]K"),
        ("crux", {"sequence": "AM[15.9949]K"}, "AM[+15.9949]K"),
    ],
)
def test_modified_peptides_become_proforma(read, engine, cells, expected):
    assert first_texts(read(delimited([SEARCH_ROWS[engine][0] | cells]))).peptidoform == expected


def test_evidence_matched_between_runs_refers_to_no_spectrum(read):
    row = {"Raw file": "a", "Modified sequence": "_AK_", "Leading proteins": "P1", "MS/MS scan number": 5}
    checked = read(delimited([row, row | {"Raw file": "b", "MS/MS scan number": ""}]))
    assert checked.inspection.facts["references_by_location"] == {"a": 1, "b": 0}


def test_percolator_input_has_weights_and_proteins_that_spill_over(read):
    checked = read(
        "SpecId\tLabel\tScanNr\tPeptide\tProteins\nDefaultDirection\t-\t-\na\t1\t5\tK.AK.A\tP1\tP2\n"
    )
    assert (checked.inspection.facts["rows"], said(checked)) == (1, set())
    assert [name.accession for name in reported_names(checked.sidecars)] == ["P1", "P2"]


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("\t0.0005\n", "\t0.00#5\n", "table.not-a-number"),
        ("\t0.0005\n", "\n", "table.short-row"),
        ("\t0.0005\n", "\t0.0005\tmore\n", "table.unnamed-cells"),
    ],
)
def test_faults_in_a_row(read, old, new, code):
    checked = read(SEARCH_TABLES["sage"].replace(old, new, 1))
    assert (said(checked), finding(checked, code).location["row"]) == ({code}, 2)


def test_a_row_of_totals_is_no_match_but_belongs_in_maxquant_s_summary(read):
    checked = read(SEARCH_TABLES["sage"] + "Total\t\t\t8\n")
    assert (checked.inspection.facts["rows"], said(checked)) == (8, {"table.summary-row"})
    assert said(read("Raw file\tMS/MS submitted\na\t5\nTotal\t5\n")) == set()


def test_a_header_alone_warns(read):
    assert said(read(SEARCH_TABLES["diann"].splitlines(keepends=True)[0])) == {"table.no-rows"}


@pytest.mark.parametrize(
    ("engine", "row"),
    [
        (
            "maxquant",
            {"Majority protein IDs": "P1", "Intensity": 9, "LFQ intensity a": 2, "LFQ intensity b": 3},
        ),
        (
            "diann",
            {"Protein.Group": "P1", "Protein.Names": "", "Genes": "", r"D:\x\a.raw": 2, "/x/b.mzML": 3},
        ),
        (
            "fragpipe",
            {"Protein ID": "P1", "Entry Name": "", "Probability": 1, "a Intensity": 2, "b Intensity": 3},
        ),
    ],
)
def test_an_engine_s_intensity_table_is_summarised(read, engine, row):
    checked = read(delimited([row]))
    assert (checked.inspection.format, checked.inspection.facts["total_intensity"]) == (engine, 5)
    assert [sample["name"] for sample in load_qc(checked.sidecars)["samples"]] == ["a", "b"]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("engine", ["diann", "sage"])
def test_parquet_gives_what_the_text_gives(read, engine, pack):
    assert read(pack(parquet(SEARCH_ROWS[engine]))).inspection == read(SEARCH_TABLES[engine]).inspection


def test_parquet_is_checked_whoever_wrote_it(read):
    assert read(parquet([{"a": 1}, {"a": 2}])).inspection.facts == {"rows": 2}
    checked = read(parquet(SEARCH_ROWS["diann"])[:-20])
    assert said(checked) == {"parquet.broken"}
    assert "table.txt" not in finding(checked, "parquet.broken").message


def test_maxquant_s_settings(read):
    inspection = read(MQPAR, "mqpar.xml").inspection
    assert (inspection.format, inspection.kind) == ("maxquant", "parameters")
    assert inspection.facts == {
        "software": ["MaxQuant 2.4.0.0"],
        "database": ["proteins.fasta"],
        "enzyme": "Trypsin/P",
        "modifications": ["Oxidation (M)"],
    }
    listed = read("Parameter\tValue\nVersion\t2.4.0.0\nPSM FDR\t0.01\nFasta file\tD:\\a.fasta;D:\\b.fasta\n")
    assert listed.inspection.facts == {"software": ["MaxQuant 2.4.0.0"], "database": ["a.fasta", "b.fasta"]}


def test_a_protein_fdr_is_estimated_only_where_proteins_were_inferred(read):
    groups = [{"Majority protein IDs": name, "id": 0} for name in ("P1", "P2", "REV__P3")]
    assert read(delimited(groups)).inspection.facts["fdr"]["protein"]["rate"] == 0.5
    assert list(read(SEARCH_TABLES["crux"]).inspection.facts["fdr"]) == ["psm"]


@pytest.mark.parametrize("cell", ["NaN", "n. def.", "非数字", "-nan(ind)", "Infinity"])
def test_what_programs_write_for_no_number_is_no_fault(read, cell):
    assert said(read(delimited([SEARCH_ROWS["maxquant"][0] | {"Mass error [ppm]": cell}]))) == set()


def test_perseus_s_rows_about_the_columns_are_not_data(read):
    inspection = read("Intensity\tMajority protein IDs\n#!{Type}E\tT\n5\tP1\n").inspection
    assert (inspection.facts["rows"], inspection.findings) == (1, ())


def test_evidence_of_a_heavy_label_is_compared_by_the_ion_that_was_fragmented(read, tmp_path):
    rows = [
        {
            **row,
            "Leading proteins": "P1",
            "MS/MS scan number": row["Scan number"],
            "MS/MS m/z": row["m/z"],
            "m/z": row["m/z"] - 10.008 / row["Charge"],
        }
        for row in SEARCH_ROWS["maxquant"]
    ]
    checked = read(delimited(rows))
    assert not has_errors(judged_with(checked, SCANS, tmp_path).findings)
    assert has_errors(judged_with(checked, dda_run(8, seed=2), tmp_path).findings)


def test_a_fixed_label_in_maxquant_s_mass_error_does_not_move_the_precursor(read, tmp_path):
    checked = read(delimited([row | {"Mass error [ppm]": 64383} for row in SEARCH_ROWS["maxquant"]]))
    assert judged_with(checked, SCANS, tmp_path).links[0].details["agreeing"] == 8


def test_fragpipe_s_ranked_matches_need_only_lie_in_the_isolation_window(read, tmp_path):
    rows = [
        row | {"Spectrum File": "interact-run_01_rank2.pep.xml", "Observed M/Z": row["Observed M/Z"] + 0.8}
        for row in SEARCH_ROWS["fragpipe"]
    ]
    checked = read(delimited(rows))
    assert judged_with(checked, SCANS, tmp_path).links[0].details["agreeing"] == 8
    assert has_errors(judged_with(checked, dda_run(8, seed=2), tmp_path).findings)


def test_fragpipe_s_peptides_are_not_taken_for_a_table_of_proteins(read):
    header = "Sequence\tCharge States\tAssigned Modifications\tProtein\tProtein ID\ta Intensity\t\n"
    inspection = read(header + "AAK\t2,3\t\tsp|P11111|A\tP11111\t70.0\t\n").inspection
    assert (inspection.format, inspection.findings, inspection.facts["total_intensity"]) == (
        "fragpipe",
        (),
        70,
    )


def test_a_cut_shows_against_a_single_whole_row(read):
    header = "Spectrum\tSpectrum File\tPeptide\tProtein\tGene\tMapped Genes\n"
    row = "a.1.1.2\ta.pep.xml\tAAK\tP11111\tA\tB\n"
    assert "table.cut-off" in said(read(header + row + row[:-7]))


@pytest.mark.parametrize(
    ("engine", "table"),
    [
        ("sage", "peptide,charge,proteins,q_value,score,spectral_angle,a.mzML.gz\nAAK,2,P11111,0,1,1,70\n"),
        ("sage", "filename,scannr,ion_injection_time,tmt_1\na.mzML,scan=1,20,70\n"),
        ("diann", "Genes,N.Sequences,N.Proteotypic.Sequences,D:\\a.raw\nALB,3,2,70\n"),
    ],
)
def test_an_engines_tables_of_quantities_are_read(read, engine, table):
    inspection = read(table.replace(",", "\t")).inspection
    assert (inspection.format, inspection.findings, inspection.facts["total_intensity"]) == (engine, (), 70)


@pytest.mark.parametrize(
    ("software", "text"),
    [
        ("Comet", "CometVersion 2024\trun\nscan\txcorr\tplain_peptide\n1\t2.5\tAAK\t\n2\t1.5\tAGK\t\n"),
        ("Spectronaut", "R.FileName,PG.ProteinGroups,PG.Quantity\na,P11111,3\na,P22222,4\n"),
        ("mokapot", "SpecId,Label,mokapot q-value,Proteins\na,True,0.01,P1\nb,False,0.02,P2\n"),
        (
            "MetaMorpheus",
            "Protein Accession,Intensity_a,Protein Decoy/Contaminant/Target\nP1,5,T\nP2,6.125,T\n",
        ),
        ("MSFragger", "scannum,protein,hyperscore\n1,P11111,20\n2,P22222,30\n"),
        ("Proteome Discoverer", "Accession,Intensity,# AAs,calc. pI\nP1,5,600,6.1\nP2,6,300,7.2\n"),
        ("OpenMS", '<?xml version="1.0"?>\n<IdXML><IdentificationRun/></IdXML>\n'),
    ],
)
def test_other_softwares_results_count_as_such_unless_cut(read, software, text):
    whole = read(text).inspection
    assert (whole.kind, whole.depth, whole.findings) == ("search", "structure", ())
    assert whole.facts["software"] == [software]
    assert has_errors(read(text[:-7]).inspection.findings)
