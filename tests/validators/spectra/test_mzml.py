import gzip
import re
import struct
import zlib
from dataclasses import replace

import numpy as np
import pytest
import zstandard

from tests.validators.spectra.support import SCANS, Inspected, edit, without_index
from validators.spectra.acquisition import acquisition_of
from validators.spectrum_index import SpectrumIndex
from validators.synthetic.spectra import dda_run, srm_run
from validators.synthetic.spectra_files import TSQ_ALTIS, array_element, term, write_mzml

FRAGMENTS = [scan for scan in SCANS if scan.level == 2]


@pytest.fixture
def run(tmp_path):
    return write_mzml(tmp_path / "run.mzML", SCANS)


def test_facts_hold_what_the_forms_need(run):
    file = Inspected(run)
    assert file.kind == "raw"
    assert file.facts == {
        "spectra": 10,
        "spectra_by_level": {"1": 2, "2": 8},
        "chromatograms": 0,
        "peaks": sum(len(scan.mzs) for scan in SCANS),
        "instrument": "Q Exactive",
        "instrument_accession": "MS:1001911",
        "vendor": "Thermo Fisher Scientific",
        "source": "nanoelectrospray",
        "polarity": "positive",
        "peak_mode": "centroid",
        "acquisition": "DDA",
        "dissociation": ["HCD"],
        "ms_levels": [1, 2],
        "mz_range": pytest.approx([min(s.mzs[0] for s in SCANS), max(s.mzs[-1] for s in SCANS)], abs=1e-4),
        "scan_window": [100, 2000],
        "survey_window": [300, 1600],
        "time_range_seconds": [0, SCANS[-1].seconds],
        "acquired_at": "2024-05-14T09:30:00Z",
        "software": ["IonDock generator 1.0"],
        "source_files": ["run.raw"],
    }


def cycling(targets, width):
    return [
        replace(FRAGMENTS[0], number=number, precursor_mz=target, charge=0, isolation_width=width)
        for number, target in enumerate(targets * 3, 1)
    ]


@pytest.mark.parametrize(
    ("scans", "acquisition", "kind"),
    [
        (FRAGMENTS, "DDA", "peak-list"),
        (cycling([412.5, 437.5, 470.0], 25), "DIA", "raw"),
        (cycling([401.0, 403.0, 405.0, 407.0, 409.0], 2), "DIA", "raw"),
        (cycling([487.2567, 644.8226, 683.8279], 1.4), "PRM", "raw"),
        (cycling([487.2567, 644.8226, 683.8279], 1.4)[:6], "PRM", "raw"),
        (SCANS[:1], "MS1", "raw"),
    ],
)
def test_only_processed_dda_fragments_make_a_peak_list(scans, acquisition, kind, tmp_path):
    file = Inspected(write_mzml(tmp_path / "run.mzML", scans))
    assert (file.facts["acquisition"], file.kind) == (acquisition, kind)
    assert ("peak_list_reason" in file.facts) == (kind == "peak-list")
    assert ("wide_isolation" in file.facts) == (scans[0].isolation_width == 25)


MEASURED = np.random.default_rng(1).uniform(400, 700, 100_000)
# Forty peptides, four at a time, each for up to twelve cycles.
SCHEDULED = np.concatenate([np.tile(MEASURED[first : first + 4], 3) for first in range(37)])


@pytest.mark.parametrize(
    ("targets", "width", "acquisition"),
    [
        pytest.param(MEASURED.round(2), 1.4, "DDA", id="repeats by chance in a long run"),
        pytest.param(MEASURED[:30_000].round(1), 2, "DDA", id="an ion trap's rounded precursors"),
        pytest.param(MEASURED[:500].repeat(3), 2, "DDA", id="each precursor by three methods"),
        pytest.param(MEASURED[:500], 12, "DDA", id="wide isolation"),
        pytest.param(np.tile(MEASURED[:500], 2), 12, "DIA", id="many wide windows"),
        pytest.param(SCHEDULED, 1.4, "PRM", id="scheduled"),
        pytest.param(SCHEDULED.repeat(3), 1.4, "PRM", id="scheduled, at three energies"),
        pytest.param(MEASURED[:30].repeat(20), 1.4, "PRM", id="one target at a time"),
    ],
)
def test_the_order_of_the_targets_tells_a_list_from_chance(targets, width, acquisition):
    assert acquisition_of(targets, np.full(len(targets), width), has_survey_scans=True) == acquisition


