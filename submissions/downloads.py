"""Sending a data file's bytes. The caller has checked who may have them."""

import logging
import re
from collections.abc import Iterator, Sequence
from http import HTTPStatus
from pathlib import PurePosixPath
from typing import BinaryIO

from django.conf import settings
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseRedirect, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header, quote_etag
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from zipstream import ZipStream

from submissions.models import Blob, DataFile, FilePart
from submissions.refusals import NotFound, NotReady, Refusal
from submissions.storage import blobs
from submissions.storage.folders import BLOCK_BYTES
from validators.checksums import combined_sha256

logger = logging.getLogger(__name__)
# Never the file's own type, so that no browser renders an upload from our origin.
OPAQUE = "application/octet-stream"
# A request for several ranges gets the whole file, as RFC 9110, section 14.2, allows.
ONE_RANGE = re.compile(r"bytes=([0-9]{0,30})-([0-9]{0,30})", re.IGNORECASE)


class FileDamaged(Refusal):
    code = "file_damaged"
    default_message = gettext_lazy(
        "The stored copy of this file is missing or damaged. Tell the curators: it must be restored or "
        "uploaded again."
    )


def download_response(request: HttpRequest, file: DataFile, part_path: str = "") -> HttpResponseBase:
    """The file, a zip of its parts if it has several, or the one part that has the given path."""
    parts = _parts_to_send(file, part_path)
    if len(parts) == 1 and (part_path or not parts[0].path.startswith(file.path + "/")):
        name, sha256 = PurePosixPath(parts[0].path).name, parts[0].blob_id
    else:
        name, sha256 = PurePosixPath(file.path).name + ".zip", None
    disposition = content_disposition_header(as_attachment=True, filename=name) or "attachment"
    # A zip's dates differ from one request to the next, so its tag is weak.
    etag = quote_etag(sha256) if sha256 else f'W/"{combined_sha256({p.name: p.blob_id for p in parts})}"'
    response = get_conditional_response(request, etag=etag) or (
        _blob_response(request, parts[0].blob, disposition) if sha256 else _zip_response(request, file, parts)
    )
    response["ETag"] = etag
    response["Content-Disposition"] = disposition
    response["X-Content-Type-Options"] = "nosniff"
    response["Cache-Control"] = "private, no-cache"  # a file can be replaced, and access can end
    return response


def blocks_of(sha256: str) -> Iterator[bytes]:
    """Opens the blob only when the first block is asked for, so an archive can list thousands."""
    with blobs.open_blob(sha256) as stream:
        while block := stream.read(BLOCK_BYTES):
            yield block


def _parts_to_send(file: DataFile, part_path: str) -> list[FilePart]:
    parts = list(file.parts.select_related("blob"))
    if not parts or (not file.sha256 and not file.uploads.unfinished().exists()):
        raise NotReady(_("The file has not been stored yet. Try again when its upload is done."))
    if part_path:
        parts = [part for part in parts if part.path == part_path]
    if not parts:
        raise NotFound
    for blob in (part.blob for part in parts):
        if blob.damage or blobs.stored_size(blob.sha256) != blob.size:
            logger.error("Blob %s is missing or damaged. Run `iondock audit`.", blob)
            raise FileDamaged
    return parts


def _blob_response(request: HttpRequest, blob: Blob, disposition: str) -> HttpResponseBase:
    # A signed address is good for one method only. And If-Match, with which a download is resumed, names our
    # tag, which nginx and the bucket would refuse.
    ours_alone = request.method == "HEAD" or "If-Match" in request.headers
    if not ours_alone and (handed_over := _hand_over(blob, disposition)):
        return handed_over
    span = _requested_span(request, blob)
    if span is not None and not span:
        headers = {"Content-Range": f"bytes */{blob.size}"}
        return HttpResponse(status=HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE, headers=headers)
    sent = span or range(blob.size)
    response: HttpResponseBase = HttpResponse(content_type=OPAQUE)
    if request.method != "HEAD":
        response = _BlobResponse(_Slice(blobs.open_blob(blob.sha256), sent), content_type=OPAQUE)
    response["Accept-Ranges"] = "bytes"
    response["Content-Length"] = len(sent)
    if span:
        response.status_code = HTTPStatus.PARTIAL_CONTENT
        response["Content-Range"] = f"bytes {span.start}-{span.stop - 1}/{blob.size}"
    return response


def _hand_over(blob: Blob, disposition: str) -> HttpResponse | None:
    """To the bucket or to nginx, where either is set up to send the bytes."""
    if url := blobs.signed_url(blob.sha256, content_type=OPAQUE, disposition=disposition):
        return HttpResponseRedirect(url)
    if settings.NGINX_BLOBS_LOCATION and not settings.S3_BUCKET:
        inner = blobs.blob_name(blob.sha256).removeprefix(blobs.FOLDER)
        location = settings.NGINX_BLOBS_LOCATION.rstrip("/") + inner
        return HttpResponse(content_type=OPAQUE, headers={"X-Accel-Redirect": location})
    return None


def _requested_span(request: HttpRequest, blob: Blob) -> range | None:
    """None for the whole blob; empty if the range lies outside it."""
    asked = ONE_RANGE.fullmatch(request.headers.get("Range", "").replace(" ", ""))
    etag = quote_etag(blob.sha256)
    if not asked or not any(asked.groups()) or request.headers.get("If-Range", etag) != etag:
        return None
    first, last = asked.groups()
    if not first:
        return range(max(0, blob.size - int(last)), blob.size)
    if last and int(last) < int(first):
        return None
    return range(int(first), min(int(last) + 1, blob.size) if last else blob.size)


def _zip_response(request: HttpRequest, file: DataFile, parts: Sequence[FilePart]) -> HttpResponseBase:
    archive = ZipStream(sized=True)
    depth = file.path.count("/")
    for part in parts:
        archive.add(blocks_of(part.blob_id), part.path.split("/", depth)[-1], size=part.blob.size)
    headers = {"Content-Length": str(len(archive)), "Accept-Ranges": "none"}
    content = iter(()) if request.method == "HEAD" else archive
    return StreamingHttpResponse(content, content_type="application/zip", headers=headers)


class _BlobResponse(FileResponse):
    block_size = BLOCK_BYTES


class _Slice:
    """A span of a stream. Its `fileno` lets the server send the bytes from the kernel."""

    def __init__(self, stream: BinaryIO, span: range) -> None:
        stream.seek(span.start)
        self._stream, self._left = stream, len(span)
        self.fileno, self.close = stream.fileno, stream.close

    def read(self, size: int) -> bytes:
        block = self._stream.read(min(size, self._left))
        self._left -= len(block)
        return block
