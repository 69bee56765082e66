"""MS1 and MS2 (McDonald et al. 2004, doi:10.1002/rcm.1603): a letter starts each line that is not a peak."""

import math
from collections.abc import Iterator
from functools import partial

from validators.reading import Reading
from validators.spectra.model import (
    Spectrum,
    Traits,
    Wanted,
    as_charge,
    base_name,
    dissociation_in,
    number,
    whole,
)
from validators.spectra.peak_text import Entry, PeakText, fetch_text, read_text
from validators.spectrum_index import UNKNOWN


def read(reading: Reading) -> None:
    read_text(reading, partial(_spectra, level=_level_of(reading)), marks_its_end=False)


def fetch(wanted: Wanted) -> Spectrum:
    return fetch_text(wanted, partial(_spectra, level=int(wanted.index.rows["level"][wanted.position])))


def _level_of(reading: Reading) -> int:
    """MS3 files are laid out as MS2 files are, and differ only in their ending."""
    if reading.format == "ms1":
        return 1
    return 3 if reading.source.extension == ".ms3" else 2


def _spectra(text: PeakText, entries: Iterator[Entry], level: int) -> Iterator[Spectrum]:
    spectrum, charges = None, set[int]()
    for line, numbers, other in entries:
        letter, *fields = other.split() or [b""]
        if numbers and spectrum:
            text.add_peaks(spectrum, line, numbers)
        elif letter == b"S":
            if spectrum:
                yield spectrum
            spectrum, charges = _start(text, line, fields, level), set()
        elif letter == b"H":
            _note_header(text, b" ".join(fields).decode())
        elif letter == b"Z" and spectrum and len(fields) >= 2 and not math.isnan(number(fields[0])):
            charges.add(as_charge(number(fields[0])))
            spectrum.charge = min(charges) if len(charges) == 1 else 0
        elif letter in (b"I", b"D") and spectrum:
            _note(spectrum, *fields[:2])
        elif numbers or (other and not other.startswith(b"#")):
            text.refuse(line, other or numbers.partition(b"\n")[0], "a peak, or a whole H, S, I, Z or D line")
    if spectrum:
        yield spectrum


def _start(text: PeakText, line: int, fields: list[bytes], level: int) -> Spectrum:
    first, last, mz = [*fields, b"", b"", b""][:3]
    spectrum = Spectrum(f"scan={whole(first)}", offset=line, scan=whole(first), level=level)
    if level > 1:
        spectrum.precursor_mz = number(mz)
    if UNKNOWN in (spectrum.scan, whole(last)) or (level > 1 and math.isnan(spectrum.precursor_mz)):
        expected = "two scan numbers and the precursor's m/z" if level > 1 else "two scan numbers"
        text.refuse(line, b" ".join([b"S", *fields]), expected)
    return spectrum


def _note(spectrum: Spectrum, name: bytes = b"", value: bytes = b"") -> None:
    if name in (b"RTime", b"RetTime"):
        spectrum.seconds = number(value) * 60
    elif name == b"ActivationType" and spectrum.level > 1:
        spectrum.traits = Traits(dissociation=dissociation_in(value.decode()))


def _note_header(text: PeakText, header: str) -> None:
    name, _, value = header.partition(" ")
    if name == "Extractor" and not value.startswith("version"):
        text.header["software"] = [value]
    elif header.startswith("Source file "):
        text.header["source_files"] = [base_name(header.removeprefix("Source file "))]
