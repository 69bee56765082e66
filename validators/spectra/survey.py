"""Checks each spectrum as a reader hands it over, and sums up the run as facts, an index and plots."""

import math
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from validators.findings import BadData, Findings, Location, Rule, Severity, has_errors
from validators.formats import Kind
from validators.reading import Reading
from validators.spectra.acquisition import WIDEST_DDA_WINDOW, acquisition_of, usual_width
from validators.spectra.model import Chromatogram, Spectrum, Traits, as_fact, one_or_both
from validators.spectra.qc import QcWriter
from validators.spectrum_index import UNKNOWN, SpectrumIndex, SpectrumIndexWriter

MAX_LISTED = 20
_ZEROS_IN_A_HOLE = 8
_COMPARED_SPECTRA = 10
_UNMEASURED = (math.nan, math.nan, math.nan, math.nan)
_EXPORT_AGAIN = "The file is damaged. Convert or export it again from the instrument's own file."

NO_DATA = Rule(
    "spectra.none",
    Severity.ERROR,
    "The file holds no spectra and no chromatograms.",
    "The conversion failed, or a filter removed everything. Convert the instrument's file again.",
)
NO_PEAKS = Rule(
    "spectra.no-peaks",
    Severity.WARNING,
    "Every spectrum in the file is empty.",
    "Check that the acquisition worked, and that no intensity threshold removed all peaks on export.",
)
UNEQUAL_ARRAYS = Rule(
    "spectra.unequal-arrays",
    Severity.ERROR,
    "“{value}” has {positions:,} {axis} values but {intensities:,} intensities.",
    _EXPORT_AGAIN,
)
NOT_FINITE = Rule(
    "spectra.not-finite",
    Severity.ERROR,
    "“{value}” holds {axis} values that are not numbers (NaN or infinity).",
    _EXPORT_AGAIN,
)
ZERO_FILLED = Rule(
    "spectra.zero-filled",
    Severity.ERROR,
    "“{value}” holds zero bytes in place of its peaks.",
    "An interrupted copy or a failing disk leaves these. Copy the original again.",
)
NEGATIVE_MZ = Rule(
    "spectra.negative-mz",
    Severity.WARNING,
    "“{value}” holds a negative m/z value, {mz:.6g}.",
    "Check the calibration, and that the spectrum looks right in a viewer.",
)
MISSING_PEAKS = Rule(
    "spectra.missing-peaks",
    Severity.ERROR,
    "“{value}” declares {declared:,} points but holds none.",
    _EXPORT_AGAIN,
)
DECLARED_LENGTH = Rule(
    "spectra.declared-length",
    Severity.WARNING,
    "“{value}” declares {declared:,} points but holds {found:,}.",
    "Some programs trust the declared number and will misread it. Converting again mends it.",
)
DECLARED_COUNT = Rule(
    "spectra.declared-count",
    Severity.WARNING,
    "The file declares a count of {declared:,} {things} but holds {found:,}.",
    "If it was filtered or trimmed on purpose, nothing is wrong. Otherwise convert it again.",
)
REPEATED_ID = Rule(
    "spectra.repeated-id",
    Severity.WARNING,
    "More than one spectrum is called “{value}”.",
    "Results that refer to spectra by this name are ambiguous. Export with a name for each spectrum.",
)
STARTS_AGAIN = Rule(
    "spectra.starts-again",
    Severity.WARNING,
    "After {spectra:,} spectra, the file starts again with its first ones.",
    "An export or a download was probably added to an earlier one. Export it again under a new name.",
)
BAD_VALUE = Rule(
    "spectra.bad-value",
    Severity.WARNING,
    "The {name} “{value}” could not be understood, and was left out.",
    "The peaks are readable. Export the file again if programs need this value.",
)


