"""The report's shape, for the schema. `validators.report` writes it."""

from rest_framework import serializers

from validators.findings import Severity
from validators.formats import Depth


class FindingSerializer(serializers.Serializer):
    code = serializers.CharField()
    severity = serializers.ChoiceField(list(map(str, Severity)))
    message = serializers.CharField()
    hint = serializers.CharField(help_text="What to do about it.")
    location = serializers.DictField()
    value = serializers.CharField(allow_blank=True)
    count = serializers.IntegerField()
    examples = serializers.ListField(child=serializers.DictField())
    waiver = serializers.CharField(
        required=False, help_text="Why a curator waived this error, which now counts as a warning."
    )


class FileReportSerializer(serializers.Serializer):
    path = serializers.CharField()
    format = serializers.CharField()
    depth = serializers.ChoiceField(list(map(str, Depth)))
    verdict = serializers.CharField()
    facts = serializers.DictField()
    findings = FindingSerializer(many=True)


class LinkSerializer(serializers.Serializer):
    result = serializers.CharField()
    references = serializers.IntegerField()
    resolved = serializers.IntegerField()


class ReportSerializer(serializers.Serializer):
    verdict = serializers.CharField(
        help_text="`accepted` or `rejected`; `pending` while checks run; `failed` for our fault."
    )
    standards = serializers.DictField(help_text="Each chosen standard's version and conclusions, by its id.")
    files = FileReportSerializer(many=True)
    links = LinkSerializer(many=True)
    findings = FindingSerializer(many=True, help_text="Those about several files, or the project.")
