"""HIPC's wide tables turned long, one row for each analyte and sample, as ImmPort's templates want them."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from validators.findings import Findings
from validators.source import Source
from validators.tables import columns
from validators.tables.frames import Numbers, frames, texts
from validators.tables.headers import Header
from validators.tables.hipc import sample_columns
from validators.tables.hipc_metabolites import first_ids, id_columns, name_column, parse_charge
from validators.tables.measurements import shaped_for
from validators.tables.required import present
from validators.tables.signatures import FEATURE_COLUMNS, is_hipc_metabolites, is_hipc_proteins
from validators.tables.table import open_table


class Measurement(NamedTuple):
    """What a table does not give is empty, or None."""

    sample: str  # empty in a table of one unnamed sample
    intensity: float
    name: str  # of the protein, metabolite or lipid
    retention_time: float | None
    retention_time_unit: str  # Minutes or Seconds, where the column's heading says
    mz: float | None
    charge: int | None
    database_id: str


def measurements(source: Source) -> Iterator[Measurement]:
    """Of a table that was accepted, in its order. Missing intensities are left out."""
    table = open_table(source, Findings(), lambda row: is_hipc_proteins(row) or is_hipc_metabolites(row))
    table = shaped_for(table, [])
    header, samples = table.header, sample_columns(table)
    name = columns.PROTEIN.find(header) if header.has("Protein") else name_column(header)
    time, mass, charge = (column.find(header) for column in FEATURE_COLUMNS)
    ids, unit = id_columns(header), _time_unit(header, time)
    numeric = present([*samples.values(), time, mass])
    numbers = Numbers(table, numeric)
    for frame in frames(table, present([name, charge, *ids.values(), *numeric])):
        values = numbers.read(frame)
        times, masses = (
            [None] * len(frame) if column is None else [*map(_known, values[column])]
            for column in (time, mass)
        )
        charges = map(parse_charge, texts(frame, charge))
        analytes = zip(
            texts(frame, name),
            times,
            [unit] * len(frame),
            masses,
            charges,
            first_ids(frame, ids),
            strict=True,
        )
        for analyte, row in zip(analytes, values[list(samples.values())].to_numpy().tolist(), strict=True):
            for sample, intensity in zip(samples, row, strict=True):
                if not math.isnan(intensity):
                    yield Measurement(sample, intensity, *analyte)


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value


def _time_unit(header: Header, column: int | None) -> str:
    key = "" if column is None else header.keys[column]
    return "Minutes" if "min" in key else "Seconds" if re.search(r"sec|s$", key) else ""
