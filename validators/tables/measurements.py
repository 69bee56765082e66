"""What all tables of measurements share: required columns and cells, totals and the plots' numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from validators.findings import MAX_EXAMPLES, Rule, Severity
from validators.reading import Reading
from validators.tables.frames import Numbers, frames, texts
from validators.tables.numbers import is_missing
from validators.tables.qc import IntensitySummary
from validators.tables.required import EMPTY_CELL, present, report_header
from validators.tables.table import SUMMARY_ROWS, Shape, Table

OUT_OF_RANGE = Rule(
    "table.out-of-range",
    Severity.ERROR,
    "“{column}” cannot be {value:g}, as it is in row {row:,}.",
    "Correct the number, and check that the row's cells have not slipped sideways.",
)
NO_MEASUREMENTS = Rule(
    "table.no-measurements",
    Severity.ERROR,
    "The table has its header but not a single measured value.",
    "Export the table again, with its rows.",
)
EMPTY_SAMPLE = Rule(
    "table.empty-sample",
    Severity.WARNING,
    "The column “{value}” holds no number at all.",
    "Check that the sample was exported, or remove its column.",
)
NEGATIVE_INTENSITY = Rule(
    "table.negative-intensity",
    Severity.WARNING,
    "The intensity in row {row:,}, column “{column}”, is negative: {value:g}.",
    "If the values are logarithms or had a background taken off, say so in the protocol.",
)


def shaped_for(table: Table, needed: Sequence[int | None]) -> Table:
    """A last row that stops before one of the `needed` columns was cut off."""
    return replace(table, shape=Shape(least_cells=max(present(needed), default=0) + 1, not_data=SUMMARY_ROWS))


def measured_frames(
    reading: Reading,
    table: Table,
    samples: Mapping[str, int],
    *,
    words: Sequence[int | None],
    numbers: Sequence[int | None] = (),
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Yields each chunk as text and as numbers; at the end, notes the facts and the plots' numbers."""
    intensities = list(samples.values())
    numeric = present([*intensities, *numbers])
    reader, summary = Numbers(table, numeric), IntensitySummary(list(samples))
    for frame in frames(table, present([*words, *numeric])):
        values = reader.read(frame)
        summary.add(values[intensities].to_numpy())
        _report_where(table, NEGATIVE_INTENSITY, values, values[intensities] < 0)
        yield frame, values
    summary.save(reading)
    if not summary.rows or (samples and not summary.measured.any()):
        table.findings.add(table.bound(NO_MEASUREMENTS))
        return
    for column, measured in zip(intensities, summary.measured, strict=True):
        if not measured:
            report_header(table, EMPTY_SAMPLE, table.header.names[column])


def require_numbers(table: Table, frame: pd.DataFrame, columns: Sequence[int | None]) -> None:
    for column in present(columns):
        for row, cell in zip(frame.index, texts(frame, column), strict=True):
            if is_missing(cell):
                table.report(EMPTY_CELL, row, column)


def check_time_and_mass(table: Table, values: pd.DataFrame, *, time: int | None, mass: int | None) -> None:
    _report_where(table, OUT_OF_RANGE, values, values[present([time])] < 0)
    _report_where(table, OUT_OF_RANGE, values, values[present([mass])] <= 0)


def _report_where(table: Table, rule: Rule, values: pd.DataFrame, faulty: pd.DataFrame) -> None:
    """Visits only the examples and counts the rest: a table of logarithms has a million negative cells."""
    places = np.argwhere(faulty.to_numpy(dtype=bool))
    unvisited = max(len(places) - MAX_EXAMPLES, 0)
    for down, across in places[:MAX_EXAMPLES]:
        row, column = faulty.index[down], faulty.columns[across]
        table.report(rule, row, column, float(values.at[row, column]), times=1 + unvisited)
        unvisited = 0
