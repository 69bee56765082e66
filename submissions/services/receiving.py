"""Taking an upload's bytes. No transaction is open while they stream."""

import hashlib
import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass
from http import HTTPStatus

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from submissions.models import Upload, User
from submissions.refusals import ProjectLocked, Refusal
from submissions.services.editing import editing
from submissions.services.quotas import DiskFull, TooLarge
from submissions.services.uploads import UploadGone, finish_upload, next_expiry
from submissions.storage.staging import OUT_OF_SPACE, Overtaken, Writer, staged_size

logger = logging.getLogger(__name__)
# How much of a long request a crash can cost.
ACKNOWLEDGE_EVERY_SECONDS = 2


class WrongOffset(Refusal):
    code = "wrong_offset"
    default_message = gettext_lazy(
        "The upload is at another offset, or a later request has taken it over. Ask for its offset with HEAD."
    )


class ChecksumMismatch(Refusal):
    code = "checksum_mismatch"
    status = 460  # tus's own
    default_message = gettext_lazy(
        "The bytes were damaged on their way and have been dropped. Send them again."
    )


class Interrupted(Refusal):
    code = "interrupted"
    status = HTTPStatus.REQUEST_TIMEOUT
    default_message = gettext_lazy(
        "The request broke off or stalled. Ask for the offset with HEAD, and go on."
    )


@dataclass(frozen=True)
class Checksum:
    algorithm: str
    digest: bytes


@dataclass(frozen=True)
class Chunk:
    offset: int
    blocks: Iterator[bytes]  # raises `Interrupted` if the connection fails
    length: int | None = None
    checksum: Checksum | None = None


def receive_chunk(*, actor: User, upload: Upload, chunk: Chunk) -> None:
    """Takes an upload from `find_upload`, and leaves its `offset` at what is safely on disk."""
    if not upload.file.project.is_editable:
        raise ProjectLocked
    if chunk.offset != upload.offset:
        raise WrongOffset
    _require_within(upload, chunk.offset + (chunk.length or 0))
    if not upload.is_open:
        _require_within(upload, chunk.offset + len(next(chunk.blocks, b"")))
        return
    try:
        with Writer(upload.pk) as writer:
            _claim(upload, writer)
            _Reception(actor, upload, writer).take(chunk)
    except Overtaken:
        raise (WrongOffset if Upload.objects.filter(pk=upload.pk).exists() else UploadGone) from None
    except OSError as error:
        if error.errno not in OUT_OF_SPACE:
            raise
        logger.error("The data folder has no room for uploads: %s.", error.strerror)
        raise DiskFull from error


def _claim(upload: Upload, writer: Writer) -> None:
    with writer.exclusive():
        unmoved = Upload.objects.unfinished().filter(pk=upload.pk, offset=upload.offset)
        if not unmoved.exists():
            raise Overtaken
        if (size := staged_size(upload.pk)) < upload.offset:
            # As after a restore without the uploads folder: the client must go back.
            unmoved.update(offset=size)
            raise Overtaken
        writer.claim(upload.offset)


def _require_within(upload: Upload, end: int) -> None:
    if end > upload.length:
        raise TooLarge(_("More was sent than the %s bytes declared for the upload.") % f"{upload.length:,}")


@dataclass
class _Reception:
    actor: User
    upload: Upload
    writer: Writer

    def take(self, chunk: Chunk) -> None:
        if chunk.checksum:
            self._take_all_or_nothing(chunk.blocks, chunk.checksum)
        else:
            self._take_what_comes(chunk.blocks)
        self._acknowledge()

    def _take_all_or_nothing(self, blocks: Iterator[bytes], checksum: Checksum) -> None:
        running = hashlib.new(checksum.algorithm, usedforsecurity=False)
        for block in blocks:
            self._write(block)
            running.update(block)
        if running.digest() != checksum.digest:
            raise ChecksumMismatch

    def _take_what_comes(self, blocks: Iterator[bytes]) -> None:
        acknowledged_at = time.monotonic()
        try:
            for block in blocks:
                self._write(block)
                overdue = time.monotonic() - acknowledged_at > ACKNOWLEDGE_EVERY_SECONDS
                if overdue and self.writer.position < self.upload.length:
                    self._acknowledge()
                    acknowledged_at = time.monotonic()
        except Interrupted:
            self._acknowledge()
            raise

    def _write(self, block: bytes) -> None:
        _require_within(self.upload, self.writer.position + len(block))
        self.writer.write(block)

    def _acknowledge(self) -> None:
        upload = self.upload
        with self.writer.synced():
            if self.writer.position == upload.length:
                with editing(upload.file.project, actor=self.actor):
                    finish_upload(upload)
                return
            upload.offset, upload.expires_at = self.writer.position, next_expiry()
            row = Upload.objects.filter(pk=upload.pk)
            if not row.update(offset=upload.offset, expires_at=upload.expires_at):
                raise UploadGone
