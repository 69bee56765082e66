"""Shimadzu: .lcd and .qgd are compound files, while Launchpad's .run is known only by its name."""

from collections.abc import Sequence

import numpy as np

from validators.compound import Compound, open_compound
from validators.instruments.outside_reader import add_outside_facts
from validators.instruments.parts import NO_SPECTRA, note_unknown_layout
from validators.instruments.scans import Scans
from validators.reading import Reading

# Every other folder whose name ends in "Raw Data" is a mass spectrometer's.
NOT_SPECTRA = ("LSS ", "LC ", "PDA ", "GC ")


def read(reading: Reading) -> None:
    if reading.source.extension == ".run":
        note_unknown_layout(reading, "Shimadzu's .run files")
        return
    with open_compound(reading) as data:
        raw = [folder for folder in data.folders if folder.endswith("Raw Data")]
        if not raw:
            raise data.file.damaged("it is an OLE2 compound file, but without Shimadzu's raw data")
        spectra = tuple(f"{folder}/" for folder in raw if not folder.startswith(NOT_SPECTRA))
        if not any(size for stream, size in data.streams.items() if stream.startswith(spectra)):
            reading.findings.add(NO_SPECTRA)
            return
        _record_scans(reading, data, spectra)
    add_outside_facts(reading, {"": "run.qgd" if "GCMS Raw Data" in raw else "run.lcd"})


def _record_scans(reading: Reading, data: Compound, folders: Sequence[str]) -> None:
    """Quadrupoles list each scan's time and total ion current."""
    for folder in sorted(folders):
        times, totals = (data.read(f"{folder}{name}") for name in ("Retention Time", "TIC Data"))
        if times and len(times) % 4 == 0 and len(totals) == 2 * len(times):
            seconds = np.frombuffer(times, "<u4") / 1000
            Scans(seconds=seconds, total_intensity=np.frombuffer(totals, "<u8").astype(float)).record(reading)
            return
