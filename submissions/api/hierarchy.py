"""Samples, methods, experiments and runs."""

from collections.abc import Collection, Sequence
from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import MetadataField, ProjectApiView, VersionQuery, pop_values, split_values
from submissions.api.relations import RecordField, RecordsField
from submissions.models import Experiment, Method, Run, Sample
from submissions.refusals import NotFound
from submissions.services import hierarchy
from submissions.services.hierarchy import HierarchyRecord
from submissions.services.studies import RECORD_ID_COLUMNS, find_row
from validators.study import Level


class PoolMemberSerializer(serializers.Serializer):
    sample = RecordField(Level.SAMPLE, help_text="An accession.")
    channel = serializers.CharField(required=False, allow_blank=True, help_text="Such as TMT126.")

    def validate(self, attrs: dict[str, Any]) -> Any:
        if "sample" not in attrs:  # a PATCH makes even nested fields optional
            raise serializers.ValidationError({"sample": self.error_messages["required"]})
        return attrs["sample"], attrs.get("channel", "")


class SampleSerializer(serializers.Serializer):
    accession = serializers.CharField(read_only=True)
    name = serializers.CharField()
    species = serializers.CharField(required=False, allow_blank=True)
    members = PoolMemberSerializer(many=True, required=False, help_text="Of a pooled or multiplexed sample.")
    metadata = MetadataField()


class MethodSerializer(serializers.Serializer):
    name = serializers.CharField()
    metadata = MetadataField()


class ExperimentSerializer(serializers.Serializer):
    accession = serializers.CharField(read_only=True)
    title = serializers.CharField()
    sample = RecordField(Level.SAMPLE, help_text="An accession.")
    method = RecordField(Level.METHOD, required=False, allow_null=True, help_text="A method's name.")
    metadata = MetadataField()


class RunSerializer(serializers.Serializer):
    accession = serializers.CharField(read_only=True)
    name = serializers.CharField()
    experiment = RecordField(Level.EXPERIMENT, help_text="An accession.")
    files = RecordsField(Level.FILE, by_number=True, help_text="The files' ids.")
    metadata = MetadataField()


@extend_schema(tags=["hierarchy"])
class RecordsView(ProjectApiView):
    """A subclass says how its records are saved, and what they link to."""

    model: ClassVar[type[HierarchyRecord]]

    def save(self, row: Any, values: dict[str, str], links: dict[str, Any]) -> None:
        raise NotImplementedError

    def links(self, records: Sequence[Any]) -> Sequence[dict[str, Any]]:
        return [{} for _record in records]

    @extend_schema(parameters=[VersionQuery], description="In the order in which they were added.")
    def list(self, request: Request, accession: str) -> Response:
        ids: Any = self.dataset.record_ids(self.model.LEVEL)
        return self.get_paginated_response(self._described(self.paginate_queryset(ids) or []))

    @extend_schema(description="Add one.")
    def create(self, request: Request, accession: str) -> Response:
        return Response(self._saved(self.model(project=self.project)), status.HTTP_201_CREATED)

    @extend_schema(parameters=[VersionQuery], description="One record.")
    def retrieve(self, request: Request, accession: str, record: str) -> Response:
        for described in self._described([record]):
            return Response(described)
        raise NotFound

    @extend_schema(description="Change what the body mentions.")
    def partial_update(self, request: Request, accession: str, record: str) -> Response:
        return Response(self._saved(self._row(record)))

    @extend_schema(description="Refused while other records depend on it. Files stay in the project.")
    def destroy(self, request: Request, accession: str, record: str) -> Response:
        hierarchy.delete_record(actor=self.actor, record=self._row(record))
        return Response(status=status.HTTP_204_NO_CONTENT)

    @property
    def _id_column(self) -> str:
        return RECORD_ID_COLUMNS[self.model.LEVEL]

    def _row(self, record_id: str) -> HierarchyRecord:
        return find_row(self.project, self.model.LEVEL, record_id)

    def _saved(self, row: HierarchyRecord) -> dict[str, Any]:
        data = self.parsed()
        self.save(row, pop_values(data, *self.model.COLUMNS), data)
        return self._described([getattr(row, self._id_column)])[0]

    def _described(self, ids: Collection[str]) -> Sequence[dict[str, Any]]:
        records = self.dataset.records(self.model.LEVEL, ids)
        return [
            {self._id_column: record.id, **split_values(record.values, *self.model.COLUMNS), **links}
            for record, links in zip(records, self.links(records), strict=True)
        ]


class SamplesView(RecordsView):
    model = Sample
    serializer_class = SampleSerializer

    def save(self, row: Sample, values: dict[str, str], links: dict[str, Any]) -> None:
        hierarchy.save_sample(actor=self.actor, sample=row, values=values, **links)

    def links(self, records: Sequence[Any]) -> Sequence[dict[str, Any]]:
        return [
            {"members": [{"sample": sample, "channel": channel} for sample, channel in record.members]}
            for record in records
        ]


class MethodsView(RecordsView):
    model = Method
    serializer_class = MethodSerializer

    def save(self, row: Method, values: dict[str, str], links: dict[str, Any]) -> None:
        hierarchy.save_method(actor=self.actor, method=row, values=values)


class ExperimentsView(RecordsView):
    model = Experiment
    serializer_class = ExperimentSerializer

    def save(self, row: Experiment, values: dict[str, str], links: dict[str, Any]) -> None:
        hierarchy.save_experiment(actor=self.actor, experiment=row, values=values, **links)

    def links(self, records: Sequence[Any]) -> Sequence[dict[str, Any]]:
        return [{"sample": record.sample, "method": record.method or None} for record in records]


class RunsView(RecordsView):
    model = Run
    serializer_class = RunSerializer

    def save(self, row: Run, values: dict[str, str], links: dict[str, Any]) -> None:
        hierarchy.save_run(actor=self.actor, run=row, values=values, **links)

    def links(self, records: Sequence[Any]) -> Sequence[dict[str, Any]]:
        files = self.dataset.files_of_runs([record.id for record in records])
        return [{"experiment": record.experiment, "files": files[record.id]} for record in records]
