"""HTAN's ids, and the descent of files that they describe."""

from graphlib import CycleError, TopologicalSorter

from validators.findings import Findings, Rule, Severity
from validators.standards.definition import Case
from validators.standards.fields import split_values
from validators.standards.htan import attributes as htan
from validators.standards.htan.manifests import Manifests
from validators.study import FileRecord

ODD_ID = Rule(
    "htan.id-form",
    Severity.WARNING,
    "“{value}” is not in the form of an HTAN {what} id.",
    "Ids look like {examples}: centre, participant, entity. Put commas between several.",
    htan.ID,
)
REPEATED_ID = Rule(
    "htan.repeated-id",
    Severity.ERROR,
    "{file} and {other} have the same HTAN Data File ID, {value}.",
    "Give each file an id of its own.",
    htan.ID,
)
UNKNOWN_PARENT = Rule(
    "htan.unknown-parent",
    Severity.ERROR,
    "{file} names {value} as its parent, but no file has that HTAN Data File ID.",
    "Correct the id, or add the parent file and describe it.",
    htan.ID,
)
PARENT_NOT_BELOW = Rule(
    "htan.parent-level",
    Severity.ERROR,
    "{file} is {level}, but its parent {value} ({parent}) is {parent_level}.",
    "A file's parents are of a lower level. Correct the parent, or the level of either file.",
    htan.ID,
)
CYCLE = Rule(
    "htan.parent-cycle",
    Severity.ERROR,
    "{file} is its own ancestor: {value}.",
    "Remove the parent id that points the wrong way.",
    htan.ID,
)
OTHER_BIOSPECIMEN = Rule(
    "htan.other-biospecimen",
    Severity.WARNING,
    "{file} names the biospecimen {value}, but none of its parent files comes from it.",
    "Check its HTAN Parent Biospecimen ID, and that its HTAN Parent Data File ID lists every parent.",
    htan.ID,
)

_FILE_IDS = (htan.FILE_ID_PATTERN, "file", "HTA4_7_2001 or HTA209_1_D12")
_BIOSPECIMEN_IDS = (htan.BIOSPECIMEN_ID_PATTERN, "biospecimen", "HTA4_7_101 or HTA209_1_B12")
_ID_FORMS = {
    htan.FILE_ID: _FILE_IDS,
    htan.BIOSPECIMEN_IDS: _BIOSPECIMEN_IDS,
    htan.PARENT_BIOSPECIMEN_IDS: _BIOSPECIMEN_IDS,
}


def check_id_forms(case: Case, findings: Findings) -> None:
    for field, (pattern, what, examples) in _ID_FORMS.items():
        for record in case.tree.study.records(field.level):
            for value in split_values(record.get(field.key)):
                if not pattern.fullmatch(value):
                    at = case.at(field, record)
                    findings.add(ODD_ID, at, value=value, group=what, what=what, examples=examples)


def check_lineage(case: Case, findings: Findings) -> None:
    manifests = case.shared(Manifests)
    parents_by_id = {}
    for file in case.tree.study.files:
        own = file.get(htan.FILE_ID.key)
        if own and (first := manifests.by_id[own]) is not file:
            findings.add(REPEATED_ID, case.at(htan.FILE_ID, file), value=own, file=file.id, other=first.id)
        if file.id in manifests.levels and (parents := manifests.parent_ids(file)):
            parents_by_id[own] = parents
            for parent in parents:
                _check_parent(case, findings, file, parent)
    try:
        TopologicalSorter(parents_by_id).prepare()
    except CycleError as error:
        cycle = error.args[1]
        file = manifests.by_id[cycle[0]]
        findings.add(CYCLE, case.at(htan.PARENT_FILE_IDS, file), value=" → ".join(cycle), file=file.id)


def check_biospecimens(case: Case, findings: Findings) -> None:
    manifests = case.shared(Manifests)
    for file in case.tree.study.files:
        stated = split_values(file.get(htan.PARENT_BIOSPECIMEN_IDS.key))
        if stated and (inherited := _inherited_biospecimens(manifests, file)):
            for value in sorted(set(stated) - inherited):
                at = case.at(htan.PARENT_BIOSPECIMEN_IDS, file)
                findings.add(OTHER_BIOSPECIMEN, at, value=value, file=file.id)


def _inherited_biospecimens(manifests: Manifests, file: FileRecord) -> set[str]:
    """Empty if a parent is unknown or names none: that is reported elsewhere, and leaves the set open."""
    inherited: set[str] = set()
    for parent_id in manifests.parent_ids(file):
        parent = manifests.by_id.get(parent_id)
        if not (parent and (ids := manifests.biospecimen_ids(parent))):
            return set()
        inherited.update(ids)
    return inherited


def _check_parent(case: Case, findings: Findings, file: FileRecord, parent_id: str) -> None:
    manifests = case.shared(Manifests)
    parent = manifests.by_id.get(parent_id)
    if parent is None:
        if not case.only_sheets:
            findings.add(UNKNOWN_PARENT, case.at(htan.PARENT_FILE_IDS, file), value=parent_id, file=file.id)
        return
    level, parent_level = manifests.levels[file.id], manifests.levels.get(parent.id, "")
    if parent_level == htan.AUXILIARY:  # parameters may stand beside a file's real parents, but not for them
        parents = filter(None, map(manifests.by_id.get, manifests.parent_ids(file)))
        is_below = any(manifests.levels.get(one.id) != htan.AUXILIARY for one in parents)
    else:
        is_below = parent_level < level
    if level != htan.AUXILIARY and not is_below:
        findings.add(
            PARENT_NOT_BELOW,
            case.at(htan.PARENT_FILE_IDS, file),
            value=parent_id,
            file=file.id,
            level=level,
            parent=parent.id,
            parent_level=parent_level,
        )
