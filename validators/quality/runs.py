"""Runs side by side, and a notice on any that falls far short of its fellows."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from validators.spectra.qc import thin

MIN_FELLOWS = 3
MAX_DEVIATIONS = 3.5
MAD_TO_DEVIATION = 1.4826  # for normally distributed values
# By metric: the notice's code, and the share of the median that a run must fall below.
SHORTFALLS = {
    "spectra": ("few-spectra", 1 / 2),
    "total_intensity": ("low-signal", 1 / 3),
    "duration_seconds": ("short-gradient", 4 / 5),
    "identifications": ("few-identifications", 1 / 2),
}
COLUMNS = ("spectra", "ms1_spectra", "ms2_spectra", "duration_seconds", "total_intensity")
MAX_CURVE_POINTS = 400
MIN_CURVE_POINTS = 30
OVERLAY_POINTS = 60_000  # shared among the runs

Json = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Brief:
    """The little that a comparison needs of one file's summary."""

    metrics: Mapping[str, float]
    # Runs of one group are fellows. Tissue sections and DTA files, which hold one spectrum, have none.
    group: tuple[str, str, bool] | None
    curve: np.ndarray  # seconds and total ion current

    @classmethod
    def of(cls, qc: Json | None, *, format_id: str, instrument: str) -> Self | None:
        if not qc or "metrics" not in qc:
            return None
        is_image = "ion_map" in qc
        tic = {} if is_image else qc.get("tic", {})
        curve = np.array([tic.get("time_seconds", []), tic.get("intensity", [])])
        return cls(
            {name: qc["metrics"][name] for name in COLUMNS if name in qc["metrics"]},
            None if is_image or format_id == "dta" else (format_id, instrument, "srm_traces" in qc),
            curve[:, thin(curve[1], MAX_CURVE_POINTS)],
        )


@dataclass(frozen=True, slots=True)
class Notice:
    metric: str
    value: float
    median: float

    @property
    def code(self) -> str:
        return SHORTFALLS[self.metric][0]

    def message(self, _: Callable[[str], str]) -> str:
        """`_` translates."""
        sentences = {
            "spectra": _("Few spectra: {value:,.0f}, where similar runs have {median:,.0f}."),
            "total_intensity": _("Low signal: {share:.2g} times that of similar runs."),
            "duration_seconds": _("Short gradient: {value:,.1f} min, where similar runs last {median:,.1f}."),
            "identifications": _("Few identifications: {value:,.0f}, where similar runs have {median:,.0f}."),
        }
        unit = 60 if self.metric == "duration_seconds" else 1
        return sentences[self.metric].format(
            value=self.value / unit, median=self.median / unit, share=self.value / self.median
        )


@dataclass
class ComparedRun:
    path: str
    brief: Brief
    metrics: Mapping[str, float]
    notices: list[Notice] = field(default_factory=list)


def compare_runs(briefs: Mapping[str, Brief], identified: Mapping[str, int]) -> list[ComparedRun]:
    """Both are by path."""
    runs = []
    groups = defaultdict(list)
    for path, brief in sorted(briefs.items()):
        counted = {"identifications": identified[path]} if path in identified else {}
        runs.append(ComparedRun(path, brief, {**brief.metrics, **counted}))
        if brief.group:
            groups[brief.group].append(runs[-1])
    for fellows in groups.values():
        for metric in SHORTFALLS:
            _notice_shortfalls([run for run in fellows if metric in run.metrics], metric)
    return runs


def identifications_by_path(
    links: Iterable[Json], runs_of: Callable[[str], Iterable[Json]]
) -> dict[str, int]:
    """`runs_of` gives the `runs` of a result's summary. Of several results on a run, the richest counts."""
    identified: Counter[str] = Counter()
    for link in links:
        paths = {location["location"]: location["path"] for location in link["locations"]}
        found: Counter[str] = Counter()
        for run in runs_of(link["result"]):
            if path := paths.get(run["location"]):
                found[path] += run["targets"]
        for path, count in found.items():
            identified[path] = max(identified[path], count)
    return dict(identified)


def runs_json(runs: Sequence[ComparedRun], _: Callable[[str], str]) -> list[dict[str, Any]]:
    """The more runs there are, the thinner their curves."""
    points = max(OVERLAY_POINTS // max(len(runs), 1), MIN_CURVE_POINTS)
    return [
        {
            "path": run.path,
            "metrics": dict(run.metrics),
            "notices": [
                {"code": one.code, "metric": one.metric, "median": one.median, "message": one.message(_)}
                for one in run.notices
            ],
            "tic": _thinned(run.brief.curve, points),
        }
        for run in runs
    ]


def _notice_shortfalls(fellows: Sequence[ComparedRun], metric: str) -> None:
    """A run must be both far below the median and outside the others' spread, which fractions make wide."""
    if len(fellows) < MIN_FELLOWS:
        return
    values = np.array([max(run.metrics[metric], 0) for run in fellows], float)
    median = float(np.median(values))
    drops = np.log1p(median) - np.log1p(values)
    spread = MAD_TO_DEVIATION * np.median(np.abs(drops))
    for place in np.flatnonzero(
        (values < SHORTFALLS[metric][1] * median) & (drops > MAX_DEVIATIONS * spread)
    ):
        fellows[int(place)].notices.append(Notice(metric, float(values[place]), median))


def _thinned(curve: np.ndarray, points: int) -> dict[str, list[float]] | None:
    seconds, intensities = curve[:, thin(curve[1], points)].tolist()
    return {"time_seconds": seconds, "intensity": intensities} if seconds else None
