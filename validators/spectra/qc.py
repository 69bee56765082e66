"""The small summary that a run's plots are drawn from. A plot that the file has no data for is left out."""

import json
import math
from array import array
from pathlib import Path
from typing import Any

import numpy as np

from validators.spectra.model import Chromatogram
from validators.summaries import QC_SIDECAR

MAX_POINTS = 1_500
MAX_TRACE_POINTS = 120
MAX_TRACES = 200  # the strongest are kept
MAX_MAP_SIDE = 200
HISTOGRAM_BINS = 60


def thin(values: np.ndarray, limit: int) -> np.ndarray:
    """The positions of at most `limit` values: both ends, and the highest and lowest of each stretch."""
    if len(values) <= limit:
        return np.arange(len(values))
    length = math.ceil(len(values) / (limit // 2 - 1))
    stretches = np.pad(values, (0, -len(values) % length), mode="edge").reshape(-1, length)
    starts = np.arange(0, len(values), length)
    ends = [0, len(values) - 1]
    return np.unique([*ends, *(starts + stretches.argmin(1)), *(starts + stretches.argmax(1))])


def plotted_near(rows: np.ndarray, seconds: float) -> int | None:
    """The position of the spectrum behind the chromatograms' nearest point."""
    timed = np.flatnonzero(np.isfinite(rows["total_intensity"]) & np.isfinite(rows["seconds"]))
    plotted = timed[_is_lowest(rows["level"][timed])]
    return int(plotted[np.abs(rows["seconds"][plotted] - seconds).argmin()]) if len(plotted) else None


class QcWriter:
    def __init__(self) -> None:
        self.chromatogram_span = (math.inf, -math.inf)
        self._stored_total: Chromatogram | None = None
        self._traces: list[tuple[float, dict[str, Any]]] = []
        self._transitions = 0
        self._srm_intensity = 0.0
        self._pixels = array("d")

    def add_pixel(self, x: int, y: int, total_intensity: float) -> None:
        if math.isfinite(total_intensity):
            self._pixels.extend((x, y, total_intensity))

    def add_chromatogram(self, trace: Chromatogram) -> None:
        first, last = self.chromatogram_span
        self.chromatogram_span = (min(first, trace.seconds.min()), max(last, trace.seconds.max()))
        if trace.traits.srm:
            self._add_transition(trace)
        elif trace.is_total and self._stored_total is None:
            self._stored_total = trace

    def save(self, sidecars: Path, rows: np.ndarray) -> None:
        rows = rows[np.isfinite(rows["total_intensity"])]  # leaves out UV and damaged spectra
        timed = rows[np.isfinite(rows["seconds"])]
        fragments = rows[rows["level"] > 1]
        summary = {
            **self._ion_currents(timed),
            "spectra_over_time": _spectra_over_time(timed),
            "precursor_charges": _charges(fragments["charge"]),
            "precursor_mz": _precursor_histogram(fragments["precursor_mz"]),
            "srm_traces": [trace for _, trace in self._strongest_traces()],
            "ion_map": _ion_map(*np.frombuffer(self._pixels).reshape(-1, 3).T),
            "metrics": self._metrics(rows, timed["seconds"], fragments),
        }
        text = json.dumps({name: part for name, part in summary.items() if part}, separators=(",", ":"))
        (sidecars / QC_SIDECAR).write_text(text)

    def _add_transition(self, trace: Chromatogram) -> None:
        total = float(trace.intensities.sum(dtype=np.float64))
        self._transitions += 1
        self._srm_intensity += total
        names = _finite({"precursor_mz": trace.precursor_mz, "product_mz": trace.product_mz})
        curve = _curve(trace.seconds, trace.intensities, MAX_TRACE_POINTS)
        self._traces.append((total, {"id": trace.id[:200], **names, **curve}))
        if len(self._traces) > 2 * MAX_TRACES:
            self._traces = self._strongest_traces()

    def _strongest_traces(self) -> list[tuple[float, dict[str, Any]]]:
        return sorted(self._traces, key=lambda trace: -trace[0])[:MAX_TRACES]

    def _ion_currents(self, timed: np.ndarray) -> dict[str, Any]:
        if len(timed):
            rows = _lowest_level(timed)
            return {
                "tic": _curve(rows["seconds"], rows["total_intensity"], MAX_POINTS),
                "base_peak": _curve(rows["seconds"], rows["base_peak_intensity"], MAX_POINTS),
            }
        stored = self._stored_total
        return {"tic": _curve(stored.seconds, stored.intensities, MAX_POINTS)} if stored else {}

    def _metrics(self, rows: np.ndarray, seconds: np.ndarray, fragments: np.ndarray) -> dict[str, float]:
        first, last = (seconds.min(), seconds.max()) if len(seconds) else self.chromatogram_span
        metrics = {
            "spectra": len(rows),
            "ms1_spectra": int(np.count_nonzero(rows["level"] == 1)),
            "ms2_spectra": int(np.count_nonzero(rows["level"] == 2)),
            "duration_seconds": round(float(last - first), 3),
            "total_intensity": self._srm_intensity,
        }
        if self._transitions:
            metrics["srm_transitions"] = self._transitions
        if len(rows):
            surveys = _lowest_level(rows)
            metrics["total_intensity"] = float(surveys["total_intensity"].sum())
            metrics["median_tic"] = float(np.median(surveys["total_intensity"]))
            metrics["max_base_peak_intensity"] = float(surveys["base_peak_intensity"].max())
        if fragments["peaks"].any():
            metrics["median_fragment_peaks"] = float(np.median(fragments["peaks"]))
        return _finite(metrics)


def _lowest_level(rows: np.ndarray) -> np.ndarray:
    """The survey scans, if the run has any: mixing levels would make a comb of the curve."""
    return rows[_is_lowest(rows["level"])]


def _is_lowest(levels: np.ndarray) -> np.ndarray:
    known = levels[levels > 0]
    return levels == known.min() if len(known) else np.ones(len(levels), bool)


def _curve(seconds: np.ndarray, intensities: np.ndarray, limit: int) -> dict[str, list[float]]:
    if not np.isfinite(intensities).all():
        return {}
    order = np.argsort(seconds, kind="stable")
    kept = order[thin(intensities[order], limit)]
    return {"time_seconds": _short(seconds[kept]), "intensity": _short(intensities[kept])}


def _spectra_over_time(timed: np.ndarray) -> dict[str, Any]:
    if not len(timed):
        return {}
    edges = _bin_edges(timed["seconds"])
    counts = {
        str(level): np.histogram(timed["seconds"][timed["level"] == level], edges)[0].tolist()
        for level in np.unique(timed["level"])
    }
    return {"bin_edges_seconds": _short(edges), "counts_by_level": counts}


def _charges(charges: np.ndarray) -> dict[str, int]:
    if not charges.any():
        return {}
    values, counts = np.unique(charges, return_counts=True)
    return {str(charge or "unknown"): int(count) for charge, count in zip(values, counts, strict=True)}


def _precursor_histogram(mzs: np.ndarray) -> dict[str, Any]:
    mzs = mzs[np.isfinite(mzs) & (mzs > 0)]
    if not len(mzs):
        return {}
    edges = _bin_edges(mzs)
    return {"bin_edges_mz": _short(edges), "counts": np.histogram(mzs, edges)[0].tolist()}


def _bin_edges(values: np.ndarray) -> np.ndarray:
    low, high = np.clip([values.min(), values.max()], -1e12, 1e12)
    return np.linspace(low, max(high, low + 1), min(HISTOGRAM_BINS, len(values)) + 1)


def _ion_map(xs: np.ndarray, ys: np.ndarray, totals: np.ndarray) -> dict[str, Any]:
    """Rows of cells from the top, null where nothing was measured. A cell shows its brightest pixel."""
    if not len(totals):
        return {}
    xs, ys = xs - xs.min(), ys - ys.min()
    step = max(xs.max(), ys.max()) // MAX_MAP_SIDE + 1
    rows, columns = (ys // step).astype(int), (xs // step).astype(int)
    cells = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    np.fmax.at(cells, (rows, columns), totals)
    return {
        "width_pixels": int(xs.max()) + 1,
        "height_pixels": int(ys.max()) + 1,
        "cell_side_pixels": int(step),
        "total_intensity": [[None if math.isnan(cell) else cell for cell in _short(row)] for row in cells],
    }


def _short(values: np.ndarray) -> list[float]:
    return [float(f"{value:.7g}") for value in values.tolist()]


def _finite(values: dict[str, float]) -> dict[str, float]:
    return {name: value for name, value in values.items() if math.isfinite(value)}
