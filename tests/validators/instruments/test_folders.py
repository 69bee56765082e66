import pytest

from tests.support.inspecting import codes, errors, inspect_content
from tests.validators.instruments import made

YEP = {"Analysis.yep": b"Yellop1.1".ljust(200, b"\x07"), "extension.baf": b"\x0c"}
FOLDERS = {
    "waters": ("a.raw", made.waters(), "waters-raw"),
    "waters, long entries": ("a.raw", made.waters(entry_bytes=30), "waters-raw"),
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
LOSABLE_PARTS = [("masshunter, both forms", "AcqData/MSProfile.bin"), ("chemstation", "MSD1.MS")]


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
