"""Who is behind a request, for pages and API alike."""

from django.http import HttpRequest

from submissions.models import Project, User
from submissions.refusals import Forbidden
from submissions.services.access import Viewer
from submissions.services.reviewer_links import projects_opened_by

# Followed by an accession. The secret stays with the reviewer, so the database holds only its hash.
REVIEWER_COOKIE = "review-"


def viewer_of(request: HttpRequest) -> Viewer:
    """A reviewer link is looked up at each request, so that revoking it takes effect at once."""
    held = [secret for name, secret in request.COOKIES.items() if name.startswith(REVIEWER_COOKIE)]
    return Viewer(request.user if isinstance(request.user, User) else None, projects_opened_by(held))


def reviewer_cookie(request: HttpRequest, project: Project) -> str:
    """As `name=value`, for a script that is to see what this reviewer sees. Empty for anyone else."""
    name = REVIEWER_COOKIE + project.accession
    secret = request.COOKIES.get(name, "")
    return f"{name}={secret}" if project.pk in projects_opened_by([secret]) else ""


def actor_of(request: HttpRequest) -> User:
    """For routes that have asked for a sign-in already."""
    if not isinstance(request.user, User):
        raise Forbidden
    return request.user
