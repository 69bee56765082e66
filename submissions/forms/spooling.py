"""How a file in a form is received: on disk, and only as much of it as could be used."""

from django.conf import settings
from django.core.files.uploadhandler import TemporaryFileUploadHandler


class BoundedSpool(TemporaryFileUploadHandler):
    """The file's `size` still counts every byte, so that its reader can refuse it and name the limit."""

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        if start < settings.MAX_SHEET_BYTES:
            super().receive_data_chunk(raw_data, start)
