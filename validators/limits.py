"""Caps that keep one file from exhausting the machine."""

import os
from dataclasses import dataclass, fields
from functools import cache

MB = 10**6
GB = 10**9


@dataclass(frozen=True, slots=True)
class Limits:
    """Each is overridden by `IONDOCK_` and its name in capitals, alike for the portal and the command."""

    max_file_bytes: int = 500 * GB
    max_project_files: int = 20_000
    max_path_length: int = 1_000
    max_manifest_rows: int = 100_000
    max_xml_depth: int = 256
    max_line_bytes: int = 64 * MB
    max_array_bytes: int = GB
    max_expansion_ratio: int = 200
    min_expansion_bytes: int = GB
    max_archive_members: int = 200_000
    max_inspection_memory_bytes: int = 4 * GB
    max_inspection_seconds: int = 6 * 3600

    def max_unpacked_bytes(self, packed_bytes: int) -> int:
        return max(packed_bytes * self.max_expansion_ratio, self.min_expansion_bytes)


@cache
def limits() -> Limits:
    given = {limit.name: os.environ.get(f"IONDOCK_{limit.name.upper()}") for limit in fields(Limits)}
    return Limits(**{name: int(value) for name, value in given.items() if value})
