import pytest

from tests.validators.spectra.support import SCANS, Inspected, edit
from tests.validators.spectra.writers import TEXT_FORMATS, held_by, write
from validators.spectrum_index import UNKNOWN, SpectrumIndex
from validators.synthetic.spectra import dda_run

text_formats = pytest.mark.parametrize("format_id", TEXT_FORMATS)
PEAKS = "100.1 5\n200.2 7\n"
SPECTRUM = f"BEGIN IONS\nPEPMASS=500.2\n{PEAKS}END IONS\n"


def inspect_text(tmp_path, text, name="a.mgf"):
    (tmp_path / name).write_text(text)
    return Inspected(tmp_path / name)


@text_formats
@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
        lambda text: ("\n" + text.replace("\n", " \n") + "\n\n").encode(),
    ],
)
def test_however_it_was_saved_the_outcome_is_the_same(format_id, resave, tmp_path):
    path = write(format_id, tmp_path, SCANS)
    plain = Inspected(path)
    last = plain.spectrum(1)
    path.write_bytes(resave(path.read_text()))
    file = Inspected(path)
    assert (file.codes, file.facts, file.spectrum(1)) == (set(), plain.facts, last)


@pytest.fixture(scope="module")
def long_run():
    return dda_run(400)


@pytest.mark.parametrize("format_id", ["mgf", "ms2", "dta", "pkl"])
def test_spectra_are_found_across_blocks(format_id, long_run, tmp_path):
    scans = held_by(format_id, long_run)
    file = Inspected(edit(write(format_id, tmp_path, scans), b"\n", b"\r\n", -1))
    assert SpectrumIndex.load(file.sidecars).rows["peaks"].tolist() == [len(scan.mzs) for scan in scans]
    assert file.spectrum(len(scans) - 1).mzs == pytest.approx(scans[-1].mzs)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("TITLE=run.12.12.2 File:x\nCHARGE=2+", ("run.12.12.2 File:x", 12, 2)),
        ('title=NativeID:"scan=7"\nCHARGE=3-', ('NativeID:"scan=7"', 7, -3)),
        ("TITLE=Locus:1.1.1.845.2", ("Locus:1.1.1.845.2", UNKNOWN, 1)),
        ("SCANS=4-6\nCHARGE=2+ and 3+", ("index=0", 4, 0)),
        ("SCANS=-1\nPEPMASS=500.2 100 3+\nRTINSECONDS=10-12", ("index=0", UNKNOWN, 3)),
        ("# a comment", ("index=0", UNKNOWN, 1)),
    ],
)
def test_mgf_parameters_reach_the_index(lines, expected, tmp_path):
    file = inspect_text(tmp_path, "CHARGE=1+\n" + SPECTRUM.replace(PEAKS, f"{lines}\n100.1 5 y1\n200.2\t7\n"))
    index = SpectrumIndex.load(file.sidecars)
    assert (index.ids[0], index.rows["scan"][0], index.rows["charge"][0]) == expected
    assert (file.codes, file.facts["peaks"]) == (set(), 2)


@pytest.mark.parametrize(
    ("name", "text", "code", "severity", "line"),
    [
        ("a.mgf", SPECTRUM + "BEGIN IONS\n" + PEAKS, "peaks.cut-off", "error", 6),
        ("a.mgf", SPECTRUM + "BEGIN I", "peaks.cut-off", "error", 6),
        ("a.mgf", "BEGIN IONS\n" + PEAKS + SPECTRUM, "mgf.unpaired", "error", 4),
        ("a.mgf", SPECTRUM + PEAKS + "END IONS\n", "mgf.unpaired", "error", 8),
        ("a.mgf", SPECTRUM.replace("200.2 7", "200.2"), "peaks.bad-line", "error", 4),
        ("a.mgf", SPECTRUM.replace(PEAKS, "100.1\n200.2 7 1\n"), "peaks.bad-line", "error", 3),
        ("a.mgf", SPECTRUM.replace("200.2 7", "oops"), "peaks.bad-line", "error", 4),
        ("a.mgf", SPECTRUM.replace("500.2", "heavy"), "peaks.bad-line", "error", 2),
        ("a.mgf", SPECTRUM.replace("100.1", "100,1"), "peaks.decimal-comma", "error", 3),
        ("a.mgf", SPECTRUM.replace("PEPMASS", "NAME"), "mgf.no-precursor", "warning", 1),
        ("a.mgf", SPECTRUM + "notes\n", "mgf.stray-line", "warning", 6),
        ("a.mgf", "CHARGE=two\n" + SPECTRUM, "spectra.bad-value", "warning", 1),
        ("a.ms2", f"S 1 1 500.2\n{PEAKS}S 2 2", "peaks.bad-line", "error", 4),
        ("a.ms2", f"S 1 1 500.2\n{PEAKS}S 2 2 600.1\n", "peaks.may-be-cut", "warning", 4),
        ("a.ms2", "S 1 1 500.2\n" + "100.1 5.25\n" * 20 + "200.2 7.2", "peaks.cut-off", "error", 22),
        ("a.dta", "999.4 2\n", "peaks.cut-off", "error", 1),
        ("a.dta", f"999.4 2\n{PEAKS}\n{PEAKS.replace('5', '5.5')}", "peaks.bad-line", "error", 5),
        ("a.pkl", f"500.2 10 2\n{PEAKS}300", "peaks.bad-line", "error", 4),
    ],
)
def test_a_fault_is_named_with_its_line(name, text, code, severity, line, tmp_path):
    finding = inspect_text(tmp_path, text, name).finding(code)
    assert (finding.severity, finding.location["line"]) == (severity, line)