def test_profile_fragment_scans_stay_raw(tmp_path):
    path = edit(write_mzml(tmp_path / "run.mzML", FRAGMENTS), b"MS:1000127", b"MS:1000128", -1)
    assert Inspected(path).kind == "raw"


def test_chromatograms_alone_are_a_run(tmp_path):
    file = Inspected(write_mzml(tmp_path / "run.mzML", transitions=srm_run(), instrument=TSQ_ALTIS))
    assert (file.codes, file.facts["acquisition"], file.facts["chromatograms"]) == (set(), "SRM", 9)
    assert (file.facts["instrument"], file.facts["time_range_seconds"]) == ("TSQ Altis", [0, 600])


def prefixed(text):
    return re.sub(r"<(/?)(?=\w)", r"<\1m:", text).replace("xmlns=", "xmlns:m=").encode()


@pytest.mark.parametrize(
    "respell",
    [
        prefixed,
        lambda text: text.replace('"', "'").encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "").encode("utf-8-sig"),
        lambda text: f'<?xml version="1.0" encoding="UTF-16"?>{text}'.encode("utf-16"),
        lambda text: f'<?xml version="1.0" encoding="ISO-8859-1"?>{text}'.replace("no c", "µ").encode(
            "latin-1"
        ),
        lambda text: text.replace("<scanList ", '<!-- <spectrum id="x"></spectrum> --><scanList ').encode(),
        lambda text: text.replace("<spectrum ", '<!-- <spectrum id="x"></spectrum> --><spectrum ').encode(),
        lambda text: (
            text.replace("<binary>", "<binary><![CDATA[").replace("</binary>", "]]></binary>").encode()
        ),
        lambda text: re.sub(r"(<binary>.{76})", r"\1&#13;\n", text).encode(),
        lambda text: text.replace(" scan=", " scan&#61;").encode(),
    ],
)
def test_any_spelling_of_the_xml_gives_the_same_outcome(run, respell):
    plain = Inspected(without_index(run))
    run.write_bytes(respell(run.read_text()))
    file = Inspected(run)
    assert (file.codes, file.facts) == (set(), plain.facts)
    assert SpectrumIndex.load(file.sidecars).ids == [scan.id for scan in SCANS]
    assert file.spectrum(7).mzs == SCANS[7].mzs.tolist()


@pytest.fixture(scope="module")
def long_run(tmp_path_factory):
    """Long enough for several reads, and for the shape of its fragment scans to be compiled."""
    return write_mzml(tmp_path_factory.mktemp("long") / "run.mzML", dda_run(240)).read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (b'value="2"', b'value="2&"', "xml.malformed"),
        (b'value="2"', b'value="<"', "xml.malformed"),
        (b'value="2"', b'value="\x01"', "xml.malformed"),
        (b'value="2"', b'value="\xff"', "xml.encoding"),
        (b"</scan>", b"</scam>", "xml.malformed"),
        (b"<binary>", b"<binary>&", "xml.malformed"),
    ],
)
def test_damage_in_the_last_of_many_like_spectra_is_found_at_its_line(long_run, tmp_path, old, new, code):
    before, _, after = long_run.rpartition(old)
    (tmp_path / "run.mzML").write_bytes(before + new + after)
    assert Inspected(tmp_path / "run.mzML").finding(code).location == {"line": before.count(b"\n") + 1}


def test_escapes_in_the_ids_of_a_long_run_are_undone(long_run, tmp_path):
    path = tmp_path / "run.mzML.gz"
    path.write_bytes(gzip.compress(long_run.replace(b"Type=0", "&lt;六&amp;".encode()), 1))
    file = Inspected(path)
    assert file.spectrum(299).id == "controller<六& controllerNumber=1 scan=300"


