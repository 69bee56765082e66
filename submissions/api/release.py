"""A project's way to the public, and its life there."""

from django.conf import settings
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import ProjectApiView
from submissions.api.curation import InsidersView
from submissions.api.projects import ProjectSerializer
from submissions.models import Version
from submissions.models.curation import ReviewerLink
from submissions.services import corrections, dois, publishing, references, releases, reviewer_links
from submissions.services.access import Permission
from submissions.services.comments import MAX_LENGTH
from submissions.services.datasets import PUBLICATION_KEYS


class ReviewerLinkSerializer(serializers.ModelSerializer):
    is_active = serializers.BooleanField(read_only=True)
    days = serializers.IntegerField(write_only=True, required=False, help_text="Until it expires.")

    class Meta:
        model = ReviewerLink
        read_only_fields = ["id", "created_at", "expires_at", "revoked_at"]
        fields = [*read_only_fields, "label", "is_active", "days"]


class NewReviewerLinkSerializer(ReviewerLinkSerializer):
    url = serializers.CharField(read_only=True, help_text="It cannot be had again.")

    class Meta(ReviewerLinkSerializer.Meta):
        fields = [*ReviewerLinkSerializer.Meta.fields, "url"]


class DatesSerializer(serializers.Serializer):
    release_date = serializers.DateField(allow_null=True)
    metadata_release_date = serializers.DateField(allow_null=True)


class PublicationSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        return {key: serializers.CharField(allow_blank=True) for key in PUBLICATION_KEYS}


class VersionSerializer(serializers.ModelSerializer):
    doi = serializers.CharField(allow_blank=True)
    url = serializers.SerializerMethodField()

    class Meta:
        model = Version
        fields = ["number", "title", "published_at", "note", "doi", "url"]

    def get_url(self, version: Version) -> str:
        return settings.SITE_URL + version.get_absolute_url()


class CorrectionSerializer(serializers.Serializer):
    note = serializers.CharField(max_length=MAX_LENGTH, help_text="What is corrected. It will be published.")


class WithdrawalSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=MAX_LENGTH, help_text="The tombstone shows it to anyone.")


class PxdSerializer(serializers.Serializer):
    pxd = serializers.CharField(allow_blank=True)


class DoiSerializer(serializers.Serializer):
    exception = serializers.CharField(
        default="",
        allow_blank=True,
        max_length=MAX_LENGTH,
        help_text="Why a partial ProteomeXchange submission is to have a DOI.",
    )


@extend_schema(tags=["release"])
class ReviewerLinksView(InsidersView):
    serializer_class = ReviewerLinkSerializer

    def list(self, request: Request, accession: str) -> Response:
        """The reviewer links, without their secrets."""
        return self.paged(self.project.reviewer_links.all())

    @extend_schema(responses={201: NewReviewerLinkSerializer})
    def create(self, request: Request, accession: str) -> Response:
        """Make a link that shows, with no account, what the public will see."""
        link, url = reviewer_links.create_link(actor=self.actor, project=self.project, **self.parsed())
        return Response({**ReviewerLinkSerializer(link).data, "url": url}, status.HTTP_201_CREATED)

    def destroy(self, request: Request, accession: str, link: int) -> Response:
        """Revoke a link, at once."""
        reviewer_links.revoke_link(actor=self.actor, project=self.project, link_id=link)
        return Response(status=status.HTTP_204_NO_CONTENT)


@extend_schema(tags=["release"])
class VersionsView(ProjectApiView):
    serializer_class = VersionSerializer

    def list(self, request: Request, accession: str) -> Response:
        """The published versions, newest first."""
        return self.paged(self.dataset.versions)


@extend_schema(tags=["release"], responses=ProjectSerializer)
class ReleaseView(ProjectApiView):
    write_permission = Permission.AMEND  # the services ask for more

    @extend_schema(request=DatesSerializer)
    def dates(self, request: Request, accession: str) -> Response:
        """Set, move or clear the release dates, even while locked. Today releases an approved project."""
        releases.move_dates(actor=self.actor, project=self.project, dates=self.parsed(DatesSerializer))
        return self._project()

    @extend_schema(request=PublicationSerializer)
    def publication(self, request: Request, accession: str) -> Response:
        """Record the paper, before or after the release. It needs no new version."""
        values = self.parsed(PublicationSerializer)
        references.record_publication(actor=self.actor, project=self.project, values=values)
        return self._project()

    @extend_schema(request=CorrectionSerializer)
    def correct(self, request: Request, accession: str) -> Response:
        """Reopen a public project for a new version. The public keeps seeing the published one."""
        corrections.start_correction(
            actor=self.actor, project=self.project, **self.parsed(CorrectionSerializer)
        )
        return self._project()

    @extend_schema(request=None, responses={status.HTTP_200_OK: ProjectSerializer})
    def discard(self, request: Request, accession: str) -> Response:
        """Give a correction up: the working copy becomes the published version again."""
        corrections.discard_correction(actor=self.actor, project=self.project)
        return self._project()

    @extend_schema(request=WithdrawalSerializer)
    def withdraw(self, request: Request, accession: str) -> Response:
        """Close every version for good, and leave a tombstone. For curators."""
        publishing.withdraw_project(
            actor=self.actor, project=self.project, **self.parsed(WithdrawalSerializer)
        )
        return self._project()

    @extend_schema(request=PxdSerializer)
    def pxd(self, request: Request, accession: str) -> Response:
        """Record the ProteomeXchange accession that a partner gave. For curators."""
        references.record_pxd(actor=self.actor, project=self.project, **self.parsed(PxdSerializer))
        return self._project()

    @extend_schema(request=DoiSerializer)
    def doi(self, request: Request, accession: str) -> Response:
        """Ask for the DOIs that publishing did not bring. They show once DataCite agrees. For curators."""
        dois.request_doi(actor=self.actor, project=self.project, **self.parsed(DoiSerializer))
        return self._project()

    def _project(self) -> Response:
        return Response(ProjectSerializer(self.dataset).data)
