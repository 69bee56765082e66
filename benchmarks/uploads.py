"""Uploads to a real portal on loopback: `python -m benchmarks.uploads [--gigabytes N]`.

One large upload against `dd conv=fsync`, with the web processes' memory; then twenty at once, with the
latency of the project's page. It needs three times the size in free disk, and honours DATABASE_URL and
REDIS_URL.
"""

import os
import statistics
import subprocess
import sys
import threading
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http import HTTPStatus
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

from benchmarks.measure import MB
from tests.support.portal import Portal
from tests.support.services import wait_for
from tests.support.tus import chunk_headers, creation_headers

AT_ONCE = 20
CHUNK_BYTES = 32 << 20  # the browser's largest
SAMPLE_SECONDS = 0.1
MIN_RATIO_TO_DD = 0.5
MAX_MEMORY_GROWTH = 50 * MB
MAX_PAGE_SECONDS = 0.5


class Bench:
    def __init__(self, portal: Portal, source: Path) -> None:
        self.portal, self.source, self.size = portal, source, source.stat().st_size
        self.account = portal.add_user("submitter@example.org")
        self.api = portal.api(self.account)
        self.accession = self.api.post("projects/", json={"title": "Uploads"}).json()["accession"]

    def upload(self, name: str, start: int, length: int) -> bool:
        """A span of the source, sent from the kernel so that the client takes little of the machine."""
        created = self.api.post("uploads/", headers=creation_headers(self.accession, name, length))
        path = urlsplit(created.headers["Location"]).path
        connection = HTTPConnection("127.0.0.1", self.portal.port, timeout=600)
        with closing(connection), self.source.open("rb") as source:
            for offset in range(0, length, CHUNK_BYTES):
                count = min(CHUNK_BYTES, length - offset)
                headers = {"Authorization": f"Token {self.account.token}", "Content-Length": count}
                connection.request("PATCH", path, headers=headers | chunk_headers(offset))
                connection.sock.sendfile(source, start + offset, count)
                with connection.getresponse() as response:
                    if response.status != HTTPStatus.NO_CONTENT:
                        return False
        return True

    def wait_until_checked(self) -> None:
        report = f"projects/{self.accession}/report/"
        wait_for(lambda: self.api.get(report).json()["verdict"] != "pending", timeout=1800)

    def web_memory(self) -> float:
        return sum(process.memory_info().rss for process in self.portal.processes("web"))

    def page_timer(self) -> Callable[[], float]:
        browser, login = self.portal.api(), "/accounts/login/"
        form = {"login": self.account.email, "password": self.account.password}
        browser.post(login, data=form | {"csrfmiddlewaretoken": browser.get(login).cookies["csrftoken"]})

        def load_page() -> float:
            began = time.perf_counter()
            response = browser.get(f"/projects/{self.accession}/", allow_redirects=False)
            if response.status_code != HTTPStatus.OK:
                raise RuntimeError(f"The project's page answered {response.status_code}.")
            return time.perf_counter() - began

        return load_page


def one_large(bench: Bench) -> bool:
    copy = bench.source.with_name("copy")
    began = time.perf_counter()
    subprocess.run(
        ["dd", f"if={bench.source}", f"of={copy}", "bs=1048576", "conv=fsync"],
        check=True,
        capture_output=True,
    )
    dd_rate = bench.size / (time.perf_counter() - began)
    copy.unlink()
    bench.upload("warm-up.bin", 0, min(bench.size, CHUNK_BYTES))
    bench.wait_until_checked()
    before = bench.web_memory()
    with sampling(bench.web_memory) as memory:
        began = time.perf_counter()
        succeeded = bench.upload("large.bin", 0, bench.size)
        rate = bench.size / (time.perf_counter() - began)
    bench.wait_until_checked()
    print(f"One upload of {bench.size / MB:,.0f} MB")
    print(f"  {rate / MB:.0f} MB/s; dd conv=fsync {dd_rate / MB:.0f} MB/s; ratio {rate / dd_rate:.2f}")
    print(f"  web memory: {before / MB:.0f} MB before, {max(memory) / MB:.0f} MB at most")
    return succeeded and rate / dd_rate >= MIN_RATIO_TO_DD and max(memory) - before <= MAX_MEMORY_GROWTH


def many_at_once(bench: Bench) -> bool:
    load_page, length = bench.page_timer(), bench.size // AT_ONCE
    idle = statistics.median(load_page() for _ in range(20))
    began = time.perf_counter()
    with sampling(load_page) as latencies, ThreadPoolExecutor(AT_ONCE) as pool:
        outcomes = list(pool.map(lambda n: bench.upload(f"{n}.bin", n * length, length), range(AT_ONCE)))
    rate = bench.size / (time.perf_counter() - began)
    slow = sorted(latencies)[int(0.95 * len(latencies))]
    print(f"{AT_ONCE} uploads of {length / MB:,.0f} MB at once")
    print(f"  {outcomes.count(False)} failed; {rate / MB:.0f} MB/s in all")
    print(f"  page, {len(latencies)} loads: 95th percentile {slow * 1000:.0f} ms; idle {idle * 1000:.0f} ms")
    return all(outcomes) and slow <= MAX_PAGE_SECONDS


@contextmanager
def sampling(read: Callable[[], float]) -> Iterator[list[float]]:
    samples: list[float] = []
    finished = threading.Event()

    def keep_reading() -> None:
        samples.append(read())
        while not finished.wait(SAMPLE_SECONDS):
            samples.append(read())

    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(keep_reading)
        try:
            yield samples
        finally:
            finished.set()
        reading.result()


def write_noise(path: Path, size: int) -> None:
    with path.open("wb") as noise:
        for _ in range(size // MB):
            noise.write(os.urandom(MB))
        noise.flush()
        os.fsync(noise.fileno())


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--gigabytes", type=float, default=5)
    size = int(parser.parse_args().gigabytes * 1000) * MB
    with TemporaryDirectory() as folder, Portal(Path(folder, "portal")) as portal:
        write_noise(Path(folder, "source"), size)
        bench = Bench(portal, Path(folder, "source"))
        reached = [one_large(bench), many_at_once(bench)]
    return int(not all(reached))


if __name__ == "__main__":
    sys.exit(main())
