"""Finds the data files under paths on a local disk, each with its parts."""

import os
import stat
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from validators.findings import Finding, Findings, Rule, Severity, printable
from validators.grouping import COMPANION_ENDINGS, NAMING_PARTS, Place, is_litter, is_vendor_folder, place_of
from validators.instruments.layouts import is_known_part
from validators.limits import limits

UNREADABLE = Rule(
    "file.unreadable",
    Severity.ERROR,
    "{value} cannot be opened: {reason}.",
    "Check that you may read it and, if it is a link, that its target still exists.",
)
NOT_A_FILE = Rule(
    "file.not-a-file",
    Severity.WARNING,
    "{value} is a pipe, socket or device, and was left out.",
    "Save its content as an ordinary file if it belongs to the data.",
)
TOO_LARGE = Rule(
    "limit.file-size",
    Severity.ERROR,
    "The file has {size:,} bytes; the limit is {limit:,}.",
    "Split the data, or ask the portal's operator to raise the limit.",
)
PATH_TOO_LONG = Rule(
    "limit.path-length",
    Severity.ERROR,
    "The path has {length:,} characters; the limit is {limit:,}.",
    "Shorten the names of the file and its folders.",
)


class WrongCall(ValueError):
    """The request itself cannot be carried out. The message is fit for users."""


@dataclass
class LocalFile:
    """`path` is relative to the folder that holds all that was given, as it would be in a project."""

    path: str
    parts: dict[str, Path] = field(default_factory=dict)
    size: int = 0
    refusals: list[Finding] = field(default_factory=list)  # reasons not to inspect it


def gather(paths: Iterable[str | os.PathLike[str]], findings: Findings) -> list[LocalFile]:
    given = [_whole(_checked(path)) for path in paths]
    if not given:
        raise WrongCall("Name at least one file or folder.")
    bases = [path if path.is_dir() and not is_vendor_folder(path.name) else path.parent for path in given]
    root = Path(os.path.commonpath(bases))
    list_folder = cache(_by_key)
    places: dict[Path, Place] = {}
    for path, base in zip(given, bases, strict=True):
        if path.is_dir():
            found = list(_walk(path, root, findings))
        else:
            found = [path, *_companions(path, list_folder(base))]
        for file in found:
            place = _place(file, base)
            places.setdefault(file, Place(_relative(base / place.data_file, root), place.part))
    if not places:
        raise WrongCall(f"There are no files in {', '.join(printable(str(path)) for path in given)}.")
    return [_measured(file) for file in _grouped(places, root)]


def _checked(given: str | os.PathLike[str]) -> Path:
    # Links stay unresolved: the name that the user sees is the file's name.
    path = Path(os.path.abspath(given))  # noqa: PTH100
    shown = printable(os.fspath(given))
    try:
        mode = os.stat(given).st_mode  # noqa: PTH116 (Path("") would be the current folder)
    except OSError as error:
        raise WrongCall(f"{shown}: {error.strerror}.") from error
    if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)):
        raise WrongCall(f"{shown} is neither a file nor a folder. Save it as a file first.")
    return path


def _whole(path: Path) -> Path:
    """The vendor folder, when given one of its main parts."""
    place = place_of(path.as_posix())
    return Path(place.data_file) if is_known_part(place.part) else path


def _walk(top: Path, root: Path, findings: Findings) -> Iterator[Path]:
    """Follows links, each folder once. What cannot be listed is yielded, to be refused like a file."""
    waiting, seen = [top], set()
    while waiting:
        path = waiting.pop()
        try:
            status = path.stat()
            identity = (status.st_dev, status.st_ino)
            if stat.S_ISREG(status.st_mode):
                yield path
            elif not stat.S_ISDIR(status.st_mode):
                name = _relative(path, root)
                findings.add(NOT_A_FILE, {"file": name}, value=name)
            elif identity not in seen:
                seen.add(identity)
                children = sorted(
                    (child for child in path.iterdir() if not is_litter(child.name)), reverse=True
                )
                waiting += children
                if not children and is_vendor_folder(path.name):
                    yield path
        except OSError:
            yield path


def _by_key(folder: Path) -> dict[str, list[Path]]:
    files = defaultdict(list)
    try:
        for path in folder.iterdir():
            files[place_of(path.name).key].append(path)
    except PermissionError:  # one may be let into a folder without leave to list it
        return {}
    return files


def _companions(path: Path, neighbours: dict[str, list[Path]]) -> list[Path]:
    own = place_of(path.name)
    alike = neighbours.get(own.key, [])
    return [other for other in alike if place_of(other.name).part != own.part and other.is_file()]


def _place(file: Path, base: Path) -> Place:
    return place_of(file.relative_to(base).as_posix())


def _relative(path: Path, root: Path) -> str:
    return path.relative_to(root).as_posix()


def _grouped(places: dict[Path, Place], root: Path) -> list[LocalFile]:
    """A disk may hold names that differ only in case. They stay apart; a companion takes the closest."""
    files: dict[str, LocalFile] = {}
    mains: dict[str, LocalFile] = {}
    for path, place in sorted(places.items(), key=lambda item: _precedence(item[1].part)):
        if place.part in COMPANION_ENDINGS:
            file = files.get(place.data_file) or mains.get(place.key)
            if file is None or place.part in file.parts:
                file = files[_relative(path, root)] = LocalFile(_relative(path, root))
        else:
            file = files.setdefault(place.data_file, LocalFile(place.data_file))
        file.parts[place.part] = path
        mains.setdefault(place.key, file)
    return [files[name] for name in sorted(files)]


def _precedence(part: str) -> tuple[bool, bool]:
    """The part that comes first names the file."""
    return part in COMPANION_ENDINGS, part not in NAMING_PARTS


def _measured(file: LocalFile) -> LocalFile:
    for part, path in list(file.parts.items()):
        try:
            descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
        except OSError as error:
            reason = (error.strerror or "").lower()
            file.refusals.append(
                UNREADABLE.finding({"part": part} if part else {}, value=path.name, reason=reason)
            )
            continue
        status = os.fstat(descriptor)
        os.close(descriptor)
        if stat.S_ISDIR(status.st_mode):  # a vendor folder with nothing in it
            del file.parts[part]
        else:
            file.size += status.st_size
    file.refusals += _past_limits(file)
    # Bytes that are not UTF-8 are spelled out, so that two such names stay apart.
    file.path = os.fsencode(file.path).decode(errors="backslashreplace")
    return file


def _past_limits(file: LocalFile) -> Sequence[Finding]:
    refusals = []
    if file.size > limits().max_file_bytes:
        refusals.append(TOO_LARGE.finding(size=file.size, limit=limits().max_file_bytes))
    if len(file.path) > limits().max_path_length:
        refusals.append(PATH_TOO_LONG.finding(length=len(file.path), limit=limits().max_path_length))
    return refusals
