"""What the page's uploader asks before it sends anything, so that the rules on names live only here.

It serves our own page, and is no part of the published API.
"""

from dataclasses import asdict
from typing import Any

from django.urls import reverse
from rest_framework import serializers
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from submissions.api.tus_requests import parse_metadata
from submissions.identity import actor_of, viewer_of
from submissions.models import Upload
from submissions.services.access import visible_project
from submissions.services.planning import MAX_PATHS, plan_uploads
from submissions.services.uploads import resumable_uploads


class PathsSerializer(serializers.Serializer):
    # Not `CharField`, which would refuse the whole list for one odd name.
    paths = serializers.ListField(max_length=MAX_PATHS)

    def validate_paths(self, paths: list[Any]) -> list[str]:
        return [str(path) for path in paths]


class UploaderView(APIView):
    permission_classes = [IsAuthenticated]
    schema = None

    def get(self, request: Request, accession: str) -> Response:
        """The uploads that the user can resume."""
        project = visible_project(viewer_of(request), accession)
        uploads = resumable_uploads(actor=actor_of(request), project=project).select_related("file")
        return Response([_resumable(upload) for upload in uploads])

    def post(self, request: Request, accession: str) -> Response:
        """What uploading each path would mean. Changes nothing."""
        project = visible_project(viewer_of(request), accession)
        given = PathsSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        plans = plan_uploads(actor=actor_of(request), project=project, paths=given.validated_data["paths"])
        return Response([asdict(plan) for plan in plans])


def _resumable(upload: Upload) -> dict[str, Any]:
    fingerprint = parse_metadata(upload.metadata).get("fingerprint", "")
    return {
        "url": reverse("api:upload", args=[upload.pk]),
        "key": upload.file.path_key,
        "name": upload.file.path,
        "path": upload.path,
        "length": upload.length,
        "offset": upload.offset,
        "whole": upload.whole,
        "fingerprint": fingerprint if fingerprint.isascii() else "",
    }
