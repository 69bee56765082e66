"""Which names a file may have, and which names cannot stand together in a project."""

import hashlib
import re
import unicodedata
from itertools import accumulate

from django.db.models import Q
from django.utils.translation import gettext as _

from submissions.models import DataFile, FilePart, Project, Upload
from submissions.refusals import Invalid, Refusal
from validators.grouping import Place, place_of
from validators.limits import limits

ABSOLUTE = re.compile(r"/|[A-Za-z]:/")
# Control characters, line breaks, marks that reverse the text around them, and what XML cannot hold.
FORBIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]")
# Python's stand-ins for bytes that are not UTF-8.
UNDECODED = re.compile("[\ud800-\udfff]")


class NameClash(Refusal):
    code = "name_clash"


def clean_path(given: str) -> str:
    """The one spelling of a relative path: composed characters, single forward slashes, no `.`."""
    path = unicodedata.normalize("NFC", given).replace("\\", "/")
    if problem := _problem_with(path):
        raise Invalid.field("filename", problem)
    return "/".join(name for name in path.split("/") if name not in {"", "."})


def path_key(place: Place) -> str:
    return hashlib.sha256(place.key.encode()).hexdigest()


def in_folder(path: str) -> bool:
    """Whether the path is a member of a vendor's folder."""
    return path.startswith(place_of(path).data_file + "/")


def file_at(project: Project, path: str) -> DataFile | None:
    """The data file that the path is a part of, or would be."""
    return project.files.current().filter(path_key=path_key(place_of(path))).first()


def require_no_clash(project: Project, path: str, *, file: DataFile | None) -> None:
    """Every file must be able to lie beside the others on any disk. `file` is `file_at` the path."""
    place, folded = place_of(path), path.casefold()
    above = accumulate(folded.split("/")[:-1], "{}/{}".format)
    nested = Q(folded_path__in=list(above)) | Q(folded_path__startswith=folded + "/")
    if other := _first_path(project, nested):
        problem = _(
            "“%(path)s” cannot be added, because “%(other)s” is in the project: a file and a folder "
            "cannot share a name. Rename one of them."
        )
        raise NameClash(problem % {"path": path, "other": other})
    if file is None:
        return
    same_part = Q(file=file) & (Q(name=place.part) | Q(folded_path=folded)) & ~Q(path=path)
    respelt_folder = file.path if in_folder(path) and file.path != place.data_file else None
    if other := respelt_folder or _first_path(project, same_part):
        problem = _(
            "“%(path)s” counts as the same file as “%(other)s”, which is in the project. To replace that,"
            " use exactly its name, or remove it first. To keep both, rename one."
        )
        raise NameClash(problem % {"path": path, "other": other})


def _first_path(project: Project, condition: Q) -> str | None:
    for placed in (FilePart.objects.all(), Upload.objects.pending()):
        found = placed.filter(condition, file__project=project, file__removed_at=None)
        for path in found.order_by().values_list("path", flat=True)[:1]:
            return path
    return None


def _problem_with(path: str) -> str:
    names = path.split("/")
    if len(path) > limits().max_path_length:
        sizes = {"length": f"{len(path):,}", "limit": f"{limits().max_path_length:,}"}
        return _("The path has %(length)s characters, and the limit is %(limit)s. Shorten it.") % sizes
    if UNDECODED.search(path):
        return _("The file's name is not valid UTF-8. Rename the file.")
    if forbidden := FORBIDDEN.search(path):
        character = f"U+{ord(forbidden[0]):04X}"
        return _("The file's name holds an invisible character (%s). Rename the file.") % character
    if ABSOLUTE.match(path) or ".." in names:
        return _(
            "Give the file's path within the project, such as “raw/a.mzML”, with no drive, leading slash "
            "or “..”."
        )
    if names[-1] in {"", "."} or any(name.isspace() for name in names):
        return _("The file and each folder on its path must have a name.")
    return ""
