"""PROXI's `datasets` routes."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import parsed_query
from submissions.proxi.base import ListQuery, ProxiView, page_span
from submissions.proxi.records import compact_record, file_terms, full_record
from submissions.search.query import Query, Scope
from submissions.services.catalogue import Results, hit_named

MAX_FILTER_LENGTH = 300
FILTERS = {
    "accession": Scope.IDENTIFIER,
    "species": Scope.SPECIES,
    "instrument": Scope.INSTRUMENT,
    "contact": Scope.CONTACT,
    "publication": Scope.PUBLICATION,
    "modification": Scope.MODIFICATION,
    "search": Scope.ANY,
}


class DatasetsQuery(ListQuery):
    def get_fields(self) -> dict[str, serializers.Field]:
        filters = {name: serializers.CharField(default="", max_length=MAX_FILTER_LENGTH) for name in FILTERS}
        return {**super().get_fields(), **filters}


class DatasetsView(ProxiView):
    def get(self, request: Request) -> Response:
        """A filter may list alternatives, as in `species=[human, mouse]`."""
        asked, query = parsed_query(DatasetsQuery, request.query_params), Query()
        for name, scope in FILTERS.items():
            if asked[name]:
                query = query.with_any(asked[name].split(","), scope)
        record = full_record if asked["resultType"] == "full" else compact_record
        return Response([record(hit) for hit in Results(query)[page_span(asked)]])


class DatasetView(ProxiView):
    def get(self, request: Request, identifier: str) -> Response:
        hit = hit_named(identifier)
        return Response({**full_record(hit), "datasetFiles": file_terms(hit.dataset)})
