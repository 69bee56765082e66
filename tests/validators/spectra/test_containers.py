"""imzML and its .ibd, the HDF5 formats, netCDF, and the older XML."""

import re

import h5py
import numpy as np
import pytest
from scipy.io import netcdf_file

from tests.validators.spectra.support import SCANS, Inspected, edit
from tests.validators.spectra.writers import write
from validators.signatures import HEAD_BYTES
from validators.spectra import imzml
from validators.synthetic.spectra import tissue_section
from validators.synthetic.spectra_files import term, write_imzml

HDF5_MAIN_ARRAYS = [("mz5", "SpectrumMZ"), ("mzmlb", "spectrum_MS_1000514_double")]


@pytest.fixture
def image(tmp_path):
    return write_imzml(tmp_path / "section.imzML", tissue_section(3, 2))


@pytest.mark.parametrize(
    ("damage", "code"),
    [
        (lambda data: data[:-1], "imzml.ibd-cut-off"),
        (lambda data: b"", "imzml.ibd-cut-off"),
        (lambda data: b"0123456789abcdef" + data[16:], "imzml.wrong-ibd"),
        (lambda data: data[:-20] + bytes(20), "imzml.ibd-checksum"),
    ],
)
def test_a_damaged_or_foreign_ibd_is_an_error(image, damage, code):
    ibd = image.with_suffix(".ibd")
    ibd.write_bytes(damage(ibd.read_bytes()))
    finding = Inspected(image).finding(code)
    assert (finding.severity, finding.location) == ("error", {"part": ".ibd"})


def test_a_missing_ibd_is_named(image):
    image.with_suffix(".ibd").unlink()
    assert ".ibd" in Inspected(image).finding("imzml.missing-ibd").message


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (
            b"</fileContent>",
            f"{term('IMS:1000090', 'MD5', '1f' * 16)}</fileContent>".encode(),
            "imzml.stale-label",
        ),
        (b"IMS:1000091", b"IMS:1000000", "imzml.unlabelled"),
    ],
)
def test_flawed_labels_of_an_intact_ibd_are_warnings(image, old, new, code):
    file = Inspected(edit(image, old, new))
    assert (file.codes, file.rejected, file.facts["acquisition"]) == ({code}, False, "imaging")


def test_an_array_may_not_lie_in_the_ibds_uuid(image):
    assert Inspected(edit(image, b'offset" value="16"', b'offset" value="0"')).rejected


def external_link(file, name, other):
    file[name] = h5py.ExternalLink(other, "data")


def external_storage(file, name, other):
    file.create_dataset(name, (10,), "f8", external=[(other, 0, 80)])


def virtual(file, name, other):
    layout = h5py.VirtualLayout((10,), "f8")
    layout[:] = h5py.VirtualSource(other, "data", (10,))
    file.create_virtual_dataset(name, layout)


def never_written(file, name, other):
    file.create_dataset(name, (10_000,), "f8", chunks=(100,))


def plug_in(file, name, other):
    file.create_dataset(name, (10,), "f8", compression=32_001, allow_unknown_filter=True)


@pytest.mark.parametrize(("format_id", "name"), HDF5_MAIN_ARRAYS)
@pytest.mark.parametrize(
    ("store", "code"),
    [
        (external_link, "hdf5.points-outside"),
        (external_storage, "hdf5.points-outside"),
        (virtual, "hdf5.points-outside"),
        (never_written, "hdf5.damaged"),
        (plug_in, "hdf5.unknown-filter"),
    ],
)
def test_hdf5_must_hold_its_own_data(format_id, name, store, code, tmp_path):
    path = write(format_id, tmp_path, SCANS)
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["data"] = np.ones(10)
    with h5py.File(path, "r+") as file:
        del file[name]
        store(file, name, str(tmp_path / "other.h5"))
    file = Inspected(path)
    assert file.codes == {code}
    assert file.rejected or file.depth == "signature"


@pytest.mark.parametrize(("format_id", "name"), HDF5_MAIN_ARRAYS)
def test_hdf5_with_too_few_points_is_an_error(format_id, name, tmp_path):
    path = write(format_id, tmp_path, SCANS)
    with h5py.File(path, "r+") as file:
        file[name] = file.pop(name)[:-5]
    assert Inspected(path).rejected


def test_zeros_among_the_texts_of_mz5_are_an_error_and_no_hang(tmp_path):
    path = write("mz5", tmp_path, SCANS)
    data = path.read_bytes()
    hole = data.index(b"GCOL") + 64
    path.write_bytes(data[:hole] + bytes(128) + data[hole + 128 :])
    assert Inspected(path).codes == {"hdf5.damaged"}


@pytest.mark.parametrize(("format_id", "code"), [("mz5", "hdf5.cut-off"), ("andi-cdf", "file.cut-off")])
def test_a_cut_container_says_so(format_id, code, tmp_path):
    path = write(format_id, tmp_path, SCANS)
    path.write_bytes(path.read_bytes()[:-100])
    assert "cut off" in Inspected(path).finding(code).message


def test_andi_applies_its_scale_factor_and_reads_its_date(tmp_path):
    path = write("andi-cdf", tmp_path, SCANS)
    with netcdf_file(path, "a", mmap=False) as cdf:
        cdf.variables["mass_values"].scale_factor = 0.5
        cdf.variables["point_count"][0] += 1
    file = Inspected(path)
    assert file.spectrum(0).mzs == pytest.approx(SCANS[0].mzs / 2)
    assert (file.facts["acquired_at"], file.codes) == (
        "2024-05-14T09:30:00+02:00",
        {"spectra.declared-length"},
    )


