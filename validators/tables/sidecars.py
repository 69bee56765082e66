"""What the standards' rules between files need of a table's rows. Light to import."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from validators.checked import Sidecars

PROTEINS_SIDECAR = "protein-rows.jsonl"
PEAKS_SIDECAR = "peak-rows.jsonl"


def append_rows(path: Path, rows: Iterable[Sequence[object]]) -> None:
    with path.open("a", encoding="ascii") as out:
        out.writelines(json.dumps(row) + "\n" for row in rows)


def protein_rows(sidecars: Sidecars) -> Iterator[tuple[int, str]]:
    """Of a HIPC table: each well-formed protein name, after the number of the first row that has it."""
    return _rows(sidecars, PROTEINS_SIDECAR)


def peak_rows(sidecars: Sidecars) -> Iterator[tuple[int, float, float]]:
    """Of a GC-MS table: each row's number, Ret_Time and Peak_Ion; NaN for one that is no number."""
    return _rows(sidecars, PEAKS_SIDECAR)


def _rows(sidecars: Sidecars, name: str) -> Iterator[Any]:
    if path := sidecars.get(name):
        with path.open(encoding="ascii") as lines:
            yield from (tuple(json.loads(line)) for line in lines)
