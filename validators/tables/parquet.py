"""Parquet files, in which DIA-NN and Sage also write their tables."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from validators.findings import BadData, Rule, Severity
from validators.reading import Reading
from validators.tables.headers import Header

ROWS_IN_A_BATCH = 20_000

BROKEN = Rule(
    "parquet.broken",
    Severity.ERROR,
    "The Parquet file is damaged or cut off: {value}",
    "Copy the original again, or export the table again.",
)


class Parquet:
    def __init__(self, reading: Reading) -> None:
        with _damage_as_finding():
            self._file = pq.ParquetFile(reading.seekable(), page_checksum_verification=True, pre_buffer=False)
            self.header = Header(tuple(self._file.schema_arrow.names), row=0)

    def frames(self, columns: Sequence[int]) -> Iterator[pd.DataFrame]:
        """As `frames.frames`. Every column is decoded, asked for or not."""
        row = 1
        with _damage_as_finding():
            for batch in self._file.iter_batches(ROWS_IN_A_BATCH, use_threads=False):
                batch.validate(full=True)
                cells = {column: _as_text(batch.column(column)) for column in columns}
                yield pd.DataFrame(cells, index=range(row, row + len(batch)), dtype=object)
                row += len(batch)


def read(reading: Reading) -> None:
    """A table that no known program wrote: all that can be said is that it is whole."""
    reading.facts["rows"] = sum(map(len, Parquet(reading).frames([])))


def _as_text(column: pa.Array) -> list[str]:
    if pa.types.is_nested(column.type):
        return [""] * len(column)
    return column.cast(pa.string()).fill_null("").to_pylist()


@contextmanager
def _damage_as_finding() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        # Arrow's message may quote the path under which the file is stored.
        raise BadData(BROKEN.finding(value=str(error).strip().rpartition("': ")[2])) from error
