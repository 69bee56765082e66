"""Tells the formats of spectra by their first bytes. Where those could be anything, the ending decides."""

import re

from validators.signatures import Head

_HDF5 = b"\x89HDF\r\n\x1a\n"
_NETCDF = (b"CDF\x01", b"CDF\x02")
_MZ5_NAMES = (b"CVReference\0", b"ControlledVocabulary\0", b"SpectrumMetaData\0", b"FileInformation\0")
_MZMLB_NAMES = (b"mzML_spectrumIndex", b"mzMLb 1.", b"spectrum_MS_1000514")
_IBD_OFFSET_TERM = b"IMS:1000102"
_ANDI_NAMES = (b"ms_template_revision", b"aia_template_revision", b"mass_values")

_MGF_START = re.compile(r"^[ \t]*BEGIN IONS[ \t]*$", re.M | re.I)
_MGF_PREAMBLE = re.compile(r"(?:[ \t]*+(?:[#;!/].*|[\w.\[\] -]+=.*|[\d. \t]*)\n)*+")
_MS_HEADER = r"\s*+(?:(?:H\b|#).*\n\s*+)*+S[ \t]+\d+[ \t]+\d+"
_MS1_START = re.compile(rf"{_MS_HEADER}[ \t]*\n")
# SQT begins alike, but its S lines have nine fields or more.
_MS2_START = re.compile(rf"{_MS_HEADER}[ \t]+\d[\d.,eE+]*(?:[ \t]+\S+){{0,3}}[ \t]*\n")
_NUMBER = r"\d++(?:[.,]\d*+)?(?:[eE][+-]?\d++)?"
_FINGERPRINT = re.compile(
    rf"(?:\s*+(?:[#;!/]|(?!PEPMASS)\w+=).*\n)*+(?:\s*+{_NUMBER}(?:[ \t]+{_NUMBER})?[ \t]*(?:\n|\Z)){{3,}}+\s*"
)
_PEAKS = rf"[ \t]*\n(?:[ \t]*{_NUMBER}[ \t]+{_NUMBER}[ \t]*\n){{3}}"
_PKL_START = re.compile(rf"\s*+{_NUMBER}[ \t]+{_NUMBER}[ \t]+[+-]?\d\d?{_PEAKS}")
# A mass, a charge and then a lighter fragment: a plain table of x and y would go upwards.
_DTA_START = re.compile(rf"\s*+(\d{{3,5}})\.\d+[ \t]+[1-9](?=\s+(\d{{2,4}})\.){_PEAKS}")
_DTA_TITLE = re.compile(r'\s*+=++ *"[^"\n]+\.dta" *=+\s', re.I)
_TWO_NUMBERS = re.compile(rf"\s*+(?:#.*\n\s*+)*+{_NUMBER}[ \t]+[+-]?\d")


def is_mzml(head: Head) -> bool:
    return head.xml_root in ("mzML", "indexedmzML")


def is_imzml(head: Head) -> bool:
    return is_mzml(head) and _holds_or_claims(head, (_IBD_OFFSET_TERM,), ".imzml")


def is_mz5(head: Head) -> bool:
    return head.data.startswith(_HDF5) and _lists_or_claims(head, _MZ5_NAMES, ".mz5")


def is_mzmlb(head: Head) -> bool:
    if not head.data.startswith(_HDF5) or any(name in head.data for name in _MZ5_NAMES):
        return False
    return _lists_or_claims(head, _MZMLB_NAMES, ".mzmlb")


def is_andi(head: Head) -> bool:
    return head.data.startswith(_NETCDF) and _holds_or_claims(head, _ANDI_NAMES, ".cdf")


def is_mgf(head: Head) -> bool:
    start = _MGF_START.search(head.text)
    if start is None:
        return head.source.extension == ".mgf" and is_fingerprint(head.text)
    return head.source.extension == ".mgf" or bool(_MGF_PREAMBLE.fullmatch(head.text, 0, start.start()))


def is_fingerprint(text: str) -> bool:
    """MGF's form for a peptide mass fingerprint: parameters, then bare masses, and no BEGIN IONS."""
    return bool(_FINGERPRINT.fullmatch(text))


def is_ms1(head: Head) -> bool:
    # Some writers give survey scans a precursor column too.
    return bool(_MS1_START.match(head.text)) or (
        head.source.extension == ".ms1" and is_ms2(head) and "\nZ" not in head.text
    )


def is_ms2(head: Head) -> bool:
    return bool(_MS2_START.match(head.text))


def is_pkl(head: Head) -> bool:
    return bool(_PKL_START.match(head.text)) or (_numbers_named(head, ".pkl") and not _starts_as_dta(head))


def is_dta(head: Head) -> bool:
    return _starts_as_dta(head) or _numbers_named(head, ".dta")


def _starts_as_dta(head: Head) -> bool:
    start = _DTA_START.match(head.text)
    return int(start[1]) > int(start[2]) if start else bool(_DTA_TITLE.match(head.text))


def _holds_or_claims(head: Head, names: tuple[bytes, ...], ending: str) -> bool:
    return head.source.extension == ending or any(name in head.data for name in names)


def _lists_or_claims(head: Head, names: tuple[bytes, ...], ending: str) -> bool:
    """HDF5 moves its list of names to the file's end whenever the list outgrows its room."""
    if _holds_or_claims(head, names, ending):
        return True
    return head.source.extension not in (".mz5", ".mzmlb") and any(name in head.tail for name in names)


def _numbers_named(head: Head, ending: str) -> bool:
    return head.source.extension == ending and bool(_TWO_NUMBERS.match(head.text))
