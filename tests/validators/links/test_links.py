import json
import shutil
from dataclasses import replace

import pytest

from tests.validators.links.project import OTHER_SCANS, SCANS, shifted
from validators.links.browsing import page_identifications
from validators.results.peptides import ISOTOPE_STEP
from validators.synthetic.results import search
from validators.synthetic.results_files import write_fasta, write_mzidentml, write_mztab, write_pepxml
from validators.synthetic.spectra import dda_run

every_format = pytest.mark.parametrize("write", [write_mzidentml, write_mztab, write_pepxml])


@every_format
@pytest.mark.parametrize("name", ["run.mzML", "run.mgf"])
def test_every_identification_is_resolved_and_compared(project, write, name):
    project.spectra(name)
    project.result(name, write=write)
    assert project.judge() == set()
    counts = dict.fromkeys(("references", "resolved", "compared", "agreeing"), 20)
    matched = {"location": name, "path": name, "status": "checked", "matched_by": "name", "suggestions": []}
    assert project.location == counts | matched


@every_format
def test_another_run_under_the_same_name_is_an_error(project, write):
    project.spectra(scans=OTHER_SCANS)
    project.result(write=write)
    assert project.judge() == {"link.precursor-mismatch"}
    assert project.links[0].resolved == 20
    assert f"{SCANS[1].precursor_mz:.4f}" in project.findings[0].examples[0].message


@pytest.mark.parametrize(("lost", "code"), [(2, "link.partly-unresolved"), (3, "link.unresolved")])
def test_ninety_percent_must_resolve(project, lost, code):
    project.spectra(scans=SCANS[:-lost])
    project.result()
    assert project.judge() == {code}
    assert [example.value for example in project.findings[0].examples] == [scan.id for scan in SCANS[-lost:]]


@pytest.mark.parametrize(("wrong", "code"), [(10, "link.precursor-differs"), (11, "link.precursor-mismatch")])
def test_most_precursors_must_agree(project, wrong, code):
    moved = [scan.number for scan in SCANS if scan.peptide][:wrong]
    project.spectra(scans=shifted(SCANS, lambda scan: 7 * (scan.number in moved)))
    project.result()
    assert project.judge() == {code}


@pytest.mark.parametrize("isotopes", [-1, 2])
def test_another_isotope_peak_agrees(project, isotopes):
    project.spectra(scans=shifted(SCANS, lambda scan: isotopes * ISOTOPE_STEP / scan.charge))
    project.result()
    assert project.judge() == set()


def test_one_wrong_run_does_not_hide_among_right_ones(project):
    runs = {f"run{seed}.mzML": dda_run(12, seed=seed) for seed in range(3, 7)}
    for name, scans in (runs | {"run6.mzML": OTHER_SCANS}).items():
        project.spectra(name, scans)
    project.add("result", write_mzidentml, search(runs))
    assert project.judge() == {"link.precursor-mismatch"}
    assert "run6.mzML" in project.findings[0].message


@pytest.mark.parametrize("facts", [{"acquisition": "DIA"}, {"wide_isolation": True}])
def test_wide_windows_are_not_compared(project, facts):
    spectra = project.spectra(scans=OTHER_SCANS)
    spectra.inspection.facts.update(facts)
    project.result()
    assert project.judge() == set()


@pytest.mark.parametrize(
    "location",
    [
        "C:\\My data\\RUN 1.MZML",
        "file:C:\\data\\run 1.mzML",
        "file://run%201.mzML",
        "ftp://example.org/run 1.mzML.gz",
        "D:/data/run 1.raw",
        "/data/run 1.d/",
        "run 1",
    ],
)
def test_locations_match_by_base_name(project, location):
    project.spectra("raw/run 1.mzML")
    project.spectra("raw/run 1.2.mzML", OTHER_SCANS)
    project.result(location)
    assert project.judge() == set()
    assert project.location["path"] == "raw/run 1.mzML"


@pytest.mark.parametrize(
    "spelled",
    [
        lambda scan: f"scan={scan.number}",
        lambda scan: f"index={scan.number - 1}",
        lambda scan: f"query={scan.number}",
        lambda scan: f"spectrum={scan.number}",
        lambda scan: f"{scan.number}-{scan.number}",
        lambda scan: f"run.{scan.number:05}.{scan.number:05}.2",
        lambda scan: f"mzMLid={scan.id}",
        lambda scan: f"scan=2,scan={scan.number}",
    ],
)
def test_references_resolve_by_their_shape(project, spelled):
    project.spectra()
    project.result(spelled=spelled)
    assert project.judge() == set()
    assert project.location["agreeing"] == 20


@pytest.mark.parametrize(
    "spelled", [lambda scan: f"scan={scan.number},scan=999", lambda scan: "", lambda scan: "index=-1"]
)
def test_a_reference_that_leads_nowhere_is_unresolved(project, spelled):
    project.spectra()
    project.result(spelled=spelled)
    assert (project.judge(), project.links[0].resolved) == ({"link.unresolved"}, 0)


def test_a_reference_to_a_survey_scan_disagrees(project):
    project.spectra()
    project.result(spelled=lambda scan: "scan=1")
    assert project.judge() == {"link.precursor-mismatch"}
    assert "survey scan" in project.findings[0].examples[0].message


def test_a_scan_number_is_not_a_position(project):
    project.spectra("run.mgf", [replace(scan, number=scan.number + 100) for scan in SCANS])
    project.result("run.mgf", spelled=lambda scan: f"scan={scan.number}")
    assert project.judge() == {"link.unresolved"}


