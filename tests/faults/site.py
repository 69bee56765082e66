"""A real portal whose processes can be held at a chosen step, so that a fault strikes at a known moment."""

import hashlib
import random
import shutil
from contextlib import contextmanager
from pathlib import Path

import psutil

from tests.portal.depositing import ONE_PERSON_LAB, accepted_file, new_project, upload
from tests.support.portal import Portal
from tests.support.services import wait_for

PLANTED = Path(__file__).with_name("planted") / "sitecustomize.py"
SLOTS = 2  # in each lane
LARGE_BYTES = 200_000


class Gate:
    """Shut until it is opened. `event` is one of Python's audit events, on a file of that name."""

    def __init__(self, gates, event, name):
        self._folder = gates / f"{event}-{name}"
        shutil.rmtree(self._folder, ignore_errors=True)
        self._folder.mkdir()
        (self._folder / "shut").touch()

    @property
    def arrivals(self) -> list[int]:
        """The ids of the processes that have reached it, in order."""
        marks = sorted(self._folder.glob("*.pid"), key=lambda mark: mark.stat().st_mtime_ns)
        return [int(mark.stem) for mark in marks]

    def caught(self, count=1) -> psutil.Process:
        wait_for(lambda: len(self.arrivals) >= count)
        return psutil.Process(self.arrivals[count - 1])

    def open(self):
        (self._folder / "shut").unlink(missing_ok=True)


class Deposit:
    """A file with contents of its own, so that no earlier verdict fits it."""

    def __init__(self, api, accession, name, size):
        self.api, self.accession, self.path = api, accession, f"{name}.txt"
        words = random.Random(f"{accession}/{name}").randbytes(size // 2).hex("\n", 32)
        self.content = words.encode()
        self.sha256 = hashlib.sha256(self.content).hexdigest()

    def send(self):
        upload(self.api, self.accession, self.path, self.content)
        return self

    @property
    def state(self) -> dict:
        files = self.api.get(f"projects/{self.accession}/files/").json()["results"]
        return next(file for file in files if file["path"] == self.path)

    def assert_accepted_whole(self):
        file = accepted_file(self.api, self.accession, self.path)
        assert file["sha256"] == self.sha256
        assert self.api.get(f"files/{file['id']}/download/").content == self.content


class Site:
    def __init__(self, portal, gates):
        self.portal, self._gates = portal, gates
        self.account = portal.add_user("curator@example.org", curator=True)
        self.api = portal.api(self.account)
        self.reset()

    def reset(self):
        """Opens every gate, and gives `deposit` a new project."""
        for latch in self._gates.glob("*/shut"):
            latch.unlink()
        self.accession = new_project(self.api)

    def deposit(self, name, *, large=False) -> Deposit:
        return Deposit(self.api, self.accession, name, 2 * LARGE_BYTES if large else 2000)

    def hold_storing(self, deposit) -> Gate:
        return Gate(self._gates, "os.link", deposit.sha256)

    def hold_reading(self, deposit) -> Gate:
        return Gate(self._gates, "open", deposit.sha256)

    def hold_laying_out(self, path) -> Gate:
        """Halfway through a version's tree."""
        return Gate(self._gates, "os.link", path)


@contextmanager
def running_site(folder, *, env=(), embedded=False):
    code = folder / "code"
    (code / "gates").mkdir(parents=True)
    shutil.copy(PLANTED, code)
    ours = {
        "PYTHONPATH": str(code),
        "IONDOCK_WEB_PROCESSES": "1",
        "IONDOCK_CHECK_PROCESSES": str(SLOTS),
        "IONDOCK_LARGE_FILE_BYTES": str(LARGE_BYTES),
    }
    with Portal(folder / "portal", env=ONE_PERSON_LAB | ours | dict(env), embedded=embedded) as portal:
        yield Site(portal, code / "gates")
