"""What is compared of files' paths."""

from validators.results.locations import file_name, name_of, stem_of, without_packing


def compared_stem(path: str) -> str:
    """The same for `Run1.raw` and `converted/run1.mzML.gz`."""
    return stem_of(name_of(path))


def unpacked_name(path: str) -> str:
    return without_packing(file_name(path))


def written_stem(path: str) -> str:
    """The name in its own letter case, without its ending."""
    name = unpacked_name(path)
    endings = name.lower().removeprefix(stem_of(name.lower())).count(".") or 1
    return name.rsplit(".", endings)[0] or name
