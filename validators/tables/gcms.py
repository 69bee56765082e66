"""The GC-MS standard's processed file: one replicate's peaks, with what each program made of them."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from validators.findings import Rule, Severity, printable
from validators.reading import Reading
from validators.results.names import NamesWriter
from validators.tables.delimited import DELIMITERS, TAB
from validators.tables.frames import texts
from validators.tables.headers import key_of
from validators.tables.measurements import check_time_and_mass, measured_frames, require_numbers, shaped_for
from validators.tables.required import EMPTY_CELL, present, report_header, require
from validators.tables.sidecars import PEAKS_SIDECAR, append_rows
from validators.tables.signatures import GCMS_COLUMNS, is_gcms
from validators.tables.table import Table, open_table

STANDARD = "gcms"
ONCE_PER_SOFTWARE = ("annotation", "library")
# A row may round the time to two decimals, and a code may round the ion to its nominal mass.
TIME_TOLERANCE = 0.00501
ION_TOLERANCE = 0.5

NOT_TABS = Rule(
    "gcms.not-tab-delimited",
    Severity.WARNING,
    "The table is {value}, and the standard asks for tab-delimited text.",
    "It was read all the same. To follow the standard to the letter, save it as “Text (tab delimited)”.",
    STANDARD,
)
REPEATED_FIELD = Rule(
    "gcms.repeated-field",
    Severity.ERROR,
    "{software} has {columns} {field} columns, such as “{value}”; a program may have only one.",
    "Keep one, and remove the others or name them for what they hold. Letter case makes no difference.",
    STANDARD,
)
MALFORMED_COLUMN = Rule(
    "gcms.malformed-column",
    Severity.ERROR,
    "The column “{value}” is not of the form Software::Field.",
    "Join the program's name and the field's with two colons, as in AMDIS::purity.",
    STANDARD,
)
UNKNOWN_COLUMN = Rule(
    "gcms.unknown-column",
    Severity.WARNING,
    "The column “{value}” is none of the four required ones, and names no program.",
    "Head it Software::Field, as in AMDIS::purity. Another replicate's values belong in a file of their own.",
    STANDARD,
)
CODE_MISMATCH = Rule(
    "gcms.code-mismatch",
    Severity.ERROR,
    "The code {value} in row {row:,} stands for {what} {coded:g}, but the row gives {given:g}.",
    "A code ends in the retention time and the peak ion, each times 1000. Correct the code or the row.",
    STANDARD,
)
MALFORMED_CODE = Rule(
    "gcms.malformed-code",
    Severity.WARNING,
    "“{value}” in row {row:,} begins like the code of an unknown, but does not end like one.",
    "End it with the time and the peak ion, each times 1000 in seven digits: JS-G1-P1-0009570-0130000.",
    STANDARD,
)

_SOFTWARE_FIELD = re.compile(r"([^:]*[^:\s])\s*::\s*([^:\s].*)")
_CODE = re.compile(r"[A-Z]+-[GL]\d+-[PL]\d+(?:-(\d{7})-(\d{7})$)?", re.I)


def read(reading: Reading) -> None:
    table = replace(open_table(reading.source, reading.findings, is_gcms), standard=STANDARD)
    if (delimiter := table.header.delimiter) != TAB:
        table.findings.add(
            NOT_TABS, value=f"separated by {DELIMITERS[delimiter]}" if delimiter else "a workbook"
        )
    name, time, ion, value = required = [require(table, column) for column in GCMS_COLUMNS]
    reading.facts["software"] = _check_software_columns(table, present(required))
    table = shaped_for(table, required)
    names = NamesWriter(reading)
    samples = {} if value is None else {table.header.names[value]: value}
    for frame, values in measured_frames(reading, table, samples, words=[name], numbers=[time, ion]):
        require_numbers(table, frame, [time, ion, value])
        check_time_and_mass(table, values, time=time, mass=ion)
        times, ions = (values.get(column, pd.Series(math.nan, frame.index)) for column in (time, ion))
        _widen(reading, "retention_time_range", times)
        _widen(reading, "ion_range", ions)
        peaks = list(zip(frame.index.tolist(), times.tolist(), ions.tolist(), strict=True))
        append_rows(reading.sidecars / PEAKS_SIDECAR, peaks)
        if name is not None:
            _check_names(table, name, zip(texts(frame, name), peaks, strict=True), names)
    names.save()


def _check_software_columns(table: Table, required: list[int]) -> list[str]:
    """Returns the programs, each as it is first spelled."""
    programs: dict[str, str] = {}
    fields: dict[tuple[str, str], list[str]] = {}
    own = {table.header.keys[column] for column in required}
    for name, key in zip(table.header.names, table.header.keys, strict=True):
        if match := _SOFTWARE_FIELD.fullmatch(name.replace("：", ":")):
            program = programs.setdefault(key_of(match[1]), printable(match[1][:100]))
            fields.setdefault((program, key_of(match[2])), []).append(name)
        elif name and key not in own:
            report_header(table, MALFORMED_COLUMN if ":" in name else UNKNOWN_COLUMN, name)
    for (program, field), found in fields.items():
        if field in ONCE_PER_SOFTWARE and len(found) > 1:
            report_header(table, REPEATED_FIELD, found[-1], software=program, field=field, columns=len(found))
    return list(programs.values())


def _check_names(
    table: Table, column: int, rows: Iterable[tuple[str, tuple[int, float, float]]], names: NamesWriter
) -> None:
    for name, (row, time, ion) in rows:
        if code := _CODE.match(name):
            _check_code(table, row, column, code, time, ion)
        elif name:
            names.add_metabolite(name)
        else:
            table.report(EMPTY_CELL, row, column)


def _check_code(table: Table, row: int, column: int, code: re.Match[str], time: float, ion: float) -> None:
    if code[1] is None:
        table.report(MALFORMED_CODE, row, column, code.string)
        return
    for what, digits, given, tolerance in (
        ("retention time", code[1], time, TIME_TOLERANCE),
        ("peak ion", code[2], ion, ION_TOLERANCE),
    ):
        coded = int(digits) / 1000
        if abs(coded - given) > tolerance:
            table.report(CODE_MISMATCH, row, column, code.string, what=what, coded=coded, given=given)


def _widen(reading: Reading, fact: str, values: pd.Series) -> None:
    if known := [*values.dropna().tolist(), *reading.facts.get(fact, ())]:
        reading.facts[fact] = [min(known), max(known)]
