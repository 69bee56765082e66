"""Files that are not what their name says, and what they are instead."""

import re

from validators.attachments import ARCHIVE, PARAMETERS, TEXT
from validators.findings import Finding, Rule, Severity
from validators.formats import Depth, Format
from validators.registry import FORMATS
from validators.signatures import SQLITE_MAGIC, Head
from validators.source import extension_of

# Endings that unrelated programs use as well. They promise nothing, whatever a format declares.
GENERIC_EXTENSIONS = frozenset(
    {"", ".bin", ".csv", ".dat", ".db", ".json", ".out", ".run", ".tab", ".tsv", ".txt", ".xls", ".xml"}
)

WRONG_CONTENT = Rule(
    "file.wrong-content",
    Severity.ERROR,
    "The name ends in {extension}, which means {promised}, but the content looks like {value}.",
    "{advice}",
)
PLACEHOLDER = Rule(
    "file.placeholder",
    Severity.WARNING,
    "The content looks like {value}, not like data.",
    "{advice}",
)

NOT_GZIPPED = Rule(
    "file.not-gzipped",
    Severity.WARNING,
    "The name ends in .gz, but the file is not compressed. Programs that go by the name will refuse it.",
    "A browser may have unpacked it while downloading. Take .gz off the name.",
)
GZIPPED_UNSAID = Rule(
    "file.gzipped-unsaid",
    Severity.WARNING,
    "The file is gzipped, but its name does not say so. Programs that go by the name will refuse it.",
    "Add .gz to the name, or unpack the file.",
)

# Other programs' files that rightly bear one of our endings: Python's pickles and Stata's tables.
_NAMESAKES = {
    ".pkl": re.compile(rb"\x80[\x02-\x05]"),
    ".dta": re.compile(rb"<stata_dta>|[n-s][\x01\x02]\x01"),
}
_COPY_AGAIN = "Copy the original again; or, if the content is right, give the file its proper ending."
_RENAME = "Give the file its proper ending, or upload the file that was meant."
_UNPACK = "Unpack it, and upload what is inside."
# What stands in for a file when a download, copy or checkout went wrong.
_STAND_INS = (
    (
        r"(?is)\s*(<\?xml[^>]*>\s*)?(<!--.{0,2000}?-->\s*)?<(!doctype\s+html|html|head|body)\b",
        "an HTML web page",
        "A sign-in or error page was probably saved in place of the download. Fetch the file again.",
    ),
    (
        r"version https://git-lfs\.github\.com/spec/",
        "a Git LFS pointer",
        "Run `git lfs pull` to fetch the real file, and upload that.",
    ),
    (
        r"(\.\./)*(/annex|\.git/annex)/objects/",
        "a git-annex pointer",
        "Run `git annex get` to fetch the real file, and upload that.",
    ),
    (
        r"L\x00\x00\x00\x01\x14\x02\x00|book\x00\x00\x00\x00mark|\[InternetShortcut\]",
        "a shortcut to another file",
        "Upload the file that the shortcut leads to.",
    ),
    (
        r"(\x00{4096}|\x00+\Z)",
        "nothing but zeros where it should begin",
        "Room was set aside for the file, but the copy never filled it. Copy the original again.",
    ),
)
_NEWER_NETCDF = re.compile(rb"CDF\x05|\x89HDF.*?(_NCProperties|_Netcdf4Dimid)", re.S)
_CONTAINERS = {
    b"\x1f\x8b\x08": ("a gzip file inside a gzip file", _UNPACK),
    b"PK\x03\x04": ("a zip archive", _UNPACK),
    b"\x89HDF\r\n": ("an HDF5 file of another kind", _COPY_AGAIN),
    SQLITE_MAGIC: ("an SQLite database of another kind", _COPY_AGAIN),
    b"\xd0\xcf\x11\xe0": ("an OLE2 compound file of another kind", _COPY_AGAIN),
    b"\x00\x05\x16\x07": ("macOS's notes about another file", "Remove it."),
    b"MZ\x90": ("a Windows program", _COPY_AGAIN),
    b"\x7fELF": ("a Linux program", _COPY_AGAIN),
}


def formats_promised_by(extension: str) -> list[Format]:
    if extension in GENERIC_EXTENSIONS:
        return []
    return [file_format for file_format in FORMATS.values() if extension in file_format.extensions]


def check_name(head: Head, found: Format | None) -> Finding | None:
    """Compares the ending with `found`, the format that the content was read as."""
    extension = head.source.extension
    is_namesake = extension in _NAMESAKES and _NAMESAKES[extension].match(head.data)
    promised = [] if is_namesake else formats_promised_by(extension)
    # An archive is read as the vendor's folder in it, and may bear the name of either.
    kept = found in promised or (ARCHIVE in promised and ARCHIVE.recognises(head))
    if promised and not kept:
        looks_like, advice = _describe(head, found)
        labels = " or ".join(file_format.label for file_format in promised)
        return WRONG_CONTENT.finding(value=looks_like, extension=extension, promised=labels, advice=advice)
    if (
        extension not in (".html", ".htm", ".xhtml")
        and not promised
        and found in (None, TEXT, PARAMETERS)
        and (stand_in := _stand_in(head))
    ):
        return PLACEHOLDER.finding(value=stand_in[0], advice=stand_in[1])
    return None


def check_gzip_name(path: str, *, gzipped: bool) -> list[Finding]:
    """Apart from `check_name`, since an inspection is not told of a final .gz."""
    if path.lower().endswith(".gz"):
        return [] if gzipped else [NOT_GZIPPED.finding()]
    # Archives and some programs' own files are gzipped by nature.
    promised = formats_promised_by(extension_of(path))
    is_plain_by_name = any(known.depth is Depth.FULL for known in promised)
    return [GZIPPED_UNSAID.finding()] if gzipped and is_plain_by_name else []


def _stand_in(head: Head) -> tuple[str, str] | None:
    starts = (head.text, head.data[:4096].decode("latin-1"))
    for sign, what, advice in _STAND_INS:
        if any(re.match(sign, start) for start in starts):
            return what, advice
    return None


def _describe(head: Head, found: Format | None) -> tuple[str, str]:
    if "" not in head.source.parts:
        names = ", ".join(sorted(head.source.parts)[:5])
        return f"a folder without instrument data ({names})", "Copy the whole folder again, or rename it."
    if stand_in := _stand_in(head):
        return stand_in
    if found and found not in (ARCHIVE, TEXT):
        return f"another format, {found.label}", _RENAME
    if _NEWER_NETCDF.match(head.data):
        return "a newer kind of netCDF", "ANDI-MS is classic netCDF. Convert it with `nccopy -k classic`."
    for magic, description in _CONTAINERS.items():
        if head.data.startswith(magic):
            return description
    if found is ARCHIVE:
        return "a packed archive", _UNPACK
    if head.xml_root:
        return f"XML of another kind, with the root <{head.xml_root}>", _COPY_AGAIN
    if head.is_text:
        start = head.text.strip()[:60]
        return f"plain text, beginning “{start}”" if start else "nothing but white space", _COPY_AGAIN
    return f"binary data of no known kind, beginning {head.data[:8].hex(' ')}", _COPY_AGAIN
