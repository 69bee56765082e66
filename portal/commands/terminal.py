"""A report, and the wait for it, as a terminal shows them. It takes the JSON that the API gives."""

import json
import os
import shutil
import sys
import textwrap
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from validators.findings import Severity, printable
from validators.formats import UNKNOWN_FORMAT

if TYPE_CHECKING:
    from validators import Progress

Json = Mapping[str, Any]

EXAMPLES_SHOWN = 3
BAR_WIDTH = 20
REDRAW_SECONDS = 0.1
_BOLD, _DIM, _RED, _GREEN, _YELLOW, _CYAN = "1", "2", "1;31", "1;32", "1;33", "36"
_COLOURS = {"error": _RED, "warning": _YELLOW, "info": _CYAN, "accepted": _GREEN, "rejected": _RED}
_DEPTHS = {"full": "read in full", "structure": "structure checked", "signature": "content not checked"}
_COUNTED = ("spectra", "frames", "scans", "chromatograms", "psms", "proteins", "sequences", "rows", "samples")
_CLEAR_LINE = "\r\x1b[K"


def show_report(report: Json, *, as_json: bool) -> None:
    try:
        if as_json:
            print(json.dumps(report, indent=2), flush=True)
        else:
            print_report(report)
    except BrokenPipeError:  # as under `| head`; the exit status should still give the verdict
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_report(report: Json) -> None:
    """Errors come first and the verdict last, where the eye rests."""
    encoding = sys.stdout.encoding or "ascii"
    lines = [*_finding_lines(report), *_file_lines(report), *_link_lines(report), "", _verdict_line(report)]
    print("\n".join(lines).encode(encoding, "backslashreplace").decode(encoding), flush=True)


def _finding_lines(report: Json) -> Iterator[str]:
    for path, finding in sorted(_findings(report), key=lambda found: Severity(found[1]["severity"]).rank):
        label = "note" if finding["severity"] == Severity.INFO else finding["severity"]
        place = ", ".join(filter(None, [path, _where(finding["location"])]))
        code = _styled(f"[{finding['code']}]", _DIM)
        yield " ".join(
            filter(None, [_styled(label, _COLOURS[finding["severity"]]), _styled(place, _BOLD), code])
        )
        yield from _wrapped(finding["message"])
        others = finding["examples"][1 : 1 + EXAMPLES_SHOWN]
        for example in others:
            yield from _wrapped(
                ": ".join(filter(None, [_where(example["location"]), example["message"]])), "- "
            )
        if finding["count"] > 1 + len(others):
            yield from _wrapped(f"{finding['count']:,} times in all", "- ")
        yield from _wrapped(finding["hint"], "> ")
        yield ""


def _findings(report: Json) -> list[tuple[str, Json]]:
    of_files = [
        (printable(file["path"]), finding) for file in report["files"] for finding in file["findings"]
    ]
    return of_files + [("", finding) for finding in report["findings"]]


def _where(location: Json) -> str:
    named_alone = ("file", "part", "level", "record")
    return ", ".join(str(at) if key in named_alone else f"{key} {at}" for key, at in location.items())


def _file_lines(report: Json) -> Iterator[str]:
    """Paths come last, since they alone can be of any length."""
    summaries = [_summary(file) for file in report["files"]]
    width = max(map(len, summaries), default=0)
    for file, summary in zip(report["files"], summaries, strict=True):
        verdict = _styled(f"{file['verdict']:8}", _COLOURS.get(file["verdict"], _YELLOW))
        yield f"{verdict}  {_styled(summary.ljust(width), _DIM)}  {printable(file['path'])}"


def _summary(file: Json) -> str:
    accepted = file["verdict"] == "accepted"
    if file["format"] == UNKNOWN_FORMAT:
        return "attachment, content not checked" if accepted else "could not be read"
    counts = {name: count for name in _COUNTED if isinstance(count := file["facts"].get(name), int) and count}
    depth = [_DEPTHS[file["depth"]]] if accepted else []
    return ", ".join([file["format"], *depth, *(f"{name}: {count:,}" for name, count in counts.items())])


def _link_lines(report: Json) -> Iterator[str]:
    for link in report["links"]:
        found = f"{link['resolved']:,} of {link['references']:,}"
        yield f"{'linked':8}  {printable(link['result'])}: {found} references to spectra found"


def _verdict_line(report: Json) -> str:
    severities = Counter(finding["severity"] for _, finding in _findings(report))
    tally = [_counted(len(report["files"]), "file")]
    tally += [_counted(severities[severity], severity) for severity in (Severity.ERROR, Severity.WARNING)]
    word = (
        "No verdict: a check failed on our side"
        if report["verdict"] == "failed"
        else report["verdict"].title()
    )
    return f"{_styled(word, _COLOURS.get(report['verdict'], _YELLOW))} ({', '.join(tally)})"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _wrapped(text: str, marker: str = "") -> list[str]:
    """Only a terminal has a width; in a log, a message stays on one line for grep."""
    width = min(shutil.get_terminal_size().columns, 110) if sys.stdout.isatty() else sys.maxsize
    indent = "    "
    return textwrap.wrap(
        printable(text),
        max(width, 40),
        initial_indent=indent + marker,
        subsequent_indent=indent + " " * len(marker),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _styled(text: str, style: str) -> str:
    wanted = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return f"\x1b[{style}m{text}\x1b[0m" if wanted and text else text


@contextmanager
def progress_bar() -> Iterator[Callable[["Progress"], None]]:
    """One line on standard error, if that is a terminal, and gone afterwards."""
    if not sys.stderr.isatty():
        yield lambda progress: None
        return
    next_draw = 0.0

    def draw(progress: "Progress") -> None:
        nonlocal next_draw
        if time.monotonic() >= next_draw:
            next_draw = time.monotonic() + REDRAW_SECONDS
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            print(_CLEAR_LINE + _bar(progress)[: columns - 1], end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)


def _bar(progress: "Progress") -> str:
    fraction = progress.bytes_done / max(progress.bytes, 1)
    filled = "#" * round(fraction * BAR_WIDTH)
    files = f"{progress.files_done:,} of {_counted(progress.files, 'file')}"
    return f"[{filled:{BAR_WIDTH}}] {fraction:4.0%}  {files}  {printable(progress.path)}"
