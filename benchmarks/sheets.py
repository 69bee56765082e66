"""A sheet of 5,000 rows, imported over the API into a new portal: `python -m benchmarks.sheets`."""

import csv
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook

from benchmarks.measure import Measurement, measure, python, ratio_table
from portal.bootstrap import start_django

ROWS = 5_000
TARGET_SECONDS = 5
HEADER = ["File", "Sample name", "Species", "Tissue", "Condition", "Run name", "Fraction", "Instrument"]
PEER = "pandas, reading the workbook"
PANDAS = "import sys, pandas; pandas.read_excel(sys.argv[1], dtype=str, engine='calamine')"


def rows(condition: str) -> list[list[str]]:
    """The dearest case: each row has a sample, an experiment, a run and a file of its own."""
    shared = ["Mus musculus", "liver", condition]
    return [
        HEADER,
        *([f"{n}.raw", f"liver {n}", *shared, f"run {n}", "1", "Q Exactive"] for n in range(ROWS)),
    ]


def write_sheets(folder: Path) -> tuple[Path, Path]:
    workbook, text = folder / "fed.xlsx", folder / "fasted.csv"
    with Workbook(workbook) as book:
        tab = book.add_worksheet()
        for number, row in enumerate(rows("fed")):
            tab.write_row(number, 0, row)
    with text.open("w", newline="") as out:
        csv.writer(out).writerows(rows("fasted"))
    return workbook, text


def new_importer() -> Callable[[Path], None]:
    """Imports into a project that has the rows' files. Django must have been started."""
    from rest_framework.test import APIClient

    from portal.serving.roles import calm_collector
    from submissions.models import DataFile
    from submissions.services import accounts, projects

    user = accounts.add_user(email="submitter@example.org", name="Submitter")
    project = projects.create_project(actor=user, values={"title": "Benchmark"})
    DataFile.objects.bulk_create(DataFile(project=project, path=f"{n}.raw", path_key=n) for n in range(ROWS))
    client = APIClient(SERVER_NAME="localhost")
    client.force_authenticate(user)
    client.get("/api/v1/terms/?vocabulary=instrument&q=Q")  # as in a portal that has been running
    calm_collector()

    def send(sheet: Path) -> None:
        with sheet.open("rb") as file:
            response = client.post(f"/api/v1/projects/{project}/sheets/", {"file": file}, format="multipart")
        if response.status_code != 200 or project.runs.filter(files__isnull=False).count() != ROWS:
            sys.exit(f"The import went wrong: {response.content[:500]!r}")

    return send


def timed(send: Callable[[Path], None], sheet: Path) -> Measurement:
    """The request's own process, and the one that reads the sheet for it."""

    def usage() -> list[resource.struct_rusage]:
        return [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]

    cpu, wall = sum(one.ru_utime + one.ru_stime for one in usage()), time.perf_counter()
    send(sheet)
    spent = sum(one.ru_utime + one.ru_stime for one in usage()) - cpu
    peak = usage()[0].ru_maxrss * (1024 if sys.platform == "linux" else 1)
    return Measurement(spent, time.perf_counter() - wall, peak)


def main() -> int:
    with TemporaryDirectory() as name:
        workbook, text = write_sheets(Path(name))
        peer = measure(python(PANDAS, workbook))
        start_django(Path(name, "data"))
        send = new_importer()
        ours = {
            "IonDock, xlsx that adds every record": timed(send, workbook),
            "IonDock, CSV that changes every sample": timed(send, text),
        }
    print(ratio_table({**ours, PEER: peer}, peer=PEER))
    return int(any(run.cpu_seconds >= TARGET_SECONDS for run in ours.values()))


if __name__ == "__main__":
    sys.exit(main())
