"""Tables, told apart by their column names."""

from collections.abc import Callable

from validators.formats import Depth, Format, Kind
from validators.signatures import Head, starts_with
from validators.tables import signatures
from validators.tables.headers import has_header
from validators.tables.search_layouts import PARQUET_MAGIC, SOFTWARE, is_maxquant, written_by

EXTENSIONS = dict.fromkeys(("diann", "sage", "parquet"), (".parquet",))


def _format(
    format_id: str, label: str, kind: Kind, recognises: Callable[[Head], bool], reader: str
) -> Format:
    return Format(
        format_id, label, kind, Depth.FULL, recognises, f"{__name__}.{reader}", EXTENSIONS.get(format_id, ())
    )


def _is_other_results(head: Head) -> bool:
    return head.xml_root in signatures.OTHER_XML_ROOTS or has_header(signatures.is_other_results)(head)


# What people lay out themselves comes last, since its columns also occur in what programs write.
FORMATS: tuple[Format, ...] = (
    _format("maxquant", "MaxQuant", Kind.SEARCH, is_maxquant, "maxquant"),
    *(
        _format(format_id, software, Kind.SEARCH, written_by(format_id), "search")
        for format_id, software in SOFTWARE.items()
        if format_id != "maxquant"
    ),
    _format("parquet", "Parquet table", Kind.OTHER, starts_with(PARQUET_MAGIC), "parquet"),
    _format("sdrf", "SDRF", Kind.METADATA, has_header(signatures.is_sdrf), "sdrf"),
    _format("mitab", "PSI-MI TAB", Kind.INTERACTIONS, has_header(signatures.is_mitab_row), "mitab"),
    *(
        _format(format_id, label, Kind.QUANTIFICATION, has_header(score), reader)
        for format_id, label, score, reader in (
            ("gcms-table", "GC-MS processed file", signatures.is_gcms, "gcms"),
            ("hipc-proteins", "HIPC protein table", signatures.is_hipc_proteins, "hipc_proteins"),
            ("hipc-metabolites", "HIPC metabolite table", signatures.is_hipc_metabolites, "hipc_metabolites"),
        )
    ),
    Format(
        "other-results",
        "Other search results",
        Kind.SEARCH,
        Depth.STRUCTURE,
        _is_other_results,
        f"{__name__}.other_results",
    ),
)
