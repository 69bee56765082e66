"""Archives. One that holds a vendor's folder, or a wiff with its companions, is read as that data file."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from validators import attachments, instruments
from validators.attachments import ZIP_MAGICS, is_tar
from validators.attachments.members import Member, stream_members, unopenable, verify, zip_members
from validators.findings import BadData, Rule, Severity
from validators.grouping import is_litter, place_of
from validators.instruments.layouts import is_known_part
from validators.misnamed import formats_promised_by
from validators.reading import Reading
from validators.signatures import Head
from validators.source import Source, extension_of

ESCAPES = Rule(
    "archive.escapes",
    Severity.ERROR,
    "The member {value} would be unpacked outside the archive's own folder.",
    "Pack the files again from inside their folder, so that no path begins with / or holds “..”.",
)
LINK = Rule(
    "archive.link",
    Severity.WARNING,
    "The member {value} is a link or a device, not a file, and was passed over.",
    "Pack the file itself in its place; with tar, add --dereference.",
)
TWICE = Rule(
    "archive.member-twice",
    Severity.WARNING,
    "The archive holds {value} more than once; the last one counts.",
    "Pack the files anew instead of adding to an old archive.",
)
HIDES_DATA = Rule(
    "archive.hides-data",
    Severity.WARNING,
    "The archive is intact, but data in it, such as {value}, is unchecked and does not count as data.",
    "Upload the files themselves, plain or gzipped. An archive may hold one vendor folder or one wiff pair.",
)
KEPT = Rule(
    "archive.kept",
    Severity.INFO,
    "The archive can be unpacked. What is in it is unchecked.",
    "It is kept and published as an attachment. To have data checked, upload it plain or gzipped.",
)
NOT_INSTRUMENT_DATA = Rule(
    "archive.not-instrument-data",
    Severity.ERROR,
    "{value} in the archive is named like an instrument's data, but is not, or lacks its main part.",
    "Pack the whole folder, or the .wiff with its .wiff.scan, again.",
)

_SEALED = {b"7z": "7-Zip", b"Rar!": "RAR", b"\x28\xb5\x2f\xfd": "Zstandard"}
Members = Callable[[Reading], Iterator[Member]]


def read(reading: Reading) -> None:
    members = _members_reader(reading)
    paths = _safe_paths(reading, members)
    data_files = _instrument_files(paths)
    if len(data_files) == 1:
        name, part_of = data_files.popitem()
        _read_inside(reading, members, name, part_of)
        if hidden := _first_named_as_data(path for path in paths if path not in part_of):
            reading.findings.add(HIDES_DATA, value=hidden)
        return
    if members is zip_members:  # a tar has been read through already, to list it
        verify(members(reading))
    reading.facts["members"] = len(paths)
    hidden = next(iter(data_files), "") or _first_named_as_data(paths)
    reading.findings.add(HIDES_DATA if hidden else KEPT, value=hidden)


def _members_reader(reading: Reading) -> Members:
    with reading.source.open() as stream:
        start = stream.read(512)
    for magic, method in _SEALED.items():
        if start.startswith(magic) and not is_tar(start):
            raise unopenable(reading, method)
    return zip_members if start.startswith(ZIP_MAGICS) else stream_members


def _safe_paths(reading: Reading, members: Members) -> list[str]:
    paths: dict[str, None] = {}
    for member in members(reading):
        if rule := _broken_rule(member, paths):
            reading.findings.add(rule, {"part": member.name}, value=member.name)
        elif not is_litter(member.path):
            paths[member.path] = None
    return list(paths)


def _broken_rule(member: Member, earlier_paths: Container[str]) -> Rule | None:
    if member.escapes:
        return ESCAPES
    if member.is_link:
        return LINK
    return TWICE if member.path in earlier_paths else None


def _instrument_files(paths: Sequence[str]) -> dict[str, dict[str, str]]:
    """For each vendor folder or wiff, which part of it each member is."""
    if any(is_known_part(path) for path in paths):  # packed from inside the folder
        return {"The folder": {path: path for path in paths}}
    names: dict[str, str] = {}
    parts: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for path in paths:
        place = place_of(path)
        if extension_of(place.data_file) in (".d", ".wiff") or (place.part and place.key.endswith(".raw")):
            parts[names.setdefault(place.key, place.data_file)][path] = place.part
    return parts


def _read_inside(reading: Reading, members: Members, name: str, part_of: Mapping[str, str]) -> None:
    inside = Source(extension_of(name), _unpack(reading, members, part_of))
    head = Head.of(inside)
    file_format = next((known for known in instruments.FORMATS if known.recognises(head)), None)
    if file_format is None:
        raise BadData(NOT_INSTRUMENT_DATA.finding({"part": name}, value=name))
    reading.source = inside
    reading.facts["archived"] = True
    reading.read_as(file_format)


def _unpack(reading: Reading, members: Members, part_of: Mapping[str, str]) -> dict[str, Path]:
    parts = {}
    for number, member in enumerate(members(reading)):
        if member.escapes or member.is_link or member.path not in part_of:
            verify([member])
            continue
        path = parts[part_of[member.path]] = reading.scratch / f"member-{number}"
        with path.open("wb") as unpacked:
            unpacked.writelines(member.chunks())
    return parts


def _first_named_as_data(paths: Iterable[str]) -> str:
    for path in paths:
        if any(known not in attachments.FORMATS for known in formats_promised_by(extension_of(path))):
            return path
    return ""
