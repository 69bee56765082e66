"""Reads what an SDRF table says of samples, methods and runs. Its form is checked in `tables.sdrf`."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count

from validators.findings import Findings, Rule, Severity
from validators.sheets.sidecar import Tab
from validators.sheets.statements import INVALID_CELL, ColumnReader, Statement
from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.definition import Case
from validators.standards.fields import SEPARATOR, Field, InvalidValue, split_values
from validators.standards.hierarchy import name_of
from validators.study import Level, Origin
from validators.tables.headers import Header
from validators.tables.sdrf import DATA_FILE, RESERVED, SOURCE
from validators.vocabularies.terms import key_values, label_and_id

LABEL_FREE = "label free sample"
COLUMNS = {
    SOURCE: core.SAMPLE_NAME,
    "characteristics[organism]": core.SPECIES,
    "characteristics[organism part]": shared.TISSUE,
    "characteristics[cell type]": shared.CELL_TYPE,
    "characteristics[disease]": shared.DISEASE,
    "characteristics[sex]": shared.SEX,
    "characteristics[age]": shared.AGE,
    "characteristics[biological replicate]": shared.BIOLOGICAL_REPLICATE,
    "comment[label]": shared.CHANNEL,
    "comment[instrument]": shared.INSTRUMENT,
    "comment[proteomics data acquisition method]": shared.ACQUISITION,
    "comment[cleavage agent details]": shared.ENZYME,
    "comment[modification parameters]": shared.MODIFICATIONS,
    "comment[precursor mass tolerance]": shared.PRECURSOR_TOLERANCE,
    "comment[fragment mass tolerance]": shared.FRAGMENT_TOLERANCE,
    "comment[fraction identifier]": core.FRACTION,
    "comment[technical replicate]": core.TECHNICAL_REPLICATE,
    DATA_FILE: shared.FILE_PATH,
}
_HEADERS = {(field.level, field.key): name for name, field in COLUMNS.items()}
# SDRF must write 1 where there are no fractions or replicates.
_COUNTED = (core.FRACTION, core.TECHNICAL_REPLICATE, shared.BIOLOGICAL_REPLICATE)
REAGENT = re.compile("TMT|iTRAQ|SILAC", re.IGNORECASE)
_REPEAT_NUMBER = re.compile(r"(?<=\])\.\d+$")  # which pandas gives to a heading that repeats
_FACTOR = re.compile(r"factor value\s*\[(.*)\]", re.IGNORECASE)

MISSING_COLUMN = Rule(
    "sheet.sdrf-column",
    Severity.ERROR,
    "The SDRF table has no column “{value}”.{suggestion}",
    "Add the column, or correct its heading.",
)
SEVERAL_REPLICATES = Rule(
    "sheet.several-replicates",
    Severity.WARNING,
    "The rows of the sample “{value}” give different biological replicates, so none was read.",
    "Give each biological replicate a source name of its own, or make the rows agree.",
)
NOT_A_COUNT = Rule(
    "sheet.sdrf-count",
    Severity.WARNING,
    "“{value}” in row {row:,} is no number, so {column} was left empty there.",
    "{problem}",
)


def sdrf_statements(tab: Tab, sheet: str, findings: Findings) -> list[Statement]:
    """One for each row; `group_channels` joins the rows of a multiplexed run."""
    if not _has_names(tab, sheet, findings):
        return []
    readers = list(_column_readers(tab, findings))
    statements = [
        _read_row(Origin(sheet, number, tab.header.sheet, _HEADERS), cells, readers)
        for number, cells in tab.rows
    ]
    _add_conditions(tab, statements)
    _drop_disputed_replicates(statements, findings)
    return statements


def group_channels(statements: Sequence[Statement], case: Case) -> Iterator[Statement]:
    """A file with several rows, or with a label, was measured from a pool of its rows' samples."""
    _drop_placeholders(statements, case)
    by_file = defaultdict(list)
    for statement in statements:
        by_file[statement.path].append(statement)
    pools = _Pools(case)
    for path, rows in by_file.items():
        labels = [row.take(shared.CHANNEL) for row in rows]
        channels = ["" if label.casefold() == LABEL_FREE else label for label in labels]
        names = [row.get(core.SAMPLE_NAME) for row in rows]
        _note_labelling(rows[0], labels[0], case)
        if not path or not all(names) or (len(set(names)) == 1 and not any(channels)):
            yield from rows
            continue
        pool = pools.name_for(frozenset(zip(names, channels, strict=True)), path)
        for row, channel in zip(rows, channels, strict=True):
            member = Statement(row.origin)
            member.values[Level.SAMPLE] = row.values.pop(Level.SAMPLE)
            member.say(shared.POOL, pool)
            member.say(shared.CHANNEL, channel)
            yield member
        _gather_lists(rows)
        rows[0].say(core.SAMPLE_NAME, pool)
        yield rows[0]


