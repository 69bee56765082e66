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
    "503": "The database or the storage is away. Wait as long as `Retry-After` says.",
}
UPLOAD_REFUSALS = {
    "408": "The request broke off or stalled.",
    "410": "The upload has expired or has been cancelled.",
    "412": "`Tus-Resumable` is missing or wrong.",
    "413": "Past a limit, which the message names.",
    "415": "The body has the wrong content type.",
    "460": "The bytes do not match their checksum.",
    "507": "The portal's disk is full.",
}


class SchemaWithRefusals(AutoSchema):
    """Any operation can be refused, always in the same shape."""

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            is_upload = "/uploads/" in self.path
            content = {
                "application/json": {"schema": self.resolve_serializer(RefusalSerializer, "response").ref}
            }
            for status, description in (REFUSALS | (UPLOAD_REFUSALS if is_upload else {})).items():
                operation["responses"].setdefault(status, {"description": description, "content": content})
            operation["responses"]["414"] = {"description": "The address is too long for the web server."}
        return operation
