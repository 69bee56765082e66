"""What has changed in a project since a curator last had it before them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from submissions.models import Project, Submission, Version
from submissions.models.projects import State
from submissions.services.datasets import published_study
from submissions.services.descriptions import Entry, entries_of
from submissions.services.studies import study_of
from validators.study import Level, Study

SHOWN_OF_A_CHECKSUM = 12


class Kind(TextChoices):
    ADDED = "added", gettext_lazy("Added")
    REMOVED = "removed", gettext_lazy("Removed")
    CHANGED = "changed", gettext_lazy("Changed")


@dataclass(frozen=True)
class Change:
    kind: Kind
    level: Level
    name: str
    field: str = ""  # its label
    before: str = ""
    after: str = ""


@dataclass(frozen=True)
class Comparison:
    since: datetime
    version: int | None  # with which it is compared; otherwise it is an earlier submission
    changes: list[Change]


def compare(project: Project) -> Comparison | None:
    """The working copy against the round before, if there was one."""
    earlier = _baseline(project)
    if earlier is None:
        return None
    now = _entries(project, study_of(project), dict(project.files.current().values_list("path", "sha256")))
    if isinstance(earlier, Submission):
        then = _entries(earlier, Study.from_json(earlier.study), earlier.checksums)
        return Comparison(earlier.created_at, None, list(_differences(then, now)))
    checksums = dict(earlier.files.values_list("path", "sha256"))
    then = _entries(earlier, published_study(project, earlier), checksums)
    return Comparison(earlier.published_at, earlier.number, list(_differences(then, now)))


def _baseline(project: Project) -> Submission | Version | None:
    """What was sent back comes first: a submission that was recalled may never have been read."""
    if not project.awaits_release:
        return None
    rounds = project.submissions.all()
    if project.is_correction:
        rounds = rounds.filter(created_at__gt=project.correction_started_at)
    if sent_back := rounds.filter(outcome=State.CHANGES_REQUESTED).first():
        return sent_back
    if project.is_correction:
        return project.current_version
    return next(iter(rounds[:1] if project.is_editable else rounds[1:2]), None)


def _entries(
    described: Project | Submission | Version, study: Study, checksums: Mapping[str, str]
) -> dict[tuple[Level, str], Entry]:
    entries = {(level, entry.id): entry for level in Level for entry in entries_of(study, level)}
    terms = {_("Licence"): described.licence, _("Standards"): ", ".join(sorted(described.standard_versions))}
    entries[Level.PROJECT, study.project.id].fields.update(terms)
    for file in study.files:
        entries[Level.FILE, file.id].fields["SHA-256"] = checksums.get(file.id, "")[:SHOWN_OF_A_CHECKSUM]
    return entries


def _differences(
    then: Mapping[tuple[Level, str], Entry], now: Mapping[tuple[Level, str], Entry]
) -> Iterator[Change]:
    for key in sorted({**then, **now}, key=lambda key: list(Level).index(key[0])):
        level, old, new = key[0], then.get(key), now.get(key)
        if old and new:
            for label in {**old.fields, **new.fields}:
                before, after = old.fields.get(label, ""), new.fields.get(label, "")
                if before != after:
                    yield Change(Kind.CHANGED, level, new.name, label, before, after)
        elif new:
            yield Change(Kind.ADDED, level, new.name)
        elif old:
            yield Change(Kind.REMOVED, level, old.name)