def test_positions_in_a_peak_list_are_followed_into_the_run_that_it_came_from(project):
    project.spectra()
    project.result("run.mgf")
    assert project.judge() == set()
    assert (project.location["matched_by"], project.location["agreeing"]) == ("stem", 20)


def test_a_peak_list_that_its_run_cannot_stand_in_for_is_missing(project):
    project.spectra()
    project.result("run.mgf", SCANS[::-1])
    assert project.judge() == {"link.spectra-missing"}
    assert "do not fit the spectra in run.mzML" in project.findings[0].message


def test_the_file_of_the_very_name_is_the_one_judged(project):
    project.spectra("run.mgf")
    project.spectra(scans=OTHER_SCANS)
    project.result()
    assert project.judge() == {"link.precursor-mismatch"}


def test_a_near_miss_is_suggested_and_can_be_paired_by_hand(project):
    project.spectra("liver-01.mzML")
    project.spectra("blank.mzML", OTHER_SCANS)
    project.result("C:\\liver_01.mzML")
    assert project.judge() == {"link.spectra-missing"}
    assert (project.location["path"], project.location["suggestions"]) == (None, ["liver-01.mzML"])
    assert project.judge({"C:\\liver_01.mzML": "liver-01.mzML"}) == set()
    assert project.judge({"C:\\liver_01.mzML": "blank.mzML"}) == {"link.precursor-mismatch"}
    assert project.judge({"C:\\liver_01.mzML": "gone.mzML"}) == {"link.spectra-missing", "link.stale-pairing"}


def test_many_missing_runs_make_one_finding(project):
    project.add("result", write_mztab, search({f"run{number}.mzML": SCANS[:3] for number in range(30)}))
    project.judge()
    assert [(finding.count, len(finding.examples)) for finding in project.findings] == [(30, 10)]


@pytest.mark.parametrize(("scans", "said"), [(SCANS, set()), (OTHER_SCANS, {"link.spectra-missing"})])
def test_a_result_that_names_no_file_is_tried_on_the_only_one(project, scans, said):
    project.spectra(scans=scans)
    project.result("")
    assert project.judge() == said


@pytest.mark.parametrize(("location", "name"), [("run.mzML", "b/result"), ("D:\\b\\run.mzML", "result")])
def test_namesakes_are_told_apart_by_folder(project, location, name):
    project.spectra("a/run.mzML")
    project.spectra("b/run.mzML", OTHER_SCANS)
    project.result(location, name=name)
    assert (project.judge(), project.location["path"]) == ({"link.precursor-mismatch"}, "b/run.mzML")


def test_a_vendor_file_gives_way_to_its_conversion(project):
    project.vendor_file("run.wiff.mzML")
    project.result("run.wiff.mzML")
    assert (project.judge(), project.location["status"]) == ({"link.unindexed"}, "unindexed")
    project.spectra()
    assert (project.judge(), project.location["path"]) == (set(), "run.mzML")


@pytest.mark.parametrize("content", [b"<html>Sign in</html>", b'<mzML version="1.1.0"><run>', b""])
def test_a_damaged_run_causes_no_further_findings(project, content):
    project.add("run.mzML", lambda path, data: path.write_bytes(data), content)
    project.result()
    assert (project.judge(), project.location["status"]) == (set(), "unreadable")


def test_a_damaged_result_or_database_causes_no_further_findings(project):
    project.spectra()
    project.result()
    project.add(
        "cut.mzid", lambda path, data: path.write_bytes(data), (project.folder / "result").read_bytes()[:-900]
    )
    project.add("proteins.fasta", lambda path, data: path.write_bytes(data), b">one\nMK\n>cut")
    assert (project.judge(), len(project.links)) == (set(), 1)


@every_format
def test_proteins_are_looked_for_in_the_database_that_was_searched(project, write):
    found = search({"run.mzML": SCANS}, decoys=3)
    targets = [protein for protein in found.proteins if not protein.decoy]
    project.spectra()
    project.add("result", write, found)
    project.add("unrelated.fasta", write_fasta, targets)
    assert project.judge() == set()
    project.add("Proteins.fasta", write_fasta, targets[1:])
    assert project.judge() == {"link.proteins-missing"}
    assert project.findings[0].value == targets[0].id
    assert project.links[0].details["proteins"] == {"databases": ["Proteins.fasta"], "checked": 5, "found": 4}


def test_the_same_bytes_under_two_names(project):
    project.files.append(replace(project.spectra(), path="copy.mzML"))
    assert project.judge() == {"link.same-bytes"}


def test_judging_again_needs_no_sidecar(project):
    project.spectra(scans=SCANS[:-1])
    project.result()
    project.add("proteins.fasta", write_fasta, search({"": SCANS}).proteins[1:])
    cache = {}
    project.judge(cache=cache)
    first = project.links, project.findings
    for file in project.files:
        shutil.rmtree(file.sidecars.folder)
    project.judge(cache=json.loads(json.dumps(cache)))
    assert (project.links, project.findings) == first
    assert len(project.findings) == 2


def test_a_page_of_identifications_leads_to_the_spectra(project):
    spectra, result = project.spectra(), project.result()
    page = page_identifications(result, spectra_at={"run.mzML": spectra}.get, start=15, count=10)
    assert (page.total, len(page.identifications)) == (20, 5)
    for one in page.identifications:
        assert (one.spectra_path, one.peptidoform) == ("run.mzML", SCANS[one.position].peptide)
