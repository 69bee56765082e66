"""What the plots of an intensity table are drawn from, gathered while the table streams by."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from validators.findings import printable
from validators.reading import Reading
from validators.summaries import QC_SIDECAR

MAX_KEPT_CELLS = 4_000_000
MAX_CORRELATED_SAMPLES = 250
LEAST_SHARED_ROWS = 3
QUANTILES = {"min": 0, "q1": 0.25, "median": 0.5, "q3": 0.75, "max": 1}


class IntensitySummary:
    """Counts and totals are exact. Quantiles and correlations use every nth row of a very large table."""

    def __init__(self, samples: Sequence[str]) -> None:
        self._samples = samples
        self._kept = [np.empty((0, len(samples)))]
        self._step = 1
        self._positive = np.zeros(len(samples), int)
        self._total = 0.0
        self.rows = 0
        self.measured = np.zeros(len(samples), int)

    def add(self, intensities: np.ndarray) -> None:
        """Takes rows by samples, with NaN for what is missing."""
        self._kept.append(intensities[-self.rows % self._step :: self._step].copy())
        self.rows += len(intensities)
        self.measured += np.isfinite(intensities).sum(axis=0)
        self._positive += (intensities > 0).sum(axis=0)
        with np.errstate(over="ignore", invalid="ignore"):
            self._total += float(np.nansum(intensities))
        if sum(kept.size for kept in self._kept) > MAX_KEPT_CELLS:
            self._kept = [np.concatenate(self._kept)[::2].copy()]
            self._step *= 2

    def save(self, reading: Reading) -> None:
        reading.facts.update(rows=self.rows, samples=len(self._samples))
        if math.isfinite(self._total):
            reading.facts["total_intensity"] = float(f"{self._total:.13g}")
        if self._samples:
            (reading.sidecars / QC_SIDECAR).write_text(json.dumps(self._plotted()), encoding="ascii")

    def _plotted(self) -> dict[str, Any]:
        kept = np.concatenate(self._kept)
        # Most programs write 0 for "not found", and neither it nor a negative value has a logarithm.
        logs = np.log10(kept, out=np.full(kept.shape, np.nan), where=kept > 0)
        return {
            "type": "intensities",
            "rows": self.rows,
            "rows_used": len(kept),
            "samples": [
                {
                    "name": printable(name[:200]),
                    "missing": self.rows - int(positive),
                    "log10_intensity": _quantiles(column),
                }
                for name, positive, column in zip(self._samples, self._positive, logs.T, strict=True)
            ],
            "correlation": _correlation(logs[:, :MAX_CORRELATED_SAMPLES]),
        }


def _quantiles(logs: np.ndarray) -> dict[str, float] | None:
    known = logs[~np.isnan(logs)]
    if not known.size:
        return None
    return dict(zip(QUANTILES, np.quantile(known, list(QUANTILES.values())).round(4).tolist(), strict=True))


def _correlation(logs: np.ndarray) -> list[list[float | None]]:
    """Pearson's r for each pair, over the rows that both have, as matrix products."""
    known = (~np.isnan(logs)).astype(float)
    values = np.nan_to_num(logs)
    shared, sums = known.T @ known, values.T @ known
    spread = shared * (values.T**2 @ known) - sums**2
    defined = (shared >= LEAST_SHARED_ROWS) & (np.minimum(spread, spread.T) > 1e-9 * shared**2)
    with np.errstate(invalid="ignore", divide="ignore"):
        r = (shared * (values.T @ values) - sums * sums.T) / np.sqrt(spread * spread.T)
    return np.where(defined, r.round(3), np.array(None)).tolist()
