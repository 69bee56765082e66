"""Turns rows into records: finds or makes the sample, method, experiment and run that each is about."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple, Self

from validators.findings import Rule, Severity
from validators.sheets.draft import MAX_NAME_LENGTH, Entry
from validators.sheets.methods import MethodFinder
from validators.sheets.statements import Statement
from validators.sheets.writing import Writer, said_by_same_sheet
from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.paths import written_stem
from validators.study import Level

UNNAMED = Rule(
    "sheet.unnamed-record",
    Severity.ERROR,
    "Row {row:,} does not say which {value} it is about.",
    "Fill in “{column}”.",
)
NESTED_POOL = Rule(
    "sheet.nested-pool",
    Severity.ERROR,
    "Row {row:,} puts the sample “{value}” in the pool “{pool}”, but no pool can be in a pool.",
    "Give the pool a name of its own, and list the single samples that went into it.",
)


class _RunNames(NamedTuple):
    """What a row calls its run and the run's parents, in lower case."""

    run: str
    experiment: str
    sample: str

    @classmethod
    def of(cls, statement: Statement) -> Self:
        sample = statement.get(shared.POOL) or statement.get(core.SAMPLE_NAME)
        names = (statement.get(core.RUN_NAME), statement.get(core.EXPERIMENT_TITLE), sample)
        return cls(*map(str.casefold, names))


