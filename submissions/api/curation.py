"""What passes between a project's members and its curators."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import ProjectApiView
from submissions.api.reports import FindingSerializer
from submissions.models.curation import Comment, Waiver
from submissions.services import comments, comparisons, findings, review
from submissions.services.access import Permission, curators
from submissions.services.comments import MAX_LENGTH
from submissions.services.datasets import working_copy


class IdentifiedFindingSerializer(FindingSerializer):
    id = serializers.CharField(help_text="It changes with the finding's extent, and with its file's bytes.")
    path = serializers.CharField(allow_blank=True, help_text="Empty if it concerns the project.")


class CommentSerializer(serializers.ModelSerializer):
    author = serializers.CharField(read_only=True)
    text = serializers.CharField(max_length=MAX_LENGTH)
    finding = serializers.CharField(source="finding_id", required=False, help_text="An id from `findings/`.")
    answer_to = serializers.IntegerField(
        source="answer_to_id", required=False, allow_null=True, help_text="The comment that it answers."
    )

    class Meta:
        model = Comment
        read_only_fields = ["id", "created_at", "by_curator", "finding_message"]
        fields = [*read_only_fields, "author", "text", "path", "finding", "answer_to"]


class WaiverSerializer(serializers.ModelSerializer):
    curator = serializers.CharField(read_only=True)
    finding = serializers.CharField(source="finding_id")
    in_force = serializers.SerializerMethodField(help_text="False once it has lapsed.")

    class Meta:
        model = Waiver
        fields = ["id", "created_at", "curator", "finding", "code", "path", "message", "reason", "in_force"]

    def get_in_force(self, waiver: Waiver) -> bool:
        return waiver.finding_id in self.context["in_force"]


class WaiveSerializer(serializers.Serializer):
    finding = serializers.CharField(help_text="The id of an error, from `findings/`.")
    reason = serializers.CharField(max_length=MAX_LENGTH, help_text="It stays in the report, for anyone.")
    whole_kind = serializers.BooleanField(default=False, help_text="Also every other error with its code.")


class ChangeSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="`added`, `removed` or `changed`.")
    level = serializers.CharField()
    name = serializers.CharField()
    field = serializers.CharField(allow_blank=True)
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)


class AssigneeSerializer(serializers.Serializer):
    assignee = serializers.SlugRelatedField(
        slug_field="email", queryset=curators(), allow_null=True, help_text="A curator's address."
    )


class InsidersView(ProjectApiView):
    """Never for the public, nor for reviewers."""

    read_permission = Permission.VIEW
    write_permission = Permission.AMEND


@extend_schema(tags=["review"])
class FindingsView(InsidersView):
    serializer_class = IdentifiedFindingSerializer

    def list(self, request: Request, accession: str) -> Response:
        """The report's findings, gravest first, with the ids by which comments and waivers name them."""
        return self.paged(findings.findings_of(self.project))


@extend_schema(tags=["review"])
class ChangesView(InsidersView):
    serializer_class = ChangeSerializer

    def list(self, request: Request, accession: str) -> Response:
        """What has changed since the last submission or, in a correction, since the published version."""
        comparison = comparisons.compare(working_copy(self.project))
        return self.paged(comparison.changes if comparison else [])


@extend_schema(tags=["review"])
class CommentsView(InsidersView):
    serializer_class = CommentSerializer

    def list(self, request: Request, accession: str) -> Response:
        """Comments and their answers, oldest first."""
        return self.paged(self.project.comments.select_related("author"))

    def create(self, request: Request, accession: str) -> Response:
        """Comment on the project, on a file by its `path` or on a `finding`, or answer a comment."""
        data = {key.removesuffix("_id"): value for key, value in self.parsed().items()}
        comment = comments.add_comment(actor=self.actor, project=self.project, **data)
        return Response(CommentSerializer(comment).data, status.HTTP_201_CREATED)


@extend_schema(tags=["review"], request=None, responses={status.HTTP_204_NO_CONTENT: None})
class AnsweredView(ProjectApiView):
    write_permission = Permission.CURATE

    def mark(self, request: Request, accession: str) -> Response:
        """Say that the members' comments need no answer, which takes them off the queue. For curators."""
        comments.mark_answered(actor=self.actor, project=self.project)
        return Response(status=status.HTTP_204_NO_CONTENT)


@extend_schema(tags=["review"])
class WaiversView(InsidersView):
    serializer_class = WaiverSerializer
    write_permission = Permission.CURATE

    def list(self, request: Request, accession: str) -> Response:
        """The waivers, lapsed ones included."""
        waivers = self.project.waivers.select_related("curator")
        return self.paged(waivers, in_force=findings.waivers_in_force(self.project))

    @extend_schema(request=WaiveSerializer)
    def create(self, request: Request, accession: str) -> Response:
        """Let an error count as a warning, until its file's bytes or its extent change. For curators."""
        waiver = findings.waive_finding(
            actor=self.actor, project=self.project, **self.parsed(WaiveSerializer)
        )
        described = WaiverSerializer(waiver, context={"in_force": {waiver.finding_id}})
        return Response(described.data, status.HTTP_201_CREATED)

    def destroy(self, request: Request, accession: str, waiver: int) -> Response:
        """Take a waiver back. For curators."""
        findings.revoke_waiver(actor=self.actor, project=self.project, waiver_id=waiver)
        return Response(status=status.HTTP_204_NO_CONTENT)


@extend_schema(tags=["review"])
class AssigneeView(ProjectApiView):
    serializer_class = AssigneeSerializer
    read_permission = write_permission = Permission.CURATE

    def retrieve(self, request: Request, accession: str) -> Response:
        """The curator who looks after the project. For curators."""
        return Response(AssigneeSerializer(self.project).data)

    def update(self, request: Request, accession: str) -> Response:
        """Assign the project to a curator, or to nobody. For curators."""
        review.assign_curator(actor=self.actor, project=self.project, **self.parsed())
        return Response(AssigneeSerializer(self.project).data)
