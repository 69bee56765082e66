"""What HTAN asks of a project's files and metadata."""

from collections.abc import Iterator
from typing import Any

from validators.findings import Findings, Location, Rule, Severity
from validators.formats import PROCESSED_KINDS, SPECTRA_KINDS, Kind
from validators.standards.basic import BASIC, check_spectra_assigned
from validators.standards.definition import Case, Condition, Need, Requirement, Standard
from validators.standards.fields import NOT_APPLICABLE
from validators.standards.htan import attributes as htan
from validators.standards.htan.lineage import check_biospecimens, check_id_forms, check_lineage
from validators.standards.htan.manifests import Manifests
from validators.study import FileRecord, Level, Record

_PROCESSED_LEVELS = (htan.LEVEL_2, htan.LEVEL_3, htan.LEVEL_4)
_PACKINGS = {"zip", "gzip", "tar"}
_CONTAINERS = {*_PACKINGS, "xml", "txt", "hdf5"}
_ALIKE = ({"csv", "tsv"}, {"tif", "tiff", "OME-TIFF"}, {"msf", "sqlite"})
_LC_NUMBERS = (htan.LC_LENGTH, htan.LC_TEMPERATURE, htan.LC_DIAMETER, htan.LC_FLOW_RATE)

NOT_LISTED = Rule(
    "htan.not-in-manifest",
    Severity.ERROR,
    "{value} holds spectra, but is in no HTAN manifest.",
    "Give it a row in the Level 1 manifest.",
    htan.ID,
)
NO_LEVEL = Rule(
    "htan.no-level",
    Severity.WARNING,
    "{value} holds results but has no HTAN level, so it is in none of the manifests.",
    "Make it Level 2 (spectrum matches), 3 (peptide groups) or 4 (protein abundance).",
    htan.ID,
)
NOT_SPECTRA = Rule(
    "htan.not-spectra",
    Severity.ERROR,
    "{value} is listed as Level 1, but holds no spectra.",
    "Level 1 is raw spectra. Give the file another level.",
    htan.ID,
)
SPECTRA_ABOVE_LEVEL_1 = Rule(
    "htan.spectra-level",
    Severity.ERROR,
    "{value} holds raw spectra, but is listed as {level}.",
    "Raw spectra are Level 1. Describe the file there.",
    htan.ID,
)
NOT_A_TABLE = Rule(
    "htan.not-a-table",
    Severity.WARNING,
    "{file} is {level}, which HTAN describes as csv or tsv, but its format is {value}.",
    "Export the table as csv, and upload that.",
    htan.ID,
)
UNLISTED_FORMAT = Rule(
    "htan.unlisted-format",
    Severity.INFO,
    "HTAN's list of file formats lacks {value}, the format of {file}.",
    "It is accepted as Level 1 here. HTAN's own validator may ask for mzML or the instrument's raw file.",
    htan.ID,
)
WRONG_FORMAT = Rule(
    "htan.wrong-format",
    Severity.ERROR,
    "The File Format of {file} is given as {value}, but {reason}.",
    "Correct the File Format, or the file's name in the manifest.",
    htan.ID,
)
SPACE_IN_NAME = Rule(
    "htan.filename",
    Severity.ERROR,
    "HTAN allows no space in a file's name, and “{value}” has one.",
    "Rename it to {suggestion}.",
    htan.ID,
)
TWO_POLARITIES = Rule(
    "htan.polarity",
    Severity.ERROR,
    "The method “{method}” has the polarity “{value}”, but HTAN allows only positive or negative.",
    "Choose the one that the results are from.",
    htan.ID,
)
LC_WITHOUT_NUMBER = Rule(
    "htan.lc-number",
    Severity.ERROR,
    "{label} is “{value}”, though the assay type is {assay}.",
    "Give the number, in {unit}.",
    htan.ID,
)


def check_files(case: Case, findings: Findings) -> None:
    levels = case.shared(Manifests).levels
    for file in case.files:
        record, kind = case.tree.file(file.path), file.inspection.kind
        at: Location = {"file": file.path, **case.at(htan.FILE_LEVEL, record)}
        if kind is Kind.RAW and levels[file.path] in _PROCESSED_LEVELS:
            findings.add(SPECTRA_ABOVE_LEVEL_1, at, value=file.path, level=levels[file.path])
        elif kind in SPECTRA_KINDS:
            is_listed = record.values or htan.FILE_ID in case.reported
            if case.as_submission and not case.described and not is_listed:
                findings.add(NOT_LISTED, {"file": file.path}, value=file.path)
        elif levels.get(file.path) == htan.LEVEL_1 and kind is not Kind.OTHER:
            findings.add(NOT_SPECTRA, at, value=file.path)
        elif case.as_submission and kind in PROCESSED_KINDS and file.path not in levels:
            findings.add(NO_LEVEL, at, value=file.path)


def check_names_and_formats(case: Case, findings: Findings) -> None:
    for path, level in case.shared(Manifests).levels.items():
        if len(words := path.rpartition("/")[2].split()) > 1:
            findings.add(SPACE_IN_NAME, {"file": path}, value=path, suggestion="_".join(words))
        _check_format(case, findings, case.tree.file(path), level)


def _check_format(case: Case, findings: Findings, file: FileRecord, level: str) -> None:
    shown = case.shared(Manifests).format_of(file.id)
    value = file.get(htan.FILE_FORMAT.key) or shown
    at = case.at(htan.FILE_FORMAT, file)
    if shown and value != shown and not _will_do(value, shown, file.id):
        findings.add(WRONG_FORMAT, at, value=value, file=file.id, reason=f"the file is {shown}")
    elif value in htan.UNLISTED_FORMATS and level == htan.LEVEL_1:
        findings.add(UNLISTED_FORMAT, at, value=value, group=value, file=file.id)
    elif value in htan.UNLISTED_FORMATS:
        findings.add(WRONG_FORMAT, at, value=value, file=file.id, reason="only Level 1 may be that")
    elif level in _PROCESSED_LEVELS and value not in ("", "csv", "tsv"):
        findings.add(NOT_A_TABLE, at, value=value, file=file.id, level=level)


