"""A dataset in the formats that others ask for."""

from django.http.response import HttpResponseBase
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import ProjectApiView, VersionQuery
from submissions.api.files import AnyAccept
from submissions.api.reports import FindingSerializer
from submissions.exports.preparing import Readiness, list_exports, prepare_export, version_query
from submissions.exports.registry import EXPORTS
from submissions.exports.responses import export_response


class ExportSerializer(serializers.Serializer):
    name = serializers.CharField(source="export.name")
    title = serializers.CharField(source="export.title")
    summary = serializers.CharField(source="export.summary")
    url = serializers.SerializerMethodField()
    available = serializers.BooleanField()
    findings = FindingSerializer(
        source="findings_json",
        many=True,
        help_text="An error keeps it from being written. A warning says what it does without.",
    )

    def get_url(self, readiness: Readiness) -> str:
        dataset = self.context["view"].dataset
        route = reverse("api:export", args=[dataset.project.accession, readiness.export.name])
        return self.context["request"].build_absolute_uri(route + version_query(dataset))


@extend_schema(tags=["exports"])
class ExportsView(ProjectApiView):
    serializer_class = ExportSerializer

    @extend_schema(parameters=[VersionQuery])
    def list(self, request: Request, accession: str) -> Response:
        """Every export, whether it can be written, and what it lacks."""
        return self.paged(list_exports(dataset=self.dataset))


@extend_schema(tags=["exports"])
class ExportView(ProjectApiView):
    content_negotiation_class = AnyAccept

    @extend_schema(
        parameters=[
            OpenApiParameter("name", location=OpenApiParameter.PATH, enum=list(EXPORTS)),
            VersionQuery,
        ],
        responses={(200, "*/*"): OpenApiTypes.BINARY, (200, "application/json"): OpenApiTypes.OBJECT},
    )
    def retrieve(self, request: Request, accession: str, name: str) -> HttpResponseBase:
        """One file, or a zip of several. Only members and curators get contact details."""
        return export_response(request, prepare_export(dataset=self.dataset, name=name))
