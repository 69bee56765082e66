"""Search engines' own files, other than plain tables."""

from validators.formats import Depth, Format, Kind
from validators.results.native import signatures
from validators.tables.headers import has_header

FORMATS: tuple[Format, ...] = (
    *(
        Format(format_id, label, Kind.SEARCH, Depth.STRUCTURE, recognises, f"{__name__}.{reader}", extensions)
        for format_id, label, recognises, reader, extensions in (
            ("mascot-dat", "Mascot .dat", signatures.is_mascot, "mascot", ()),
            ("msf", "Proteome Discoverer", signatures.is_msf, "msf", (".pdresult",)),
            ("sequest-out", "SEQUEST .out", signatures.is_sequest_out, "sequest", ()),
            ("sqt", "SQT", signatures.is_sqt, "sqt", (".sqt",)),
            ("dtaselect", "DTASelect", signatures.is_dtaselect, "dtaselect", ()),
        )
    ),
    Format("srf", "SEQUEST .srf", Kind.SEARCH, Depth.SIGNATURE, signatures.is_srf, extensions=(".srf",)),
    Format(
        "scaffold-file",
        "Scaffold's own file",
        Kind.SEARCH,
        Depth.SIGNATURE,
        signatures.is_scaffold_file,
        extensions=signatures.SCAFFOLD_ENDINGS,
    ),
    Format(
        "scaffold",
        "Scaffold export",
        Kind.SEARCH,
        Depth.STRUCTURE,
        has_header(signatures.is_scaffold_report),
        f"{__name__}.scaffold",
    ),
)
