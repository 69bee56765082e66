"""Metadata from the files themselves, and from spreadsheets."""

from io import BytesIO
from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import ProjectApiView
from submissions.api.files import AnyAccept
from submissions.api.reports import FindingSerializer
from submissions.services import proposals, sheets
from submissions.services.access import Permission
from submissions.services.changes import fingerprint_of


def _fingerprint() -> serializers.CharField:
    help_text = "A preview's. The request is then refused (`stale_preview`) if it would do anything else."
    return serializers.CharField(default="", allow_blank=True, help_text=help_text)


class RecordChangeSerializer(serializers.Serializer):
    level = serializers.CharField()
    id = serializers.CharField(help_text="Provisional, for a new record.")
    name = serializers.CharField()
    is_new = serializers.BooleanField()
    values = serializers.DictField(help_text="By field key: `text`, what it `was`, and its `source`.")
    links = serializers.DictField(help_text="Likewise for its ties to other records.")


class RecordChangesSerializer(serializers.Serializer):
    changes = RecordChangeSerializer(many=True)


class ProposalSerializer(RecordChangesSerializer):
    fingerprint = serializers.CharField()
    samples_without_species = serializers.IntegerField()


class ProposalAnswerSerializer(serializers.Serializer):
    species = serializers.CharField(default="", allow_blank=True, help_text="For samples that have none.")
    fingerprint = _fingerprint()


class SheetSerializer(serializers.Serializer):
    file = serializers.FileField(allow_empty_file=True, help_text="xlsx, CSV or TSV.")
    path = serializers.CharField(
        default="", max_length=1_000, help_text="Where it lies among the data, if it names files beside it."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Only tell what would change.")
    fingerprint = _fingerprint()


class SheetImportSerializer(RecordChangesSerializer):
    format = serializers.CharField()
    findings = FindingSerializer(many=True, help_text="While one is an error, there are no changes.")
    fingerprint = serializers.CharField(allow_null=True, help_text="Of a dry run.")


@extend_schema(tags=["bulk"])
class ProposalView(ProjectApiView):
    read_permission = Permission.VIEW

    @extend_schema(responses=ProposalSerializer)
    def retrieve(self, request: Request, accession: str) -> Response:
        """What the files that have been checked would add to the metadata. For members."""
        proposal = proposals.proposal_for(self.project)
        return Response(
            {
                "changes": proposal.changes.to_json(),
                "fingerprint": proposal.fingerprint,
                "samples_without_species": len(proposal.without_species),
            }
        )

    @extend_schema(request=ProposalAnswerSerializer, responses=RecordChangesSerializer)
    def apply(self, request: Request, accession: str) -> Response:
        """Add it. No value is replaced, and no file leaves its run."""
        answer = self.parsed(ProposalAnswerSerializer)
        changes = proposals.apply_proposal(actor=self.actor, project=self.project, **answer)
        return Response({"changes": changes.to_json()})


@extend_schema(tags=["bulk"])
class SheetsView(ProjectApiView):
    read_permission = Permission.VIEW
    parser_classes = [MultiPartParser]
    content_negotiation_class = AnyAccept

    @extend_schema(
        parameters=[OpenApiParameter("name", location="path", enum=[sheets.WORKBOOK, *sheets.CSV_TABS])],
        responses={(200, media): OpenApiTypes.BINARY for media in (sheets.XLSX_TYPE, "text/csv")},
    )
    def download(self, request: Request, accession: str, name: str) -> FileResponse:
        """A template, filled in with what is known. For members."""
        sheet = sheets.fill_sheet(self.project, name)
        return FileResponse(
            BytesIO(sheet.content),
            as_attachment=True,
            filename=sheet.filename,
            content_type=sheet.content_type,
        )

    @extend_schema(request=SheetSerializer, responses=SheetImportSerializer)
    def import_sheet(self, request: Request, accession: str) -> Response:
        """Import a template, an HTAN manifest or SDRF, all or nothing. An empty cell changes nothing."""
        body = self.parsed(SheetSerializer)
        sheet = sheets.receive_sheet(body["file"], name=body["path"])
        given: dict[str, Any] = {"actor": self.actor, "project": self.project, "sheet": sheet}
        if body["dry_run"]:
            outcome = sheets.preview_import(**given)
        else:
            outcome = sheets.apply_import(**given, fingerprint=body["fingerprint"])
        return Response(
            {
                "format": outcome.format,
                "findings": [finding.to_json() for finding in outcome.findings],
                "changes": outcome.changes.to_json(),
                "fingerprint": fingerprint_of(outcome.changes) if body["dry_run"] else None,
            }
        )
