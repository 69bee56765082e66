"""What `iondock submit` tells while it works. All of it goes to standard error."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich.console import Console
from rich.progress import (
    BarColumn,
    DownloadColumn,
    Progress,
    TextColumn,
    TimeRemainingColumn,
    TransferSpeedColumn,
)

from portal.client.uploading import Parcel, Watcher
from validators.findings import printable

NAME_WIDTH = 32


def tell(sentence: str) -> None:
    print(printable(sentence), file=sys.stderr, flush=True)


@contextmanager
def upload_bars(parcels: Sequence[Parcel]) -> Iterator[Watcher]:
    """On a terminal, a bar for the whole and one for each file on its way. Elsewhere, a line a file."""
    is_terminal = sys.stderr.isatty()
    columns = (BarColumn(), DownloadColumn(), TransferSpeedColumn(), TimeRemainingColumn())
    name = TextColumn("{task.description}", markup=False)
    bars = Progress(name, *columns, console=Console(stderr=True), transient=True, disable=not is_terminal)
    whole = bars.add_task("In all", total=sum(parcel.size for parcel in parcels))

    @contextmanager
    def watch(parcel: Parcel) -> Iterator[Callable[[int], None]]:
        own = bars.add_task(printable(parcel.path)[-NAME_WIDTH:], total=parcel.size)

        def advance(count: int) -> None:
            bars.advance(own, count)
            bars.advance(whole, count)

        yield advance
        bars.remove_task(own)
        if not is_terminal:
            tell(f"Uploaded {parcel.path}")

    if is_terminal:
        with bars:
            yield watch
    else:
        yield watch
