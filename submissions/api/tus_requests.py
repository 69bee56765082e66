"""Reading a tus request's headers and body."""

import base64
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext as _
from rest_framework.request import Request

from submissions.refusals import Invalid, Refusal
from submissions.services.receiving import Checksum, Chunk, Interrupted
from submissions.storage.folders import BLOCK_BYTES

VERSION = "1.0.0"
CHUNK_TYPE = "application/offset+octet-stream"
CHECKSUM_ALGORITHMS = ("sha1", "sha256", "sha512", "md5")
MAX_DISCARDED_BYTES = 128 * 2**20
DISCARD_STALL_SECONDS = 1
COUNT = re.compile(r"[0-9]{1,100}")


class WrongVersion(Refusal):
    code = "tus_version"
    status = HTTPStatus.PRECONDITION_FAILED


class WrongType(Refusal):
    code = "unsupported_media_type"
    status = HTTPStatus.UNSUPPORTED_MEDIA_TYPE


def require_version(request: Request) -> None:
    if request.headers.get("Tus-Resumable") != VERSION:
        raise WrongVersion(_("Uploads use the tus protocol. Send the header “Tus-Resumable: %s”.") % VERSION)


def count_in(request: Request, header: str) -> int:
    value = request.headers.get(header, "")
    if not COUNT.fullmatch(value):
        raise Invalid.field(header, _("The header %s must give a number of bytes.") % header)
    return int(value)


def metadata_of(request: Request) -> dict[str, str]:
    try:
        return parse_metadata(request.headers.get("Upload-Metadata", ""))
    except ValueError:
        problem = _(
            "Upload-Metadata must be pairs of a key and a base64 value, with commas between and no key twice."
        )
        raise Invalid.field("Upload-Metadata", problem) from None


def parse_metadata(header: str) -> dict[str, str]:
    """Bytes that are not UTF-8 come out as surrogates, for whoever uses the value to refuse."""
    pairs = [pair.strip().partition(" ") for pair in header.split(",") if pair.strip()]
    values = {key: _decoded(value).decode(errors="surrogateescape") for key, _space, value in pairs}
    if len(values) < len(pairs) or not (header.isascii() and header.isprintable()):
        raise ValueError(header)
    return values


@contextmanager
def chunk_of(request: Request) -> Iterator[Chunk]:
    if request.content_type.partition(";")[0].strip().lower() != CHUNK_TYPE:
        raise WrongType(_("Send an upload's bytes with “Content-Type: %s”.") % CHUNK_TYPE)
    length = count_in(request, "Content-Length") if request.headers.get("Content-Length") else None
    # Django takes a body without a length to be empty. The server's own stream knows where it ends.
    unmeasured = length is None and request.META.get("wsgi.input_terminated")
    read = request.META["wsgi.input"].read if unmeasured else request.read
    chunk = Chunk(count_in(request, "Upload-Offset"), _blocks(read, length), length, _checksum_of(request))
    with _stall_limit(request, settings.UPLOAD_STALL_SECONDS):
        yield chunk


def discard_unread(request: HttpRequest) -> None:
    """gunicorn hangs up on a body that was not read, so the client would see that and not our refusal."""
    with _stall_limit(request, DISCARD_STALL_SECONDS), suppress(OSError):
        for _block in range(MAX_DISCARDED_BYTES // BLOCK_BYTES):
            if not request.read(BLOCK_BYTES):
                break


def _checksum_of(request: Request) -> Checksum | None:
    header = request.headers.get("Upload-Checksum")
    if header is None:
        return None
    algorithm, _space, digest = header.partition(" ")
    if algorithm in CHECKSUM_ALGORITHMS:
        with suppress(ValueError):
            return Checksum(algorithm, _decoded(digest))
    problem = _("Upload-Checksum must be an algorithm (%s), a space and a base64 digest.")
    raise Invalid.field("Upload-Checksum", problem % ", ".join(CHECKSUM_ALGORITHMS))


def _decoded(value: str) -> bytes:
    """Some clients leave the padding out."""
    unpadded = value.strip().rstrip("=")
    return base64.b64decode(unpadded + "=" * (-len(unpadded) % 4), validate=True)


def _blocks(read: Callable[[int], bytes], length: int | None) -> Iterator[bytes]:
    arrived = 0
    try:
        while block := read(BLOCK_BYTES):
            arrived += len(block)
            yield block
    except OSError as error:
        raise Interrupted from error
    if length is not None and arrived < length:
        raise Interrupted


@contextmanager
def _stall_limit(request: HttpRequest, seconds: float) -> Iterator[None]:
    """gunicorn would let a silent client hold its thread for ever."""
    connection = request.META.get("gunicorn.socket")
    if connection is None:
        yield
        return
    former = connection.gettimeout()
    connection.settimeout(seconds)
    try:
        yield
    finally:
        connection.settimeout(former)
