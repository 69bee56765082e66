"""Who is behind a request, for pages and API alike."""

from django.http import HttpRequest

from submissions.models import User
from submissions.refusals import Forbidden
from submissions.services.access import Viewer


def viewer_of(request: HttpRequest) -> Viewer:
    return Viewer(request.user if isinstance(request.user, User) else None)


def actor_of(request: HttpRequest) -> User:
    """For routes that have asked for a sign-in already."""
    if not isinstance(request.user, User):
        raise Forbidden
    return request.user
