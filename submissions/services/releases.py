"""Release dates: moving them, reminding of them, and keeping them."""

from collections.abc import Mapping
from datetime import date, timedelta

from django.conf import settings
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from submissions.jobs.kinds import RELEASE
from submissions.jobs.lease import Lease
from submissions.jobs.queue import enqueue
from submissions.jobs.worker import do_now
from submissions.models import Job, Project, User
from submissions.models.events import Action
from submissions.models.projects import UNRELEASED_STATES, State
from submissions.refusals import Invalid, NotReady
from submissions.services import publishing
from submissions.services.access import Permission, require
from submissions.services.editing import locked
from submissions.services.states import record_step, require_state, save_amendment
from validators.standards.core_fields import METADATA_RELEASE_DATE, RELEASE_DATE

DATE_FIELDS = {field.key: field for field in (RELEASE_DATE, METADATA_RELEASE_DATE)}


def move_dates(*, actor: User, project: Project, dates: Mapping[str, date | None]) -> Project:
    """`dates` is by the keys of `DATE_FIELDS`: None clears one, and one that is left out stays."""
    with locked(project):
        require(Permission.AMEND, actor=actor, project=project)
        require_state(project, UNRELEASED_STATES)
        moved = {key: day for key, day in dates.items() if day != getattr(project, key)}
        if not moved:
            return project
        _require_possible(project, moved)
        save_amendment(project, _as_text(_in_order(project, moved)))
        detail = "; ".join(f"{DATE_FIELDS[key].label}: {day or _('none')}" for key, day in moved.items())
        record_step(project, Action.DATES_MOVED, actor=actor, detail=detail)
        job = request_release(project)
    if job:
        do_now(job)
        project.refresh_from_db()
    return project


def release_today(*, actor: User, project: Project) -> Project:
    return move_dates(actor=actor, project=project, dates={RELEASE_DATE.key: timezone.localdate()})


def request_release(project: Project) -> Job | None:
    """Call while `locked`, when a date may have come, or an announcement have gone out of date."""
    is_due = _approved().filter(_data_due() | _metadata_due(), pk=project.pk).exists()
    return enqueue(RELEASE, project.pk) if is_due else None


def keep_dates() -> None:
    """The scheduler's round."""
    due = _approved().filter(_data_due() | (_metadata_due() & Q(current_version=None)))
    for project_id in due.values_list("pk", flat=True):
        enqueue(RELEASE, project_id)
    for project in _unreminded():
        with locked(project):
            if _unreminded().filter(pk=project.pk).exists():
                _remind(project)


def release_when_due(project_id: str, lease: Lease) -> None:
    """A release that is held up fails as a job, and so is tried again less and less often."""
    project = Project.objects.get(pk=int(project_id))
    this = _approved().filter(pk=project.pk)
    try:
        with locked(project):
            if this.filter(_data_due()).exists():
                publishing.release_version(project, actor=None)
            elif this.filter(_metadata_due()).exists():
                publishing.announce(project)
    except NotReady as refusal:
        with locked(project):
            if project.events.values_list("action", flat=True).first() != Action.RELEASE_HELD:
                record_step(project, Action.RELEASE_HELD, actor=None, detail=refusal.message)
        raise


def is_released_on_approval(project: Project) -> bool:
    return Project.objects.filter(_data_due(), pk=project.pk).exists()


def _approved() -> QuerySet[Project]:
    return Project.objects.filter(state=State.APPROVED)


def _data_due() -> Q:
    """A correction has nothing to wait for, unless it is given a date."""
    undated_correction = Q(release_date=None, correction_started_at__isnull=False)
    return Q(release_date__lte=timezone.localdate()) | undated_correction


def _metadata_due() -> Q:
    return Q(metadata_release_date__lte=timezone.localdate(), correction_started_at=None)


def _unreminded() -> QuerySet[Project]:
    """Those whose next date is near."""
    today = timezone.localdate()
    near = (today + timedelta(days=1), today + timedelta(days=settings.RELEASE_REMINDER_DAYS))
    metadata_is_next = Q(metadata_release_date__gt=today, current_version=None)
    of_metadata = Q(metadata_release_date__range=near) & ~Q(reminded_of=F("metadata_release_date"))
    of_data = Q(release_date__range=near) & ~Q(reminded_of=F("release_date"))
    return _approved().filter((metadata_is_next & of_metadata) | (~metadata_is_next & of_data))


def _remind(project: Project) -> None:
    metadata_day, data_day = project.metadata_release_date, project.release_date
    metadata_is_next = metadata_day and metadata_day > timezone.localdate() and not project.current_version_id
    day = project.reminded_of = metadata_day if metadata_is_next else data_day
    project.save(update_fields=["reminded_of"])
    detail = str(day) if day == data_day else _("%s, for the metadata alone") % day
    record_step(project, Action.REMINDED, actor=None, detail=detail)


def _require_possible(project: Project, moved: Mapping[str, date | None]) -> None:
    today = timezone.localdate()
    for key, day in moved.items():
        if day and day < today:
            raise Invalid.field(key, _("That day has passed. Choose today (%s) or later.") % today)
    if METADATA_RELEASE_DATE.key not in moved:
        return
    if project.current_version_id:
        raise Invalid.field(METADATA_RELEASE_DATE.key, _("The metadata is public already."))
    metadata_day = moved[METADATA_RELEASE_DATE.key]
    data_day = moved.get(RELEASE_DATE.key, project.release_date)
    if metadata_day and data_day and metadata_day > data_day:
        raise Invalid.field(METADATA_RELEASE_DATE.key, _("The metadata cannot be released after the data."))


def _in_order(project: Project, moved: Mapping[str, date | None]) -> dict[str, date | None]:
    """A release that is brought forward takes the metadata's with it."""
    data_day, metadata_day = moved.get(RELEASE_DATE.key), project.metadata_release_date
    overtaken = data_day and metadata_day and data_day < metadata_day
    return {METADATA_RELEASE_DATE.key: data_day, **moved} if overtaken else dict(moved)


def _as_text(dates: Mapping[str, date | None]) -> dict[str, str]:
    return {key: day.isoformat() if day else "" for key, day in dates.items()}
