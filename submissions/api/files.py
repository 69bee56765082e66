"""A project's files: what they are, and their bytes."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import ApiView, MetadataField, ProjectApiView, TextsField, VersionQuery, pop_values
from submissions.api.relations import RecordsField
from submissions.api.reports import FindingSerializer
from submissions.downloads import download_response
from submissions.models import DataFile, Project
from submissions.models.files import FileStatus
from submissions.services import checks, files, hierarchy
from submissions.services.access import Permission, require, visible_file
from submissions.services.datasets import Dataset, dataset_holding
from validators.study import FileRecord, Level


class PartSerializer(serializers.Serializer):
    path = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()


class FileSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    path = serializers.CharField(read_only=True)
    size = serializers.IntegerField(read_only=True)
    sha256 = serializers.CharField(
        read_only=True, allow_null=True, help_text="Known once the file is stored."
    )
    status = serializers.ChoiceField(FileStatus.choices, read_only=True)
    progress = serializers.IntegerField(read_only=True, help_text="Of a running check, in per cent.")
    failure = serializers.CharField(read_only=True, help_text="Why a check `failed`, which is our fault.")
    format = serializers.CharField(read_only=True, allow_null=True)
    kind = serializers.CharField(read_only=True, allow_null=True)
    parts = PartSerializer(many=True, read_only=True)
    runs = RecordsField(Level.RUN, help_text="Accessions.")
    derived_from = RecordsField(Level.FILE, help_text="Paths.")
    pairings = TextsField(
        child=serializers.CharField(),
        required=False,
        help_text="For a spectra location that a result names, the path of the file that is meant.",
    )
    metadata = MetadataField()


class FileDetailSerializer(FileSerializer):
    depth = serializers.CharField(read_only=True, allow_null=True)
    facts = serializers.DictField(read_only=True)
    findings = FindingSerializer(many=True, read_only=True)


class AnyAccept(DefaultContentNegotiation):
    """For routes that send a file: only their refusals are rendered, and those are JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


def describe_files(dataset: Dataset, rows: Sequence[DataFile]) -> list[dict[str, Any]]:
    records = {record.id: record for record in dataset.records(Level.FILE, [row.path for row in rows])}
    return [_described(dataset, row, records.get(row.path)) for row in rows]


def _described(dataset: Dataset, file: DataFile, record: Any) -> dict[str, Any]:
    record = record or FileRecord(file.path, {})  # removed between two queries
    return {
        "id": file.pk,
        "path": file.path,
        "size": file.size,
        "sha256": file.sha256 or None,
        "status": dataset.status_of(file),
        "progress": file.progress if file.is_busy else 100,
        "failure": file.failure,
        "format": file.inspection.format if file.inspection else None,
        "kind": file.inspection.kind if file.inspection else None,
        "parts": [
            {"path": part.path, "size": part.blob.size, "sha256": part.blob_id} for part in file.parts.all()
        ],
        "runs": record.runs,
        "derived_from": record.derived_from,
        "pairings": record.pairings,
        "metadata": record.values,
    }


@extend_schema(tags=["files"])
class ProjectFilesView(ProjectApiView):
    serializer_class = FileSerializer

    @extend_schema(parameters=[VersionQuery])
    def list(self, request: Request, accession: str) -> Response:
        """The files, by path. One of several parts, such as a vendor's folder, is listed once."""
        rows = self.dataset.files.select_related("inspection").defer("inspection__body")
        page: Any = self.paginate_queryset(rows.prefetch_related("parts__blob"))
        return self.get_paginated_response(describe_files(self.dataset, page))


class FileApiView(ApiView):
    """A route below `files/{id}/`."""

    @cached_property
    def file(self) -> DataFile:
        return visible_file(self.viewer, self.kwargs["id"])

    @property
    def project(self) -> Project:
        return self.file.project


@extend_schema(tags=["files"])
class FileView(FileApiView):
    serializer_class = FileDetailSerializer

    def retrieve(self, request: Request, **route: int) -> Response:
        """One file, with what was found in it."""
        return self._detail(self.file.pk)

    def partial_update(self, request: Request, **route: int) -> Response:
        """Change its runs, origins, pairings or metadata."""
        require(Permission.EDIT, actor=self.actor, project=self.project)
        data = self.parsed()
        hierarchy.save_file_details(actor=self.actor, file=self.file, values=pop_values(data), **data)
        return self._detail(self.file.pk)

    def destroy(self, request: Request, **route: int) -> Response:
        """Remove the file. Its name can be used again, and it can be restored for a while."""
        files.remove_file(actor=self.actor, file=self.file)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None)
    def restore(self, request: Request, **route: int) -> Response:
        """Bring back a removed file. One that has its name now takes its bytes, and is the answer."""
        return self._detail(files.restore_file(actor=self.actor, file=self.file).pk)

    @extend_schema(request=None)
    def retry(self, request: Request, **route: int) -> Response:
        """Try a check again that `failed`."""
        checks.retry_check(actor=self.actor, file=self.file)
        return self._detail(self.file.pk)

    def _detail(self, file_id: int) -> Response:
        file = visible_file(self.viewer, file_id)
        dataset = dataset_holding(self.viewer, file)
        outcome = file.inspection.outcome if file.inspection else None
        found = {
            "depth": outcome.depth if outcome else None,
            "facts": outcome.facts if outcome else {},
            "findings": dataset.findings_of(file),
        }
        return Response(describe_files(dataset, [file])[0] | found)


@extend_schema(tags=["files"])
class DownloadView(FileApiView):
    content_negotiation_class = AnyAccept
    throttle_classes = ()

    @extend_schema(
        parameters=[
            OpenApiParameter(
                "part", description="The path of one part. Without it, several parts come as a zip."
            ),
            OpenApiParameter("Range", location=OpenApiParameter.HEADER),
        ],
        responses={(code, "application/octet-stream"): OpenApiTypes.BINARY for code in (200, 206)},
    )
    def download(self, request: Request, **route: int) -> HttpResponseBase:
        """The bytes, exactly as they were uploaded."""
        return download_response(request, self.file, request.query_params.get("part", ""))
