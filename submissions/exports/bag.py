"""A whole dataset as a BagIt bag (RFC 8493), whose payload is the archive's tree."""

import hashlib
import re
from collections.abc import Iterator, Mapping

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from submissions.downloads import blocks_of
from submissions.exports.definition import Document, Export
from submissions.exports.material import Material
from submissions.exports.writing import one_line
from submissions.models import FilePart
from submissions.services.datasets import Dataset
from submissions.services.trees import ANALYSIS_FOLDER, documents_of, folders_of
from submissions.storage.archive import fitted
from validators.findings import Findings, Rule, Severity
from validators.standards.shared_fields import SUBMITTER_EMAIL

# What readers of a manifest take for a line break or a variable, or trim from the end of the line.
_MISREAD = re.compile(r"%(?=0[AD])|\$(?=[\w{])|\s$", re.IGNORECASE)

DAMAGED = Rule(
    "export.file-damaged",
    Severity.ERROR,
    "The stored copy of {value} is missing or damaged.",
    "Tell the curators: it must be restored or uploaded again.",
)


def check(material: Material, findings: Findings) -> None:
    for path in _parts(material.dataset).exclude(blob__damage="").values_list("file__path", flat=True):
        findings.add(DAMAGED, {"file": path}, value=path)


def write(material: Material) -> list[Document]:
    """No data file is read here: their checksums and sizes are on record."""
    payload = dict(sorted(_payload(material)))
    tags = {
        "bagit.txt": _declaration(has_percent_sign=any("%" in path for path in payload)),
        "bag-info.txt": _info(material.dataset, [document.size or 0 for _sha, document in payload.values()]),
        "manifest-sha256.txt": _manifest({path: sha256 for path, (sha256, _document) in payload.items()}),
    }
    tags["tagmanifest-sha256.txt"] = _manifest({path: _sha256(content) for path, content in tags.items()})
    return [
        *(Document.of(f"{material.stem}/{path}", content) for path, content in tags.items()),
        *(document for _sha, document in payload.values()),
    ]


def _parts(dataset: Dataset) -> QuerySet[FilePart]:
    return FilePart.objects.filter(file__in=dataset.files)


def _payload(material: Material) -> Iterator[tuple[str, tuple[str, Document]]]:
    """Each file's path in the bag, with its SHA-256 and itself."""
    dataset, folders = material.dataset, folders_of(material.dataset.study)
    stored = _parts(dataset).values_list("file__path", "path", "blob", "blob__size")
    described = documents_of(dataset.project, dataset.version, dataset.study, dataset.report)
    entries = [
        *((name, _sha256(content), [content], len(content)) for name, content in described.items()),
        *(
            (f"{folders.get(file, ANALYSIS_FOLDER)}/{path}", sha256, blocks_of(sha256), size)
            for file, path, sha256, size in stored
        ),
    ]
    for name, sha256, blocks, size in entries:
        path = f"data/{material.accession}/{fitted(_readable(name))}"
        yield path, (sha256, Document(f"{material.stem}/{path}", blocks, size))


def _readable(path: str) -> str:
    """The path itself, unless it would be misread. Different paths stay different."""
    return _MISREAD.sub(lambda _found: f"~{_sha256(path.encode())[:8]}~", path)


def _declaration(*, has_percent_sign: bool) -> bytes:
    """Version 1.0 wants a percent sign encoded, which common tools do not undo. Version 0.97 does not."""
    version = "0.97" if has_percent_sign else "1.0"
    return f"BagIt-Version: {version}\nTag-File-Character-Encoding: UTF-8\n".encode()


def _info(dataset: Dataset, sizes: list[int]) -> bytes:
    labelled = [
        ("Source-Organization", settings.SITE_NAME),
        *(("Contact-Name", creator["name"]) for creator in dataset.creators),
        ("Contact-Email", dataset.values.get(SUBMITTER_EMAIL.key, "")),
        ("External-Identifier", dataset.doi or dataset.url),
        ("External-Description", dataset.described.title),
        ("Internal-Sender-Identifier", dataset.project.accession),
        ("Bagging-Date", timezone.localdate().isoformat()),
        ("Payload-Oxum", f"{sum(sizes)}.{len(sizes)}"),
    ]
    return "".join(f"{label}: {one_line(value)}\n" for label, value in labelled if value).encode()


def _manifest(checksums: Mapping[str, str]) -> bytes:
    return "".join(f"{sha256}  {path}\n" for path, sha256 in checksums.items()).encode()


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


BAGIT = Export(
    "bagit",
    _("BagIt bag"),
    _("Every file by sample, experiment and run, with the metadata and checksums, as one zip."),
    check,
    write,
)
