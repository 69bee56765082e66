"""Writes generated scans in the formats that only tests need."""

import base64
import zlib

import h5py
import numpy as np
from scipy.io import netcdf_file

from validators.synthetic.spectra import PROTON
from validators.synthetic.spectra_files import (
    array_element,
    peak_lines,
    term,
    write_imzml,
    write_mgf,
    write_mzml,
)


def encoded(data):
    return base64.b64encode(data).decode()


def write_mzxml(path, scans):
    """Fragment scans are nested in their survey scan."""
    text = ""
    for scan in scans:
        pairs = np.column_stack([scan.mzs, scan.intensities]).astype(">f8").tobytes()
        precursor = f'<precursorMz precursorCharge="{scan.charge}">{scan.precursor_mz}</precursorMz>\n'
        text += (
            ("</scan>\n" if text and scan.level == 1 else "")
            + f'<scan num="{scan.number}" msLevel="{scan.level}" peaksCount="{len(scan.mzs)}" polarity="+" '
            + f'centroided="1" retentionTime="PT{scan.seconds}S">\n{precursor if scan.level > 1 else ""}'
            + f'<peaks precision="64" compressionType="zlib">{encoded(zlib.compress(pairs))}</peaks>\n'
            + ("</scan>\n" if scan.level > 1 else "")
        )
    closing = "</scan>\n" if any(scan.level == 1 for scan in scans) else ""
    path.write_text(f'<mzXML>\n<msRun scanCount="{len(scans)}">\n{text}{closing}</msRun>\n</mzXML>\n')
    return path


def write_mzdata(path, scans):
    def array(name, values):
        data = encoded(values.astype(">f8").tobytes())
        return f'<{name}><data precision="64" endian="big" length="{len(values)}">{data}</data></{name}>\n'

    def spectrum(scan):
        precursor = (
            f'<cvParam accession="PSI:1000040" value="{scan.precursor_mz}"/>' if scan.level > 1 else ""
        )
        return (
            f'<spectrum id="{scan.number}">\n<spectrumDesc><spectrumInstrument msLevel="{scan.level}">'
            f'<cvParam accession="PSI:1000039" value="{scan.seconds}"/></spectrumInstrument>{precursor}'
            f"</spectrumDesc>\n{array('mzArrayBinary', scan.mzs)}"
            f"{array('intenArrayBinary', scan.intensities)}</spectrum>\n"
        )

    spectra = "".join(map(spectrum, scans))
    path.write_text(f'<mzData>\n<spectrumList count="{len(scans)}">\n{spectra}</spectrumList>\n</mzData>\n')
    return path


def write_mzmlb(path, scans):
    stored = {}

    def external_array(values, holds):
        name = "spectrum_MS_1000514_double" if "m/z array" in holds else "spectrum_MS_1000515_float"
        arrays = stored.setdefault(name, [])
        place = (
            term("MS:1002841", "external HDF5 dataset", name)
            + term("MS:1002842", "external offset", sum(map(len, arrays)))
            + term("MS:1002843", "external array length", len(values))
        )
        arrays.append(values)
        return array_element(values, term("MS:1000574", "zlib compression") + holds + place)

    xml = write_mzml(path, scans, write_array=external_array).read_bytes()
    with h5py.File(path, "w") as file:
        file.create_dataset("mzML", data=np.frombuffer(xml, np.int8), compression="gzip")
        for name, arrays in stored.items():
            file.create_dataset(name, data=np.concatenate(arrays), compression="gzip")
    return path


