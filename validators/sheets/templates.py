"""A project's metadata laid out as tables to fill in. Importing them unchanged changes nothing."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from validators.checked import CheckedFile
from validators.formats import Kind
from validators.sheets.importing import processed_paths
from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.definition import Need, Requirement, Standard
from validators.standards.fields import SEPARATOR, Field
from validators.standards.hierarchy import Hierarchy, name_of
from validators.standards.registry import FIELDS, requirements_for
from validators.study import ExperimentRecord, Level, Record, Study

PROJECT, SAMPLES, METHODS, RUNS, FILES, POOLS = TABS = (
    "Project",
    "Samples",
    "Methods",
    "Runs",
    "Files",
    "Pools",
)
MAX_CELL_LENGTH = 32_767  # Excel's


@dataclass(frozen=True, slots=True)
class Template:
    """One tab. The project's has one row, and is written with its fields down the page."""

    name: str
    columns: Sequence[Requirement]
    rows: Sequence[Mapping[Field, str]]


def templates(
    files: Sequence[CheckedFile], study: Study, standards: Sequence[Standard]
) -> dict[str, Template]:
    """By the names in `TABS`. Files that belong to no run yet are listed, ready to be given one."""
    tree = Hierarchy(study)
    columns = {level: columns_of(level, study, standards) for level in Level}
    sheets = {file.path for file in files if file.inspection.kind is Kind.METADATA}
    tabs = (
        Template(PROJECT, columns[Level.PROJECT], [_cells(Level.PROJECT, study.project)]),
        Template(SAMPLES, columns[Level.SAMPLE], [_cells(Level.SAMPLE, one) for one in study.samples]),
        Template(METHODS, columns[Level.METHOD], [_cells(Level.METHOD, one) for one in study.methods]),
        Template(
            RUNS,
            [
                *_optional(shared.FILE_PATH, core.SAMPLE_NAME, core.METHOD_NAME),
                *columns[Level.EXPERIMENT],
                *columns[Level.RUN],
            ],
            list(_run_rows(tree, processed_paths(files))),
        ),
        Template(
            FILES,
            [*_optional(shared.FILE_PATH, shared.DERIVED_FROM), *columns[Level.FILE]],
            [_file_row(tree, file.id) for file in study.files if file.id not in sheets],
        ),
        Template(POOLS, _optional(shared.POOL, core.SAMPLE_NAME, shared.CHANNEL), list(_pool_rows(tree))),
    )
    return {tab.name: tab for tab in tabs}


def heading(use: Requirement) -> str:
    """The reader passes over the star."""
    return " ".join(filter(None, (use.field.label, use.chinese, "*" if use.need is Need.REQUIRED else "")))


def help_for(use: Requirement) -> str:
    field = use.field
    sentences = [
        f"{use.need_text[0].upper()}{use.need_text[1:]}.",
        field.help,
        f"In {field.unit}." if field.unit else "",
        f"Such as {field.example}." if field.example and field.example not in field.help else "",
        "Several may be given, with semicolons between them." if field.multiple and not field.help else "",
    ]
    return " ".join(filter(None, sentences))


def columns_of(level: Level, study: Study, standards: Sequence[Standard]) -> list[Requirement]:
    """What the standards ask for, and whatever else has a value."""
    asked = requirements_for(level, standards)
    filled = {key for record in study.records(level) for key in record.values} - {
        use.field.key for use in asked
    }
    return [*asked, *_optional(*(field for key, field in FIELDS[level].items() if key in filled))]


def _optional(*fields: Field) -> list[Requirement]:
    return [Requirement(field, Need.OPTIONAL) for field in fields]


def _cells(level: Level, record: Record) -> dict[Field, str]:
    cells = {FIELDS[level][key]: text for key, text in record.values.items() if key in FIELDS[level]}
    return {core.METHOD_NAME: record.id, **cells} if level is Level.METHOD else cells


def _run_rows(tree: Hierarchy, processed: set[str]) -> Iterator[dict[Field, str]]:
    paths_of_run = defaultdict(list)
    for file in tree.study.files:
        # A result of many runs would repeat every one of their rows.
        for run_id in () if file.id in processed and len(file.runs) > 1 else file.runs:
            paths_of_run[run_id].append(file.id)
    for run in tree.study.runs:
        cells = _experiment_cells(tree, tree.experiments[run.experiment]) | _cells(Level.RUN, run)
        yield from ({shared.FILE_PATH: path, **cells} for path in paths_of_run[run.id] or [""])
    yield from (_experiment_cells(tree, one) for one in tree.study.experiments if one.id not in tree.measured)
    yield from (
        {shared.FILE_PATH: file.id} for file in tree.study.files if not file.runs and file.id not in processed
    )


def _experiment_cells(tree: Hierarchy, experiment: ExperimentRecord) -> dict[Field, str]:
    return {
        core.SAMPLE_NAME: name_of(Level.SAMPLE, tree.samples[experiment.sample]),
        core.METHOD_NAME: experiment.method and name_of(Level.METHOD, tree.methods[experiment.method]),
        **_cells(Level.EXPERIMENT, experiment),
    }


def _file_row(tree: Hierarchy, path: str) -> dict[Field, str]:
    file = tree.files[path]
    sources = SEPARATOR.join(file.derived_from)
    # A list that one cell cannot hold faithfully is left out, which leaves it as it is.
    fits = len(sources) <= MAX_CELL_LENGTH and not any(";" in source for source in file.derived_from)
    return {shared.FILE_PATH: path, shared.DERIVED_FROM: sources if fits else "", **_cells(Level.FILE, file)}


def _pool_rows(tree: Hierarchy) -> Iterator[dict[Field, str]]:
    for pool in tree.study.samples:
        for member, channel in pool.members:
            names = (name_of(Level.SAMPLE, pool), name_of(Level.SAMPLE, tree.samples[member]), channel)
            yield dict(zip((shared.POOL, core.SAMPLE_NAME, shared.CHANNEL), names, strict=True))