def test_a_detectors_trace_in_netcdf_is_an_attachment(tmp_path):
    with netcdf_file(tmp_path / "uv.cdf", "w") as cdf:
        cdf.createDimension("point_number", 3)
        cdf.createVariable("ordinate_values", "f", ("point_number",))[:] = [1, 5, 2]
    file = Inspected(tmp_path / "uv.cdf")
    assert (file.kind, file.codes, file.rejected) == ("other", {"andi.no-mass-spectra"}, False)


@pytest.mark.parametrize(
    ("format_id", "old", "new", "code"),
    [
        ("mzxml", b'"zlib">eJ', b'"zlib">AA', "spectra.undecodable-array"),
        ("mzxml", b'precision="64"', b'precision="6"', "spectra.undecodable-array"),
        ("mzxml", b'peaksCount="', b'peaksCount="1', "spectra.declared-length"),
        ("mzxml", b'scanCount="', b'scanCount="1', "spectra.declared-count"),
        ("mzxml", b'"PT0.0S"', b'"soon"', "spectra.bad-value"),
        ("mzxml", b"</mzXML>", b"<sha1>0</sha1></mzXML>", "spectra.file-checksum"),
        ("mzxml", b"</mzXML>", b'<index><offset id="1">1</offset></index></mzXML>', "spectra.index-offset"),
        ("mzdata", b"</data>", b"!</data>", "spectra.undecodable-array"),
        ("mzdata", b'length="', b'length="1', "spectra.declared-length"),
        ("mzdata", b'count="', b'count="1', "spectra.declared-count"),
    ],
)
def test_the_older_xml_formats_are_checked_like_mzml(format_id, old, new, code, tmp_path):
    file = Inspected(edit(write(format_id, tmp_path, SCANS), old, new))
    assert code in file.codes
    assert file.rejected == (code == "spectra.undecodable-array")


@pytest.mark.parametrize("format_id", ["mz5", "mzmlb"])
def test_hdf5_is_known_by_names_that_stand_at_its_end(format_id, tmp_path):
    path = tmp_path / "no ending"
    with h5py.File(write(format_id, tmp_path, SCANS)) as written, h5py.File(path, "w") as copy:
        copy["padding before all else"] = np.ones(HEAD_BYTES, np.uint8)
        copy["x" * 100] = [1]
        for name in written:
            written.copy(name, copy)
    assert Inspected(path).format == format_id


@pytest.mark.parametrize("accession", ["IMS:1000091", "IMS:1000080"])
@pytest.mark.parametrize("placeholder", ["0" * 32, "not calculated"])
def test_a_placeholder_for_a_label_does_not_condemn_the_ibd(image, accession, placeholder):
    image.write_text(re.sub(rf'({accession}[^>]*value=")[^"]*', rf"\g<1>{placeholder}", image.read_text()))
    assert Inspected(image).codes == {"imzml.unlabelled"}


def test_a_checksum_is_known_by_its_length_whatever_its_term(image):
    assert Inspected(edit(image, b"IMS:1000091", b"IMS:1000090")).codes == set()


def test_offsets_that_overflowed_are_followed(tmp_path, monkeypatch):
    image = write_imzml(tmp_path / "section.imzML", tissue_section(8, 6))
    plain = Inspected(image)
    spectra = [plain.spectrum(position) for position in range(48)]
    wrap = image.with_suffix(".ibd").stat().st_size // 3
    monkeypatch.setattr(imzml, "WRAP_BYTES", wrap)

    def overflowed(match):
        return str((int(match[0]) + wrap // 2) % wrap - wrap // 2)

    image.write_text(re.sub(r'(?<=offset" value=")\d+', overflowed, image.read_text()))
    file = Inspected(image)
    assert (file.codes, file.facts) == ({"imzml.wrapped-offsets"}, plain.facts)
    assert [file.spectrum(position) for position in range(48)] == spectra


def test_andi_may_mark_an_empty_scan_with_minus_one(tmp_path):
    path = write("andi-cdf", tmp_path, SCANS)
    with netcdf_file(path, "a", mmap=False) as cdf:
        for name in ("scan_index", "point_count", "scan_acquisition_time", "total_intensity"):
            cdf.variables[name][0] = -1
    file = Inspected(path)
    assert (file.codes, file.spectrum(0).mzs, file.spectrum(0).time_seconds) == (set(), [], None)


def test_a_newer_netcdf_is_told_how_to_become_andi(tmp_path):
    with h5py.File(tmp_path / "run.cdf", "w") as file:
        file.attrs["_NCProperties"] = b"version=2"
    assert "nccopy" in Inspected(tmp_path / "run.cdf").finding("file.wrong-content").hint


def test_an_empty_scan_of_mzxml_needs_no_packing(tmp_path):
    empty = b'<scan num="99" peaksCount="0"><peaks compressionType="zlib">AAAAAAAAAAA=</peaks></scan></msRun>'
    file = Inspected(edit(write("mzxml", tmp_path, SCANS), b"</msRun>", empty))
    assert (file.rejected, file.spectrum(len(SCANS)).mzs) == (False, [])
