"""Reads any search engine's table by its layout: every row's width, its numbers, spectra and proteins."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import lru_cache, partial

import pandas as pd

from validators.findings import BadData
from validators.reading import Reading
from validators.results.identifications import IdentificationWriter
from validators.results.names import NamesWriter
from validators.tables.frames import Numbers, frames, texts
from validators.tables.headers import Header
from validators.tables.parquet import Parquet
from validators.tables.qc import IntensitySummary
from validators.tables.required import NO_ROWS, present
from validators.tables.search_layouts import PARQUET_MAGIC, SOFTWARE, Layout, layout_of
from validators.tables.search_matches import ACCEPTED_Q_VALUE, MATCHERS, Match, Matcher
from validators.tables.table import NO_TABLE, TOTAL_ROWS, UNNAMED_CELLS, Shape, Table, open_table

# A column, and what it says of a decoy or a contaminant.
DECOY_MARKS = {
    "Reverse": "+",
    "Decoy": "1",
    "Is Decoy": "true",
    "Label": "-1",
    "target/decoy": "decoy",
}
CONTAMINANT_MARKS = {"Potential contaminant": "+", "Contaminant": "+", "Is Contaminant": "true"}
# Engines that write these keep what failed their threshold.
Q_VALUE_COLUMNS = {"percolator": "q-value", "sage": "protein_q"}

_BETWEEN_PROTEINS = re.compile(r"[;,\t]")
_DESCRIPTION = re.compile(r"(?<![;,\t])[^\S\t][^\t]*")  # OMSSA gives the database's whole header line
_POSITION = re.compile(r"\(\d+\)$")  # Crux adds where the peptide starts

Frames = Callable[[Sequence[int]], Iterator[pd.DataFrame]]


def read(reading: Reading) -> None:
    table, layout, frames_of = _open(reading)
    header, matcher = table.header, MATCHERS.get(layout)
    reading.facts.update(software=[SOFTWARE[layout.format]], table=layout.name)
    samples = _sample_columns(header, layout)
    numeric = present([*map(header.find, layout.numbers), *samples.values()])
    named = (*layout.proteins, *DECOY_MARKS, *CONTAMINANT_MARKS, *(matcher.columns if matcher else ()))
    numbers, names, summary = Numbers(table, numeric), NamesWriter(reading), IntensitySummary(list(samples))
    with ExitStack() as stack:
        writer = stack.enter_context(IdentificationWriter(reading)) if matcher else None
        for frame in frames_of(present([*numeric, *map(header.find, named)])):
            values = numbers.read(frame)
            summary.add(values[list(samples.values())].to_numpy())
            rows = _Rows(header, layout, frame, values)
            rows.name_proteins(names)
            if matcher and writer:
                for match in rows.matches(matcher):
                    matcher.add(writer, match)
    names.save(fdr=layout.infers_proteins)
    reading.facts["rows"] = summary.rows
    if samples:
        summary.save(reading)
    if not summary.rows:
        reading.findings.add(NO_ROWS)


def _open(reading: Reading) -> tuple[Table, Layout, Frames]:
    with reading.source.open() as stream:
        parquet = Parquet(reading) if stream.read(len(PARQUET_MAGIC)) == PARQUET_MAGIC else None
    if parquet:
        table = Table(reading.source, parquet.header, reading.findings)
    else:
        table = open_table(reading.source, reading.findings, lambda header: layout_of(header) is not None)
    layout = layout_of(table.header)
    if layout is None:
        raise BadData(NO_TABLE.finding())
    last = table.header.find(layout.last_filled) if layout.last_filled else None
    shape = Shape(
        least_cells=len(table.header.names) if last is None else last + 1,
        extra_cells=None if layout.spills else UNNAMED_CELLS,
        by_program=True,
        not_data={*layout.not_data, *(() if layout.has_totals else TOTAL_ROWS)},
    )
    table = replace(table, shape=shape)
    return table, layout, parquet.frames if parquet else partial(frames, table)


def _sample_columns(header: Header, layout: Layout) -> dict[str, int]:
    for pattern in layout.intensities:
        matches = (re.fullmatch(pattern, name[:1000], re.I) for name in header.names)
        if samples := {match[1]: column for column, match in enumerate(matches) if match}:
            return samples
    return {}


class _Rows:
    """One chunk, with its columns by name."""

    def __init__(self, header: Header, layout: Layout, frame: pd.DataFrame, values: pd.DataFrame) -> None:
        self._header, self._layout, self._frame, self._values = header, layout, frame, values
        self._proteins = [_accessions(cell) for cell in texts(frame, header.find(*layout.proteins))]
        self._decoys = self._marked(DECOY_MARKS)

    def name_proteins(self, names: NamesWriter) -> None:
        q_values = self._numbers(Q_VALUE_COLUMNS.get(self._layout.format, ""))
        for proteins, decoy, contaminant, q_value in zip(
            self._proteins, self._decoys, self._marked(CONTAMINANT_MARKS), q_values, strict=True
        ):
            for protein in proteins:
                names.add_protein(
                    protein, decoy=decoy, contaminant=contaminant, passed=not q_value > ACCEPTED_Q_VALUE
                )

    def matches(self, matcher: Matcher) -> Iterator[Match]:
        words = zip(*(texts(self._frame, self._header.find(name)) for name in matcher.columns), strict=True)
        numbers = zip(*map(self._numbers, self._layout.numbers), strict=True)
        for text, number, proteins, decoy in zip(words, numbers, self._proteins, self._decoys, strict=True):
            yield Match(
                dict(zip(matcher.columns, text, strict=True)),
                dict(zip(self._layout.numbers, number, strict=True)),
                proteins,
                decoy,
            )

    def _numbers(self, name: str) -> list[float]:
        column = self._header.find(name)
        return self._values[column].tolist() if column in self._values else [math.nan] * len(self._values)

    def _marked(self, marks: dict[str, str]) -> list[bool]:
        name = next((name for name in marks if self._header.has(name)), None)
        if name is None:
            return [False] * len(self._frame)
        return [cell.lower() in (marks[name], "+") for cell in texts(self._frame, self._header.find(name))]


@lru_cache(maxsize=20_000)
def _accessions(cell: str) -> tuple[str, ...]:
    listed = _BETWEEN_PROTEINS.split(_DESCRIPTION.sub("", cell))
    return tuple(accession for part in listed if (accession := _POSITION.sub("", part.strip())))
