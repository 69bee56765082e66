"""Metadata on its way in and out: sheets, manifests, and what can be proposed from the files."""

from validators.formats import Depth, Format, Kind
from validators.sheets.signatures import OWN_FORMAT, is_htan_manifest, is_own_sheet
from validators.standards.htan.attributes import MANIFEST_FORMAT
from validators.tables.headers import has_header

FORMATS: tuple[Format, ...] = tuple(
    Format(format_id, label, Kind.METADATA, Depth.FULL, has_header(score), f"{__name__}.{reader}")
    for format_id, label, score, reader in (
        (MANIFEST_FORMAT, "HTAN manifest", is_htan_manifest, "htan_manifest"),
        (OWN_FORMAT, "IonDock sheet", is_own_sheet, "own"),
    )
)
