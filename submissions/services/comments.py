"""What members and curators say to each other about a project, a file or a finding."""

from django.db.models import Prefetch, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from submissions.models import Project, User
from submissions.models.curation import Comment
from submissions.models.events import Action
from submissions.refusals import Invalid
from submissions.services.access import Permission, require
from submissions.services.editing import locked, record_event
from submissions.services.findings import find_finding
from submissions.services.notices import notify

MAX_LENGTH = 10_000


def add_comment(
    *,
    actor: User,
    project: Project,
    text: str,
    path: str = "",
    finding: str = "",
    answer_to: int | None = None,
) -> Comment:
    """About the project, unless a file's `path`, a `finding`'s id or the comment that it answers is given."""
    with locked(project):
        require(Permission.AMEND, actor=actor, project=project)
        if not text.strip():
            raise Invalid.field("text", _("Write something first."))
        said = {"author": actor, "text": text.strip(), **_subject(project, path, finding, answer_to)}
        if repeated := project.comments.filter(
            pk__in=project.comments.reverse().values("pk")[:1], **said
        ).first():
            return repeated  # a double click
        by_curator = not project.memberships.filter(user=actor).exists()
        comment = project.comments.create(by_curator=by_curator, **said)
        _set_asked(project, asked=not by_curator)
        about = " ".join(filter(None, [comment.path, comment.finding_message]))
        record_event(project, Action.COMMENTED, actor=actor, detail=about or _("the project"))
        notify(project, Action.COMMENTED, actor=actor, detail=f"{about}\n\n{comment.text}".strip())
    return comment


def mark_answered(*, actor: User, project: Project) -> None:
    """Takes a project out of the queue in which a member's comment has put it."""
    with locked(project):
        require(Permission.CURATE, actor=actor, project=project)
        if project.asked_at:
            _set_asked(project, asked=False)
            record_event(project, Action.QUESTION_CLOSED, actor=actor)


def threads_of(project: Project) -> QuerySet[Comment]:
    """The newest first, each with its answers."""
    answers = Prefetch("answers", Comment.objects.select_related("author"))
    return (
        project.comments.filter(answer_to=None).select_related("author").prefetch_related(answers).reverse()
    )


def _subject(project: Project, path: str, finding_id: str, answer_to: int | None) -> dict[str, object]:
    """An answer shares the subject of its thread."""
    subject: dict[str, object] = {"answer_to_id": None, "path": path, "finding_id": "", "finding_message": ""}
    if answer_to is not None:
        answered = project.comments.filter(pk=answer_to).first()
        if answered is None:
            raise Invalid.field("answer_to", _("This project has no such comment."))
        subject = {key: getattr(answered, key) for key in subject}
        subject["answer_to_id"] = answered.answer_to_id or answered.pk
    elif finding_id:
        finding = find_finding(project, finding_id)
        subject |= {"path": finding["path"], "finding_id": finding_id, "finding_message": finding["message"]}
    elif path and not project.files.current().filter(path=path).exists():
        raise Invalid.field("path", _("This project has no file of that name."))
    return subject


def _set_asked(project: Project, *, asked: bool) -> None:
    project.asked_at = (project.asked_at or timezone.now()) if asked else None
    project.save(update_fields=["asked_at"])