def test_a_spectrum_too_long_to_hold_is_read_and_indexed(tmp_path):
    long = replace(SCANS[0], mzs=np.linspace(300, 900, 400_000), intensities=np.ones(400_000, "f4"))
    file = Inspected(
        write_mzml(tmp_path / "run.mzML", [long, SCANS[1]], write_array=stored_as("1000576", raw))
    )
    assert (file.codes, len(file.spectrum(0).mzs), file.spectrum(1).id) == (set(), 400_000, SCANS[1].id)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (b"<cvList", b"    <cvList", "spectra.index-offset"),
        (b'scan=3">', b'scan=x">', "spectra.index-surplus"),
        (b'scan=3">', b'scan=x">', "spectra.index-gap"),
        (b"<indexListOffset>", b"<indexListOffset>1", "spectra.index-offset"),
        (b"<fileChecksum>", b"<fileChecksum>0", "spectra.file-checksum"),
        (b'<spectrumList count="10"', b'<spectrumList count="12"', "spectra.declared-count"),
        (b'defaultArrayLength="', b'defaultArrayLength="1', "spectra.declared-length"),
        (b'scan=3" d', b'scan=2" d', "spectra.repeated-id"),
        (b'charge state" value="', b'charge state" value="z', "spectra.bad-value"),
        (b'<spectrum index="0"', b"<spectrum", "xml.schema"),
        (b"<scan>", b'<scan><referenceableParamGroupRef ref="gone"/>', "mzml.undefined-group"),
        (b'MS:1000574" name="zlib', b'MS:1009999" name="future', "mzml.unknown-compression"),
    ],
)
def test_a_flaw_in_the_bookkeeping_is_a_warning(run, old, new, code):
    file = Inspected(edit(run, old, new))
    assert code in file.codes
    assert (file.rejected, file.facts["spectra"]) == (False, 10)
    assert file.depth == ("structure" if code == "mzml.unknown-compression" else "full")


@pytest.mark.parametrize(
    ("pattern", "new", "code", "reason"),
    [
        (rb"<binary>eJ", b"<binary>AA", "spectra.undecodable-array", "zlib compression is damaged"),
        (rb".{8}</binary>", b"</binary>", "spectra.undecodable-array", "zlib compression is cut off"),
        (rb"<binary>eJ", b"<binary>e!", "spectra.undecodable-array", "base64"),
        (rb"MS:1000523", b"MS:1000000", "spectra.undecodable-array", "32 or 64 bits"),
        (rb"<binary>[^<]+", b"<binary>", "spectra.missing-peaks", "holds none"),
        (rb"MS:1000514", b"MS:1000786", "mzml.missing-array", "m/z values"),
    ],
)
def test_damage_to_arrays_names_every_spectrum_and_the_cause(run, pattern, new, code, reason):
    run.write_bytes(re.sub(pattern, new, without_index(run).read_bytes()))
    finding = Inspected(run).finding(code)
    assert (finding.severity, finding.location) == ("error", {"spectrum": SCANS[0].id})
    assert reason in finding.message
    assert finding.count >= len(SCANS)


@pytest.mark.parametrize(
    ("scans", "code"),
    [
        ([], "spectra.none"),
        ([replace(SCANS[0], mzs=np.empty(0), intensities=np.empty(0))], "spectra.no-peaks"),
        ([replace(SCANS[0], mzs=-SCANS[0].mzs)], "spectra.negative-mz"),
    ],
)
def test_implausible_content_is_named(scans, code, tmp_path):
    assert Inspected(write_mzml(tmp_path / "run.mzML", scans)).codes == {code}


def stored_as(accession, pack):
    def write_array(values, holds):
        return array_element(values, term(f"MS:{accession}", "some compression") + holds, pack(values))

    return write_array


def raw(values):
    return values.tobytes()


def shuffled(values):
    return values.view("u1").reshape(len(values), -1).T.tobytes()


def dictionary(values):
    distinct, indexes = np.unique(values, return_inverse=True)
    head = struct.pack("<QQ", 16 + distinct.nbytes, len(distinct))
    return head + shuffled(distinct) + shuffled(indexes.astype("u1"))


