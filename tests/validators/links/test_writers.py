"""Pairs as other vendors and programs write them: the right run fits, and another does not."""

from dataclasses import replace

import pytest

from tests.validators.links.project import OTHER_SCANS, SCANS, shifted
from validators.results.peptides import ISOTOPE_STEP, PROTON
from validators.synthetic.results import search
from validators.synthetic.results_files import write_mzidentml, write_pepxml
from validators.synthetic.spectra_files import peak_lines, write_mzml

FRAGMENTS = [scan for scan in SCANS if scan.peptide]
MISMATCH = {"link.precursor-mismatch"}


def sciex(scan):
    return f"sample=1 period=1 cycle={100 + scan.number // 5} experiment={1 + scan.number % 5}"


def waters(scan):
    return f"function={1 + scan.number % 5} process=0 scan={1 + scan.number // 5}"


def agilent(scan):
    return f"scanId={scan.number * 7 // 2}"


def converted_title(native_id):
    return lambda scan: f'run.{scan.number}.{scan.number}.2 File:"run.raw", NativeID:"{native_id(scan)}"'


def locus(scan):
    return f'Locus:1.1.1.{100 + scan.number // 5}.{1 + scan.number % 5} File:"run.wiff"'


def counted(scan):
    return f"scan={scan.number}"


def mzml_with(native_id):
    def write(path, scans):
        text = write_mzml(path, scans).read_text()
        for scan in scans:
            text = text.replace(f'"{scan.id}"', f'"{native_id(scan)}"')
        path.write_text(text)

    return write


def mgf_with(title):
    return lambda path, scans: path.write_text(
        "".join(
            f"BEGIN IONS\nTITLE={title(scan)}\nPEPMASS={scan.precursor_mz}\n{peak_lines(scan)}END IONS\n"
            for scan in scans
            if scan.peptide
        )
    )


def edited(write, old, new):
    def write_edited(path, content):
        text = write(path, content).read_text()
        assert old in text
        path.write_text(text.replace(old, new, 1))

    return write_edited


def assert_only_its_run_fits(project, name, write):
    project.add(name, write, SCANS)
    assert (project.judge(), project.location["agreeing"]) == (set(), 20)
    project.files.pop()
    project.add(name, write, OTHER_SCANS)
    project.judge()
    assert "error" in {finding.severity for finding in project.findings}


@pytest.mark.parametrize(
    ("name", "write", "spelled"),
    [
        *(("run.mzML", mzml_with(native_id), native_id) for native_id in (sciex, waters, agilent)),
        *(("run.mzML", mzml_with(native_id), counted) for native_id in (sciex, waters, agilent)),
        *(("run.mzML", mzml_with(native_id), converted_title(native_id)) for native_id in (sciex, waters)),
        *(("run.mgf", mgf_with(converted_title(native_id)), native_id) for native_id in (sciex, waters)),
        ("run.mgf", mgf_with(locus), sciex),
        ("run.mzML", mzml_with(sciex), locus),
        ("run.mzML", write_mzml, lambda scan: f"File1 Spectrum9 scans: {scan.number}"),
        (
            "run.mgf",
            mgf_with(lambda scan: f"Cmpd {scan.number}, +MSn"),
            lambda scan: f"Cmpd {scan.number}, +MSn",
        ),
        (
            "run.mgf",
            mgf_with(lambda scan: f"spot {scan.number // 3}"),
            lambda scan: f"spot {scan.number // 3}",
        ),
        (
            "run.mgf",
            mgf_with(lambda scan: f"x scan={scan.number // 3}"),
            lambda scan: f"scan={scan.number // 3}",
        ),
    ],
)
def test_ids_and_titles(project, name, write, spelled):
    project.result(name, spelled=lambda scan: spelled(scan).replace('"', "&quot;"))
    assert_only_its_run_fits(project, name, write)


@pytest.mark.parametrize(
    ("location", "spelled"),
    [
        ("run", lambda scan: f"scan={scan.number + 1000}"),
        ("run.wiff", lambda scan: f"index={scan.number + 9}"),
    ],
)
def test_an_engine_s_own_numbering_of_a_vendor_file_proves_nothing_about_its_conversion(
    project, location, spelled
):
    project.add("run.mzML", mzml_with(sciex), SCANS)
    project.result(location, spelled=spelled)
    assert project.judge() == {"link.spectra-missing"}


