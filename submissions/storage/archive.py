"""Published versions as trees of ordinary files, readable without the database."""

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import suppress

from submissions.storage.blobs import blob_name
from submissions.storage.store import store

CHECKSUMS = "SHA256SUMS"
MAX_NAME_BYTES = 255
# macOS allows 1,024 in all, and the data folder's own path counts.
MAX_FOLDERS_BYTES = 512
KEPT_BYTES = 100


def tree_name(number: int, accession: str) -> str:
    return f"archive/v{number}/{accession}"


def write_version(
    number: int, accession: str, blobs: Mapping[str, str], documents: Mapping[str, bytes]
) -> None:
    """Takes SHA-256s and contents by their paths below the project's folder, and adds a list of checksums."""
    store().put_tree(tree_name(number, accession), *_entries(blobs, documents))


def mend_version(
    number: int, accession: str, blobs: Mapping[str, str], documents: Mapping[str, bytes]
) -> None:
    """As `write_version`, over a damaged tree. A document that is intact keeps its published bytes."""
    tree, listed, kept = tree_name(number, accession), {}, {}
    with suppress(FileNotFoundError):
        listed = _listed(tree)
    for path in documents:
        with suppress(FileNotFoundError), store().open(f"{tree}/{fitted(path)}") as document:
            content = document.read()
            if hashlib.sha256(content).hexdigest() == listed.get(fitted(path)):
                kept[path] = content
    store().mend_tree(tree, *_entries(blobs, {**documents, **kept}))


def lists_exactly(number: int, accession: str, blobs: Mapping[str, str], documents: Iterable[str]) -> bool:
    """Whether the tree's checksums are those of these blobs and documents, and of nothing else."""
    listed = _listed(tree_name(number, accession))
    return listed.keys() == set(map(fitted, [*blobs, *documents])) and all(
        listed[fitted(path)] == sha256 for path, sha256 in blobs.items()
    )


def separate_entries(number: int, accession: str) -> dict[str, str]:
    """By name in the store, the SHA-256 of each entry that reading the blobs does not vouch for."""
    tree = tree_name(number, accession)
    digests = _listed(tree)
    linked = store().intact_links(tree, {path: blob_name(sha256) for path, sha256 in digests.items()})
    return {f"{tree}/{path}": sha256 for path, sha256 in digests.items() if path not in linked}


def fitted(path: str) -> str:
    """The path itself, unless it is too long for a file system. Different paths stay different."""
    *folders, name = path.split("/")
    kept = [_shortened(folder) for folder in folders]
    while len("/".join(kept).encode()) > MAX_FOLDERS_BYTES:
        kept.pop()
    # Folders that are too deep become part of the name.
    return "/".join([*kept, _shortened("/".join([*folders[len(kept) :], name]))])


def _entries(
    blobs: Mapping[str, str], documents: Mapping[str, bytes]
) -> tuple[dict[str, str], dict[str, bytes]]:
    """A tree's links and documents, as the store takes them."""
    stored = {fitted(path): sha256 for path, sha256 in blobs.items()}
    written = {fitted(path): content for path, content in documents.items()}
    digests = stored | {path: hashlib.sha256(content).hexdigest() for path, content in written.items()}
    written[CHECKSUMS] = "".join(f"{digests[path]}  {path}\n" for path in sorted(digests)).encode()
    return {path: blob_name(sha256) for path, sha256 in stored.items()}, written


def _listed(tree: str) -> dict[str, str]:
    with store().open(f"{tree}/{CHECKSUMS}") as listing:
        lines = [line.decode(errors="replace").partition("  ") for line in listing.read().splitlines()]
    return {path: sha256 for sha256, _, path in lines}


def _shortened(name: str) -> str:
    """Keeps the start and the ending, by which people and programs know a file."""
    if len(name.encode()) <= MAX_NAME_BYTES and "/" not in name:
        return name
    flat = name.replace("/", "_").encode()
    mark = hashlib.sha256(name.encode()).hexdigest()[:16].encode()
    return b"~".join([flat[:-KEPT_BYTES][:KEPT_BYTES], mark, flat[-KEPT_BYTES:]]).decode(errors="ignore")
