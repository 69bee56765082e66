"""A page with several small forms, each of whose buttons calls one service."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpRequest

from submissions.forms.curation import ActForm
from submissions.forms.refusals import refusals_on
from submissions.identity import actor_of
from submissions.models import Project

BUTTON = "decision"


@dataclass(frozen=True)
class Act:
    form: type[ActForm]
    service: Callable[..., Any]  # takes the actor, the project and the form's arguments
    done: Any  # what the user is told


class Acts:
    """The page's forms by name, of which the one that was sent is bound."""

    def __init__(
        self, request: HttpRequest, project: Project, acts: Mapping[str, Act], **initial: Any
    ) -> None:
        self._request, self._project = request, project
        self._pressed = acts.get(request.POST.get(BUTTON, ""))
        sent = self._pressed.form if self._pressed else None
        self.forms = {
            form.name: form(request.POST if form is sent else None, project=project, initial=initial)
            for form in {act.form for act in acts.values()}
        }
        self.result: Any = None

    def perform(self) -> bool:
        """False if no button was pressed, or there are `problems`."""
        if self._pressed is None:
            return False
        form = self.forms[self._pressed.form.name]
        if not form.is_valid():
            return False
        with refusals_on(form):
            actor = actor_of(self._request)
            self.result = self._pressed.service(actor=actor, project=self._project, **form.arguments())
            messages.success(self._request, self._pressed.done)
            return True
        self._project.refresh_from_db()  # it may hold what was rolled back
        return False

    @property
    def problems(self) -> list[str]:
        """For the top of the page, since the form that was refused may no longer be offered."""
        return [str(text) for form in self.forms.values() for texts in form.errors.values() for text in texts]
