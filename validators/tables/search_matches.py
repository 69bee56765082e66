"""How a row of each engine's table names a spectrum and the peptide matched to it."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from validators.results.identifications import UNNAMED_SPECTRUM, IdentificationWriter
from validators.results.peptides import mz_of, proforma
from validators.tables import search_layouts as layouts

SAME_ION_MZ = 0.05
LIGHTEST_LABEL_DA = 1.5
ACCEPTED_Q_VALUE = 0.01  # Sage reports every match, and leaves the filtering to its user

_MAXQUANT_TAG = re.compile(r"\(([^()]*?) ?(?:\([^()]*\))?\)")
_MAXQUANT_ABBREVIATIONS = {"ox": "Oxidation", "ac": "Acetyl", "ph": "Phospho", "de": "Deamidated", "gl": "GG"}
_SQUARE = str.maketrans("()", "[]")
_LEADING_TAGS = re.compile(r"^((?:\[[^\]]*\])++)(?!-)")
_UNSIGNED_MASS = re.compile(r"\[(?=\d)")
_RUN_AND_SCAN = re.compile(r"(.+)\.(\d{1,15})\.\d+\.\d+")
_FRAGPIPE_MODIFICATION = re.compile(r"(?:(\d{1,6})[A-Z]|([NC])-term)\((-?\d{1,9}\.?\d*)\)", re.I)
_RANKED_FILE = re.compile(r"_rank\d+\.")
_FIRST_SCAN = re.compile(r"(\d{1,15})(?:-\d+)?")


@dataclass(frozen=True, slots=True)
class Match:
    """One row. A column that the table lacks reads as empty, or NaN."""

    text: Mapping[str, str]
    number: Mapping[str, float]
    proteins: Sequence[str]
    decoy: bool

    def whole(self, column: str) -> int:
        return 0 if math.isnan(self.number[column]) else int(self.number[column])


@dataclass(frozen=True, slots=True)
class Matcher:
    columns: tuple[str, ...]  # of text; the layout names those of numbers
    add: Callable[[IdentificationWriter, Match], None]


def _maxquant(scan_column: str) -> Matcher:
    def add(writer: IdentificationWriter, match: Match) -> None:
        text = match.text
        scan = match.whole(scan_column)
        if scan <= 0:  # matched between runs, without a spectrum of its own
            writer.declare(text["Raw file"])
            return
        observed, calculated = _maxquant_precursor(match)
        writer.add(
            text["Raw file"],
            f"scan={scan}",
            precursor_mz=observed,
            charge=match.whole("Charge"),
            peptidoform=_proforma(_MAXQUANT_TAG.sub(_maxquant_tag, text["Modified sequence"].strip("_"))),
            calculated_mz=calculated,
            proteins=match.proteins,
            decoy=match.decoy,
        )

    return Matcher(("Raw file", "Type", "Modified sequence"), add)


def _maxquant_precursor(match: Match) -> tuple[float, float]:
    """The m/z observed for the spectrum and the peptide's own, as far as they are of one ion."""
    calculated, selected = match.number["m/z"], match.number.get("MS/MS m/z", math.nan)
    if abs(selected - calculated) > SAME_ION_MZ:  # another isotope or label of it was fragmented
        return selected, math.nan
    # A second peptide shares its spectrum with the one that was selected, and has another m/z.
    if not match.text["Type"].endswith("MSMS") or match.number.get("Labeling state", 0) > 0:
        return math.nan, calculated
    error = calculated * match.number["Mass error [ppm]"] / 1e6
    # With a fixed label, m/z includes it, and the error is taken against the peptide without it.
    if abs(error) * match.whole("Charge") > LIGHTEST_LABEL_DA:
        return calculated, math.nan
    return calculated + error, calculated


def _maxquant_tag(tag: re.Match[str]) -> str:
    return f"[{_MAXQUANT_ABBREVIATIONS.get(tag[1], tag[1])}]"


def _fragpipe(writer: IdentificationWriter, match: Match) -> None:
    text, peptide = match.text, match.text["Peptide"]
    named = _RUN_AND_SCAN.fullmatch(text["Spectrum"])
    termini = {"N": 0, "C": len(peptide) + 1}
    modifications = [
        (int(position) if position else termini[end.upper()], float(mass))
        for position, end, mass in _FRAGPIPE_MODIFICATION.findall(text["Assigned Modifications"])
    ]
    if _RANKED_FILE.search(text["Spectrum File"]):  # DIA and DDA+
        writer.note_coisolation()
    writer.add(
        named[1] if named else text["Spectrum File"],
        f"scan={int(named[2])}" if named else UNNAMED_SPECTRUM,
        title=text["Spectrum"],
        precursor_mz=match.number["Observed M/Z"],
        charge=match.whole("Charge"),
        peptidoform=proforma(peptide, modifications),
        calculated_mz=match.number["Calculated M/Z"],
        proteins=match.proteins,
        decoy=match.decoy,
    )


def _diann(writer: IdentificationWriter, match: Match) -> None:
    writer.add(
        match.text["Run"],
        charge=match.whole("Precursor.Charge"),
        peptidoform=_proforma(match.text["Modified.Sequence"].translate(_SQUARE).replace("UniMod", "UNIMOD")),
        proteins=match.proteins,
        decoy=match.decoy,
    )


def _sage(writer: IdentificationWriter, match: Match) -> None:
    spectrum, charge = match.text["scannr"], match.whole("charge")
    writer.add(
        match.text["filename"],
        _scan(spectrum),
        title=spectrum,  # for an MGF, Sage gives the TITLE
        precursor_mz=mz_of(match.number["expmass"], charge),
        charge=charge,
        peptidoform=match.text["peptide"],
        calculated_mz=mz_of(match.number["calcmass"], charge),
        proteins=match.proteins,
        decoy=match.decoy,
        passed=not match.number["spectrum_q"] > ACCEPTED_Q_VALUE,
        rank=match.whole("rank") or 1,
    )


def _crux(writer: IdentificationWriter, match: Match) -> None:
    charge = match.whole("charge")
    writer.add(
        match.text["file"],
        _scan(match.text["scan"]),
        precursor_mz=match.number["spectrum precursor m/z"],
        charge=charge,
        peptidoform=_proforma(_UNSIGNED_MASS.sub("[+", match.text["sequence"])),
        calculated_mz=mz_of(match.number["peptide mass"], charge),
        proteins=match.proteins,
        decoy=match.decoy,
        rank=match.whole("xcorr rank") or 1,
    )


def _scan(spectrum: str) -> str:
    number = _FIRST_SCAN.fullmatch(spectrum)
    return f"scan={int(number[1])}" if number else spectrum or UNNAMED_SPECTRUM


def _proforma(tagged: str) -> str:
    """ProForma parts a modification of the N-terminus from the first residue by a hyphen."""
    return _LEADING_TAGS.sub(r"\1-", tagged) if tagged.startswith("[") else tagged


MATCHERS = {
    layouts.MAXQUANT_MSMS: _maxquant("Scan number"),
    layouts.MAXQUANT_EVIDENCE: _maxquant("MS/MS scan number"),
    layouts.FRAGPIPE_PSM: Matcher(
        ("Spectrum", "Spectrum File", "Peptide", "Assigned Modifications"), _fragpipe
    ),
    layouts.DIANN_REPORT: Matcher(("Run", "Modified.Sequence"), _diann),
    layouts.SAGE_RESULTS: Matcher(("filename", "scannr", "peptide"), _sage),
    layouts.CRUX_MATCHES: Matcher(("file", "scan", "sequence"), _crux),
}
