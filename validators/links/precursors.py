"""Whether the m/z that a result gives can be that of a spectrum's precursor."""

import math

import numpy as np

from validators.results.peptides import off_isotope
from validators.spectrum_index import SpectrumIndex

# Wide enough for recalibration and for values rounded to one decimal. By chance, about 1 in 100 agrees.
TOLERANCE_MZ = 0.1
# Half the widest isolation window that is compared at all, and an isotope peak or two.
COISOLATED_MZ = 6.0
SURVEY_SCAN = 0.0  # in place of the precursor of a spectrum that cannot have one


class Precursors:
    """`coisolated` says that the search looked for any peptide in the isolation window."""

    def __init__(self, index: SpectrumIndex, *, coisolated: bool) -> None:
        self._coisolated = coisolated
        mzs, levels = index.rows["precursor_mz"], index.rows["level"]
        # In a run without fragment scans, as in fingerprinting, no precursor is due.
        lacking = np.where((levels == 1) & (levels > 1).any(), SURVEY_SCAN, math.nan)
        self.mzs: list[float] = np.where(np.isfinite(mzs) & (mzs > 0), mzs, lacking).tolist()

    def agrees(self, position: int, mz: float, charge: int) -> bool | None:
        """None unless both sides give an m/z."""
        recorded = self.mzs[position]
        if math.isnan(recorded) or not 0 < mz < math.inf:
            return None
        if self._coisolated:
            return self.is_in_window(position, mz)
        return recorded != SURVEY_SCAN and abs(off_isotope(mz, recorded, charge)) <= TOLERANCE_MZ

    def is_in_window(self, position: int, mz: float) -> bool:
        return self.mzs[position] != SURVEY_SCAN and abs(mz - self.mzs[position]) <= COISOLATED_MZ
