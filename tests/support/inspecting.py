"""Inspects files in the test's own process."""

from pathlib import Path
from tempfile import mkdtemp

from validators.checked import CheckedFile, Sidecars
from validators.findings import Findings, Severity
from validators.gathering import LocalFile, gather
from validators.inspection import Inspection, inspect
from validators.source import Source, extension_of


def check(path: Path, work: Path) -> CheckedFile:
    """The data file at `path`, with the parts that lie beside or inside it. Sidecars go under `work`."""
    (file,) = gather([path], Findings())
    return check_gathered(file, work)


def check_gathered(file: LocalFile, work: Path) -> CheckedFile:
    sidecars, scratch = Path(mkdtemp(dir=work)), Path(mkdtemp(dir=work))
    source = Source(extension_of(file.path), file.parts, hashing=True)
    inspection = inspect(source, sidecars=sidecars, scratch=scratch)
    return CheckedFile(file.path, source.size, source.sha256(), inspection, Sidecars(sidecars))


def write(path: Path, content) -> Path:
    """`content` is bytes, or for a folder a mapping from inner paths to bytes."""
    if isinstance(content, bytes):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    else:
        path.mkdir(parents=True, exist_ok=True)
        for name, inner in content.items():
            write(path / name, inner)
    return path


def inspect_content(work: Path, name: str, content, beside=None) -> Inspection:
    """Writes the file or folder, and any companions `beside` it, in a fresh folder under `work`."""
    folder = write(Path(mkdtemp(dir=work)), {name: content, **(beside or {})})
    return check(folder / name, work).inspection


def codes(findings) -> set[str]:
    return {finding.code for finding in findings}


def errors(inspection: Inspection) -> set[str]:
    return codes(finding for finding in inspection.findings if finding.severity is Severity.ERROR)
