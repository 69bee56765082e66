"""Removing files, and bringing them back."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from submissions.models import DataFile, FilePart, Project, Upload, User
from submissions.models.events import Action
from submissions.refusals import NotFound, WrongState
from submissions.services.checks import request_check
from submissions.services.editing import editing, record_event
from submissions.services.parts import changeable, parts_of, replace_parts
from submissions.services.paths import require_no_clash
from submissions.services.quotas import require_file_count, require_quota
from submissions.services.settling import abandon, drop_uploads
from submissions.storage.blobs import stored_size


def remove_file(*, actor: User, file: DataFile) -> None:
    """Unfinished uploads are dropped. What had arrived can be restored, with its runs and metadata."""
    project = file.project
    with editing(project, actor=actor):
        row = project.files.current().filter(pk=file.pk)
        if not row.exists():
            raise NotFound
        while upload := Upload.objects.unfinished().filter(file=file).first():
            abandon(upload, actor=actor)
        file.removed_at = timezone.now()
        if row.update(removed_at=file.removed_at):
            record_event(project, Action.FILE_REMOVED, actor=actor, detail=file.path)


def restore_file(*, actor: User, file: DataFile) -> DataFile:
    """If another file has the name now, that one takes the old bytes, and its own become restorable."""
    project = file.project
    with editing(project, actor=actor):
        former = restorable_files(project).filter(pk=file.pk).first()
        if former is None:
            raise WrongState(_("This file is not among those that can be restored."))
        successor = project.files.current().filter(path_key=former.path_key).first()
        for path in former.parts.values_list("path", flat=True):
            require_no_clash(project, path, file=successor)
        restored = _revert(successor, former) if successor else _bring_back(former)
        if not restored.versions.exists():
            request_check(restored, owner=actor)
        require_quota(actor)
        record_event(project, Action.FILE_RESTORED, actor=actor, detail=restored.path)
    return restored


def restorable_files(project: Project) -> QuerySet[DataFile]:
    """Removed files and the former contents of replaced ones, the latest first."""
    back_already = project.files.current().filter(path_key=OuterRef("path_key"), sha256=OuterRef("sha256"))
    removed = project.files.filter(~Exists(back_already), removed_at__gt=restorable_since())
    return removed.exclude(sha256="").order_by("-removed_at")


def restorable_since() -> datetime:
    return timezone.now() - timedelta(days=settings.RESTORE_DAYS)


def discard_files(project: Project) -> None:
    """Call while `locked`, before the project is deleted. The clean-up finds the blobs later."""
    drop_uploads(Upload.objects.pending().filter(file__project=project))
    project.files.all().delete()


def unsound_files(project: Project) -> list[DataFile]:
    """Those with a blob that is missing, has the wrong size, or was found changed by an audit."""
    parts = FilePart.objects.filter(file__in=project.files.current()).select_related("blob")
    unsound = {
        part.file_id for part in parts if part.blob.damage or stored_size(part.blob_id) != part.blob.size
    }
    return list(project.files.filter(pk__in=unsound))


def _bring_back(file: DataFile) -> DataFile:
    file.removed_at = None
    file.save(update_fields=["removed_at"])
    require_file_count(file.project)
    return file


def _revert(successor: DataFile, former: DataFile) -> DataFile:
    if successor.uploads.pending().exists():
        problem = _(
            "“%s” is being uploaded. Wait for that to finish, or cancel it, and then restore the file."
        )
        raise WrongState(problem % successor.path)
    successor = changeable(successor)
    parts = parts_of(former)
    if not former.versions.exists():
        former.delete()
    successor.uploads.all().delete()  # their addresses must not vouch for bytes that are no longer there
    replace_parts(successor, parts)
    return successor
