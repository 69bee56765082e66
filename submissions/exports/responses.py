"""Sending an export: one document as itself, several as a zip. Either is streamed."""

from collections.abc import Iterable
from pathlib import PurePosixPath
from zipfile import ZIP_DEFLATED

from django.http import HttpRequest, StreamingHttpResponse
from django.utils.http import content_disposition_header
from zipstream import ZipStream

from submissions.exports.definition import Document
from submissions.exports.preparing import Prepared

MEDIA_TYPES = {
    ".zip": "application/zip",
    ".xml": "application/xml",
    ".json": "application/json",
    ".csv": "text/csv; charset=utf-8",
    ".tsv": "text/tab-separated-values; charset=utf-8",
    ".txt": "text/plain; charset=utf-8",
}


def export_response(request: HttpRequest, prepared: Prepared) -> StreamingHttpResponse:
    documents = prepared.documents
    sent = documents[0] if len(documents) == 1 else _zipped(f"{prepared.stem}.zip", documents)
    path = PurePosixPath(sent.path)
    headers = {
        "Content-Disposition": content_disposition_header(as_attachment=True, filename=path.name),
        "Cache-Control": "private, no-cache",  # it depends on who asks, and access can end
    }
    if sent.size is not None:
        headers["Content-Length"] = str(sent.size)
    blocks: Iterable[bytes] = () if request.method == "HEAD" else sent.blocks
    return StreamingHttpResponse(blocks, content_type=MEDIA_TYPES[path.suffix], headers=headers)


def _zipped(name: str, documents: list[Document]) -> Document:
    """Stored as they are if every size is known, since then the zip's is too, and a cut-off shows."""
    sized = all(document.size is not None for document in documents)
    archive = ZipStream(sized=True) if sized else ZipStream(compress_type=ZIP_DEFLATED)
    for document in documents:
        archive.add(iter(document.blocks), document.path, size=document.size)
    return Document(name, archive, len(archive) if sized else None)
