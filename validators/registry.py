"""Every format, in the order in which they are tried: firm signatures first, loose ones last."""

from validators import attachments, instruments, results, sequences, sheets, spectra, tables
from validators.findings import BadData
from validators.formats import Format
from validators.signatures import Head

PACKAGES = (instruments, spectra, results, sequences, sheets, tables, attachments)
FORMATS: dict[str, Format] = {
    file_format.id: file_format for package in PACKAGES for file_format in package.FORMATS
}


def recognise(head: Head) -> Format | None:
    """A test that breaks might have said yes. So only a format that the name promises can stand after it."""
    broken: Exception | None = None
    for file_format in FORMATS.values():
        try:
            found = file_format.recognises(head)
        except BadData:
            raise
        except Exception as error:
            broken = broken or error
            continue
        if found and (not broken or head.source.extension in file_format.extensions):
            return file_format
    if broken:
        raise broken
    return None
