"""The names by which each vendor's folder is known. Any one is enough, so that a missing part is noticed."""

import re
from collections.abc import Callable

from validators.signatures import Head

BRUKER_YEP = re.compile(r"analysis\.yep", re.I)
BRUKER = re.compile(r"analysis\.(tdf|tsf|baf)(_bin|_idx|_xtr)?|fid|ser|[^/]*\.mcf(_idx)?", re.I)
MASSHUNTER = re.compile(r"acqdata/.*", re.I)
CHEMSTATION = re.compile(r"(data|datasim|msd\d*)\.ms|[a-z]{2,4}\d[a-z]?\.(ch|uv)", re.I)
WATERS = re.compile(r"_func\d+\.(dat|idx|sts)|_functns\.inf|_header\.txt|_extern\.inf", re.I)
_LAYOUTS = (BRUKER_YEP, BRUKER, MASSHUNTER, CHEMSTATION, WATERS)


def is_known_part(part: str) -> bool:
    return any(layout.fullmatch(part) for layout in _LAYOUTS)


def has_part(*layouts: re.Pattern[str]) -> Callable[[Head], bool]:
    return lambda head: any(layout.fullmatch(part) for layout in layouts for part in head.source.parts)
