"""Writes made-up runs as mzML, imzML and MGF, laid out as the usual converters do."""

import base64
import hashlib
import uuid
import zlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

import numpy as np

from validators.synthetic.spectra import FRAGMENT_WINDOW, SURVEY_WINDOW, Scan, Transition

# Gives an array's `binaryDataArray` element, given the term that says what the array holds.
ArrayWriter = Callable[[np.ndarray, str], str]

_MZ = ' unitCvRef="MS" unitAccession="MS:1000040" unitName="m/z"'
_COUNTS = ' unitCvRef="MS" unitAccession="MS:1000131" unitName="number of detector counts"'
_SECONDS = ' unitCvRef="UO" unitAccession="UO:0000010" unitName="second"'


class Instrument(NamedTuple):
    accession: str
    name: str
    source: tuple[str, str] = ("MS:1000398", "nanoelectrospray")
    analyzer: tuple[str, str] = ("MS:1000484", "orbitrap")


Q_EXACTIVE = Instrument("MS:1001911", "Q Exactive")
TSQ_ALTIS = Instrument("MS:1002874", "TSQ Altis", analyzer=("MS:1000081", "quadrupole"))
MALDI_ORBITRAP = Instrument(
    "MS:1000643", "MALDI LTQ Orbitrap", ("MS:1000075", "matrix-assisted laser desorption ionization")
)


def term(accession: str, name: str, value: object = "", unit: str = "") -> str:
    vocabulary = accession.partition(":")[0]
    return f'<cvParam cvRef="{vocabulary}" accession="{accession}" name="{name}" value="{value}"{unit}/>\n'


def array_element(values: np.ndarray, terms: str, packed: bytes = b"") -> str:
    text = base64.b64encode(packed).decode()
    width = ("MS:1000523", "64-bit float") if values.itemsize == 8 else ("MS:1000521", "32-bit float")
    inside = f"{term(*width)}{terms}<binary>{text}</binary>\n"
    return f'<binaryDataArray encodedLength="{len(text)}">\n{inside}</binaryDataArray>\n'


def zlib_array(values: np.ndarray, holds: str) -> str:
    terms = term("MS:1000574", "zlib compression") + holds
    return array_element(values, terms, zlib.compress(values.tobytes()))


def write_mzml(
    path: Path,
    scans: Sequence[Scan] = (),
    *,
    transitions: Sequence[Transition] = (),
    instrument: Instrument = Q_EXACTIVE,
    write_array: ArrayWriter = zlib_array,
) -> Path:
    """Indexed, with a checksum, and valid against the schema."""
    data = bytearray(b'<?xml version="1.0" encoding="utf-8"?>\n')
    data += b'<indexedmzML xmlns="http://psi.hupo.org/ms/mzml">\n' + _header(path.stem, instrument).encode()
    lists = {
        "spectrum": [(scan.id, _spectrum(n, scan, write_array)) for n, scan in enumerate(scans)],
        "chromatogram": [_chromatogram(n, trace, write_array) for n, trace in enumerate(transitions)],
    }
    indexes = []
    for name, records in lists.items():
        if records:
            data += f'<{name}List count="{len(records)}" defaultDataProcessingRef="conversion">\n'.encode()
            offsets = []
            for record_id, text in records:
                offsets.append(f'<offset idRef="{record_id}">{len(data)}</offset>\n')
                data += text.encode()
            data += f"</{name}List>\n".encode()
            indexes.append(f'<index name="{name}">\n{"".join(offsets)}</index>\n')
    data += b"</run>\n</mzML>\n"
    data += (
        f'<indexList count="{len(indexes)}">\n{"".join(indexes)}</indexList>\n'
        f"<indexListOffset>{len(data)}</indexListOffset>\n<fileChecksum>"
    ).encode()
    path.write_bytes(data + f"{hashlib.sha1(data).hexdigest()}</fileChecksum>\n</indexedmzML>\n".encode())
    return path


