"""Searching the public datasets."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import ApiView
from submissions.api.paging import Pages
from submissions.search.facets import Facet
from submissions.search.query import chosen_in, query_for
from submissions.services.catalogue import Results
from submissions.views.base import search_text

FACETS_SCHEMA = {
    "type": "object",
    "description": "By facet, its commonest values among all that was found.",
    "additionalProperties": {
        "type": "array",
        "items": {
            "type": "object",
            "properties": {"value": {"type": "string"}, "count": {"type": "integer"}},
        },
    },
}


class HitSerializer(serializers.Serializer):
    accession = serializers.CharField(source="dataset.project.accession")
    title = serializers.CharField(source="dataset.version.title")
    description = serializers.CharField(source="dataset.version.description")
    url = serializers.URLField(source="dataset.url", help_text="The landing page.")
    published_at = serializers.DateTimeField(source="dataset.version.published_at")
    files_released = serializers.BooleanField(source="dataset.files_released")
    licence = serializers.CharField(source="dataset.version.licence")
    doi = serializers.CharField(source="dataset.doi", allow_blank=True)
    pxd = serializers.CharField(source="dataset.pxd", allow_blank=True)
    species = serializers.ListField(source="facets.species", child=serializers.CharField())
    tissues = serializers.ListField(source="facets.tissue", child=serializers.CharField())
    instruments = serializers.ListField(source="facets.instrument", child=serializers.CharField())
    standards = serializers.ListField(source="facets.standard", child=serializers.CharField())


class PagesWithFacets(Pages):
    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        paged = super().get_paginated_response_schema(schema)
        paged["properties"]["facets"] = FACETS_SCHEMA
        return paged


@extend_schema(tags=["datasets"])
class DatasetsView(ApiView):
    serializer_class = HitSerializer
    pagination_class = PagesWithFacets

    @extend_schema(
        parameters=[
            OpenApiParameter("q", description="Words, all of which a dataset must have."),
            *(OpenApiParameter(facet, description="A value from `facets`.") for facet in Facet.values),
        ]
    )
    def list(self, request: Request) -> Response:
        """Search the public datasets. Those with the words in their title or keywords come first."""
        results = Results(query_for(search_text(request), chosen_in(request.query_params)))
        facets = {
            facet.value: [{"value": one.value, "count": one.count} for one in values]
            for facet, values in results.facets.items()
        }
        response = self.paged(results)
        response.data["facets"] = facets
        return response