def write_mz5(path, scans):
    text = h5py.string_dtype("ascii")
    ranges = [(name, "<u4") for name in ("cvstart", "cvend", "usrstart", "usrend", "refstart", "refend")]
    vocabulary = [("unknown", "??", 0), ("ms level", "MS", 1000511), ("scan start time", "MS", 1000016)]
    vocabulary.append(("selected ion m/z", "MS", 1000744))
    params, owners = [], []
    for scan in scans:
        owners.append((scan.id, (len(params), len(params) + 1, 0, 0, 0, 0)))
        values = (scan.level, scan.seconds, scan.precursor_mz)[: scan.level + 1]
        params += [(str(value), key, 0) for key, value in enumerate(values, 1)]
    tables = {
        "CVReference": np.array(vocabulary, [("name", text), ("prefix", text), ("accession", "<u4")]),
        "CVParam": np.array(params, [("value", "S128"), ("cvRefID", "<u4"), ("uRefID", "<u4")]),
        "FileInformation": np.array([(1,)], [("deltaMZ", "<u2")]),
        "SpectrumMetaData": np.array(owners, [("id", text), ("params", ranges)]),
        "SpectrumIndex": np.cumsum([len(scan.mzs) for scan in scans], dtype="<u4"),
        "SpectrumMZ": np.concatenate([np.diff(scan.mzs, prepend=0) for scan in scans]),
        "SpectrumIntensity": np.concatenate([scan.intensities for scan in scans]),
    }
    with h5py.File(path, "w") as file:
        for name, table in tables.items():
            file.create_dataset(name, data=table, compression="gzip")
    return path


def write_andi(path, scans):
    counts = [len(scan.mzs) for scan in scans]
    with netcdf_file(path, "w") as file:
        file.ms_template_revision = "1.0.1"
        file.experiment_date_time_stamp = "20240514093000+0200"
        file.createDimension("scan_number", len(scans))
        file.createDimension("point_number", sum(counts))
        for name, kind, dimension, values in (
            ("scan_index", "i", "scan_number", np.cumsum([0, *counts[:-1]])),
            ("point_count", "i", "scan_number", counts),
            ("scan_acquisition_time", "d", "scan_number", [scan.seconds for scan in scans]),
            ("total_intensity", "d", "scan_number", [scan.intensities.sum() for scan in scans]),
            ("mass_values", "d", "point_number", np.concatenate([scan.mzs for scan in scans])),
            ("intensity_values", "f", "point_number", np.concatenate([scan.intensities for scan in scans])),
        ):
            file.createVariable(name, kind, (dimension,))[:] = values
    return path


def text_writer(first_lines, header="", between=""):
    def write(path, scans):
        path.write_text(header + between.join(first_lines(scan) + peak_lines(scan) for scan in scans))
        return path

    return write


def mh(scan):
    return (scan.precursor_mz - PROTON) * scan.charge + PROTON


HEADER = "H\tExtractor\tgenerator\n"
write_ms1 = text_writer(
    lambda scan: f"S\t{scan.number}\t{scan.number}\nI\tRTime\t{scan.seconds / 60}\n", HEADER
)
write_ms2 = text_writer(
    lambda scan: f"S\t{scan.number}\t{scan.number}\t{scan.precursor_mz}\nZ\t{scan.charge}\t{mh(scan)}\n",
    HEADER,
)
write_dta = text_writer(lambda scan: f"{mh(scan)} {scan.charge}\n", between="\n")
write_pkl = text_writer(lambda scan: f"{scan.precursor_mz} 1000 {scan.charge}\n", between="\n")

# By format: a file name, its writer, and the MS levels that it can hold.
WRITERS = {
    "mzml": ("run.mzML", write_mzml, (1, 2)),
    "imzml": ("run.imzML", write_imzml, (1, 2)),
    "mzxml": ("run.mzXML", write_mzxml, (1, 2)),
    "mzdata": ("run.mzData", write_mzdata, (1, 2)),
    "mzmlb": ("run.mzMLb", write_mzmlb, (1, 2)),
    "mz5": ("run.mz5", write_mz5, (1, 2)),
    "andi-cdf": ("run.cdf", write_andi, (1,)),
    "mgf": ("run.mgf", write_mgf, (2,)),
    "ms1": ("run.ms1", write_ms1, (1,)),
    "ms2": ("run.ms2", write_ms2, (2,)),
    "dta": ("run.dta", write_dta, (2,)),
    "pkl": ("run.pkl", write_pkl, (2,)),
}
TEXT_FORMATS = ("mgf", "ms1", "ms2", "dta", "pkl")


def held_by(format_id, scans):
    return [scan for scan in scans if scan.level in WRITERS[format_id][2]]


def write(format_id, folder, scans):
    name, writer, _ = WRITERS[format_id]
    return writer(folder / name, held_by(format_id, scans))