def _will_do(stated: str, shown: str, path: str) -> bool:
    """Whether a format other than the file's own is a fair name for it."""
    if shown == "mzML":
        return stated == "xml" or (stated in _PACKINGS and not path.lower().endswith(".mzml"))
    if shown in htan.UNLISTED_FORMATS and stated == "raw":  # the nearest word that HTAN's list has
        return True
    return bool({stated, shown} & _CONTAINERS) or any({stated, shown} <= alike for alike in _ALIKE)


def check_methods(case: Case, findings: Findings) -> None:
    for method in case.tree.methods_in_use:
        polarity = method.get(htan.POLARITY.field.key)
        if polarity and polarity not in htan.POLARITY.valid_values:
            findings.add(
                TWO_POLARITIES, case.at(htan.POLARITY.field, method), value=polarity, method=method.id
            )
        assay = method.get(htan.ASSAY_TYPE.key)
        for field in _LC_NUMBERS if assay.startswith("LC") else ():
            if method.get(field.key) == NOT_APPLICABLE:
                details: dict[str, Any] = {"label": field.label, "assay": assay, "unit": field.unit}
                findings.add(LC_WITHOUT_NUMBER, case.at(field, method), value=NOT_APPLICABLE, **details)


def _unfilled(column: htan.Column, levels: tuple[str, ...], otherwise: str = "") -> Condition:
    """For the files of some levels, where the value does not follow from anything else."""

    def holds(case: Case, file: Record) -> bool:
        manifests = case.shared(Manifests)
        return manifests.levels.get(file.id) in levels and not manifests.value(file.id, column)

    return Condition(f"for {', '.join(levels)}{otherwise}", holds)


def _sample_lacks_id(case: Case, sample: Record) -> bool:
    return sample.id in case.shared(_samples_without_biospecimen)


def _samples_without_biospecimen(case: Case) -> set[str]:
    return {
        member.id
        for path, level in case.shared(Manifests).levels.items()
        if level == htan.LEVEL_1 and not case.tree.file(path).get(htan.PARENT_BIOSPECIMEN_IDS.key)
        for sample in case.tree.samples_of(path)
        if not sample.get(htan.BIOSPECIMEN_IDS.key)
        for member in case.tree.members_of(sample)
    }


def _lacks_biospecimen(case: Case, file: FileRecord) -> bool:
    """A file with a sample or a parent has its lack reported there."""
    level = case.shared(Manifests).levels.get(file.id)
    return level in htan.RANKED_LEVELS and not (
        file.runs or file.derived_from or file.get(htan.PARENT_FILE_IDS.key)
    )


def _lacks_parent(case: Case, file: FileRecord) -> bool:
    """A parent that lacks its id has that reported itself."""
    levels = case.shared(Manifests).levels
    return levels.get(file.id) in htan.LEVELS[1:] and not any(path in levels for path in file.derived_from)


def _requirements() -> Iterator[Requirement]:
    measured = Condition("unless its files name their own", _sample_lacks_id)
    yield Requirement(htan.BIOSPECIMEN_IDS, when=measured)
    for column in htan.COLUMNS[htan.LEVEL_1]:
        if column.field.level is not Level.FILE:
            need = Need.REQUIRED if column.required else Need.OPTIONAL
            need = Need.RECOMMENDED if column is htan.PROTOCOL else need
            yield Requirement(column.field, need, header=column.header)
    yield Requirement(htan.FILE_LEVEL, Need.OPTIONAL, header=htan.COMPONENT.header)
    conditions = {
        htan.FORMAT: _unfilled(htan.FORMAT, htan.LEVELS, ", unless the file shows it"),
        htan.OWN_ID: _unfilled(htan.OWN_ID, htan.LEVELS),
        htan.PARENT_BIOSPECIMENS: Condition("for a file with no sample and no parent", _lacks_biospecimen),
        htan.PARENT_FILES: Condition("above Level 1, unless it is derived from other files", _lacks_parent),
    }
    for column in htan.COLUMNS[htan.LEVEL_2][2:]:
        when = conditions.get(column) or _unfilled(column, _PROCESSED_LEVELS)
        yield Requirement(
            column.field, Need.REQUIRED if column.required else Need.OPTIONAL, when, column.header
        )


HTAN = Standard(
    id=htan.ID,
    version="1",
    title="HTAN mass spectrometry",
    summary="The Human Tumor Atlas Network's four levels and auxiliary files, with their ids and lineage.",
    requirements=(*BASIC.requirements, *_requirements()),
    checks=(
        *BASIC.checks,
        check_spectra_assigned,
        check_files,
        check_names_and_formats,
        check_methods,
        check_id_forms,
        check_lineage,
        check_biospecimens,
    ),
    files=(
        "Level 1: raw spectra. Every file of spectra is Level 1, and belongs to a run.",
        "Level 2: peptide-spectrum matches, as csv.",
        "Level 3: peptide groups, as csv or tsv.",
        "Level 4: protein abundance, as csv or tsv.",
        "Auxiliary files: the parameters of the software.",
        "The metadata may be uploaded as HTAN's own manifests, in place of filling in forms. "
        "Each file has one row. Where HTAN's list lacks an instrument's format, its File Format may be raw.",
    ),
    manifest_format=htan.MANIFEST_FORMAT,
)
