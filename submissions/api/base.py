"""What the API's views and serializers have in common."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

from rest_framework import serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from submissions.api.misplaced import refuse_misplaced_keys
from submissions.identity import actor_of, viewer_of
from submissions.models import Project, User
from submissions.services.access import Permission, Viewer, require
from submissions.services.datasets import Dataset, visible_dataset


class ApiView(GenericViewSet):
    queryset = Project.objects.none()  # for the schema; access is decided by the services

    @property
    def viewer(self) -> Viewer:
        return viewer_of(self.request)

    @property
    def actor(self) -> User:
        return actor_of(self.request)

    def parsed(self, serializer_class: type[serializers.Serializer] | None = None) -> dict[str, Any]:
        """The request's body, validated. In a PATCH everything is optional."""
        serializer = (serializer_class or self.get_serializer_class())(
            data=self.request.data,
            partial=self.request.method == "PATCH",
            context=self.get_serializer_context(),
        )
        assert isinstance(serializer, serializers.Serializer)
        refuse_misplaced_keys(self.request.data, serializer.fields)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def paged(self, rows: Any, **context: Any) -> Response:
        """One page of a query or a list."""
        context |= self.get_serializer_context()
        serializer = self.get_serializer(self.paginate_queryset(rows), many=True, context=context)
        return self.get_paginated_response(serializer.data)


def parsed_query(query_class: type[serializers.Serializer], parameters: Mapping[str, Any]) -> dict[str, Any]:
    query = query_class(data=parameters)
    query.is_valid(raise_exception=True)
    return dict(query.validated_data)


class VersionQuery(serializers.Serializer):
    version = serializers.IntegerField(
        required=False, min_value=1, help_text="A published version. By default, the newest that you may see."
    )


class ProjectApiView(ApiView):
    """A route below `projects/{accession}/`.

    Access is settled before the body is read, so that a validation message tells an outsider nothing.
    """

    read_permission: ClassVar[Permission | None] = None  # none: whoever may see the project
    write_permission: ClassVar[Permission] = Permission.EDIT

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        project = self.project
        if permission := self.needed_permission():
            require(permission, actor=self.viewer.user, project=project)

    def needed_permission(self) -> Permission | None:
        return self.read_permission if self.request.method in SAFE_METHODS else self.write_permission

    @cached_property
    def dataset(self) -> Dataset:
        query = parsed_query(
            VersionQuery, self.request.query_params if self.request.method in SAFE_METHODS else {}
        )
        return visible_dataset(self.viewer, self.kwargs["accession"], number=query.get("version"))

    @property
    def project(self) -> Project:
        return self.dataset.project


class TextsField(serializers.DictField):
    """Text by key. DRF would let a key hold a NUL or half a character, which cannot be stored."""

    child = serializers.CharField(allow_blank=True)

    def run_child_validation(self, data: Any) -> Any:
        for key in data:
            serializers.CharField(allow_blank=True).run_validation(key)
        return super().run_child_validation(data)


class MetadataField(TextsField):
    def __init__(self) -> None:
        super().__init__(
            required=False,
            help_text="Further fields, as text by key (see `standards/`). "
            "Fields that are left out keep their value; empty text clears one.",
        )


def pop_values(data: dict[str, Any], *named: str) -> dict[str, str]:
    """Takes a request's metadata out of its body: `metadata`, and the fields that have their own name."""
    return {**data.pop("metadata", {}), **{key: data.pop(key) for key in named if key in data}}


def split_values(values: Mapping[str, str], *named: str) -> dict[str, Any]:
    """The reverse of `pop_values`."""
    metadata = {key: text for key, text in values.items() if key not in named}
    return {**{key: values.get(key, "") for key in named}, "metadata": metadata}


class RefusalSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="Stable, for programs.")
    message = serializers.CharField()
    reasons = serializers.ListField(
        child=serializers.DictField(), help_text="The findings that stand in the way."
    )

    def get_fields(self) -> dict[str, serializers.Field]:
        # A serializer has an attribute of this name.
        problems = serializers.DictField(child=serializers.ListField(child=serializers.CharField()))
        return {**super().get_fields(), "fields": problems}