def write_imzml(path: Path, scans: Sequence[Scan], *, instrument: Instrument = MALDI_ORBITRAP) -> Path:
    """Also writes the `.ibd` beside it."""
    identifier = uuid.uuid5(uuid.NAMESPACE_URL, path.name)
    binary = bytearray(identifier.bytes)

    def external_array(values: np.ndarray, holds: str) -> str:
        place = (
            term("IMS:1000101", "external data", "true")
            + term("IMS:1000102", "external offset", len(binary))
            + term("IMS:1000103", "external array length", len(values))
            + term("IMS:1000104", "external encoded length", values.nbytes)
        )
        binary.extend(values.tobytes())
        return array_element(values, term("MS:1000576", "no compression") + holds + place)

    spectra = "".join(_spectrum(n, scan, external_array) for n, scan in enumerate(scans))
    content = (
        term("IMS:1000080", "universally unique identifier", identifier)
        + term("IMS:1000091", "ibd SHA-1", hashlib.sha1(binary).hexdigest())
        + term("IMS:1000031", "processed")
    )
    path.with_suffix(".ibd").write_bytes(binary)
    path.write_bytes(
        f'<?xml version="1.0" encoding="utf-8"?>\n{_header(path.stem, instrument, content)}'
        f'<spectrumList count="{len(scans)}" defaultDataProcessingRef="conversion">\n'
        f"{spectra}</spectrumList>\n</run>\n</mzML>\n".encode()
    )
    return path


def write_mgf(path: Path, scans: Iterable[Scan]) -> Path:
    """The fragment scans alone."""
    with path.open("w", encoding="utf-8", newline="\n") as out:
        for scan in scans:
            if scan.level > 1:
                out.write(
                    f"BEGIN IONS\nTITLE={mgf_title(path.stem, scan)}\nPEPMASS={scan.precursor_mz}\n"
                    f"CHARGE={scan.charge}+\nRTINSECONDS={scan.seconds}\nSCANS={scan.number}\n"
                    f"{peak_lines(scan)}END IONS\n"
                )
    return path


def mgf_title(run_name: str, scan: Scan) -> str:
    return f"{run_name}.{scan.number}.{scan.number}.{scan.charge}"


def peak_lines(scan: Scan) -> str:
    peaks = zip(scan.mzs.tolist(), scan.intensities.tolist(), strict=True)
    return "".join(f"{mz:.5f} {intensity:.1f}\n" for mz, intensity in peaks)


def _header(run_name: str, instrument: Instrument, content: str = "") -> str:
    vocabularies = "".join(
        f'<cv id="{prefix}" fullName="{prefix}" URI="http://purl.obolibrary.org/obo/{prefix.lower()}.obo"/>\n'
        for prefix in ("MS", "UO", "IMS")
    )
    return f"""<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">
<cvList count="3">\n{vocabularies}</cvList>
<fileDescription>\n<fileContent>\n{term("MS:1000294", "mass spectrum")}{content}</fileContent>
<sourceFileList count="1">\n<sourceFile id="raw" name={quoteattr(f"{run_name}.raw")} location="file:///data">
{term("MS:1000768", "Thermo nativeID format")}{term("MS:1000563", "Thermo RAW format")}</sourceFile>
</sourceFileList>\n</fileDescription>
<softwareList count="1">\n<software id="generator" version="1.0">
{term("MS:1000799", "custom unreleased software tool", "IonDock generator")}</software>\n</softwareList>
<instrumentConfigurationList count="1">\n<instrumentConfiguration id="instrument">
{term(instrument.accession, instrument.name)}<componentList count="3">
<source order="1">\n{term(*instrument.source)}</source>
<analyzer order="2">\n{term(*instrument.analyzer)}</analyzer>
<detector order="3">\n{term("MS:1000026", "detector type")}</detector>
</componentList>\n</instrumentConfiguration>\n</instrumentConfigurationList>
<dataProcessingList count="1">\n<dataProcessing id="conversion">
<processingMethod order="0" softwareRef="generator">\n{term("MS:1000544", "Conversion to mzML")}
</processingMethod>\n</dataProcessing>\n</dataProcessingList>
<run id="run" defaultInstrumentConfigurationRef="instrument" startTimeStamp="2024-05-14T09:30:00Z">
"""


