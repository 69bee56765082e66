"""What a data file's name says: `liver_F03_rep2` is fraction 3, replicate 2 of the sample `liver`."""

import re
from dataclasses import dataclass


def _marker(words: str, number: str = r"[ _.-]?0*([1-9]\d{0,2})") -> re.Pattern[str]:
    """A whole word of a name, but not its first."""
    return re.compile(rf"[ _.-]+(?:{words}){number}(?![^\W_])", re.IGNORECASE)


_FRACTION = _marker("fraction|fract?|frxn|fxn|fr|fx|f|band|slice")
_TECHNICAL = _marker(
    "tech(?:nical)?[ _.-]?rep(?:licate)?|(?<!bio.)(?<!biological.)rep(?:licate)?|inj(?:ection)?|tr|r"
)
_BIOLOGICAL = _marker("bio(?:logical)?[ _.-]?rep(?:licate)?|br")
_POLARITY = _marker("pos(?:itive)?|neg(?:ative)?", number="$")
_LETTER = re.compile(r"(?<=\d)_([a-h])$")


@dataclass(frozen=True, slots=True)
class RunName:
    sample: str
    fraction: str
    technical_replicate: str
    biological_replicate: str  # stays in the sample's name, since each is a sample of its own


def read_run_name(stem: str, *, lettered: bool = False, has_polarity: bool = False) -> RunName:
    """`lettered` replicates are as in `leaf_1_a`. `pos` may mean a control, unless it `has_polarity`."""
    sample, fraction = _take(_FRACTION, _POLARITY.sub("", stem) if has_polarity else stem)
    sample, replicate = _take(_TECHNICAL, sample)
    if lettered and not replicate:
        sample, letter = _take(_LETTER, sample)
        replicate = letter and str(ord(letter) - ord("a") + 1)
    return RunName(sample or stem, fraction, replicate, _take(_BIOLOGICAL, sample)[1])


def _take(marker: re.Pattern[str], name: str) -> tuple[str, str]:
    """The name without the last such marker, and the marker's number."""
    for match in reversed(list(marker.finditer(name))):
        return name[: match.start()] + name[match.end() :], match[1]
    return name, ""
