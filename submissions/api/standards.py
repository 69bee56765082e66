"""The standards' definitions, and the terms that their fields take."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import ApiView, ProjectApiView, parsed_query
from submissions.api.reports import FindingSerializer
from submissions.refusals import NotFound
from submissions.services.access import Permission
from submissions.services.standards import Shortfall, shortfalls_of
from validators.standards.definition import Standard
from validators.standards.registry import STANDARDS, requirements_for
from validators.study import Level
from validators.vocabularies import VOCABULARIES, search_terms


def _texts(source: str, help_text: str) -> serializers.ListField:
    return serializers.ListField(source=source, child=serializers.CharField(), help_text=help_text)


class RequirementSerializer(serializers.Serializer):
    """A field, as some standards ask for it."""

    level = serializers.CharField(source="field.level")
    key = serializers.CharField(source="field.key", help_text="Its name in `metadata` and in `cells`.")
    title = serializers.CharField(source="field.label")
    chinese = serializers.CharField(help_text="Its Chinese name, where a standard gives one.")
    header = serializers.CharField(help_text="A standard's own name for it.")
    identifier = serializers.CharField(help_text="A standard's own code for it.")
    need = serializers.CharField(help_text="`required`, `recommended` or `optional`.")
    when = serializers.CharField(source="when.text", allow_null=True, help_text="What limits the need.")
    type = serializers.CharField(source="field.type")
    help = serializers.CharField(source="field.help")
    section = serializers.CharField(source="field.section")
    choices = _texts("field.choices", "If there are any, the value is one of them.")
    words = _texts("field.words", "What may stand in place of a value.")
    vocabulary = serializers.CharField(source="field.vocabulary", help_text="For `terms/`.")
    multiple = serializers.BooleanField(source="field.multiple", help_text="Values are joined by `; `.")
    private = serializers.BooleanField(source="field.private", help_text="Never shown to the public.")
    unit = serializers.CharField(source="field.unit")
    example = serializers.CharField(source="field.example")


class StandardSerializer(serializers.Serializer):
    id = serializers.CharField()
    version = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    files = serializers.ListField(child=serializers.CharField(), help_text="What to upload.")
    requirements = RequirementSerializer(many=True, help_text="Every field that it offers, at every level.")

    def to_representation(self, standard: Standard) -> dict[str, Any]:
        offered = [use for level in Level for use in requirements_for(level, [standard])]
        described = super().to_representation(standard)
        return described | {"requirements": RequirementSerializer(offered, many=True).data}


class TermQuery(serializers.Serializer):
    vocabulary = serializers.ChoiceField(VOCABULARIES)
    q = serializers.CharField(
        default="", allow_blank=True, max_length=200, help_text="Part of a name, or an id."
    )
    limit = serializers.IntegerField(default=10, min_value=1, max_value=100)


class TermSerializer(serializers.Serializer):
    id = serializers.CharField()
    name = serializers.CharField(source="label")


class ShortfallSerializer(serializers.Serializer):
    standard = serializers.CharField()
    lacking = FindingSerializer(many=True, help_text="The errors that choosing it would bring.")

    def to_representation(self, shortfall: Shortfall) -> dict[str, Any]:
        return {"standard": shortfall.standard.id, "lacking": [one.to_json() for one in shortfall.lacking]}


@extend_schema(tags=["standards"])
class StandardsView(ApiView):
    serializer_class = StandardSerializer

    def list(self, request: Request) -> Response:
        """The standards that a project can choose."""
        return self.paged([*STANDARDS.values()])

    def retrieve(self, request: Request, standard: str) -> Response:
        """One standard, in its newest version."""
        if standard not in STANDARDS:
            raise NotFound
        return Response(StandardSerializer(STANDARDS[standard]).data)


@extend_schema(tags=["standards"])
class TermsView(ApiView):
    serializer_class = TermSerializer

    @extend_schema(parameters=[TermQuery])
    def list(self, request: Request) -> Response:
        """The terms that fit some text, the best first."""
        query = parsed_query(TermQuery, request.query_params)
        return self.paged(search_terms(query["vocabulary"], query["q"], query["limit"]))


@extend_schema(tags=["standards"])
class OtherStandardsView(ProjectApiView):
    serializer_class = ShortfallSerializer
    read_permission = Permission.VIEW

    def list(self, request: Request, accession: str) -> Response:
        """What the project still lacks for each standard that it has not chosen. For members."""
        return self.paged(shortfalls_of(self.project))