class _Pools:
    def __init__(self, case: Case) -> None:
        self._tree = tree = case.tree
        self._members = {
            pool.id: frozenset(
                (name_of(Level.SAMPLE, tree.samples[member]), channel) for member, channel in pool.members
            )
            for pool in tree.study.samples
        }
        self._names = {
            members: name_of(Level.SAMPLE, tree.samples[pool]) for pool, members in self._members.items()
        }
        taken = {name_of(Level.SAMPLE, sample).casefold() for sample in tree.study.samples}
        self._free = (name for number in count(1) if (name := f"Pool {number}").casefold() not in taken)

    def name_for(self, members: frozenset[tuple[str, str]], path: str) -> str:
        for pool in self._tree.samples_of(path):
            if self._members[pool.id] == members:
                return name_of(Level.SAMPLE, pool)
        if members not in self._names:
            self._names[members] = next(self._free)
        return self._names[members]


def _has_names(tab: Tab, sheet: str, findings: Findings) -> bool:
    absent = [name for name in (SOURCE, DATA_FILE) if not tab.header.has(name)]
    for name in absent:
        near = tab.header.nearest(name)
        suggestion = "" if near is None else f" Is it “{tab.header.names[near]}”?"
        findings.add(
            MISSING_COLUMN,
            {"file": sheet, "row": tab.header.row},
            value=name,
            group=name,
            suggestion=suggestion,
        )
    return not absent


def _read_row(origin: Origin, cells: list[str], readers: Sequence[tuple[int, ColumnReader]]) -> Statement:
    statement = Statement(origin)
    for place, reader in readers:
        if value := reader.read(cells[place], origin):
            _add(statement, reader.field, value)
            if reader.field is shared.MODIFICATIONS and "mt=fixed" in cells[place].lower().replace(" ", ""):
                _add(statement, shared.FIXED_MODIFICATIONS, value)
    return statement


def _add(statement: Statement, field: Field, value: str) -> None:
    held = statement.get(field)
    statement.say(
        field, held + SEPARATOR + value if held and value not in held.split(SEPARATOR) else held or value
    )


def _column_readers(tab: Tab, findings: Findings) -> Iterator[tuple[int, ColumnReader]]:
    """Each with its column's place. Where a heading repeats, a field of one value takes the first."""
    header = Header(tuple(_REPEAT_NUMBER.sub("", name) for name in tab.header.names))
    for name, field in COLUMNS.items():
        places = header.find_all(name)
        rule = NOT_A_COUNT if field in _COUNTED else INVALID_CELL
        for place in places if field.multiple else places[:1]:
            yield place, ColumnReader(field, findings, _cleaner(field), rule)


def _gather_lists(rows: Sequence[Statement]) -> None:
    """Into the first row. Each channel may have modifications of its own, as heavy SILAC has."""
    for field in (shared.MODIFICATIONS, shared.FIXED_MODIFICATIONS, shared.ENZYME):
        values = (value for row in rows for value in split_values(row.get(field)))
        rows[0].say(field, SEPARATOR.join(dict.fromkeys(values)))


