"""What uploading some paths would mean, told beforehand."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

from submissions.models import FilePart, Project, Upload, User
from submissions.refusals import Invalid
from submissions.services.access import Permission, require
from submissions.services.paths import clean_path, in_folder, path_key
from validators.grouping import is_litter, place_of

MAX_PATHS = 500


class PartKind(StrEnum):
    MAIN = auto()
    COMPANION = auto()
    MEMBER = auto()  # of a vendor's folder


@dataclass(slots=True)
class Plan:
    litter: bool = False
    problem: str = ""
    path: str = ""
    kind: PartKind = PartKind.MAIN
    name: str = ""  # of the data file
    key: str = ""  # of the data file
    path_taken: bool = False
    file_taken: bool = False


def plan_uploads(*, actor: User, project: Project, paths: Sequence[str]) -> list[Plan]:
    require(Permission.EDIT, actor=actor, project=project)
    plans = [_plan(path) for path in paths]
    files = project.files.current().filter(path_key__in={plan.key for plan in plans})
    # A file whose last byte has only just come has no parts yet.
    just_in = Upload.objects.pending().exclude(file__in=Upload.objects.unfinished().values("file"))
    taken = {
        row
        for placed in (FilePart.objects.all(), just_in)
        for row in placed.filter(file__in=files).values_list("file__path_key", "path")
    }
    taken_keys = {key for key, _path in taken}
    for plan in plans:
        plan.path_taken, plan.file_taken = (plan.key, plan.path) in taken, plan.key in taken_keys
    return plans


def _plan(given: str) -> Plan:
    if is_litter(given):
        return Plan(litter=True)
    try:
        path = clean_path(given)
    except Invalid as refusal:
        return Plan(problem=refusal.message)
    place = place_of(path)
    kind = PartKind.MEMBER if in_folder(path) else PartKind.COMPANION if place.part else PartKind.MAIN
    return Plan(path=path, kind=kind, name=place.data_file, key=path_key(place))
