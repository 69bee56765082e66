"""How a run chose what to fragment, inferred from its isolation windows, since files seldom say."""

import numpy as np

WIDEST_DDA_WINDOW = 10.0  # m/z
MIN_CYCLES = 3
MIN_TILES = 5
MAX_LISTED_TARGETS = 10_000  # in a very long run, rounded precursors repeat by chance
MIN_TARGETS_OF_AN_ORDER = 20  # fewer can follow one another by chance
MIN_WIDE_DDA_TARGETS = 200
LONGEST_DDA_BURST = 8  # scans in a row of one precursor, at several energies or by several methods
_MOST = 0.8


def acquisition_of(targets: np.ndarray, widths: np.ndarray, *, has_survey_scans: bool) -> str:
    """Takes each MS2 scan's isolation target and width in order, NaN where they are not stated."""
    targets = targets[np.isfinite(targets) & (targets > 0)].round(3)
    if not len(targets):
        return "DIA" if has_survey_scans else ""  # all ions are fragmented at once
    width = usual_width(widths)
    distinct, counts = np.unique(targets, return_counts=True)
    if _evenly_spaced(distinct):
        return "DIA"
    if width > WIDEST_DDA_WINDOW:
        return "DDA" if len(distinct) >= MIN_WIDE_DDA_TARGETS and _wanders(targets) else "DIA"
    if not _follows_a_list(targets, counts):
        return "DDA"
    tiled = len(distinct) >= MIN_TILES and np.mean(np.diff(distinct) <= 1.1 * width) >= _MOST
    return "DIA" if tiled else "PRM"


def usual_width(widths: np.ndarray) -> float:
    stated = widths[widths > 0]
    return float(np.median(stated)) if len(stated) else 0


def _follows_a_list(targets: np.ndarray, counts: np.ndarray) -> bool:
    """Listed targets repeat to the last digit and in their order, whereas measured precursors scatter."""
    period = len(counts)
    if period > MAX_LISTED_TARGETS:
        return False
    if period > 1 and len(targets) >= 2 * period and np.array_equal(targets[period:], targets[:-period]):
        return True
    repeated = counts[counts >= MIN_CYCLES].sum() >= 0.95 * len(targets)
    return bool(repeated) and (period < MIN_TARGETS_OF_AN_ORDER or not _wanders(targets))


def _wanders(targets: np.ndarray) -> bool:
    """Whether the run soon leaves each target, and seldom takes the same step from one to another twice."""
    steps = np.column_stack([targets[:-1], targets[1:]])[np.diff(targets) != 0]
    if len(targets) > LONGEST_DDA_BURST * (len(steps) + 1):
        return False
    return len(np.unique(steps, axis=0)) > _MOST * len(steps)


def _evenly_spaced(distinct: np.ndarray) -> bool:
    if len(distinct) < MIN_TILES:
        return False
    gaps = np.diff(distinct)
    usual = np.median(gaps)
    return bool(usual >= 0.5 and np.mean(np.abs(gaps - usual) < 0.02 * usual) >= _MOST)
