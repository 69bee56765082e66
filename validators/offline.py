"""The portal's verdict on files of a local disk, with no database."""

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

from validators.checked import CheckedFile, Sidecars
from validators.findings import Finding, Findings, Rule, Severity, gravest_first
from validators.formats import UNKNOWN_FORMAT, Depth, Kind
from validators.gathering import LocalFile, WrongCall, gather
from validators.inspection import Inspection
from validators.isolation import InspectionFailed, inspect_and_hash
from validators.limits import limits
from validators.report import FileReport, Report
from validators.source import extension_of

OUR_FAULT = Rule(
    "iondock.failed",
    Severity.ERROR,
    "IonDock could not finish its check. {value}",
    "This says nothing about your data. Try again, and if it happens again, report it with the file.",
)
TOO_MANY_FILES = Rule(
    "limit.project-files",
    Severity.ERROR,
    "There are {files:,} files, so none was checked; the limit for a project is {limit:,}.",
    "Split the data into several projects, or pack small files into an archive.",
)


@dataclass(frozen=True, slots=True)
class Progress:
    files_done: int
    files: int
    bytes_done: int
    bytes: int
    path: str  # the file that has just advanced


def validate(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    standards: Iterable[str] = (),
    as_submission: bool = False,
    on_progress: Callable[[Progress], None] = lambda progress: None,
    on_checked: Callable[[CheckedFile], None] | None = None,
) -> Report:
    """Check files and folders, and the links among them, on all cores.

    Raises `WrongCall` for a path or standard that does not exist. Bad data is in the report, and so is a
    reader's failure. `on_progress` is called from other threads, one at a time. `on_checked` is given each
    file that was read, while its summaries are still on disk.
    """
    noticed = Findings()
    files = gather([paths] if isinstance(paths, str | os.PathLike) else paths, noticed)
    if len(files) > limits().max_project_files:
        return Report(
            [], [], [TOO_MANY_FILES.finding(files=len(files), limit=limits().max_project_files)], {}
        )
    with (
        TemporaryDirectory(prefix="iondock-") as work,
        _Batch(files, Path(work), on_progress, plotted=on_checked is not None) as batch,
    ):
        judge = _load_judge(standards)
        outcomes = batch.outcomes()
        checked = [outcome for outcome in outcomes if isinstance(outcome, CheckedFile)]
        if on_checked:
            for file in checked:
                on_checked(file)
        report = judge(checked, as_submission=as_submission)
    unchecked = [outcome for outcome in outcomes if isinstance(outcome, FileReport)]
    return replace(
        report,
        files=sorted([*report.files, *unchecked], key=lambda file: file.path),
        findings=gravest_first([*report.findings, *noticed]),
    )


def _load_judge(standard_ids: Iterable[str]) -> Callable[..., Report]:
    """Imported here, while the files are being read: it loads as slowly as a small file is checked."""
    from validators.judge import judge
    from validators.standards.registry import DEFAULT_STANDARD, STANDARDS

    names = dict.fromkeys(name.lower() for name in standard_ids) or {DEFAULT_STANDARD: None}
    if unknown := [name for name in names if name not in STANDARDS]:
        raise WrongCall(f"There is no standard {unknown[0]!r}. Choose from {', '.join(STANDARDS)}.")
    return partial(judge, standards=[STANDARDS[name] for name in names])


class _Batch:
    """Each thread only waits on a child process, which does the reading."""

    def __init__(
        self,
        files: Sequence[LocalFile],
        work: Path,
        on_progress: Callable[[Progress], None],
        *,
        plotted: bool,
    ) -> None:
        # Largest first, so that no core is left alone with a big file at the end.
        self._files = sorted(files, key=lambda file: file.size, reverse=True)
        self._work = work
        self._plotted = plotted
        self._on_progress = on_progress
        self._progress = Progress(0, len(files), 0, sum(file.size for file in files), "")
        self._bytes_done: dict[str, int] = {}
        self._lock = threading.Lock()
        self._abandoned = threading.Event()

    def __enter__(self) -> Self:
        self._pool = ThreadPoolExecutor(_cores())
        self._outcomes = self._pool.map(self._check, range(len(self._files)))
        return self

    def __exit__(self, *exception: object) -> None:
        self._abandoned.set()
        self._pool.shutdown(cancel_futures=True)

    def outcomes(self) -> list[CheckedFile | FileReport]:
        return list(self._outcomes)

    def _check(self, position: int) -> CheckedFile | FileReport:
        file = self._files[position]
        outcome = _unchecked(file, file.refusals) if file.refusals else self._inspect(file, position)
        self._advance(file, 1, finished=True)
        return outcome

    def _inspect(self, file: LocalFile, position: int) -> CheckedFile | FileReport:
        sidecars = self._work / str(position)
        sidecars.mkdir()
        try:
            inspection, sha256 = inspect_and_hash(
                extension=extension_of(file.path),
                parts=file.parts,
                sidecars=sidecars,
                on_progress=lambda fraction: self._advance(file, fraction),
                plotted=self._plotted,
            )
        except InspectionFailed as failure:
            return replace(_unchecked(file, [OUR_FAULT.finding(value=failure)]), failed=True)
        return CheckedFile(file.path, file.size, sha256, inspection, Sidecars(sidecars))

    def _advance(self, file: LocalFile, fraction: float, *, finished: bool = False) -> None:
        if self._abandoned.is_set():
            raise CancelledError
        with self._lock:
            before = self._bytes_done.get(file.path, 0)
            now = self._bytes_done[file.path] = round(file.size * fraction)
            self._progress = replace(
                self._progress,
                files_done=self._progress.files_done + finished,
                bytes_done=self._progress.bytes_done + now - before,
                path=file.path,
            )
            self._on_progress(self._progress)


def _unchecked(file: LocalFile, reasons: Sequence[Finding]) -> FileReport:
    inspection = Inspection(UNKNOWN_FORMAT, Kind.OTHER, Depth.SIGNATURE, {}, tuple(reasons))
    return FileReport(file.path, inspection, reasons, file.size)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