class Survey:
    def __init__(self, reading: Reading) -> None:
        self.findings = reading.findings
        self.spectra = 0
        self.chromatograms = 0
        self._reading = reading
        self._index = SpectrumIndexWriter(reading.sidecars)
        self._qc = QcWriter()
        self._levels: Counter[int] = Counter()
        self._traits: set[Traits] = set()
        self._isolations = array("d")  # target and width of each fragment scan
        self._id_hashes = array("q")  # a tenth of the memory of a set of ids
        self._mz_range = _Range()
        self._scan_window = _Range()
        self._survey_window = _Range()
        self._imaging = False

    def add(self, spectrum: Spectrum, at: Location | None = None) -> None:
        """`at` is needed only where the spectrum's id would not lead a person to it."""
        self.spectra += 1
        self._id_hashes.append(hash(spectrum.id))
        axis = "wavelength" if spectrum.optical else "m/z"
        measures = self._measure(spectrum.id, spectrum.mzs, spectrum.intensities, axis, at)
        if spectrum.optical:
            self._index.add(spectrum.id, seconds=spectrum.seconds, offset=spectrum.offset)
            return
        low, high, total, base_peak = measures
        if low < 0:
            self.findings.add(NEGATIVE_MZ, at or {"spectrum": spectrum.id}, value=spectrum.id, mz=low)
        self._mz_range.widen(low, high)
        self._scan_window.widen(spectrum.window_low, spectrum.window_high)
        self._levels[spectrum.level] += 1
        self._traits.add(spectrum.traits)
        if spectrum.level == 1:
            self._survey_window.widen(spectrum.window_low, spectrum.window_high)
        elif spectrum.level == 2:
            target = spectrum.isolation_target if spectrum.isolation_target > 0 else spectrum.precursor_mz
            self._isolations.extend((target, spectrum.isolation_width))
        if spectrum.pixel:
            self._imaging = True
            self._qc.add_pixel(*spectrum.pixel, total)
        self._index.add(
            spectrum.id,
            scan=spectrum.scan,
            level=max(spectrum.level, 0),
            charge=spectrum.charge,
            seconds=spectrum.seconds,
            precursor_mz=spectrum.precursor_mz,
            peaks=len(spectrum.mzs),
            total_intensity=total,
            base_peak_intensity=base_peak,
            offset=spectrum.offset,
        )

    def add_chromatogram(self, trace: Chromatogram) -> None:
        self.chromatograms += 1
        self._traits.add(trace.traits)
        start, *_ = self._measure(trace.id, trace.seconds, trace.intensities, "time", None)
        if not math.isnan(start):
            self._qc.add_chromatogram(trace)

    def check_count(self, things: str, declared: int, found: int) -> None:
        if declared not in (found, UNKNOWN):
            self.findings.add(DECLARED_COUNT, group=things, things=things, declared=declared, found=found)

    def check_for_hole(self, spectrum: Spectrum) -> None:
        """For formats that store bare numbers, in which zero bytes read as valid data."""
        if len(spectrum.mzs) - np.count_nonzero(spectrum.mzs) >= _ZEROS_IN_A_HOLE:
            self.findings.add(ZERO_FILLED, {"spectrum": spectrum.id}, value=spectrum.id)

    def state(self, **facts: str | Iterable[str]) -> None:
        """Facts from the file's header. The first text given stands, lists grow, and blanks are left out."""
        known = self._reading.facts
        for name, fact in facts.items():
            if isinstance(fact, str):
                if text := as_fact(fact):
                    known.setdefault(name, text)
            elif texts := [*known.get(name, ()), *filter(None, map(as_fact, fact))]:
                known[name] = list(dict.fromkeys(texts))[:MAX_LISTED]

    def finish(self, *, ids_are_unique: bool) -> None:
        if not self.spectra and not self.chromatograms:
            raise BadData(NO_DATA.finding())
        index = self._index.save()
        facts = self._facts(index)
        if not (facts["peaks"] or self.chromatograms or has_errors(self.findings)) and self._levels:
            self.findings.add(NO_PEAKS)
        if ids_are_unique:
            self._check_ids(index)
        else:
            self._check_for_new_start(index.rows)
        if self._reading.kind is Kind.RAW and self._holds_only_processed_fragments(facts):
            self._reading.kind = Kind.PEAK_LIST
            facts["peak_list_reason"] = (
                "It holds only processed fragment spectra of a data-dependent run, without the survey scans."
            )
        self._reading.facts.update(facts)
        if self._reading.source.plotted:
            self._qc.save(self._reading.sidecars, index.rows)

    def _measure(
        self, record_id: str, positions: np.ndarray, intensities: np.ndarray, axis: str, at: Location | None
    ) -> tuple[float, float, float, float]:
        """The lowest and highest position, and the total and highest intensity; NaN where there is none."""
        if len(positions) != len(intensities):
            self.findings.add(
                UNEQUAL_ARRAYS,
                at or {"spectrum": record_id},
                value=record_id,
                axis=axis,
                positions=len(positions),
                intensities=len(intensities),
            )
            return _UNMEASURED
        if not len(positions):
            return math.nan, math.nan, 0.0, 0.0
        # On short arrays argmin and argmax are far quicker than min and max. They too stop at a NaN.
        low, high = positions.item(positions.argmin()), positions.item(positions.argmax())
        total = float(np.add.reduce(intensities, dtype=np.float64))
        if math.isfinite(high - low + total):
            return low, high, total, intensities.item(intensities.argmax())
        axis = axis if math.isfinite(total) else "intensity"
        self.findings.add(NOT_FINITE, at or {"spectrum": record_id}, value=record_id, axis=axis)
        return _UNMEASURED

    def _facts(self, index: SpectrumIndex) -> dict[str, Any]:
        levels = sorted(self._levels.keys() - {UNKNOWN})
        seconds = index.rows["seconds"][np.isfinite(index.rows["seconds"])]
        times = _Range()
        times.widen(*((seconds.min(), seconds.max()) if len(seconds) else self._qc.chromatogram_span))
        dissociations = {name for traits in self._traits for name in traits.dissociation}
        stated = {
            "ms_levels": levels,
            "polarity": one_or_both({traits.polarity for traits in self._traits}),
            "peak_mode": one_or_both({traits.peak_mode for traits in self._traits}),
            "dissociation": sorted(dissociations)[:MAX_LISTED],
            "acquisition": self._acquisition(),
            "wide_isolation": usual_width(np.frombuffer(self._isolations)[1::2]) > WIDEST_DDA_WINDOW,
            "mz_range": self._mz_range.to_json(),
            "scan_window": self._scan_window.to_json(),
            "survey_window": self._survey_window.to_json(),
            "time_range_seconds": times.to_json(),
        }
        return {
            "spectra": self.spectra,
            "spectra_by_level": {str(level): self._levels[level] for level in levels},
            "chromatograms": self.chromatograms,
            "peaks": int(index.rows["peaks"].sum()),
            **{name: fact for name, fact in stated.items() if fact},
        }

    def _acquisition(self) -> str:
        if self._imaging:
            return "imaging"
        if any(traits.srm for traits in self._traits):
            return "SRM"
        if not self._isolations:
            return "MS1" if self._levels[1] else ""
        if self._reading.kind is Kind.PEAK_LIST:
            return ""  # it may be a library, or spectra merged from many runs
        targets, widths = np.frombuffer(self._isolations).reshape(-1, 2).T
        return acquisition_of(targets, widths, has_survey_scans=self._levels[1] > 0)

    def _holds_only_processed_fragments(self, facts: dict[str, Any]) -> bool:
        return (
            facts.get("acquisition") == "DDA"
            and min(facts["ms_levels"]) >= 2
            and facts.get("peak_mode", "centroid") == "centroid"
        )

    def _check_ids(self, index: SpectrumIndex) -> None:
        if not np.diff(np.sort(self._id_hashes)).all():
            for spectrum_id, count in Counter(index.ids).items():
                if count > 1:
                    self.findings.add(REPEATED_ID, {"spectrum": spectrum_id}, value=spectrum_id)

    def _check_for_new_start(self, rows: np.ndarray) -> None:
        """Where names may repeat, only the content shows that a file was written twice over."""
        totals = rows["total_intensity"]
        marks = rows[["scan", "charge", "peaks", "total_intensity"]]
        like_the_first = np.flatnonzero(totals == totals[0])
        for start in like_the_first[like_the_first > 1][:_COMPARED_SPECTRA].tolist():
            first = marks[: min(start, _COMPARED_SPECTRA)].tolist()
            if len(set(first)) > 1 and marks[start : start + len(first)].tolist() == first:
                self.findings.add(STARTS_AGAIN, {"line": int(rows["offset"][start])}, spectra=start)
                return


@contextmanager
def surveying(reading: Reading, *, ids_are_unique: bool = True) -> Iterator[Survey]:
    """Sums up once the block has read the whole file."""
    survey = Survey(reading)
    with np.errstate(all="ignore"):  # damaged numbers become findings, not Python warnings
        yield survey
        survey.finish(ids_are_unique=ids_are_unique)


def check_length(
    findings: Findings, record_id: str, declared: int, found: int, *, extra: bool = False
) -> None:
    """The peaks are whole without an `extra` array, such as charges or noise."""
    if declared not in (found, UNKNOWN):
        rule = DECLARED_LENGTH if found or extra else MISSING_PEAKS
        findings.add(rule, {"spectrum": record_id}, value=record_id, declared=declared, found=found)


class _Range:
    def __init__(self) -> None:
        self._low, self._high = math.inf, -math.inf

    def widen(self, low: float, high: float) -> None:
        if low < self._low:
            self._low = low
        if high > self._high:
            self._high = high

    def to_json(self) -> list[float]:
        ends = [round(float(end), 4) for end in (self._low, self._high)]
        return ends if all(map(math.isfinite, ends)) else []
