"""HIPC's table of metabolite or lipid intensities."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module

import pandas as pd

from validators.findings import Rule, Severity
from validators.reading import Reading
from validators.results.names import NamesWriter
from validators.tables import columns
from validators.tables.frames import texts
from validators.tables.headers import Header
from validators.tables.hipc import STANDARD, open_hipc_table
from validators.tables.measurements import check_time_and_mass, measured_frames, require_numbers, shaped_for
from validators.tables.numbers import is_missing
from validators.tables.required import present, require
from validators.tables.signatures import FEATURE_COLUMNS, is_hipc_metabolites
from validators.tables.table import Table

BAD_CHARGE = Rule(
    "hipc.charge",
    Severity.ERROR,
    "The charge in row {row:,}, “{value}”, is not a whole number other than 0.",
    "Give z as 1, 2 or -1. An adduct such as [M+H]+ belongs in a column of its own.",
    STANDARD,
)
BAD_ID = Rule(
    "hipc.metabolite-id",
    Severity.ERROR,
    "“{value}” in row {row:,} is not a valid {database} id.",
    "Write it like {example}, or leave the cell empty where there is none.",
    STANDARD,
)
ODD_REFMET_ID = Rule(
    "hipc.refmet-id",
    Severity.WARNING,
    "“{value}” in row {row:,} does not look like a {database} id.",
    "Write it like {example}, or leave the cell empty where there is none.",
    STANDARD,
)
NO_IDS = Rule(
    "hipc.no-metabolite-ids",
    Severity.WARNING,
    "The table has no column of HMDB or PubChem ids.",
    "Add “HMDB ID” and “PubChem ID”, and fill them in where ids exist. For lipids, PubChem's is enough.",
    STANDARD,
)
UNPARSED_LIPID = Rule(
    "hipc.lipid-name",
    Severity.WARNING,
    "“{value}” in row {row:,} was not understood as a lipid's name.",
    "A full IUPAC name may stay. Otherwise use LIPID MAPS shorthand, such as PC 16:0/18:1.",
    STANDARD,
)


@dataclass(frozen=True, slots=True)
class Database:
    name: str
    column: columns.Column
    pattern: str
    example: str
    rule: Rule = BAD_ID


DATABASES = (
    Database("HMDB", columns.HMDB, r"HMDB(?:\d{5}|\d{7})", "HMDB0000687"),
    Database("PubChem", columns.PUBCHEM, r"(?:CID[: ]*)?[1-9]\d*(?:\.0)?", "6106"),
    Database("RefMet", columns.REFMET, r"RM\d{7}", "RM0013474", ODD_REFMET_ID),
)

_CHARGE = re.compile(r"([+\-−]?)([1-9]\d{0,2})(?:[.,]0+)?([+\-−]?)")
_LIPID_SHORTHAND = re.compile(r"[A-Za-z][\w-]{0,20}[ (][^:]{0,12}\d:\d")
_UNIDENTIFIED = re.compile(r"un(?:known|identified)", re.I)


def read(reading: Reading) -> None:
    table, samples = open_hipc_table(reading, is_hipc_metabolites)
    header = table.header
    time, mass, charge = (require(table, column) for column in FEATURE_COLUMNS)
    name, ids = name_column(header), id_columns(header)
    if not ids.keys() & DATABASES[:2]:
        table.findings.add(NO_IDS)
    table = shaped_for(table, [time, mass, charge, *samples.values()])
    names = NamesWriter(reading)
    words = [name, charge, *ids.values()]
    for frame, values in measured_frames(reading, table, samples, words=words, numbers=[time, mass]):
        require_numbers(table, frame, [time, mass, charge])
        check_time_and_mass(table, values, time=time, mass=mass)
        _check_charges(table, frame, charge)
        _check_ids(table, frame, ids)
        _check_lipids(table, frame, name)
        for metabolite, accession in zip(texts(frame, name), first_ids(frame, ids), strict=True):
            names.add_metabolite(metabolite, accession)
    names.save()


def name_column(header: Header) -> int | None:
    found = present([column.find(header) for column in (columns.LIPID, columns.METABOLITE, columns.NAME)])
    return found[0] if found else None


def id_columns(header: Header) -> dict[Database, int]:
    found = {database: database.column.find(header) for database in DATABASES}
    return {database: column for database, column in found.items() if column is not None}


def first_ids(frame: pd.DataFrame, ids: dict[Database, int]) -> Iterator[str]:
    """For each row, the first id that it gives, or nothing."""
    for cells in zip(*(texts(frame, column) for column in (*ids.values(), None)), strict=True):
        yield next((found for cell in cells for found in _ids_in(cell)), "")


def parse_charge(text: str) -> int | None:
    """Takes `2`, `+2`, `2+` and `2-`."""
    match = _CHARGE.fullmatch(text)
    if not match or (match[1] and match[3]):
        return None
    return int(match[2]) if match[1] + match[3] in ("", "+") else -int(match[2])


def _ids_in(cell: str) -> list[str]:
    return [] if is_missing(cell) else [part.strip() for part in re.split(r"[;|]|, ", cell) if part.strip()]


def _check_charges(table: Table, frame: pd.DataFrame, column: int | None) -> None:
    for row, cell in zip(frame.index, texts(frame, column), strict=True):
        if column is not None and not is_missing(cell) and parse_charge(cell) is None:
            table.report(BAD_CHARGE, row, column, cell)


def _check_ids(table: Table, frame: pd.DataFrame, ids: dict[Database, int]) -> None:
    for database, column in ids.items():
        valid = re.compile(database.pattern, re.I | re.A).fullmatch
        details = {"database": database.name, "example": database.example, "group": database.name}
        for row, cell in zip(frame.index, texts(frame, column), strict=True):
            if not all(map(valid, _ids_in(cell))):
                table.report(database.rule, row, column, cell, **details)


def _check_lipids(table: Table, frame: pd.DataFrame, column: int | None) -> None:
    """Every name in a column of lipids, and elsewhere those written in the lipids' shorthand."""
    if column is None:
        return
    all_lipids = column == columns.LIPID.find(table.header)
    for row, name in zip(frame.index, texts(frame, column), strict=True):
        if is_missing(name) or _UNIDENTIFIED.match(name) or not (all_lipids or _LIPID_SHORTHAND.match(name)):
            continue
        if not import_module("validators.tables.lipids").is_lipid_name(name):
            table.report(UNPARSED_LIPID, row, column, name)
