"""Word and other office documents: their container is checked, their text is not."""

from validators.attachments import ZIP_MAGICS
from validators.attachments.members import verify, zip_members
from validators.compound import open_compound
from validators.reading import Reading
from validators.signatures import OLE2_MAGIC


def read(reading: Reading) -> None:
    with reading.source.open() as stream:
        start = stream.read(len(OLE2_MAGIC))
    if start.startswith(ZIP_MAGICS):
        verify(zip_members(reading))
    elif start == OLE2_MAGIC:
        with open_compound(reading) as document:
            if not document.streams:
                raise document.file.damaged("its container holds nothing")
