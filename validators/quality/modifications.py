"""The masses of modifications, from psims' copies of Unimod and PSI-MOD."""

import html
import re
from collections.abc import Iterator
from functools import cache

from validators.psims_files import vocabulary_text

_UNIMOD_ROW = re.compile(r'<modifications_row((?: \w+="[^"]*")+)')
_ATTRIBUTE = re.compile(r'(\w+)="([^"]*)"')
_PSI_MOD_MASS = re.compile(r'\nid: (MOD:\d+)\n(?:.+\n)*?xref: DiffMono: "(-?[\d.]+)"')


@cache
def modification_masses() -> dict[str, float]:
    """Monoisotopic shifts, by accession and by Unimod's names, in lower case."""
    psi_mod = _PSI_MOD_MASS.findall(vocabulary_text("psi-mod.obo.gz"))
    return {name.lower(): float(mass) for name, mass in [*psi_mod, *_unimod()]}


def _unimod() -> Iterator[tuple[str, str]]:
    """The preferred names come last, so that they win."""
    rows = [
        dict(_ATTRIBUTE.findall(row)) for row in _UNIMOD_ROW.findall(vocabulary_text("unimod_tables.xml.gz"))
    ]
    yield from ((f"UNIMOD:{row['record_id']}", row["mono_mass"]) for row in rows)
    for key in ("code_name", "ex_code_name"):
        yield from ((html.unescape(row[key]), row["mono_mass"]) for row in rows if row.get(key))
