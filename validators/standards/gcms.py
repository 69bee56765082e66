"""The GC-MS standard: for each technical replicate, a raw `.cdf` and a table of its peaks."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from validators.checked import CheckedFile
from validators.findings import Findings, Location, Rule, Severity
from validators.formats import Kind
from validators.links.catalogue import Catalogue
from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.basic import BASIC, check_raw_files_assigned, check_run
from validators.standards.definition import Case, Need, Requirement, Standard
from validators.standards.fields import Field, FieldType
from validators.standards.hierarchy import name_of
from validators.standards.paths import unpacked_name, written_stem
from validators.study import Level, RunRecord
from validators.tables.sidecars import peak_rows

ID = "gcms"
RAW, TABLE = "andi-cdf", "gcms-table"
ENDINGS = {RAW: ".cdf", TABLE: ".txt"}
_NOT_ALLOWED = re.compile(r"[^A-Za-z0-9_]+")

_protocol = partial(Field, Level.METHOD, type=FieldType.LONG_TEXT, max_length=shared.LONG, section="GC-MS")
INSTRUMENT_PROTOCOL = _protocol(
    "instrument_protocol",
    "Instrument protocol",
    help="Column, oven program, source: the G1 of an unknown's code.",
)
EXTRACTION_PROTOCOL = _protocol(
    "extraction_protocol", "Extraction protocol", help="Polar or lipid: the P1 or L1 of an unknown's code."
)
LIBRARY = Field(Level.METHOD, "spectral_library", "Spectral library", section="GC-MS")

FILE_NAME = Rule(
    "gcms.file-name",
    Severity.ERROR,
    "The name “{value}” breaks the rule: only a–z, A–Z, 0–9 and “_”, then {ending}.",
    "Rename it to {suggestion}.",
    ID,
)
NO_FILES = Rule(
    "gcms.no-files",
    Severity.ERROR,
    "The project has no raw .cdf file and no table of peaks.",
    "Upload both for each technical replicate, under one name: leaf_1_a.cdf and leaf_1_a.txt.",
    ID,
)
UNPAIRED = Rule(
    "gcms.unpaired",
    Severity.ERROR,
    "{value} has no {wanted} to go with it.{suggestion}",
    "A replicate's raw and processed files have the same name. Upload the other, or rename one.",
    ID,
)
NOT_A_TABLE = Rule(
    "gcms.not-a-table",
    Severity.ERROR,
    "{value} has the name of the table for {raw}, but not its headings.",
    "Save it as tab-delimited text with the columns Name, Ret_Time, Peak_Ion and Value.",
    ID,
)
NO_SPECTRA = Rule(
    "gcms.no-spectra",
    Severity.ERROR,
    "{value} holds no mass spectra, so it cannot be the raw data of {table}.",
    "It may be the trace of another detector. Export the run again, as “ANDI-MS” or “AIA MS”.",
    ID,
)
SHARED_RAW = Rule(
    "gcms.shared-raw-file",
    Severity.ERROR,
    "{table} and {other} both have the name of {value}, and each replicate has one table.",
    "Remove one, or upload its own .cdf beside it.",
    ID,
)
OUT_OF_RANGE = Rule(
    "gcms.out-of-range",
    Severity.ERROR,
    "Row {row:,} of {table} has the {column} {value:g}, but {raw} covers only {low:g} to {high:g} {unit}.",
    "Check the value, and that the two files are of the same replicate.",
    ID,
)
TIMES_IN_SECONDS = Rule(
    "gcms.times-in-seconds",
    Severity.WARNING,
    "The retention times in {value} fit {raw} only if they are seconds.",
    "They were taken as seconds. The standard's examples, and the codes for unknowns, are in minutes.",
    ID,
)
SEVERAL_REPLICATES = Rule(
    "gcms.several-replicates",
    Severity.ERROR,
    "{value} belongs to {runs} runs, but each technical replicate needs a table of its own.",
    "Assign it to one run, and upload a table for each of the others.",
    ID,
)
SAME_REPLICATE = Rule(
    "gcms.same-replicate",
    Severity.ERROR,
    "{file} and {other} are both given as the same technical replicate of the sample “{value}”.",
    "Each replicate has one table. Give each a run and a replicate number of its own.",
    ID,
)


@dataclass(frozen=True, slots=True)
class _Measure:
    header: str
    fact: str
    place: int  # in a row of `peak_rows`
    unit: str
    tolerance: float

    def is_outside(self, value: float, covered: Sequence[float]) -> bool:
        return value < covered[0] - self.tolerance or value > covered[1] + self.tolerance


# Tables round times to hundredths of a minute, and ions to their nominal mass.
_TIME = _Measure("Ret_Time", "retention_time_range", 1, "minutes", 0.02)
_ION = _Measure("Peak_Ion", "ion_range", 2, "m/z", 1.0)


def check_names(case: Case, findings: Findings) -> None:
    for file in case.of_format(*ENDINGS):
        stem, ending = written_stem(file.path), ENDINGS[file.inspection.format]
        if _NOT_ALLOWED.search(stem) or unpacked_name(file.path)[len(stem) :].lower() != ending:
            unaccented = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
            suggestion = (_NOT_ALLOWED.sub("_", unaccented).strip("_") or "sample_1") + ending
            name = file.path.rpartition("/")[2]
            findings.add(FILE_NAME, {"file": file.path}, value=name, ending=ending, suggestion=suggestion)


def check_pairs(case: Case, findings: Findings) -> None:
    pairs = case.shared(_raw_by_table)
    paired = {*pairs, *(raw.path for raw in pairs.values())}
    lone_tables, lone_raws = (
        [f for f in case.of_format(one) if f.path not in paired] for one in (TABLE, RAW)
    )
    if case.as_submission and not (pairs or lone_tables or lone_raws):
        findings.add(NO_FILES)
    lone_raws = _without_faulty_table(case, findings, lone_raws)
    # Outside a submission, one half of a pair may be checked by itself.
    if case.as_submission or (lone_tables and lone_raws):
        _report_unpaired(findings, lone_tables, lone_raws, ENDINGS[RAW])
        _report_unpaired(findings, lone_raws, lone_tables, ENDINGS[TABLE])


def _without_faulty_table(case: Case, findings: Findings, raws: list[CheckedFile]) -> list[CheckedFile]:
    """Reports each text that lies under a raw file's name, and returns the raw files that have none."""
    texts = Catalogue(case.of_kind(Kind.DOCUMENT, Kind.OTHER) if raws else ())
    lone = []
    for raw in raws:
        if found := texts.named(written_stem(raw.path) + ENDINGS[TABLE], near=raw.path):
            findings.add(NOT_A_TABLE, {"file": found[0].path}, value=found[0].path, raw=raw.path)
        else:
            lone.append(raw)
    return lone


