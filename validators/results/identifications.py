"""The compact list of a result's identifications that links, plots and the viewer work from."""

import json
import math
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import TracebackType
from typing import NamedTuple, Self

import numpy as np

from validators.checked import Sidecars
from validators.findings import BadData, Rule, Severity, printable
from validators.limits import limits
from validators.reading import Reading
from validators.results import qc
from validators.results.fdr import note_fdr
from validators.results.locations import name_of
from validators.sequences.accessions import is_decoy
from validators.summaries import QC_SIDECAR

ROWS_SIDECAR = "identifications.bin"
TEXTS_SIDECAR = "identifications.tsv"
LOCATIONS_SIDECAR = "spectra-locations.json"  # written last, so it vouches for the other two
UNNAMED_SPECTRUM = "(none)"  # for a reference that is required and absent: it resolves to nothing

# An unknown charge is 0, an unknown m/z NaN.
ROW = np.dtype(
    [
        ("location", "<i4"),
        ("references", "<i4"),
        ("rank", "<i2"),
        ("charge", "<i2"),
        ("precursor_mz", "<f8"),
        ("calculated_mz", "<f8"),
        ("decoy", "?"),
        ("passed", "?"),
        ("text_start", "<i8"),
    ]
)
_pack_row = struct.Struct("<iihhdd??q").pack
_SMALL = range(-(2**15), 2**15)

TOO_MANY_LOCATIONS = Rule(
    "limit.spectra-locations",
    Severity.ERROR,
    "The result refers to more than {limit:,} files of spectra, the limit for a project.",
    "Check that it names runs there, not single spectra. Otherwise split it by experiment.",
)


class Texts(NamedTuple):
    spectrum: str
    title: str
    peptidoform: str
    proteins: list[str]


class IdentificationWriter:
    """Streams identifications to disk. Leaving the block without an error completes the sidecars and facts.

    Set the fact `enzyme` before then, since missed cleavages are counted by it.
    """

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._locations: dict[str, int] = {}
        self._rows = (reading.sidecars / ROWS_SIDECAR).open("wb")
        self._texts = (reading.sidecars / TEXTS_SIDECAR).open("wb")
        self._text_bytes = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self._rows.close()
        self._texts.close()
        if error is None:
            self._summarise()

    def declare(self, location: str, *, other_name: str = "") -> int:
        """Notes a spectra file that the result names, even if no identification refers to it."""
        if other_name and name_of(other_name) not in ("", name_of(location)):
            self._reading.facts.setdefault("other_spectra_names", {})[_plain(location)] = _plain(other_name)
        number = self._locations.get(location)
        if number is None:
            number = self._locations.setdefault(_plain(location), len(self._locations))
            if number >= limits().max_project_files:
                raise BadData(TOO_MANY_LOCATIONS.finding(limit=limits().max_project_files))
        return number

    def add(
        self,
        location: str,
        spectrum: str = "",
        *,
        title: str = "",
        precursor_mz: float = math.nan,
        charge: int = 0,
        peptidoform: str = "",
        calculated_mz: float = math.nan,
        proteins: Sequence[str] = (),
        decoy: bool = False,
        passed: bool = True,
        rank: int = 1,
        references: int = 1,
    ) -> None:
        """Records one match of a peptide to a spectrum.

        `location` is the spectra file or run as the result spells it, or empty. `spectrum` is a native id,
        `scan=N` or `index=N`, or empty where only the run is named; `title` is another name for it.
        `references` is how many of the file's references to spectra this stands for: 0 for a further
        candidate under the same reference. A match is also a decoy when all its proteins are marked so.
        """
        texts = (spectrum, title, peptidoform, *proteins)
        if not "".join(texts).isprintable():
            texts = tuple(map(printable, texts))
        line = "\t".join(texts).encode() + b"\n"
        self._rows.write(
            _pack_row(
                self.declare(location),
                references,
                rank if rank in _SMALL else _SMALL[-1],
                charge if charge in _SMALL else 0,
                precursor_mz,
                calculated_mz,
                decoy or (bool(proteins) and all(map(is_decoy, proteins))),
                passed,
                self._text_bytes,
            )
        )
        self._text_bytes += self._texts.write(line)

    def note_coisolation(self) -> None:
        """For a search that gives each peptide's own m/z, wherever in the isolation window that lies."""
        self._reading.facts["coisolated"] = True

    def _summarise(self) -> None:
        sidecars, facts = self._reading.sidecars, self._reading.facts
        locations = list(self._locations)
        rows = np.fromfile(sidecars / ROWS_SIDECAR, ROW)
        references = np.bincount(rows["location"], rows["references"], len(locations))
        facts["spectra_locations"] = locations
        facts["references_by_location"] = dict(zip(locations, map(int, references), strict=True))
        facts["decoys"] = int(rows["decoy"].sum())

        accepted = (rows["references"] > 0) & (rows["rank"] <= 1) & rows["passed"]
        if facts["decoys"]:
            decoys = int(rows["decoy"][accepted].sum())
            note_fdr(self._reading, "psm", targets=int(accepted.sum()) - decoys, decoys=decoys)
        written = Identifications(locations, rows, sidecars / TEXTS_SIDECAR)
        peptidoforms = (texts.peptidoform for texts in written.texts_of(rows[accepted & ~rows["decoy"]]))
        summary = qc.summarise(rows[accepted], peptidoforms, locations, enzyme=facts.get("enzyme", ""))
        (sidecars / QC_SIDECAR).write_text(json.dumps(summary), encoding="ascii")
        (sidecars / LOCATIONS_SIDECAR).write_text(json.dumps(locations), encoding="ascii")


def _plain(location: str) -> str:
    return printable(location[-limits().max_path_length :]).strip()


@dataclass(frozen=True)
class Identifications:
    """One row a match, in the file's order."""

    locations: Sequence[str]
    rows: np.ndarray
    texts_path: Path

    @classmethod
    def load(cls, sidecars: Sidecars) -> Self | None:
        locations, rows, texts = map(sidecars.get, (LOCATIONS_SIDECAR, ROWS_SIDECAR, TEXTS_SIDECAR))
        if not (locations and rows and texts):
            return None
        # An empty file cannot be mapped.
        table = np.memmap(rows, ROW, "r") if rows.stat().st_size else np.empty(0, ROW)
        return cls(json.loads(locations.read_bytes()), table, texts)

    @classmethod
    def require(cls, sidecars: Sidecars) -> Self:
        """For a file whose facts say that it has them."""
        stored = cls.load(sidecars)
        if stored is None:
            raise FileNotFoundError(sidecars.folder / LOCATIONS_SIDECAR)
        return stored

    def texts_of(self, rows: np.ndarray) -> Iterator[Texts]:
        """Of the given rows, without reading the others."""
        with self.texts_path.open("rb") as lines:
            for start in rows["text_start"].tolist():
                lines.seek(start)
                spectrum, title, peptidoform, *proteins = lines.readline()[:-1].decode().split("\t")
                yield Texts(spectrum, title, peptidoform, proteins)
