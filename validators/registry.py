"""Every format, in the order in which they are tried: firm signatures first, loose ones last."""

from validators import attachments, instruments, results, sequences, spectra, tables
from validators.formats import Format
from validators.signatures import Head

FORMATS: dict[str, Format] = {
    file_format.id: file_format
    for package in (instruments, spectra, results, sequences, tables, attachments)
    for file_format in package.FORMATS
}


def recognise(head: Head) -> Format | None:
    return next((file_format for file_format in FORMATS.values() if file_format.recognises(head)), None)
