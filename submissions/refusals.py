"""The ways in which a service says no. Pages, API and admin each translate them in one place."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Refusal(Exception):
    """`reasons` are findings, or shaped like them; `fields` maps an input's name to what is wrong with it."""

    code = "refused"
    status: int = HTTPStatus.CONFLICT
    default_message: "StrOrPromise" = _("That cannot be done now.")

    def __init__(
        self,
        message: "StrOrPromise" = "",
        *,
        reasons: Sequence[Mapping[str, Any]] = (),
        fields: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self.message = str(message or self.default_message)
        self.reasons = list(reasons)
        self.fields = dict(fields or {})
        super().__init__(self.message)

    def to_json(self) -> dict[str, Any]:
        return {"code": self.code, "message": self.message, "reasons": self.reasons, "fields": self.fields}


class Invalid(Refusal):
    code = "invalid"
    status = HTTPStatus.BAD_REQUEST
    default_message = _("Some values need correcting.")

    @classmethod
    def field(cls, name: str, problem: "StrOrPromise") -> "Invalid":
        return cls(problem, fields={name: [str(problem)]})


class NotFound(Refusal):
    """Also the answer for what the caller may not see, so that its existence stays private."""

    code = "not_found"
    status = HTTPStatus.NOT_FOUND
    default_message = _("There is nothing here that you can see.")


class Forbidden(Refusal):
    code = "forbidden"
    status = HTTPStatus.FORBIDDEN
    default_message = _("Your role in this project does not allow that.")


class ProjectLocked(Refusal):
    code = "project_locked"
    default_message = _(
        "The project is locked, because it has been submitted. To change it, take it back from review or, "
        "once it is public, start a correction."
    )


class WrongState(Refusal):
    code = "wrong_state"


class InUse(Refusal):
    code = "in_use"


class NotReady(Refusal):
    code = "not_ready"
    default_message = _("The project is not ready yet.")
