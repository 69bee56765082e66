"""How well a row would do as the header of each kind of table. A table with a fault still scores."""

import re

from validators.tables import columns
from validators.tables.headers import Header

GCMS_COLUMNS = (columns.NAME, columns.RET_TIME, columns.PEAK_ION, columns.VALUE)
FEATURE_COLUMNS = (columns.RETENTION_TIME, columns.MZ, columns.CHARGE)
MITAB_LEAST_COLUMNS = 15
INTERACTOR = re.compile(r'"?([\w -]+)"?:"?([^|("]+)')  # database:id
# Columns, and XML roots, that tell the software whose results IonDock knows only by sight.
OTHER_SOFTWARE = {
    ("plain_peptide", "xcorr"): "Comet",
    ("Base Sequence", "Full Sequence"): "MetaMorpheus",
    ("Protein Decoy/Contaminant/Target",): "MetaMorpheus",
    ("mokapot q-value",): "mokapot",
    ("scannum", "hyperscore"): "MSFragger",
    ("SCAN_NUMBER_IN_FILE", "SE_SCORE"): "CHIMERYS",
    ("SpecID", "SpecEValue"): "MS-GF+",
    ("-10lgP", "Accession"): "PEAKS",
    ("Master", "Accession"): "Proteome Discoverer",
    ("Master Protein Accessions",): "Proteome Discoverer",
    ("Accession", "# AAs", "calc. pI"): "Proteome Discoverer",
    ("PG.ProteinGroups",): "Spectronaut",
    ("PG.ProteinAccessions",): "Spectronaut",
    ("EG.PrecursorId",): "Spectronaut",
}
OTHER_XML_ROOTS = {"IdXML": "OpenMS", "consensusXML": "OpenMS", "srm_settings": "Skyline"}

_COMPOUND_COLUMNS = (columns.METABOLITE, columns.LIPID, columns.HMDB, columns.PUBCHEM, columns.REFMET)
_PEPTIDES = columns.Column("Peptide", "(?:modified|annotated)?(?:peptide|(?:peptide)?sequence)")
_SDRF_COLUMN = re.compile(r"(?:characteristics|comment|factor value)\s*\[", re.I)


def is_gcms(header: Header) -> int:
    exact = [column for column in GCMS_COLUMNS if column.find(header) is not None]
    if header.in_prose or not exact:
        return 0
    meant = sum(column.meant(header) is not None for column in GCMS_COLUMNS)
    its_own = columns.PEAK_ION in exact or (columns.RET_TIME in exact and columns.MZ.find(header) is None)
    near = sum(header.nearest(column.name) is not None for column in GCMS_COLUMNS)
    return len(exact) + meant if (its_own and meant >= 2) or near == len(GCMS_COLUMNS) else 0


def is_hipc_proteins(header: Header) -> int:
    if header.in_prose or len(header.names) < 2:
        return 0
    protein, intensity = columns.PROTEIN.find(header) is not None, _has_intensities(header)
    if protein and intensity:
        return 2
    if not (protein or intensity) or _PEPTIDES.find(header) is not None or is_other_results(header):
        return 0
    if protein:
        return len(header.names) == 2 or columns.INTENSITY.meant(header) is not None
    return columns.PROTEIN.meant(header) is not None and not is_hipc_metabolites(header)


def is_hipc_metabolites(header: Header) -> int:
    if header.in_prose:
        return 0
    features = sum(column.find(header) is not None for column in FEATURE_COLUMNS)
    compounds = sum(column.find(header) is not None for column in _COMPOUND_COLUMNS)
    if not (features or compounds) or header.has("Protein") or _PEPTIDES.find(header) is not None:
        return 0
    if is_other_results(header):
        return 0
    if _has_intensities(header):
        return 1 + features + compounds if compounds or features + header.has("Name") >= 2 else 0
    return features if features == len(FEATURE_COLUMNS) and (compounds or header.has("Name")) else 0


def is_sdrf(header: Header) -> int:
    if header.find("Term Source REF", "Protocol REF") is not None and not header.has("comment[data file]"):
        return 0  # ISA-Tab and MAGE-TAB, of which SDRF-Proteomics took over the bracketed names
    bracketed = sum(_SDRF_COLUMN.match(name) is not None for name in header.names)
    return bracketed if bracketed >= 3 or (bracketed and header.has("source name")) else 0


def is_mitab_row(row: Header) -> bool:
    """MITAB's header is optional and has no fixed names, so it is told by its first interaction."""
    cells = row.names
    return (
        len(cells) >= MITAB_LEAST_COLUMNS
        and any(map(INTERACTOR.match, cells[:2]))
        and "\t" not in cells[0]
        and any(cell.lower().startswith(("taxid:", "psi-mi:", "mi:")) for cell in cells[2:])
    )


def other_software(header: Header) -> str:
    named = (software for names, software in OTHER_SOFTWARE.items() if header.has(*names))
    return "" if header.in_prose else next(named, "")


def is_other_results(header: Header) -> bool:
    return bool(other_software(header))


def _has_intensities(header: Header) -> bool:
    return bool(columns.intensity_columns(header) or columns.misspelt_intensity_columns(header))
