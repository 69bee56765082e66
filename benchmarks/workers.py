"""Two workers against one: `python -m benchmarks.workers [--files N] [--megabytes N]`.

mzML runs are uploaded while the workers are suspended. The clock runs from their waking until
every file is hashed, stored and checked. It honours DATABASE_URL and REDIS_URL.
"""

import os
import sys
import time
from argparse import ArgumentParser
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.measure import MB
from tests.portal.depositing import new_project, upload
from tests.support.contents import contents
from tests.support.portal import Api, Portal
from tests.support.services import wait_for
from validators.synthetic.spectra import dda_run
from validators.synthetic.spectra_files import write_mzml

MIN_SPEED_UP = 1.7
MIN_POLL_SECONDS = 0.1
IDLE_SECONDS = 0.5
PEPTIDES_PER_MB = 205


@dataclass(frozen=True)
class Outcome:
    seconds: float
    cpu_seconds: float


def work_off(portal: Portal, api: Api, run: bytes, count: int) -> Outcome:
    accession, workers = new_project(api), pool_of(portal)
    wait_for(partial(is_idle, portal))  # or one might be suspended while it holds the database
    for worker in workers:
        worker.suspend()
    for number in range(count):
        # A comment makes the bytes new, so that no stored verdict fits them.
        upload(api, accession, f"{number}.mzML", run + f"<!-- {accession} {number} -->".encode())
    began, cpu_before = time.perf_counter(), cpu_of(portal)
    for worker in workers:
        worker.resume()
    await_verdicts(api, accession, count, began)
    return Outcome(time.perf_counter() - began, cpu_of(portal) - cpu_before)


def await_verdicts(api: Api, accession: str, count: int, began: float) -> None:
    """Asks seldom while the end is far off: two workers leave no spare core for the answers, as one does."""
    while True:
        files = api.get(f"projects/{accession}/files/", params={"page_size": count}).json()["results"]
        statuses = Counter(file["status"] for file in files)
        if unexpected := statuses.keys() - {"queued", "checking", "accepted"}:
            raise RuntimeError(f"A file was {unexpected.pop()}.")
        if statuses["accepted"] == count:
            return
        elapsed, share_left = time.perf_counter() - began, 1 - statuses["accepted"] / count
        time.sleep(max(MIN_POLL_SECONDS, elapsed * share_left / 2))


def pool_of(portal: Portal) -> list[psutil.Process]:
    """The processes that do the jobs, with their readers."""
    return wait_for(lambda: portal.processes("worker")[1:])


def is_idle(portal: Portal) -> bool:
    before = cpu_of(portal)
    time.sleep(IDLE_SECONDS)
    return cpu_of(portal) == before


def cpu_of(portal: Portal) -> float:
    seconds = 0.0
    for process in pool_of(portal):
        with suppress(psutil.NoSuchProcess):
            seconds += sum(process.cpu_times()[:4])
    return seconds


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=60)
    parser.add_argument("--megabytes", type=float, default=10)
    given, rates = parser.parse_args(), []
    rows = ["| Workers | Files | MB each | Files a minute | GB a minute | CPU ms a file |", "|---:" * 6 + "|"]
    with TemporaryDirectory() as folder:
        run = write_mzml(
            Path(folder, "run.mzML"), dda_run(int(given.megabytes * PEPTIDES_PER_MB))
        ).read_bytes()
        for workers in (1, 2):
            env = {"IONDOCK_CHECK_PROCESSES": str(workers), "IONDOCK_LARGE_FILE_BYTES": str(2 * len(run))}
            with Portal(Path(folder, str(workers)), env=env) as portal:
                api = portal.api(portal.add_user("submitter@example.org"))
                work_off(portal, api, contents().mzml, 10)  # starts the readers
                for content, count in ((contents().mzml, 2 * given.files), (run, given.files)):
                    outcome = work_off(portal, api, content, count)
                    rate, size = 60 * count / outcome.seconds, len(content) / MB
                    rows.append(
                        f"| {workers} | {count} | {size:.2f} | {rate:.0f} | {rate * size / 1000:.2f} "
                        f"| {1000 * outcome.cpu_seconds / count:.0f} |"
                    )
                rates.append(rate)
    print(*rows, sep="\n")
    print(f"\nOn {os.cpu_count()} cores, two workers do {rates[1] / rates[0]:.2f} times as many runs as one.")
    return int(rates[1] / rates[0] < MIN_SPEED_UP)


if __name__ == "__main__":
    sys.exit(main())