def delta(values):
    return np.concatenate([values[:2], values[0] + np.diff(values)[1:]]).tobytes()


def linear_prediction(values):
    return np.concatenate([values[:2], values[1] + np.diff(values, 2)]).tobytes()


def half_bytes(integers):
    digits = ""
    for integer in integers:
        text = f"{int(integer) & 0xFFFFFFFF:08x}"
        kept = (text.lstrip("f") or "f") if text[0] == "f" else text.lstrip("0")
        digits += f"{8 - len(kept) + (8 if text[0] == 'f' else 0):x}{kept[::-1]}"
    return bytes.fromhex(digits + "0" * (len(digits) % 2))


def numpress_linear(values):
    fixed = (values.astype(float) * 100).round().astype(int)
    return struct.pack(">d", 100) + fixed[:2].astype("<u4").tobytes() + half_bytes(np.diff(fixed, 2))


def numpress_pic(values):
    return half_bytes(values.round())


def numpress_slof(values):
    return struct.pack(">d", 3000) + (np.log1p(values) * 3000).round().astype("<u2").tobytes()


PACKINGS = {
    "1000576": raw,
    "1002312": numpress_linear,
    "1002313": numpress_pic,
    "1002314": numpress_slof,
    "1002746": lambda values: zlib.compress(numpress_linear(values)),
    "1002747": lambda values: zlib.compress(numpress_pic(values)),
    "1002748": lambda values: zlib.compress(numpress_slof(values)),
    "1003089": lambda values: zlib.compress(delta(values)),
    "1003090": lambda values: zlib.compress(linear_prediction(values)),
    "1003780": lambda values: zstandard.compress(raw(values)),
    "1003781": lambda values: zstandard.compress(shuffled(values)),
    "1003782": lambda values: zstandard.compress(dictionary(values)),
    "1003783": lambda values: zstandard.compress(numpress_linear(values)),
    "1003784": lambda values: zstandard.compress(numpress_pic(values)),
    "1003785": lambda values: zstandard.compress(numpress_slof(values)),
}


@pytest.mark.parametrize(("accession", "pack"), PACKINGS.items())
def test_every_compression_is_decoded_and_a_cut_in_it_noticed(accession, pack, tmp_path):
    scan = replace(SCANS[1], intensities=SCANS[1].intensities.astype(float))
    path = write_mzml(tmp_path / "run.mzML", [scan], write_array=stored_as(accession, pack))
    file = Inspected(path)
    assert file.codes == set()
    assert file.spectrum(0).mzs == pytest.approx(scan.mzs, rel=5e-3)
    assert file.spectrum(0).intensities == pytest.approx(scan.intensities, rel=5e-3)
    write_mzml(path, [scan], write_array=stored_as(accession, lambda values: pack(values)[:-1]))
    assert Inspected(path).codes == {"spectra.undecodable-array"}


@pytest.mark.parametrize(
    ("packing", "code"),
    [
        (("MS:1000576", "no compression"), "spectra.declared-length"),
        (("MS:1009999", "future compression"), "mzml.unknown-compression"),
    ],
)
def test_an_extra_array_that_is_empty_or_unknown_spares_the_peaks(run, packing, code):
    peaks = Inspected(without_index(run)).facts["peaks"]
    extra = array_element(np.empty(0), term(*packing) + term("MS:1000516", "charge array"), b"")
    file = Inspected(edit(run, b"</binaryDataArrayList>", f"{extra}</binaryDataArrayList>".encode()))
    assert (file.codes, file.rejected, file.facts["peaks"]) == ({code}, False, peaks)


def test_the_drafts_before_1_0_give_the_level_as_an_attribute(tmp_path):
    path = without_index(write_mzml(tmp_path / "run.mzML", FRAGMENTS))
    edit(edit(path, b"MS:1000511", b"MS:1000000", -1), b"<spectrum ", b'<spectrum msLevel="2" ', -1)
    assert Inspected(path).facts["spectra_by_level"] == {"2": len(FRAGMENTS)}