def test_pkl_needs_no_blank_lines_and_dta_may_have_a_third_column(tmp_path):
    pkl = inspect_text(tmp_path, f"500.2 10 2\n{PEAKS}600.2 10 3\n{PEAKS}", "a.pkl")
    assert (pkl.facts["spectra"], pkl.spectrum(1).charge, pkl.spectrum(1).mzs) == (2, 3, [100.1, 200.2])
    dta = inspect_text(tmp_path, "999.4 2\n100.1 5 1\n200.2 7 1\n", "a.dta")
    assert (dta.facts["spectra"], dta.facts["peaks"]) == (1, 2)


@pytest.mark.parametrize(
    "text", ["100.5 3\n101.5 4\n102.5 5\n103.5 6\n", f"An MGF file looks like this:\n{SPECTRUM}"]
)
def test_look_alikes_are_not_taken_for_spectra(text, tmp_path):
    assert inspect_text(tmp_path, text, "notes.txt").format not in TEXT_FORMATS


def test_mgf_as_ms_dial_writes_it(tmp_path):
    file = inspect_text(tmp_path, SPECTRUM.replace(PEAKS, f"RTINMINUTES=1.5\nNum Peaks: 2\n{PEAKS}"))
    assert (file.codes, file.facts["time_range_seconds"]) == (set(), [90, 90])


@pytest.mark.parametrize("masses", ["900.1\n1200.2\n1300.3\n", "900.1 5\n1200.2\t7\n\n1300.3 1\n"])
def test_an_mgf_may_be_a_peptide_mass_fingerprint(masses, tmp_path):
    file = inspect_text(tmp_path, f"COM=Spot 12\nCHARGE=1+\n{masses}")
    assert (file.codes, file.facts["ms_levels"]) == (set(), [1])
    assert file.spectrum(0).mzs == [900.1, 1200.2, 1300.3]
    assert inspect_text(tmp_path, f"PEPMASS=500.2\n{masses}").rejected


def test_joined_dta_files_keep_their_scan_numbers(tmp_path):
    text = "".join(
        f'\n=== "a.{scan}.{scan}.2.dta" ===\n999.4 2  scan={scan} cs=2\n{PEAKS}' for scan in (4, 9)
    )
    file = inspect_text(tmp_path, text, "a_dta.txt")
    assert (file.format, file.codes, file.spectrum(1).mzs) == ("dta", set(), [100.1, 200.2])
    assert SpectrumIndex.load(file.sidecars).rows["scan"].tolist() == [4, 9]


def test_a_dta_named_as_pkl_is_called_what_it_is(tmp_path):
    file = inspect_text(tmp_path, f"999.4 2\n{PEAKS}300.3 1\n", "a.pkl")
    assert "SEQUEST DTA" in file.finding("file.wrong-content").message


@pytest.mark.parametrize("nothing", ["nan", "NA", "None"])
def test_a_precursor_that_was_not_found_is_no_damage(nothing, tmp_path):
    file = inspect_text(tmp_path, SPECTRUM + SPECTRUM.replace("500.2", nothing))
    assert (file.codes, file.rejected, file.facts["spectra"]) == ({"mgf.no-precursor"}, False, 2)


def test_mgf_as_matchms_writes_it(tmp_path):
    file = inspect_text(tmp_path, SPECTRUM.replace("PEPMASS", "MS_LEVEL=MS3\nPRECURSOR_MZ"))
    assert (file.codes, file.spectrum(0).ms_level, file.spectrum(0).precursor_mz) == (set(), 3, 500.2)


@pytest.mark.parametrize(
    ("name", "start", "level"),
    [
        ("a.ms2", "H\tx\n# note\nS 1 1 500.2 7", 2),
        ("a.ms3", "S 1 1 500.2", 3),
        ("a.dta", "# note\n999.4 2", 2),
    ],
)
def test_comments_further_columns_and_third_stages_are_read(name, start, level, tmp_path):
    file = inspect_text(tmp_path, f"{start}\n{PEAKS}", name)
    assert (file.codes, file.facts["ms_levels"], file.facts["peaks"]) == (set(), [level], 2)


@text_formats
def test_a_file_that_was_written_twice_over_is_a_warning(format_id, tmp_path):
    path = write(format_id, tmp_path, SCANS)
    once = path.read_text() + "\n"
    path.write_text(once * 2)
    file = Inspected(path)
    assert (file.codes, file.rejected) == ({"spectra.starts-again"}, False)
    assert file.findings[0].location["line"] > once.count("\n")


def test_one_spectrum_offered_several_times_is_no_new_start(tmp_path):
    assert inspect_text(tmp_path, SPECTRUM * 6).codes == set()
