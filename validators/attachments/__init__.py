"""Images, documents, parameter files and archives."""

import re

from validators.formats import Depth, Format, Kind
from validators.signatures import OLE2_MAGIC, Head

ZIP_MAGICS = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_IMAGE = re.compile(
    rb"\x89PNG\r\n\x1a\n|\xff\xd8\xff|GIF8[79]a|II[*+]\x00|MM\x00[*+]|BM.{4}\x00{4}|RIFF.{4}WEBP"
    rb"|.{4}ftyp(heic|heix|mif1|avif)|\x00\x00\x00\x0cjP  ",
    re.S,
)
_PACKED = re.compile(rb"BZh[1-9]1AY&SY|\xfd7zXZ\x00|7z\xbc\xaf\x27\x1c|Rar!\x1a\x07|\x28\xb5\x2f\xfd")
_OFFICE_EXTENSIONS = (".docx", ".pptx", ".odt", ".odp")
_OFFICE_MEMBERS = (b"[Content_Types].xml", b"mimetypeapplication/vnd.oasis.opendocument")
_TEXT_EXTENSIONS = (".txt", ".md", ".rst", ".tex", ".text")
_PARAMETER_EXTENSIONS = (
    *(".params", ".param", ".par", ".workflow", ".properties"),
    *(".cfg", ".conf", ".config", ".ini", ".toml", ".yaml", ".yml"),
)
_PARAMETER_START = re.compile(r"\s*(# comet_version|\[SEQUEST\]|# FragPipe|#+ *MSFragger)", re.I)


def is_tar(start: bytes) -> bool:
    return start[257:262] == b"ustar"


def _is_image(head: Head) -> bool:
    return bool(_IMAGE.match(head.data)) or head.xml_root == "svg"


def _is_pdf(head: Head) -> bool:
    # Readers allow a little before the signature, but an archive that holds a PDF is not one.
    return head.data.startswith(b"%PDF-") or (
        head.source.extension == ".pdf" and b"%PDF-" in head.data[:1024]
    )


def _is_office(head: Head) -> bool:
    extension = head.source.extension
    if head.data.startswith(ZIP_MAGICS):
        return extension in _OFFICE_EXTENSIONS or head.data[30:].startswith(_OFFICE_MEMBERS)
    if head.data.startswith(OLE2_MAGIC):
        return extension in (".doc", ".ppt", ".xls", *_OFFICE_EXTENSIONS)
    return head.data.startswith(b"{\\rtf")


def _is_archive(head: Head) -> bool:
    return head.data.startswith(ZIP_MAGICS) or is_tar(head.data) or bool(_PACKED.match(head.data))


def _is_parameters(head: Head) -> bool:
    named = head.source.extension in _PARAMETER_EXTENSIONS
    # X!Tandem's results share the root of its settings, but are recognised before these.
    return (named and head.is_text) or head.xml_root == "bioml" or bool(_PARAMETER_START.match(head.text))


def _is_prose(head: Head) -> bool:
    return head.source.extension in _TEXT_EXTENSIONS and head.is_text


IMAGE = Format(
    "image",
    "Image (TIFF, PNG, JPEG, GIF, BMP, WebP, HEIF, JPEG 2000, SVG)",
    Kind.IMAGE,
    Depth.SIGNATURE,
    _is_image,
    f"{__name__}.images",
    (".tif", ".tiff", ".png", ".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".svg"),
)
PDF = Format("pdf", "PDF", Kind.DOCUMENT, Depth.SIGNATURE, _is_pdf, f"{__name__}.pdf", (".pdf",))
OFFICE = Format(
    "office",
    "Word or other office document",
    Kind.DOCUMENT,
    Depth.SIGNATURE,
    _is_office,
    f"{__name__}.office",
    _OFFICE_EXTENSIONS,
)
ARCHIVE = Format(
    "archive",
    "Archive (zip, tar, bzip2, xz, 7z, RAR, Zstandard)",
    Kind.OTHER,
    Depth.STRUCTURE,
    _is_archive,
    f"{__name__}.archives",
    (".zip", ".tar", ".tgz", ".bz2", ".xz", ".7z", ".rar"),
)
PARAMETERS = Format(
    "parameters", "Parameter file", Kind.PARAMETERS, Depth.SIGNATURE, _is_parameters, f"{__name__}.parameters"
)
TEXT = Format("text", "Plain text", Kind.DOCUMENT, Depth.SIGNATURE, _is_prose, f"{__name__}.prose")

FORMATS: tuple[Format, ...] = (IMAGE, PDF, OFFICE, ARCHIVE, PARAMETERS, TEXT)
