"""Projects, and their way through review."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import (
    ApiView,
    MetadataField,
    ProjectApiView,
    VersionQuery,
    parsed_query,
    pop_values,
    split_values,
)
from submissions.api.reports import ReportSerializer
from submissions.models.projects import Licence, State
from submissions.services import projects, publishing, review
from submissions.services.access import Permission
from submissions.services.datasets import Dataset, datasets_of, listed_projects, visible_dataset

NAMED_FIELDS = ("title", "description")


class ProjectSummarySerializer(serializers.Serializer):
    accession = serializers.CharField(read_only=True)
    title = serializers.CharField()
    description = serializers.CharField(required=False, allow_blank=True)
    standards = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="Ids from `standards/`. By default, `basic`."
    )
    state = serializers.ChoiceField(State.choices, read_only=True)
    licence = serializers.ChoiceField(Licence.choices, read_only=True)
    version = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="The published version that is shown, or else the newest."
    )
    files_released = serializers.BooleanField(
        read_only=True, help_text="False if you may see only the metadata, or only a tombstone."
    )
    doi = serializers.CharField(
        read_only=True, allow_null=True, help_text="Of that version, once registered."
    )
    pxd = serializers.CharField(read_only=True, allow_null=True)
    withdrawal_reason = serializers.CharField(read_only=True, allow_null=True)
    created_at = serializers.DateTimeField(read_only=True)

    def to_representation(self, dataset: Dataset) -> dict[str, Any]:
        described, version = dataset.described, dataset.version or dataset.project.current_version
        return {
            "accession": dataset.project.accession,
            "title": described.title,
            "description": "" if dataset.is_tombstone else described.description,
            "standards": sorted(described.standard_versions),
            "state": dataset.state,
            "licence": described.licence,
            "version": version.number if version and not version.is_announcement else None,
            "files_released": dataset.files_released,
            "doi": dataset.doi or None,
            "pxd": dataset.pxd or None,
            "withdrawal_reason": dataset.project.withdrawal_reason or None,
            "created_at": dataset.project.created_at,
        }


class ProjectSerializer(ProjectSummarySerializer):
    metadata = MetadataField()

    def to_representation(self, dataset: Dataset) -> dict[str, Any]:
        return super().to_representation(dataset) | split_values(dataset.values, *NAMED_FIELDS)


class ProjectQuery(serializers.Serializer):
    mine = serializers.BooleanField(default=False, help_text="Only projects that you are a member of.")


class SubmitSerializer(serializers.Serializer):
    licence = serializers.ChoiceField(Licence.choices, required=False, help_text="CC0 unless changed.")
    human_data_confirmed = serializers.BooleanField(
        default=False, help_text="Required with human samples: their data may be made public."
    )


class NoteSerializer(serializers.Serializer):
    note = serializers.CharField(
        default="", allow_blank=True, max_length=10_000, help_text="For the submitter."
    )


class PublishSerializer(serializers.Serializer):
    early = serializers.BooleanField(default=False, help_text="Required before the project's release date.")


@extend_schema(tags=["projects"])
class ProjectsView(ApiView):
    serializer_class = ProjectSerializer

    @extend_schema(parameters=[ProjectQuery], responses=ProjectSummarySerializer(many=True))
    def list(self, request: Request) -> Response:
        """The projects that you can see, newest first."""
        listed = listed_projects(self.viewer)
        if parsed_query(ProjectQuery, request.query_params)["mine"]:
            listed = listed.filter(memberships__user=self.viewer.user) if self.viewer.user else listed.none()
        datasets = datasets_of(self.viewer, self.paginate_queryset(listed) or [])
        return self.get_paginated_response(ProjectSummarySerializer(datasets, many=True).data)

    def create(self, request: Request) -> Response:
        """Start a project, as its owner."""
        data = self.parsed()
        project = projects.create_project(actor=self.actor, values=pop_values(data, *NAMED_FIELDS), **data)
        dataset = visible_dataset(self.viewer, project.accession)
        return Response(ProjectSerializer(dataset).data, status.HTTP_201_CREATED)


@extend_schema(tags=["projects"])
class ProjectView(ProjectApiView):
    serializer_class = ProjectSerializer

    @extend_schema(parameters=[VersionQuery])
    def retrieve(self, request: Request, accession: str) -> Response:
        """One project."""
        return Response(ProjectSerializer(self.dataset).data)

    def partial_update(self, request: Request, accession: str) -> Response:
        """Change the project's description or standards."""
        data = self.parsed()
        values = pop_values(data, *NAMED_FIELDS)
        projects.update_project(actor=self.actor, project=self.project, values=values, **data)
        return Response(ProjectSerializer(self.dataset).data)

    def destroy(self, request: Request, accession: str) -> Response:
        """Delete a project that was never submitted. For owners."""
        projects.delete_project(actor=self.actor, project=self.project)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(parameters=[VersionQuery], responses=ReportSerializer)
    def report(self, request: Request, accession: str) -> Response:
        """The verdict on every file and on the project as a whole; `pending` while checks run."""
        return Response(self.dataset.report)


@extend_schema(tags=["review"], responses=ProjectSerializer)
class SubmitView(ProjectApiView):
    @extend_schema(request=SubmitSerializer)
    def submit(self, request: Request, accession: str) -> Response:
        """Hand the project in for review, which locks it. Refused, with the reasons, while errors remain."""
        review.submit_project(actor=self.actor, project=self.project, **self.parsed(SubmitSerializer))
        return Response(ProjectSerializer(self.dataset).data)

    @extend_schema(request=None)
    def recall(self, request: Request, accession: str) -> Response:
        """Take the submission back, before a curator has decided."""
        review.recall_project(actor=self.actor, project=self.project)
        return Response(ProjectSerializer(self.dataset).data)


@extend_schema(tags=["review"], request=NoteSerializer, responses=ProjectSerializer)
class DecisionView(ProjectApiView):
    serializer_class = NoteSerializer
    write_permission = Permission.CURATE

    def approve(self, request: Request, accession: str) -> Response:
        """Approve a submitted project. It stays private until its release date. For curators."""
        review.approve_project(actor=self.actor, project=self.project, **self.parsed())
        return Response(ProjectSerializer(self.dataset).data)

    def request_changes(self, request: Request, accession: str) -> Response:
        """Unlock the project and say what to change. For curators."""
        review.request_changes(actor=self.actor, project=self.project, **self.parsed())
        return Response(ProjectSerializer(self.dataset).data)

    def reject(self, request: Request, accession: str) -> Response:
        """Turn the project down, and say why. For curators."""
        review.reject_project(actor=self.actor, project=self.project, **self.parsed())
        return Response(ProjectSerializer(self.dataset).data)

    @extend_schema(request=PublishSerializer)
    def publish(self, request: Request, accession: str) -> Response:
        """Make an approved project public. For curators."""
        publishing.publish_project(actor=self.actor, project=self.project, **self.parsed(PublishSerializer))
        return Response(ProjectSerializer(self.dataset).data)
