"""Resumable uploads: tus 1.0.0 with creation, checksum, termination and expiration."""

from http import HTTPStatus
from typing import Any
from uuid import UUID

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import path, reverse
from django.utils.http import http_date
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from submissions.api import tus_schema, uploader
from submissions.api.tus_requests import (
    CHECKSUM_ALGORITHMS,
    VERSION,
    chunk_of,
    count_in,
    discard_unread,
    metadata_of,
    require_version,
)
from submissions.identity import actor_of, viewer_of
from submissions.models import Upload
from submissions.refusals import Invalid
from submissions.services.access import visible_project
from submissions.services.receiving import receive_chunk
from submissions.services.uploads import cancel_upload, create_upload, find_upload
from validators.limits import limits

EXTENSIONS = "creation,checksum,termination,expiration"


class TusView(APIView):
    permission_classes = [IsAuthenticated]
    # A folder takes thousands of requests. Quotas and limits bound what they can cost.
    throttle_classes = []

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if request.method == "POST":
            request.method = request.headers.get("X-HTTP-Method-Override", "POST").upper()
        response = super().dispatch(request, *args, **kwargs)
        if request.method == "PATCH" and response.status_code != HTTPStatus.UNAUTHORIZED:
            discard_unread(request)
        response["Tus-Resumable"] = response["Tus-Version"] = VERSION
        response["Cache-Control"] = "no-store"
        return response

    def check_permissions(self, request: Request) -> None:
        if request.method != "OPTIONS":
            super().check_permissions(request)

    def options(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Response:
        headers = {
            "Tus-Extension": EXTENSIONS,
            "Tus-Max-Size": str(limits().max_file_bytes),
            "Tus-Checksum-Algorithm": ",".join(CHECKSUM_ALGORITHMS),
        }
        return Response(status=HTTPStatus.NO_CONTENT, headers=headers)


class UploadsView(TusView):
    @extend_schema(**tus_schema.CREATE)
    def post(self, request: Request) -> Response:
        require_version(request)
        length, metadata = count_in(request, "Upload-Length"), metadata_of(request)
        for key in ("project", "filename"):
            if key not in metadata:
                raise Invalid.field(key, _("Upload-Metadata must carry “%s”.") % key)
        if not metadata["project"].isprintable():
            raise Invalid.field("project", _("Give the project's accession."))
        upload = create_upload(
            actor=actor_of(request),
            project=visible_project(viewer_of(request), metadata["project"]),
            path=metadata["filename"],
            length=length,
            whole="whole" in metadata,
            metadata=request.headers["Upload-Metadata"],
        )
        location = request.build_absolute_uri(reverse("api:upload", args=[upload.pk]))
        headers = {"Location": location, **_progress(upload)}
        return Response({"file": upload.file_id, "path": upload.path}, HTTPStatus.CREATED, headers=headers)


class UploadView(TusView):
    def head(self, request: Request, upload_id: UUID) -> Response:
        upload = self._find(request, upload_id)
        described = {"Upload-Length": str(upload.length), "Upload-Metadata": upload.metadata}
        return Response(headers=described | _progress(upload))

    @extend_schema(**tus_schema.SEND)
    def patch(self, request: Request, upload_id: UUID) -> Response:
        upload = self._find(request, upload_id)
        with chunk_of(request) as chunk:
            receive_chunk(actor=actor_of(request), upload=upload, chunk=chunk)
        return Response(status=HTTPStatus.NO_CONTENT, headers=_progress(upload))

    @extend_schema(**tus_schema.CANCEL)
    def delete(self, request: Request, upload_id: UUID) -> Response:
        cancel_upload(actor=actor_of(request), upload=self._find(request, upload_id))
        return Response(status=HTTPStatus.NO_CONTENT)

    def _find(self, request: Request, upload_id: UUID) -> Upload:
        upload = find_upload(actor=actor_of(request), upload_id=upload_id)
        require_version(request)
        return upload


def _progress(upload: Upload) -> dict[str, str]:
    return {"Upload-Offset": str(upload.offset), "Upload-Expires": http_date(upload.expires_at.timestamp())}


urlpatterns = [
    path("uploads/", UploadsView.as_view(), name="uploads"),
    path("uploads/<uuid:upload_id>/", UploadView.as_view(), name="upload"),
    path("projects/<slug:accession>/uploader/", uploader.UploaderView.as_view(), name="uploader"),
]