def _cleaner(field: Field) -> Callable[[str], str]:
    def clean(cell: str) -> str:
        if cell.lower() in RESERVED and field is not core.SAMPLE_NAME:
            return ""
        if field is shared.MODIFICATIONS:
            return field.clean(_modification(cell))
        if field is shared.ACQUISITION:
            return _acquisition(label_and_id(cell)[0])
        return field.clean(label_and_id(cell)[0] or cell if field is shared.CHANNEL else cell)

    return clean


def _modification(cell: str) -> str:
    """`NT=Phospho;TA=S,T,Y;AC=UNIMOD:21` becomes `Phospho (STY) (UNIMOD:21)`."""
    parts = key_values(cell)
    if "NT" not in parts:
        return cell
    position = "" if parts.get("PP", "").lower() == "anywhere" else parts.get("PP", "")
    site = f"{position} {parts.get('TA', '').replace(',', '')}".strip()
    return " ".join([parts["NT"], *(f"({part})" for part in (site, parts.get("AC")) if part)])


def _acquisition(label: str) -> str:
    try:
        return shared.ACQUISITION.clean(label)
    except InvalidValue:  # PRIDE's vocabulary has many more than we tell apart
        return ""


def _add_conditions(tab: Tab, statements: Sequence[Statement]) -> None:
    """Factors that no other field holds make a sample's condition, if all its rows agree."""
    factors = {
        place: match[1] for place, name in enumerate(tab.header.names) if (match := _FACTOR.match(name))
    }
    places = [place for place, name in factors.items() if f"characteristics[{name.lower()}]" not in COLUMNS]
    conditions = defaultdict(set)
    for statement, (_, cells) in zip(statements, tab.rows, strict=True):
        values = (cells[place] for place in places if cells[place] and cells[place].lower() not in RESERVED)
        conditions[statement.get(core.SAMPLE_NAME)].add(", ".join(values)[: shared.CONDITION.max_length])
    for statement in statements:
        if len(agreed := conditions[statement.get(core.SAMPLE_NAME)]) == 1:
            statement.say(shared.CONDITION, shared.CONDITION.clean(*agreed))


def _drop_disputed_replicates(statements: Sequence[Statement], findings: Findings) -> None:
    """SDRF numbers each row, and published tables do give one source several numbers."""
    field, rows_of_sample = shared.BIOLOGICAL_REPLICATE, defaultdict(list)
    for statement in statements:
        rows_of_sample[statement.get(core.SAMPLE_NAME)].append(statement)
    for name, rows in rows_of_sample.items():
        if len({row.get(field) for row in rows} - {""}) > 1:
            findings.add(SEVERAL_REPLICATES, rows[0].at(field), value=name)
            for row in rows:
                row.take(field)


def _drop_placeholders(statements: Sequence[Statement], case: Case) -> None:
    for field in _COUNTED:
        said = {statement.get(field) for statement in statements}
        held = {record.get(field.key) for record in case.tree.study.records(field.level)}
        only_ones = said | held <= {"", "1"}
        for statement in statements if only_ones else _ones_for_gaps(statements, case, field):
            statement.take(field)


def _ones_for_gaps(statements: Sequence[Statement], case: Case, field: Field) -> list[Statement]:
    """The rows that say 1 where their record says nothing, if the table has no other news of the field."""
    samples = {name_of(Level.SAMPLE, sample): sample for sample in case.tree.study.samples}
    ones = []
    for statement in statements:
        run = next(iter(case.tree.runs_of(statement.path)), None)
        record = run if field.level is Level.RUN else samples.get(statement.get(core.SAMPLE_NAME))
        said, held = statement.get(field), record.get(field.key) if record else None
        if (said, held) == ("1", ""):
            ones.append(statement)
        elif said not in ("", held):
            return []
    return ones


def _note_labelling(statement: Statement, label: str, case: Case) -> None:
    """Only for a new run: what a method says already is likely more exact than a label's name."""
    if not label or case.tree.methods_of(statement.path):
        return
    if label.casefold() == LABEL_FREE:
        statement.say(shared.LABELLING, shared.NONE)
    elif reagent := REAGENT.match(label):
        for field in (shared.LABELLING, shared.QUANTIFICATION_METHOD):
            statement.say(field, shared.QUANTIFICATION_METHOD.clean(reagent[0]))