def check_raw_files(case: Case, findings: Findings) -> None:
    first_tables: dict[str, str] = {}
    for table, raw in case.shared(_raw_by_table).items():
        if (other := first_tables.setdefault(raw.path, table)) != table:
            findings.add(SHARED_RAW, {"file": table}, value=raw.path, table=table, other=other)
        elif raw.inspection.kind is Kind.OTHER:
            findings.add(NO_SPECTRA, {"file": raw.path}, value=raw.path, table=table)


def check_ranges(case: Case, findings: Findings) -> None:
    for path, raw in case.shared(_raw_by_table).items():
        table, covered = case.by_path[path], raw.inspection.facts
        times, seconds = table.inspection.facts.get(_TIME.fact), covered.get("time_range_seconds")
        if times and seconds:
            minutes = [round(time / 60, 3) for time in seconds]
            if all(_TIME.is_outside(time, minutes) and seconds[0] <= time <= seconds[1] for time in times):
                findings.add(TIMES_IN_SECONDS, {"file": path}, value=path, raw=raw.path)
            else:
                _check_column(findings, table, raw, _TIME, minutes)
        if masses := covered.get("scan_window") or covered.get("mz_range"):
            _check_column(findings, table, raw, _ION, masses)


def _check_column(
    findings: Findings, table: CheckedFile, raw: CheckedFile, column: _Measure, covered: Sequence[float]
) -> None:
    """The rows are read only if the column's extremes are at fault."""
    if not any(column.is_outside(end, covered) for end in table.inspection.facts.get(column.fact, ())):
        return
    details: dict[str, Any] = {
        "table": table.path,
        "raw": raw.path,
        "column": column.header,
        "unit": column.unit,
    }
    for peak in peak_rows(table.sidecars):
        if column.is_outside(value := peak[column.place], covered):
            at: Location = {"file": table.path, "row": peak[0], "column": column.header}
            findings.add(
                OUT_OF_RANGE,
                at,
                value=value,
                group=column.header,
                row=peak[0],
                low=covered[0],
                high=covered[1],
                **details,
            )


