import pytest

from tests.validators.standards.support import SCANS, errors, only, said
from validators.formats import Kind
from validators.study import Level
from validators.synthetic.results import search
from validators.synthetic.results_files import write_mzidentml, write_mztab
from validators.synthetic.spectra_files import write_mzml

PX = "proteomexchange"
FILES = {
    "raw": ("a.raw", "thermo-raw", Kind.RAW),
    "mzml": ("a.mzML", "mzml", Kind.RAW),
    "imzml": ("a.imzML", "imzml", Kind.RAW),
    "maxquant": ("msms.txt", "maxquant", Kind.SEARCH),
    "mascot": ("a.dat", "mascot-dat", Kind.SEARCH),
    "traml": ("a.TraML", "traml", Kind.TRANSITIONS),
    "image": ("a.png", "png", Kind.IMAGE),
    "mitab": ("a.mitab", "mitab", Kind.INTERACTIONS),
}


def own(report):
    return {code.removeprefix(f"{PX}.") for code in said(report) if code.startswith(PX)}


def add_result(project, write=write_mzidentml, location="liver.mzML", decoys=0):
    project.add(
        f"result.{write.__name__[6:].replace('mzidentml', 'mzid')}",
        lambda path: write(path, search({location: SCANS}, decoys=decoys)),
    )


@pytest.mark.parametrize("write", [write_mzidentml, write_mztab])
def test_a_linked_result_makes_a_complete_submission(project, write):
    project.add_mzml("liver.mzML")
    add_result(project, write)
    assert errors(project.organise().judge(PX)) == {"metadata.missing"}
    texts = ("keywords", "sample_protocol", "data_protocol")
    people = {
        f"{role}_{key}": text
        for role in ("submitter", "lab_head")
        for key, text in (("name", role), ("email", f"{role}@example.org"), ("organisation", "Lab"))
    }
    report = project.fill(Level.PROJECT, **dict.fromkeys(texts, "Text"), **people).judge(PX)
    assert (report.verdict, own(report)) == ("accepted", set())
    assert report.standards[PX]["submission_type"] == "complete"


def test_a_result_without_its_spectra_is_partial_and_says_which_are_missing(project):
    project.add_inspected(*FILES["raw"])
    add_result(project, location="searched.mgf")
    report = project.judge(PX)
    assert own(report) == {"could-be-complete"}
    assert "searched.mgf" in report.standards[PX]["to_make_complete"][0]
    assert own(project.fill(Level.PROJECT, submission_type="complete").judge(PX)) == {"not-complete"}


def test_a_convertible_output_is_named(project):
    for name in ("raw", "mascot"):
        project.add_inspected(*FILES[name])
    conclusion = project.judge(PX).standards[PX]
    assert (conclusion["submission_type"], conclusion["convertible"]) == ("partial", ["a.dat"])


def test_a_peak_list_inside_mzml_is_not_raw_data(project):
    project.add("liver.mzML", lambda path: write_mzml(path, [scan for scan in SCANS if scan.level == 2]))
    add_result(project)
    report = project.offline(PX, as_submission=True)
    assert "liver.mzML is a peak list" in only(report.findings, f"{PX}.no-raw-data").message
    assert report.standards[PX]["submission_type"] == "partial"
    assert errors(project.offline(PX)) == set()


@pytest.mark.parametrize(
    ("data_types", "files", "codes"),
    [
        ("", "", {"no-raw-data", "no-results"}),
        ("", "raw", {"no-results"}),
        ("", "raw maxquant", {"partial"}),
        ("", "raw mascot", {"could-be-complete"}),
        ("SRM", "raw maxquant", {"partial", "no-transitions"}),
        ("SRM", "raw maxquant traml", {"partial"}),
        ("PMF", "raw maxquant", {"partial", "fingerprints"}),
        ("PMF", "raw mascot", {"could-be-complete"}),
        ("MS1 mapping", "raw", {"partial", "no-pxd"}),
        ("MS1 mapping, MS/MS", "raw maxquant", {"partial"}),
        ("Imaging MS", "mzml", {"partial", "no-imaging-data"}),
        ("Imaging MS", "imzml", {"partial"}),
        ("Gel images", "raw maxquant", {"partial", "no-images"}),
        ("Gel images", "raw maxquant image", {"partial"}),
        ("IHC", "image", {"no-pxd"}),
        ("", "mitab", set()),
    ],
)
def test_the_rule_for_each_data_type(project, data_types, files, codes):
    for name in files.split():
        project.add_inspected(*FILES[name])
    assert own(project.fill(Level.PROJECT, data_types=data_types).judge(PX)) == codes


@pytest.mark.parametrize(
    ("data_type", "key", "value"),
    [("Molecular interactions", "imex_ids", "IM-12345"), ("Genomics", "genomics_accessions", "SRP123456")],
)
def test_data_that_lives_elsewhere_needs_its_accession(project, data_type, key, value):
    def is_asked_for():
        return key in [finding.location.get("field") for finding in project.judge(PX).findings]

    assert not is_asked_for()
    project.fill(Level.PROJECT, data_types=data_type)
    assert is_asked_for()
    project.fill(Level.PROJECT, **{key: value})
    assert not is_asked_for()


@pytest.mark.parametrize(("rate", "within"), [(0.01, True), (0.03, False)])
def test_a_claim_shows_its_accessions_and_protein_fdr(project, rate, within):
    project.add_inspected(*FILES["raw"])
    project.add_inspected(*FILES["maxquant"], fdr={"protein": {"rate": rate}})
    assert own(project.judge(PX)) == {"partial"}
    assert "claim-accession" in own(project.fill(Level.PROJECT, hpp_claim="yes").judge(PX))
    report = project.fill(Level.PROJECT, pxd="pxd000001").judge(PX)
    assert own(report) == ({"partial"} if within else {"partial", "protein-fdr"})
    expected = {"claimed": True, "missing_accessions": [], "protein_fdr": rate, "fdr_within_limit": within}
    assert report.standards[PX]["hpp"] == expected


@pytest.mark.parametrize(("path", "file_format"), [("txt.zip", "archive"), ("a.xyz", "unknown")])
def test_a_file_that_may_have_been_meant_as_the_results_is_named(project, path, file_format):
    project.add_inspected(*FILES["raw"])
    project.add_inspected(path, file_format, Kind.OTHER)
    assert path in only(project.judge(PX).findings, f"{PX}.no-results").message


def test_output_that_we_cannot_read_is_a_partial_result_once_it_is_derived_from_raw_data(project):
    raw = project.add_inspected(*FILES["raw"])
    project.add_inspected("areas.csv", "unknown", Kind.OTHER)
    project.link("areas.csv", derived_from=[raw.path])
    assert own(project.judge(PX)) == {"partial"}
