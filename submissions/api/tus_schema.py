"""The tus routes in the OpenAPI schema, which cannot tell headers and raw bodies from a view."""

from typing import Any, Final

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, inline_serializer
from rest_framework import serializers

from submissions.api.tus_requests import CHUNK_TYPE, VERSION

HEADER: Final = OpenApiParameter.HEADER
RESUMABLE = OpenApiParameter("Tus-Resumable", str, HEADER, required=True, enum=[VERSION], default=VERSION)

CREATE: dict[str, Any] = {
    "summary": "Begin an upload",
    "description": "Any tus 1.0 client will do. Uploading to a path that is in use replaces that file.",
    "request": None,
    "parameters": [
        RESUMABLE,
        OpenApiParameter("Upload-Length", int, HEADER, required=True, description="The size in bytes."),
        OpenApiParameter(
            "Upload-Metadata",
            str,
            HEADER,
            required=True,
            description="`project <accession>,filename <relative path>`, each value in base64.",
        ),
        OpenApiParameter("Location", str, HEADER, response=[201], description="Where to send the bytes."),
    ],
    "responses": {
        201: inline_serializer(
            "CreatedUpload",
            {"file": serializers.IntegerField(help_text="The file's id."), "path": serializers.CharField()},
        )
    },
}
SEND: dict[str, Any] = {
    "summary": "Send bytes of an upload",
    "description": "After an interruption, HEAD on the same address gives the `Upload-Offset` to go on from.",
    "request": {CHUNK_TYPE: OpenApiTypes.BINARY},
    "parameters": [
        RESUMABLE,
        OpenApiParameter("Upload-Offset", int, HEADER, required=True, description="Where these bytes go."),
        OpenApiParameter("Upload-Checksum", str, HEADER, description="`sha256 <base64 digest>` of the body."),
        OpenApiParameter("Upload-Offset", int, HEADER, response=[204], description="Bytes safely on disk."),
    ],
    "responses": {204: None},
}
CANCEL: dict[str, Any] = {
    "summary": "Cancel an upload",
    "description": "A file that was being replaced gets its former bytes back.",
    "parameters": [RESUMABLE],
    "responses": {204: None},
}
