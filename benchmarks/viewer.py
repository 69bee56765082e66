"""Spectra and plots of one large run, from a real portal on loopback: `python -m benchmarks.viewer`.

The run is 2 GB of uncompressed mzML unless `--spectra` says otherwise, and needs twice that in free disk.
Exits with 1 if a target is missed.
"""

import statistics
import sys
import time
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import MB
from benchmarks.spectra import SPECTRA_IN_2_GB, make_run
from benchmarks.uploads import Bench
from tests.support.portal import Api, Portal
from tests.support.services import wait_for

MAX_SPECTRUM_SECONDS = 0.2
MAX_PAGE_SECONDS = 0.5
REQUESTS = 50
CHECK_SECONDS = 1800


def publish_run(bench: Bench) -> tuple[int, str]:
    """The file's id and its run's page, which anyone may then open."""
    api, project = bench.api, f"projects/{bench.accession}/"
    assert bench.upload("run.mzML", 0, bench.size)
    wait_for(lambda: api.get(f"{project}report/").json()["verdict"] != "pending", timeout=CHECK_SECONDS)
    (file,) = api.get(f"{project}files/").json()["results"]

    def add(records: str, **fields: object) -> str:
        return api.post(f"{project}{records}/", json=fields).json()["accession"]

    api.patch(project, json={"description": "One large run."}).raise_for_status()
    experiment = add("experiments", sample=add("samples", name="liver", species="Mus musculus"), title="DDA")
    run = add("runs", experiment=experiment, name="run", files=[file["id"]])
    api.post(f"{project}submit/").raise_for_status()
    curator = bench.portal.api(bench.portal.add_user("curator@example.org", curator=True))
    for step in ("approve", "publish"):
        curator.post(f"{project}{step}/").raise_for_status()
    return file["id"], f"/datasets/{bench.accession}/runs/{run}/"


def within(label: str, api: Api, addresses: Sequence[str], target: float | None) -> bool:
    """Every request counts, the first too."""
    seconds = []
    for address in addresses:
        started = time.perf_counter()
        api.get(address).raise_for_status()
        seconds.append(time.perf_counter() - started)
    figures = [statistics.median(seconds), max(seconds)]
    limit = f"{target * 1000:.0f}" if target else ""
    print(f"| {label} | {' | '.join(f'{figure * 1000:.0f}' for figure in figures)} | {limit} |")
    return target is None or max(seconds) <= target


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--spectra", type=int, default=SPECTRA_IN_2_GB)
    count = parser.parse_args().spectra
    with TemporaryDirectory() as name, Portal(Path(name, "portal")) as portal:
        bench = Bench(portal, make_run(Path(name, "run.mzML"), count))
        file, run_page = publish_run(bench)
        visitor, spectra = portal.api(), f"files/{file}/spectra/"
        places = [step * (count - 1) // (REQUESTS - 1) for step in range(REQUESTS)]
        by_index = [f"{spectra}{place}/" for place in places]
        by_time = [f"{spectra}find/?time_seconds={60 * step}" for step in range(REQUESTS)]
        annotated = [f"{address}?peptidoform=PEPTM[Oxidation]IDEK" for address in by_index]
        print(f"{count:,} spectra, {bench.size / MB:,.0f} MB\n")
        print("| | Median ms | Slowest ms | Target |\n|---|---:|---:|---:|")
        met = [
            within("The run's page", visitor, [run_page] * REQUESTS, MAX_PAGE_SECONDS),
            within("A spectrum by index", visitor, by_index, MAX_SPECTRUM_SECONDS),
            within("A spectrum by time", visitor, by_time, MAX_SPECTRUM_SECONDS),
            within("With b and y ions (the first loads pyteomics)", visitor, annotated, None),
        ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
