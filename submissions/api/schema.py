"""Additions to the OpenAPI schema."""

from typing import Any

from drf_spectacular.openapi import AutoSchema

from submissions.api.base import RefusalSerializer

REFUSALS = {
    "400": "A value is not valid.",
    "401": "The token is missing or wrong.",
    "403": "You may see this, but not do that.",
    "404": "It does not exist, or you may not see it.",
    "409": "Not possible as things stand; `reasons` says why.",
    "429": "Too many requests. Wait as long as `Retry-After` says.",
}


class SchemaWithRefusals(AutoSchema):
    """Any operation can be refused, always in the same shape."""

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            content = {
                "application/json": {"schema": self.resolve_serializer(RefusalSerializer, "response").ref}
            }
            for status, description in REFUSALS.items():
                operation["responses"].setdefault(status, {"description": description, "content": content})
        return operation
