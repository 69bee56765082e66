"""The public dataset that the end-to-end tests deposit."""

from tests.support.shared import SHARED

DATASET = SHARED / "corpus/results/linked/msgf-mzml-wiff"
SPECTRA = DATASET / "201208-378803.mzML"
