"""How a run chose what to fragment, inferred from its isolation windows, since files seldom say."""

import numpy as np

WIDEST_DDA_WINDOW = 10.0  # m/z
MIN_CYCLES = 3
MIN_TILES = 5
MAX_LISTED_TARGETS = 10_000  # in a very long run, rounded precursors repeat by chance
_MOST = 0.8


def acquisition_of(targets: np.ndarray, widths: np.ndarray, *, has_survey_scans: bool) -> str:
    """Takes each MS2 scan's isolation target and width in order, NaN where they are not stated."""
    targets, widths = targets[np.isfinite(targets) & (targets > 0)].round(3), widths[widths > 0]
    if not len(targets):
        return "DIA" if has_survey_scans else ""  # all ions are fragmented at once
    width = float(np.median(widths)) if len(widths) else 0
    distinct, counts = np.unique(targets, return_counts=True)
    if width > WIDEST_DDA_WINDOW or _evenly_spaced(distinct):
        return "DIA"
    if not _follows_a_list(targets, counts):
        return "DDA"
    tiled = len(distinct) >= MIN_TILES and np.mean(np.diff(distinct) <= 1.1 * width) >= _MOST
    return "DIA" if tiled else "PRM"


def _follows_a_list(targets: np.ndarray, counts: np.ndarray) -> bool:
    """Listed targets repeat to the last digit, whereas measured precursors scatter."""
    period = len(counts)
    if period > MAX_LISTED_TARGETS:
        return False
    if period > 1 and len(targets) >= 2 * period and np.array_equal(targets[period:], targets[:-period]):
        return True
    return bool(counts[counts >= MIN_CYCLES].sum() >= 0.95 * len(targets))


def _evenly_spaced(distinct: np.ndarray) -> bool:
    if len(distinct) < MIN_TILES:
        return False
    gaps = np.diff(distinct)
    usual = np.median(gaps)
    return bool(usual >= 0.5 and np.mean(np.abs(gaps - usual) < 0.02 * usual) >= _MOST)