class Placer:
    """For the rows of one sheet. `processed` holds the paths of the files that are no acquisition."""

    def __init__(self, writer: Writer, statements: Sequence[Statement], processed: Collection[str]) -> None:
        self._writer = writer
        self._draft = writer.draft
        self._statements = statements
        self._processed = processed
        self._named_runs: defaultdict[str, list[_RunNames]] = defaultdict(list)
        for statement in statements:
            if statement.path and any(names := _RunNames.of(statement)):
                self._named_runs[statement.path].append(names)
        self._files_of_run: defaultdict[str, list[str]] = defaultdict(list)
        for file in self._draft.entries[Level.FILE].values():
            for run in () if file.id in processed else file.link("runs"):
                self._files_of_run[run].append(file.id)
        self._shared = self._experiments_with_other_files()
        self._methods = MethodFinder(writer, {experiment.link("method") for experiment in self._shared})
        self._first_methods: dict[Entry, Entry | None] = {}  # of the experiments that a row has been about
        self._by_method = {
            (experiment.parent, experiment.link("method")): experiment
            for experiment in reversed(self._draft.entries[Level.EXPERIMENT].values())
        }
        self._members = {
            member
            for sample in self._draft.entries[Level.SAMPLE].values()
            for member, _ in sample.link("members")
        }

    def place_all(self) -> None:
        # A processed file joins runs that other rows make.
        for statement in sorted(self._statements, key=lambda one: one.path in self._processed):
            self._place(statement)

    def _experiments_with_other_files(self) -> set[Entry]:
        paths = {statement.path for statement in self._statements}
        runs, experiments = self._draft.entries[Level.RUN], self._draft.entries[Level.EXPERIMENT]
        return {
            experiments[runs[run].parent] for run, own in self._files_of_run.items() if paths.isdisjoint(own)
        }

    def _place(self, statement: Statement) -> None:
        file = self._draft.file(statement.path) if statement.path else None
        run = self._present_run(statement, file)
        pool, channel = statement.take(shared.POOL), statement.take(shared.CHANNEL)
        experiment = self._draft.linked(run, "experiment")
        if not self._writer.overwrite and run and file:
            self._keep_in_place(statement, experiment)
        name = statement.get(core.SAMPLE_NAME)
        sample = (
            self._draft.obtain(Level.SAMPLE, name, statement.origin)
            if name
            else self._draft.linked(experiment, "sample")
        )
        measured = self._pooled(statement, sample, pool, channel) if pool and sample else sample
        method: Entry | None
        if measured and self._is_about_an_experiment(statement):
            experiment, method = self._experiment(statement, measured, experiment)
            run = self._run(statement, experiment, run, file)
        else:
            experiment, method = None, self._named_method(statement)
        for entry in filter(None, (self._draft.project, sample, experiment, run, file)):
            self._writer.write(entry, statement)
        if method and statement.get(core.METHOD_NAME):
            self._writer.write(method, statement)
        self._report_unplaced(statement, sample=sample, method=method, run=run, file=file, pool=pool)

    def _present_run(self, statement: Statement, file: Entry | None) -> Entry | None:
        """The run that the row is about, where the row's file or the run's name alone tells."""
        names = _RunNames.of(statement)
        runs = [self._draft.entries[Level.RUN][run] for run in file.link("runs")] if file else []
        if fitting := next((run for run in runs if self._fits(names, run)), None):
            return fitting
        # A file's only run is moved or renamed, unless another row leaves it as it is.
        is_acquired_once = len(runs) == 1 and statement.path not in self._processed
        if is_acquired_once and not any(self._fits(one, runs[0]) for one in self._named_runs[statement.path]):
            return runs[0]
        namesakes = self._draft.runs_named(names.run) if names.run and not names.sample else []
        return namesakes[0] if len(namesakes) == 1 else None

    def _fits(self, names: _RunNames, run: Entry) -> bool:
        experiment = self._draft.entries[Level.EXPERIMENT][run.parent]
        entries = (run, experiment, self._draft.entries[Level.SAMPLE][experiment.parent])
        return all(name in ("", entry.name.casefold()) for name, entry in zip(names, entries, strict=True))

    def _keep_in_place(self, statement: Statement, experiment: Entry | None) -> None:
        """What a person has arranged stays. A row that calls the sample otherwise only fills its gaps."""
        sample = self._draft.linked(experiment, "sample")
        if sample and statement.take(core.SAMPLE_NAME) not in ("", sample.name):
            said = statement.values[Level.SAMPLE]
            statement.values[Level.SAMPLE] = {
                key: text for key, text in said.items() if key not in sample.values
            }
        statement.take(core.RUN_NAME)
        statement.take(core.EXPERIMENT_TITLE)
        if experiment and experiment.link("method"):
            statement.take(core.METHOD_NAME)

    def _pooled(self, statement: Statement, sample: Entry, name: str, channel: str) -> Entry:
        pool = self._draft.obtain(Level.SAMPLE, name, statement.origin)
        members = [list(member) for member in pool.link("members")]
        if pool is sample or sample.link("members") or pool.id in self._members:
            details: dict[str, Any] = {"row": statement.origin.row, "pool": pool.name}
            self._writer.findings.add(NESTED_POOL, statement.at(shared.POOL), value=sample.name, **details)
        elif [sample.id, channel] not in members:
            holder = next((member for member in members if channel and member[1] == channel), None)
            if holder and "members" not in pool.origins and self._writer.overwrite:
                members.remove(holder)
            pool.set_link("members", [*members, [sample.id, channel]], statement.origin)
            self._members.add(sample.id)
        return pool

    def _is_about_an_experiment(self, statement: Statement) -> bool:
        values = statement.values
        if statement.path in self._processed:
            return bool(values[Level.RUN])
        return bool(statement.path or values[Level.RUN] or values[Level.EXPERIMENT] or values[Level.METHOD])

    def _named_method(self, statement: Statement) -> Entry | None:
        return self._methods.method_for(statement, None) if statement.get(core.METHOD_NAME) else None

    def _experiment(
        self, statement: Statement, sample: Entry, present: Entry | None
    ) -> tuple[Entry, Entry | None]:
        title, origin = statement.get(core.EXPERIMENT_TITLE), statement.origin
        titled = self._draft.obtain(Level.EXPERIMENT, title, origin, sample.id) if title else None
        known = titled if titled and (titled.link("method") or not present) else present
        first = self._first_methods.get(known, self._draft.linked(known, "method")) if known else None
        method = self._methods.method_for(statement, first)
        method_id = method.id if method else ""
        experiment = titled
        if not experiment and present and present.parent == sample.id and self._may_use(present, method_id):
            experiment = present
        experiment = experiment or self._experiment_with(statement, sample, method)
        self._give_method(experiment, method, statement)
        return experiment, method

    def _give_method(self, experiment: Entry, method: Entry | None, statement: Statement) -> None:
        held = self._draft.linked(experiment, "method")
        self._first_methods.setdefault(experiment, held)
        if method and (held is None or statement.values[Level.METHOD]):
            if not held or not said_by_same_sheet(experiment, "method", statement):
                experiment.set_link("method", method.id, statement.origin)
            elif method is not held:
                self._writer.conflict(experiment, statement, "method", "method", method.name, held.name)
        self._by_method[experiment.parent, experiment.link("method")] = experiment

    def _may_use(self, experiment: Entry, method_id: str) -> bool:
        """Whether it has this method, or can be given it without that being said of files in no row."""
        held = experiment.link("method")
        if held == method_id or not method_id:
            return True
        return experiment not in self._first_methods and not (held and experiment in self._shared)

    def _experiment_with(self, statement: Statement, sample: Entry, method: Entry | None) -> Entry:
        method_id = method.id if method else ""
        for key in (method_id, ""):
            found = self._by_method.get((sample.id, key))
            if found and found.link("method") == key and self._may_use(found, method_id):
                return found
        title = sample.name
        if method and self._draft.find(Level.EXPERIMENT, title, sample.id):
            title = f"{title[:MAX_NAME_LENGTH]}, {method.name[:MAX_NAME_LENGTH]}"
        return self._draft.create(Level.EXPERIMENT, title, statement.origin, sample.id)

    def _run(
        self, statement: Statement, experiment: Entry, present: Entry | None, file: Entry | None
    ) -> Entry | None:
        given = statement.get(core.RUN_NAME)
        name = given or (present.name if present else written_stem(file.id)[:MAX_NAME_LENGTH] if file else "")
        if not name:
            return None
        run = self._draft.find(Level.RUN, name, experiment.id)
        if run and run is not present and file and not given and self._holds_namesake(run, file.id):
            run = self._draft.create(Level.RUN, name, statement.origin, experiment.id)
        if run is None and present and self._moves_whole(present, name):
            self._draft.move(present, name, experiment.id, statement.origin)
            return present
        run = run or self._draft.create(Level.RUN, name, statement.origin, experiment.id)
        if file and run.id not in file.link("runs"):
            kept = [other for other in file.link("runs") if not present or other != present.id]
            file.set_link("runs", [*kept, run.id], statement.origin)
            self._files_of_run[run.id].append(file.id)
        return run

    def _holds_namesake(self, run: Entry, path: str) -> bool:
        """`a/run.raw` and `b/run.raw` are two runs, while `run.raw` and `run.mzML` are one."""
        name = path.rpartition("/")[2]
        return any(other.rpartition("/")[2] == name for other in self._files_of_run[run.id])

    def _moves_whole(self, run: Entry, name: str) -> bool:
        unmoved = "experiment" not in run.origins
        return unmoved and (name == run.name or len(self._files_of_run[run.id]) == 1)

    def _report_unplaced(self, statement: Statement, *, pool: str, **found: Entry | None) -> None:
        values = statement.values
        needs_sample = pool or values[Level.SAMPLE] or values[Level.EXPERIMENT] or values[Level.RUN]
        lacking = None
        if not found["sample"] and (needs_sample or (statement.path and values[Level.METHOD])):
            lacking = core.SAMPLE_NAME
        elif values[Level.METHOD] and not (found["method"] or found["file"]):
            lacking = core.METHOD_NAME
        elif values[Level.RUN] and not found["run"]:
            by_file = statement.heading(shared.FILE_PATH) and not statement.heading(core.RUN_NAME)
            lacking = shared.FILE_PATH if by_file else core.RUN_NAME
        elif values[Level.FILE] and not found["file"]:
            lacking = shared.FILE_PATH
        if lacking:
            details: dict[str, Any] = {
                "row": statement.origin.row,
                "column": statement.heading(lacking) or lacking.label,
                "group": lacking.label,
            }
            self._writer.findings.add(UNNAMED, statement.at(lacking), value=lacking.level, **details)
