import sqlite3
from contextlib import closing

import pytest

from tests.support.inspecting import codes, errors, inspect_content, write
from tests.validators.instruments import made

YEP = {"Analysis.yep": b"Yellop1.1".ljust(200, b"\x07"), "extension.baf": b"\x0c"}
FOLDERS = {
    "waters": ("a.raw", made.waters(), "waters-raw"),
    "waters, long entries": ("a.raw", made.waters(entry_bytes=30), "waters-raw"),
    "waters, mobility": ("a.raw", made.waters(scans=60, drift_bins=4), "waters-raw"),
    "masshunter, long": ("a.d", made.masshunter(scans=200, declared=200), "agilent-d"),
    "masshunter, mobility": ("a.d", made.masshunter_mobility(106), "agilent-d"),
    "masshunter, newer mobility": ("a.d", made.masshunter_mobility(110), "agilent-d"),
    "tdf": ("a.d", made.tims(), "bruker-d"),
    "tsf": ("a.d", made.tsf(), "bruker-d"),
    "baf": ("a.d", made.baf(), "bruker-d"),
    "masshunter": ("a.d", made.masshunter(), "agilent-d"),
    "masshunter, both forms": ("a.d", made.masshunter(forms=(1, 2)), "agilent-d"),
    "chemstation": ("a.D", made.chemstation(), "agilent-d"),
    "yep": ("a.d", YEP, "bruker-yep"),
}
VITAL_PARTS = [
    ("waters", "_FUNC002.DAT"),
    ("waters", "_FUNC001.IDX"),
    ("waters", "_FUNCTNS.INF"),
    ("waters, long entries", "_FUNC001.DAT"),
    ("waters, long entries", "_FUNC002.IDX"),
    ("tdf", "analysis.tdf"),
    ("tdf", "analysis.tdf_bin"),
    ("tsf", "analysis.tsf"),
    ("tsf", "analysis.tsf_bin"),
    ("baf", "analysis.baf"),
    ("masshunter", "AcqData/MSScan.bin"),
    ("masshunter", "AcqData/MSPeak.bin"),
]
LOSABLE_PARTS = [
    ("waters, mobility", "_func001.cdt"),
    ("masshunter, newer mobility", "AcqData/MSProfile.bin"),
    ("masshunter, both forms", "AcqData/MSProfile.bin"),
    ("chemstation", "MSD1.MS"),
]


def changed(work, vendor, part, change):
    name, parts, _ = FOLDERS[vendor]
    return inspect_content(work, name, {**parts, part: change(parts[part])})


def without(parts, *names):
    return {name: content for name, content in parts.items() if name not in names}


@pytest.mark.parametrize("spell", [str, str.lower, str.upper])
@pytest.mark.parametrize("vendor", FOLDERS)
def test_a_whole_folder_is_accepted_in_any_letter_case(tmp_path, vendor, spell):
    name, parts, file_format = FOLDERS[vendor]
    inspection = inspect_content(tmp_path, spell(name), {spell(part): data for part, data in parts.items()})
    assert (inspection.format, inspection.kind, inspection.findings) == (file_format, "raw", ())


@pytest.mark.parametrize(
    ("vendor", "part"), [*VITAL_PARTS, ("waters", "_HEADER.TXT"), ("baf", "analysis.baf_idx")]
)
def test_a_missing_part_is_named(tmp_path, vendor, part):
    name, parts, _ = FOLDERS[vendor]
    (finding,) = inspect_content(tmp_path, name, without(parts, part)).findings
    assert (finding.code, finding.location) == ("instrument.missing-part", {"part": part})


@pytest.mark.parametrize(("vendor", "part"), VITAL_PARTS + LOSABLE_PARTS)
def test_a_part_that_lacks_its_last_bytes_is_named(tmp_path, vendor, part):
    (finding,) = changed(tmp_path, vendor, part, lambda data: data[:-3]).findings
    assert (finding.code, finding.location["part"]) == ("file.cut-off", part)