def check_replicates(case: Case, findings: Findings) -> None:
    first_tables: dict[tuple[str, ...], str] = {}
    for table in case.of_format(TABLE):
        raw = case.shared(_raw_by_table).get(table.path)
        runs = case.tree.runs_of(table.path) or case.tree.runs_of(raw.path if raw else "")
        if len(runs) > 1:
            findings.add(SEVERAL_REPLICATES, {"file": table.path}, value=table.path, runs=len(runs))
        elif runs and (first := first_tables.setdefault(_replicate(runs[0]), table.path)) != table.path:
            sample = name_of(
                Level.SAMPLE, case.tree.samples[case.tree.experiments[runs[0].experiment].sample]
            )
            at = case.at(core.TECHNICAL_REPLICATE, runs[0])
            findings.add(SAME_REPLICATE, at, value=sample, file=table.path, other=first)


def _replicate(run: RunRecord) -> tuple[str, ...]:
    number = run.get(core.TECHNICAL_REPLICATE.key)
    return (run.experiment, number, run.get(core.FRACTION.key)) if number else (run.id,)


def _raw_by_table(case: Case) -> Mapping[str, CheckedFile]:
    raws = Catalogue(case.of_format(RAW))
    return {
        table.path: raw
        for table in case.of_format(TABLE)
        for stem in [written_stem(table.path)]
        for raw in raws.with_stem(stem + ENDINGS[RAW], near=table.path)[:1]
        if written_stem(raw.path) == stem
    }


def _report_unpaired(
    findings: Findings, lone: Sequence[CheckedFile], others: Sequence[CheckedFile], ending: str
) -> None:
    candidates = Catalogue(others)
    for file in lone:
        wanted = written_stem(file.path) + ending
        near = candidates.near_misses(wanted, taken=())
        suggestion = f" Is it {near[0]}?" if near else ""
        findings.add(
            UNPAIRED, {"file": file.path}, value=file.path, group=ending, wanted=wanted, suggestion=suggestion
        )


GCMS = Standard(
    id=ID,
    version="1",
    title="GC-MS",
    summary="For each technical replicate of each sample, a raw .cdf and a tab-delimited table of peaks.",
    requirements=(
        *BASIC.requirements,
        Requirement(shared.LAB_HEAD_NAME, Need.RECOMMENDED),
        Requirement(core.TECHNICAL_REPLICATE, Need.RECOMMENDED),
        *(Requirement(field, Need.RECOMMENDED) for field in (INSTRUMENT_PROTOCOL, EXTRACTION_PROTOCOL)),
        *(Requirement(field, Need.OPTIONAL) for field in (shared.SEARCH_SOFTWARE, LIBRARY)),
    ),
    checks=(
        check_names,
        check_pairs,
        check_raw_files,
        check_run,
        check_raw_files_assigned,
        check_ranges,
        check_replicates,
    ),
    files=(
        "Raw data as ANDI-MS: one .cdf for each technical replicate.",
        "Beside each, a tab-delimited .txt of the same name, headed Name, Ret_Time, Peak_Ion and Value.",
        "Further columns are headed Software::Field, with at most one Annotation and Library a program.",
        "Names hold only a–z, A–Z, 0–9 and “_”.",
    ),
)