def _spectrum(position: int, scan: Scan, write_array: ArrayWriter) -> str:
    survey = scan.level == 1
    low, high = SURVEY_WINDOW if survey else FRAGMENT_WINDOW
    pixel = ""
    if scan.pixel:
        x, y = scan.pixel
        pixel = term("IMS:1000050", "position x", x) + term("IMS:1000051", "position y", y)
    return (
        f'<spectrum index="{position}" id="{scan.id}" defaultArrayLength="{len(scan.mzs)}">\n'
        + (term("MS:1000579", "MS1 spectrum") if survey else term("MS:1000580", "MSn spectrum"))
        + term("MS:1000511", "ms level", scan.level)
        + term("MS:1000130", "positive scan")
        + term("MS:1000127", "centroid spectrum")
        + f'<scanList count="1">\n{term("MS:1000795", "no combination")}<scan>\n{pixel}'
        + term("MS:1000016", "scan start time", scan.seconds, _SECONDS)
        + '<scanWindowList count="1">\n<scanWindow>\n'
        + term("MS:1000501", "scan window lower limit", low, _MZ)
        + term("MS:1000500", "scan window upper limit", high, _MZ)
        + "</scanWindow>\n</scanWindowList>\n</scan>\n</scanList>\n"
        + ("" if survey else _precursor(scan))
        + '<binaryDataArrayList count="2">\n'
        + write_array(scan.mzs, term("MS:1000514", "m/z array", unit=_MZ))
        + write_array(scan.intensities, term("MS:1000515", "intensity array", unit=_COUNTS))
        + "</binaryDataArrayList>\n</spectrum>\n"
    )


def _precursor(scan: Scan) -> str:
    return (
        f'<precursorList count="1">\n<precursor>\n{_isolation(scan.precursor_mz, scan.isolation_width)}'
        + '<selectedIonList count="1">\n<selectedIon>\n'
        + term("MS:1000744", "selected ion m/z", scan.precursor_mz, _MZ)
        + (term("MS:1000041", "charge state", scan.charge) if scan.charge else "")
        + "</selectedIon>\n</selectedIonList>\n<activation>\n"
        + term("MS:1000422", "beam-type collision-induced dissociation")
        + "</activation>\n</precursor>\n</precursorList>\n"
    )


def _isolation(target: float, width: float) -> str:
    return (
        "<isolationWindow>\n"
        + term("MS:1000827", "isolation window target m/z", round(target, 4), _MZ)
        + term("MS:1000828", "isolation window lower offset", width / 2, _MZ)
        + term("MS:1000829", "isolation window upper offset", width / 2, _MZ)
        + "</isolationWindow>\n"
    )


def _chromatogram(position: int, trace: Transition, write_array: ArrayWriter) -> tuple[str, str]:
    trace_id = f"SRM SIC Q1={trace.precursor_mz:.3f} Q3={trace.product_mz:.3f}"
    return trace_id, (
        f'<chromatogram index="{position}" id="{trace_id}" defaultArrayLength="{len(trace.seconds)}">\n'
        + term("MS:1001473", "selected reaction monitoring chromatogram")
        + term("MS:1000130", "positive scan")
        + f"<precursor>\n{_isolation(trace.precursor_mz, 0.7)}<activation>\n"
        + term("MS:1000133", "collision-induced dissociation")
        + f"</activation>\n</precursor>\n<product>\n{_isolation(trace.product_mz, 0.7)}</product>\n"
        + '<binaryDataArrayList count="2">\n'
        + write_array(trace.seconds, term("MS:1000595", "time array", unit=_SECONDS))
        + write_array(trace.intensities, term("MS:1000515", "intensity array", unit=_COUNTS))
        + "</binaryDataArrayList>\n</chromatogram>\n"
    )