@pytest.mark.parametrize("blank", [lambda data: b"", lambda data: bytes(len(data))], ids=["empty", "zeros"])
@pytest.mark.parametrize(("vendor", "part"), [*VITAL_PARTS, *LOSABLE_PARTS, ("yep", "Analysis.yep")])
def test_a_part_that_was_never_filled_is_refused(tmp_path, vendor, part, blank):
    assert errors(changed(tmp_path, vendor, part, blank))


@pytest.mark.parametrize(("vendor", "part"), [*VITAL_PARTS, *LOSABLE_PARTS, ("baf", "analysis.baf_idx")])
def test_a_part_whose_second_half_is_zeros_is_refused(tmp_path, vendor, part):
    assert errors(
        changed(tmp_path, vendor, part, lambda data: data[: len(data) // 2].ljust(len(data), b"\0"))
    )


def test_facts(tmp_path):
    waters, tims, agilent = (
        inspect_content(tmp_path, *FOLDERS[v][:2]).facts for v in ("waters", "tdf", "masshunter")
    )
    assert (waters["instrument"], waters["polarity"], waters["scans"]) == ("XEVO-G2QTOF", "negative", 30)
    assert (tims["instrument"], tims["acquisition"], tims["frames"]) == ("timsTOF Pro", "DIA", 6)
    assert (agilent["instrument"], agilent["ms_levels"], agilent["scans"]) == ("G6545B", [1], 20)


@pytest.mark.parametrize(
    ("name", "parts", "code"),
    [
        ("a.d", made.masshunter(declared=25), "instrument.counts-differ"),
        ("a.d", made.masshunter(status=1), "instrument.unfinished"),
        ("a.d", made.masshunter(scans=0), "instrument.no-spectra"),
        ("a.d", without(made.masshunter(forms=(1, 2)), "AcqData/MSProfile.bin"), "agilent.one-form-missing"),
        ("a.d", {"DAD1A.ch": b"\x03130"}, "instrument.no-spectra"),
        ("a.d", made.tims(statements=["UPDATE Frames SET NumPeaks = 7"]), "instrument.counts-differ"),
        ("a.d", made.tims(frames=0), "instrument.no-spectra"),
        ("a.d", {"fid": b"\x07" * 99}, "instrument.unknown-layout"),
        (
            "a.raw",
            {**made.waters(), "_FUNC001.IDX": made.waters(scans=9)["_FUNC001.IDX"]},
            "instrument.counts-differ",
        ),
    ],
)
def test_readable_but_irregular_is_no_error(tmp_path, name, parts, code):
    inspection = inspect_content(tmp_path, name, parts)
    assert (codes(inspection.findings), errors(inspection)) == ({code}, set())


def test_a_function_that_never_ran_leaves_no_files(tmp_path):
    parts = without(made.waters(functions=3), "_FUNC002.DAT", "_FUNC002.IDX")
    assert not inspect_content(tmp_path, "a.raw", parts).findings


def test_a_frame_that_points_past_the_end_is_refused(tmp_path):
    parts = made.tims(statements=["UPDATE Frames SET TimsId = 1e9 WHERE Id = 2"])
    assert errors(inspect_content(tmp_path, "a.d", parts)) == {"file.cut-off"}


def test_a_frame_that_does_not_unpack_is_named(tmp_path):
    (finding,) = changed(tmp_path, "tdf", "analysis.tdf_bin", lambda data: data[:-60] + bytes(60)).findings
    assert "frame 6 cannot be unpacked" in finding.message


def test_an_endless_view_in_place_of_the_frames_is_not_run(tmp_path):
    endless = (
        "CREATE VIEW Frames AS WITH RECURSIVE n(Id) AS (SELECT 1 UNION SELECT Id + 1 FROM n) SELECT Id FROM n"
    )
    inspection = inspect_content(tmp_path, "a.d", made.tims(statements=["DROP TABLE Frames", endless]))
    assert codes(inspection.findings) == {"instrument.no-spectra"}


@pytest.mark.parametrize("name", ["analysis.tdf", "analysis.tdf_bin", "analysis.baf"])
def test_a_part_outside_its_folder_asks_for_the_folder(tmp_path, name):
    content = (made.tims() | made.baf())[name]
    assert errors(inspect_content(tmp_path, name, content)) == {"bruker.loose-part"}


@pytest.mark.parametrize(
    ("vendor", "part", "start", "length"),
    [
        ("waters, mobility", "_FUNC001.DAT", 1024, 8192),
        ("waters, mobility", "_FUNC001.IDX", 512, 512),
        ("waters, mobility", "_func001.cdt", 8192, 16384),
        ("masshunter, long", "AcqData/MSPeak.bin", 4096, 8192),
        ("masshunter, long", "AcqData/MSScan.bin", 16384, 4096),
        ("baf", "analysis.baf", 1024, 512),
    ],
)
def test_a_hole_in_the_middle_of_a_part_is_named(tmp_path, vendor, part, start, length):
    hollow = changed(
        tmp_path, vendor, part, lambda data: data[:start] + bytes(length) + data[start + length :]
    )
    (finding,) = hollow.findings
    assert (finding.severity, finding.location["part"]) == ("error", part)
    assert "only zeros" in finding.message


@pytest.mark.parametrize(
    ("vendor", "part"), [("waters", "_FUNC002.IDX"), ("waters", "_HEADER.TXT"), ("baf", "analysis.baf_xtr")]
)
def test_an_error_page_in_place_of_a_part_is_refused(tmp_path, vendor, part):
    page = b"<html><body>403: You may not fetch this file.</body></html>\n"
    assert errors(changed(tmp_path, vendor, part, lambda data: page)) == {"file.damaged"}


@pytest.mark.parametrize(
    ("vendor", "part"),
    [("waters", "_FUNC001.DAT"), ("masshunter", "AcqData/MSPeak.bin"), ("yep", "Analysis.yep")],
)
def test_a_transfer_in_text_mode_is_named(tmp_path, vendor, part):
    assert not changed(tmp_path, vendor, part, lambda data: data[:-9] + b"\n" * 9).findings
    (finding,) = changed(tmp_path, vendor, part, lambda data: data[:-9] + b"\r\n" * 9).findings
    assert "binary mode" in finding.message


def test_a_short_index_is_judged_by_those_of_the_other_functions(tmp_path):
    assert errors(changed(tmp_path, "waters", "_FUNC002.IDX", lambda data: data[:40])) == {"file.damaged"}


def test_a_mobility_index_that_disagrees_is_a_warning(tmp_path):
    (finding,) = changed(tmp_path, "waters, mobility", "_func001.ind", lambda data: data[:-3]).findings
    assert (finding.code, finding.location) == ("instrument.counts-differ", {"part": "_func001.ind"})


def test_a_cut_in_the_last_profile_of_a_tsf_is_refused(tmp_path):
    parts = made.tsf(profiles=True)
    assert not inspect_content(tmp_path, "a.d", parts).findings
    parts["analysis.tsf_bin"] = parts["analysis.tsf_bin"][:-3]
    assert errors(inspect_content(tmp_path, "a.d", parts)) == {"file.damaged"}


def test_the_scans_of_a_baf_are_counted(tmp_path):
    assert inspect_content(tmp_path, "a.d", made.baf()).facts == {"scans": 3, "time_range_seconds": [0, 1]}


def test_frames_that_wait_in_the_write_ahead_log_count(tmp_path):
    parts = made.tims()
    path = write(tmp_path / "open.tdf", made.tims(frames=2)["analysis.tdf"])
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("ATTACH ? AS whole", [str(write(tmp_path / "whole.tdf", parts["analysis.tdf"]))])
        database.execute("INSERT INTO Frames SELECT * FROM whole.Frames WHERE Id > 2")
        parts["analysis.tdf"] = path.read_bytes()
        log = {"analysis.tdf-wal": (tmp_path / "open.tdf-wal").read_bytes()}
    assert inspect_content(tmp_path, "a.d", parts).facts["frames"] == 2
    assert inspect_content(tmp_path, "a.d", parts | log).facts["frames"] == 6
