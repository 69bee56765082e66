"""Files first: the samples, methods, experiments and runs that the uploaded files suggest."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from validators.checked import CheckedFile
from validators.findings import Findings
from validators.formats import IDENTIFICATION_KINDS, SPECTRA_KINDS, Depth, Kind
from validators.links.catalogue import Catalogue
from validators.links.matching import is_readable
from validators.sheets.changes import Changes
from validators.sheets.draft import MAX_NAME_LENGTH, Draft
from validators.sheets.file_values import acquisition_values, database_values, project_values, search_values
from validators.sheets.importing import processed_paths
from validators.sheets.placing import Placer
from validators.sheets.run_names import read_run_name
from validators.sheets.statements import Statement
from validators.sheets.writing import Writer
from validators.standards import core_fields as core
from validators.standards import gcms
from validators.standards import shared_fields as shared
from validators.standards.fields import Field
from validators.standards.hierarchy import Hierarchy
from validators.standards.paths import compared_stem, written_stem
from validators.study import Level, Origin, Study


class Stated(NamedTuple):
    text: str
    path: str  # of the file that says so


Values = dict[Field, Stated]


def propose(files: Sequence[CheckedFile], study: Study) -> Changes:
    """Only fills gaps: no value is replaced, and no file leaves its run."""
    tree, draft = Hierarchy(study), Draft(study)
    processed = processed_paths(files)
    acquired = [file for file in files if file.path not in processed and file.path in tree.files]
    evidence = _Evidence(files, acquired)
    groups = _group_by_run(acquired)
    for group in groups:
        _join_assigned(draft, tree, group)
    unassigned = [group for group in groups if not any(tree.file(file.path).runs for file in group)]
    # A damaged file says too little of itself, and would get a method of its own. It waits to be replaced.
    new = [group for group in unassigned if any(map(is_readable, group))]
    statements = [
        *_about_assigned(tree, acquired, evidence),
        *(one for group in new for one in _about_new(tree, group, evidence)),
    ]
    statements += _about_project(files)
    Placer(Writer(draft, Findings(), overwrite=False), statements, processed).place_all()
    for result, sources in evidence.sources.items():
        if result in tree.files:
            _link_result(draft, evidence.files[result], sources)
    return draft.changes()


class _Evidence:
    """What the files say of each acquisition: itself, the results made from it, and the sequence database."""

    def __init__(self, files: Sequence[CheckedFile], acquired: Sequence[CheckedFile]) -> None:
        self.files = {file.path: file for file in files}
        results = [
            file for file in files if file.inspection.kind in IDENTIFICATION_KINDS and is_readable(file)
        ]
        catalogue = Catalogue(acquired if results else ())
        self.sources = {result.path: list(_spectra_of(result, catalogue)) for result in results}
        self._searched: defaultdict[str, Values] = defaultdict(dict)
        for result in results:
            values = _stated_by(result, search_values(result))
            for stem in map(compared_stem, self.sources[result.path]):
                self._searched[stem] = values | self._searched[stem]
        databases = [file for file in files if file.inspection.kind is Kind.SEQUENCES]
        self._general = _agreed(_stated_by(file, database_values(file)) for file in databases)

    def of_run(self, group: Sequence[CheckedFile]) -> Values:
        values = self._general | self._searched[compared_stem(group[0].path)]
        # Raw data that was read in full has the last word.
        for file in sorted(
            group, key=lambda one: (one.inspection.kind is Kind.RAW, one.inspection.depth is Depth.FULL)
        ):
            if file.inspection.kind in SPECTRA_KINDS:
                values |= _stated_by(file, acquisition_values(file))
        return values


def _spectra_of(result: CheckedFile, catalogue: Catalogue) -> Iterator[str]:
    for location in filter(None, result.inspection.facts.get("spectra_locations", ())):
        matches = catalogue.named(location, near=result.path) or catalogue.with_stem(
            location, near=result.path
        )
        yield from (file.path for file in matches[:1])


def _stated_by(file: CheckedFile, values: Mapping[Field, str]) -> Values:
    return {field: Stated(text, file.path) for field, text in values.items()}


def _agreed(several: Iterable[Values]) -> Values:
    agreed: Values = {}
    disputed = set()
    for values in several:
        for field, stated in values.items():
            if agreed.setdefault(field, stated).text != stated.text:
                disputed.add(field)
    return {field: stated for field, stated in agreed.items() if field not in disputed}


def _group_by_run(acquired: Sequence[CheckedFile]) -> list[list[CheckedFile]]:
    """`run.raw` and `mzml/run.mzML` are one run. Folders tell apart files of one name and format."""
    by_stem = defaultdict(list)
    for file in acquired:
        by_stem[compared_stem(file.path)].append(file)
    groups = defaultdict(list)
    for stem, files in by_stem.items():
        repeats = len({file.inspection.format for file in files}) < len(files)
        for file in files:
            groups[stem, file.path.rpartition("/")[0] if repeats else ""].append(file)
    return list(groups.values())


def _join_assigned(draft: Draft, tree: Hierarchy, group: Sequence[CheckedFile]) -> None:
    """A conversion joins the run of its original."""
    assigned = next((record for file in group if (record := tree.file(file.path)).runs), None)
    for file in group:
        if assigned and not tree.file(file.path).runs:
            draft.file(file.path).set_link("runs", list(assigned.runs), Origin(assigned.id))


def _about_assigned(
    tree: Hierarchy, acquired: Sequence[CheckedFile], evidence: _Evidence
) -> Iterator[Statement]:
    """A method or a sample that several files share gets only what they agree on."""
    by_run = defaultdict(list)
    for file in acquired:
        for run in tree.file(file.path).runs:
            by_run[run].append(file)
    owners = {run: _owners(tree, run) for run in by_run}
    said = defaultdict(list)
    for run, group in by_run.items():
        values = evidence.of_run(group)
        for level, owner in owners[run]:
            said[level, owner].append({field: one for field, one in values.items() if field.level is level})
    agreed = {owner: _agreed(several) for owner, several in said.items()}
    for run, group in by_run.items():
        yield _statement(
            group[0].path, {field: one for owner in owners[run] for field, one in agreed[owner].items()}
        )


def _owners(tree: Hierarchy, run: str) -> list[tuple[Level, str]]:
    experiment = tree.experiments[tree.runs[run].experiment]
    method = [(Level.METHOD, experiment.method or f"for {experiment.id}")]
    return method if tree.samples[experiment.sample].members else [*method, (Level.SAMPLE, experiment.sample)]


def _about_new(tree: Hierarchy, group: Sequence[CheckedFile], evidence: _Evidence) -> Iterator[Statement]:
    values = evidence.of_run(group)
    stem = core.RUN_NAME.clean(written_stem(group[0].path)[:MAX_NAME_LENGTH]) or "run"
    is_gcms = any(file.inspection.format in gcms.ENDINGS for file in group)
    polarity = values[shared.POLARITY].text[:3] if shared.POLARITY in values else None
    has_polarity = polarity is not None and polarity in stem.lower()[-len("negative") :]
    name = read_run_name(stem, lettered=is_gcms, has_polarity=has_polarity)
    for file in group:
        statement = _statement(file.path, values)
        statement.say(core.SAMPLE_NAME, name.sample)
        statement.say(core.FRACTION, name.fraction)
        statement.say(core.TECHNICAL_REPLICATE, name.technical_replicate)
        statement.say(shared.BIOLOGICAL_REPLICATE, name.biological_replicate)
        if not statement.values[Level.METHOD] and len(tree.methods) == 1:
            statement.say(core.METHOD_NAME, next(iter(tree.methods)))
        yield statement


def _about_project(files: Sequence[CheckedFile]) -> Iterator[Statement]:
    for file in files:
        if values := project_values(file):
            yield replace(_statement(file.path, _stated_by(file, values)), path="")


def _statement(path: str, values: Values) -> Statement:
    statement = Statement(Origin(path), path=path)
    for field, stated in values.items():
        statement.say(field, stated.text)
        if stated.path != path:
            statement.other_origins[field.level, field.key] = Origin(stated.path)
    return statement


def _link_result(draft: Draft, result: CheckedFile, sources: Sequence[str]) -> None:
    entry, origin = draft.file(result.path), Origin(result.path)
    if not entry.link("derived_from"):
        entry.set_link("derived_from", list(dict.fromkeys(sources)), origin)
    if not entry.link("runs"):
        entry.set_link(
            "runs", list({run: None for path in sources for run in draft.file(path).link("runs")}), origin
        )
    statement = Statement(origin)
    software = "; ".join(result.inspection.facts.get("software", ()))
    statement.say(shared.FILE_SOFTWARE, software[: shared.FILE_SOFTWARE.max_length].strip())
    Writer(draft, Findings(), overwrite=False).write(entry, statement)
