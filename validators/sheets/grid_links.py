"""The grid's columns that tie records together. They show names and paths, as people know them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import starmap

from validators.sheets.draft import Draft, Entry
from validators.sheets.file_names import FileFinder
from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.fields import SEPARATOR, Field, InvalidValue
from validators.study import Level, Origin

TYPED = Origin("")

_SAMPLE = Field(Level.EXPERIMENT, "sample", "Sample", help="The name of one of the project's samples.")
POOL_OF = Field(
    Level.SAMPLE,
    "members",
    "Pool of",
    help="Only for a pool: its samples, each with any label channel, as in “fed = TMT126; fasted = TMT127”.",
    multiple=True,
)
LINK_COLUMNS: Mapping[Level, tuple[Field, ...]] = {
    Level.SAMPLE: (POOL_OF,),
    Level.METHOD: (),
    Level.EXPERIMENT: (
        _SAMPLE,
        Field(Level.EXPERIMENT, "method", "Method", help="The name of one of the project's methods."),
    ),
    Level.RUN: (
        replace(_SAMPLE, level=Level.RUN),
        Field(Level.RUN, "experiment", "Experiment", help="Its title. If empty, one is found or made."),
        Field(Level.RUN, "files", "Files", help="Names or paths, with semicolons between.", multiple=True),
    ),
    Level.FILE: (replace(shared.DERIVED_FROM, multiple=True),),
}
# What a level's grid needs of the study.
LEVELS_SHOWN: Mapping[Level, tuple[Level, ...]] = {
    Level.SAMPLE: (Level.SAMPLE,),
    Level.METHOD: (Level.METHOD,),
    Level.EXPERIMENT: (Level.SAMPLE, Level.METHOD, Level.EXPERIMENT),
    Level.RUN: (Level.SAMPLE, Level.METHOD, Level.EXPERIMENT, Level.RUN, Level.FILE),
    Level.FILE: (Level.FILE,),
}


class Links:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft

    def text(self, entry: Entry, key: str) -> str:
        if key == "files":
            return SEPARATOR.join(sorted(self._files_of_run[entry.id]))
        if key == "derived_from":
            return SEPARATOR.join(entry.link(key))
        if key == POOL_OF.key:
            return SEPARATOR.join(starmap(self._member_text, entry.link(key)))
        linked = self._sample_of(entry) if key == "sample" else self._draft.linked(entry, key)
        return linked.name if linked else ""

    def set(self, entry: Entry, key: str, text: str) -> None:
        if key == "method":
            entry.set_link(key, self._named(Level.METHOD, text).id if text else "", TYPED)
        elif key == POOL_OF.key:
            self._set_members(entry, text)
        elif key == "files":
            self._set_files(entry, self._paths(text))
        elif entry.id in (paths := self._paths(text)):
            raise InvalidValue("A file cannot derive from itself.")
        else:
            entry.set_link(key, paths, TYPED)

    def parent(self, level: Level, entry: Entry | None, cells: Mapping[str, str]) -> str:
        """The id of the sample that an experiment is to hang under, or of the experiment that a run is."""
        kept = entry and "sample" not in cells and self._sample_of(entry)
        sample = kept or self._named(Level.SAMPLE, cells.get("sample", ""))
        if level is Level.EXPERIMENT:
            return sample.id
        if entry and not cells.keys() & {"sample", "experiment"}:
            return entry.parent
        title = core.EXPERIMENT_TITLE.clean(cells.get("experiment", ""))
        return self._experiment(sample, title, self._draft.linked(entry, "experiment")).id

    def _experiment(self, sample: Entry, title: str, former: Entry | None) -> Entry:
        """A run that moves keeps its method, unless it is put in an experiment that has another."""
        method, own = former.link("method") if former else "", self._experiments_of_sample[sample.id]
        if title:
            found = self._draft.find(Level.EXPERIMENT, title, sample.id)
        else:
            found = next((one for one in own if not method or one.link("method") == method), None)
        if found is None:
            own.append(found := self._draft.create(Level.EXPERIMENT, title or sample.name, TYPED, sample.id))
            found.set_link("method", method, TYPED)
        return found

    def _sample_of(self, entry: Entry) -> Entry | None:
        experiment = self._draft.linked(entry, "experiment") if entry.level is Level.RUN else entry
        return self._draft.linked(experiment, "sample")

    def _named(self, level: Level, name: str) -> Entry:
        if found := self._draft.find(level, name):
            return found
        raise InvalidValue(f"There is no {level} “{name}”. Add it first." if name else f"Choose a {level}.")

    def _paths(self, text: str) -> list[str]:
        is_one = text in self._draft.entries[Level.FILE]
        names = [text] if is_one else filter(None, map(str.strip, text.split(";")))
        return list(dict.fromkeys(map(self._path, names)))

    def _path(self, name: str) -> str:
        candidates = self._finder.candidates(name, beside="")
        if len(candidates) > 1:
            raise InvalidValue(f"“{name}” could be {' or '.join(candidates[:3])}. Give its folder too.")
        if not candidates:
            raise InvalidValue(f"“{name}” is not among the files.{self._finder.suggestion(name)}")
        return candidates[0]

    def _member_text(self, member: str, channel: str) -> str:
        name = self._draft.entries[Level.SAMPLE][member].name
        name = member if ";" in name else name  # its accession, since the name would be read as two
        return f"{name} = {channel}" if channel else name

    def _member(self, text: str) -> tuple[Entry, str]:
        name, _, channel = text.rpartition("=")
        if not name or self._draft.find(Level.SAMPLE, text):
            name, channel = text, ""
        return self._named(Level.SAMPLE, name.strip()), shared.CHANNEL.clean(channel)

    def _set_members(self, pool: Entry, text: str) -> None:
        members = dict.fromkeys(self._member(part.strip()) for part in text.split(";") if part.strip())
        samples = self._draft.entries[Level.SAMPLE].values()
        pooled = (member for sample in samples for member, _ in sample.link("members"))
        holds_a_pool = any(sample is pool or sample.link("members") for sample, _ in members)
        if holds_a_pool or (members and pool.id in pooled):
            raise InvalidValue("No pool can be in a pool. List the single samples that went into it.")
        pool.set_link("members", [[sample.id, channel] for sample, channel in members], TYPED)

    def _set_files(self, run: Entry, paths: list[str]) -> None:
        for path in {*paths} ^ {*self._files_of_run[run.id]}:
            file = self._draft.file(path)
            others = [other for other in file.link("runs") if other != run.id]
            file.set_link("runs", [*others, run.id] if path in paths else others, TYPED)
        self._files_of_run[run.id] = paths

    @cached_property
    def _finder(self) -> FileFinder:
        return FileFinder(self._draft.entries[Level.FILE])

    @cached_property
    def _files_of_run(self) -> defaultdict[str, list[str]]:
        paths = defaultdict(list)
        for file in self._draft.entries[Level.FILE].values():
            for run in file.link("runs"):
                paths[run].append(file.id)
        return paths

    @cached_property
    def _experiments_of_sample(self) -> defaultdict[str, list[Entry]]:
        experiments = defaultdict(list)
        for experiment in self._draft.entries[Level.EXPERIMENT].values():
            experiments[experiment.parent].append(experiment)
        return experiments