def test_a_sciex_title_holds_no_scan_number(project):
    project.spectra("run.mzML")
    project.result("run.mgf", spelled=lambda scan: locus(scan).replace('"', "&quot;"))
    assert project.judge() == {"link.spectra-missing"}


@pytest.mark.parametrize(
    ("spelled", "meaning"),
    [
        (lambda scan: f"index={FRAGMENTS.index(scan) + 1}", "a position that counts from 1"),
        (lambda scan: f"index={scan.number}", "a scan number"),
    ],
)
def test_a_misused_index_is_an_error_that_names_its_cause(project, spelled, meaning):
    project.spectra("run.mgf")
    project.result("run.mgf", spelled=spelled)
    assert project.judge() >= MISMATCH
    assert [one.value for one in project.findings if one.code == "link.index-misused"] == [meaning]


@pytest.mark.parametrize(
    ("location", "name"), [("run.d", "run_uncalibrated.mgf"), ("run-calib.mzML", "run.mzML")]
)
@pytest.mark.parametrize(("scans", "said"), [(SCANS, set()), (OTHER_SCANS, {"link.spectra-missing"})])
def test_a_recalibrated_copy_and_its_run_stand_in_for_each_other(project, location, name, scans, said):
    project.spectra(name, scans)
    project.result(location)
    assert project.judge() == said


def test_mzidentml_may_give_the_file_s_real_name_beside_its_location(project):
    project.spectra("liver.mgf")
    project.result(
        "F0012.mgf", write=edited(write_mzidentml, "<SpectraData ", '<SpectraData name="liver.mgf" ')
    )
    assert (project.judge(), project.location["matched_by"]) == (set(), "other-name")


def test_the_selected_peptide_vouches_for_the_others_in_its_spectrum(project):
    found = search({"run.mzML": SCANS})
    matches = [
        replace(match, scan=replace(match.scan, precursor_mz=match.scan.precursor_mz + by))
        for match in found.matches
        for by in (-0.8, 0, 0.8)
    ]
    project.add("result", write_mzidentml, replace(found, matches=matches))
    project.spectra()
    assert (project.judge(), project.location["agreeing"]) == (set(), 60)


@pytest.mark.parametrize(("data_type", "said"), [(3, set()), (0, MISMATCH)])
def test_a_search_of_the_whole_isolation_window(project, data_type, said):
    setting = f'<parameter name="data_type" value="{data_type}"/></search_summary>'
    project.result(write=edited(write_pepxml, "</search_summary>", setting))
    project.spectra(scans=shifted(SCANS, lambda scan: 0.85))
    assert project.judge() == said


def test_a_protein_s_highest_isotope_peak_agrees(project):
    proteins = [replace(scan, charge=30) if scan.peptide else scan for scan in SCANS]
    project.result(scans=proteins)
    project.spectra(scans=shifted(proteins, lambda scan: 6 * ISOTOPE_STEP / 30))
    assert project.judge() == set()


@pytest.mark.parametrize(
    ("name", "write", "numbered", "described"),
    [
        ("run.mgf", mgf_with(locus), lambda scan: 99, lambda scan: f"{locus(scan)} RTINSECONDS=5 "),
        ("run.mgf", mgf_with(locus), lambda scan: FRAGMENTS.index(scan) + 1, lambda scan: ""),
        ("run.mzML", write_mzml, lambda scan: 99, lambda scan: f"run.mzML scan {scan.number} (charge 2)"),
        ("run.mzML", write_mzml, lambda scan: 100_000_000 + scan.number, lambda scan: ""),
    ],
)
def test_xtandem_is_linked_by_title_or_by_number(project, name, write, numbered, described):
    models = "".join(
        f'<group type="model" id="{numbered(scan)}" z="{scan.charge}" '
        f'mh="{(scan.precursor_mz - PROTON) * scan.charge + PROTON}">'
        f'<protein label="P1"><peptide><domain seq="{scan.peptide}"/></peptide></protein>'
        f'<group type="support"><note label="Description">{described(scan)}</note></group></group>'
        for scan in FRAGMENTS
    )
    document = f"""<bioml label="models from 'D:/data/{name}'">{models}</bioml>"""
    project.add("result", lambda path, text: path.write_text(text), document)
    assert_only_its_run_fits(project, name, write)
