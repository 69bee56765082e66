"""What the pages have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh

from submissions.identity import actor_of, viewer_of
from submissions.models import Project, User
from submissions.services.access import Permission, permissions_of, require, visible_project

PAGE_SIZE = 50
MAX_SEARCH_LENGTH = 200


@dataclass(frozen=True)
class Workspace:
    """A project, as one of its members or a curator has it before them."""

    project: Project
    user: User
    permissions: frozenset[Permission]

    @property
    def may_edit(self) -> bool:
        return Permission.EDIT in self.permissions

    @property
    def can_edit_now(self) -> bool:
        return self.may_edit and self.project.is_editable

    @property
    def may_manage(self) -> bool:
        return Permission.MANAGE in self.permissions

    @property
    def may_amend(self) -> bool:
        return Permission.AMEND in self.permissions

    def render(self, request: HttpRequest, template: str, **context: Any) -> HttpResponse:
        return render(request, template, {"workspace": self, "project": self.project, **context})


def workspace_view(permission: Permission) -> Callable[[Callable[..., Any]], Callable[..., HttpResponse]]:
    """Gives the view a `Workspace`. A visitor is asked to sign in, whether or not the project exists."""

    def decorate(view: Callable[..., Any]) -> Callable[..., HttpResponse]:
        @wraps(view)
        def guarded(request: HttpRequest, accession: str, **route: Any) -> HttpResponse:
            if not request.user.is_authenticated:
                return (
                    HttpResponseClientRefresh()
                    if is_htmx(request)
                    else redirect_to_login(request.get_full_path())
                )
            user, project = actor_of(request), visible_project(viewer_of(request), accession)
            granted = permissions_of(user, project)
            if permission not in granted:
                require(permission, actor=user, project=project)
            return view(request, Workspace(project, user, granted), **route)

        return guarded

    return decorate


def is_htmx(request: HttpRequest) -> bool:
    return bool(getattr(request, "htmx", False))


def posted(request: HttpRequest) -> Any:
    """A form's data: none until it is sent."""
    return request.POST if request.method == "POST" else None


def page_of(request: HttpRequest, rows: Any, *, size: int = PAGE_SIZE, name: str = "page") -> Page:
    return Paginator(rows, size).get_page(request.GET.get(name))


def search_text(request: HttpRequest, name: str = "q") -> str:
    return request.GET.get(name, "").replace("\0", " ").strip()[:MAX_SEARCH_LENGTH]
