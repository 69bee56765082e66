"""A real `iondock serve`, on a loopback port and with data of its own."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urljoin

import psutil
import pytest
import requests

from tests.support.services import (
    DATABASE_URL,
    REDIS_URL,
    free_port,
    own_database,
    own_redis_prefix,
    wait_for,
)

IONDOCK = Path(sys.executable).with_name("iondock")
PASSWORD = "a phrase for tests only"
# How each of the supervisor's children shows in `ps`.
TITLES = {
    "web": "gunicorn: master",
    "worker": "celeryd: checks",
    "bulk": "celeryd: bulk",
    "chores": "celeryd: chores",
    "scheduler": "celery beat",
}
ADD_USER = """
import json, sys
from submissions.services import accounts, tokens
user = accounts.add_user(**json.load(sys.stdin))
user.set_password({password!r})
user.save()
print(tokens.create_token(user=user, name="Tests"))
"""


@dataclass(frozen=True)
class Account:
    email: str
    password: str
    token: str


class Api(requests.Session):
    """Takes paths relative to the API's root, or whole URLs."""

    def __init__(self, root, token=None):
        super().__init__()
        self.root, self.trust_env = root, False
        if token:
            self.headers["Authorization"] = f"Token {token}"

    def request(self, method, url, **options):
        return super().request(method, urljoin(self.root, url), **{"timeout": 60, **options})


def clean_environment() -> dict[str, str]:
    """This process's variables, without any that configure a portal."""
    ours = ("IONDOCK_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)}


def is_running(process: psutil.Process) -> bool:
    """A killed process shows as a zombie while its last threads still hold its sockets open."""
    try:
        return process.is_running() and (
            process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
        )
    except psutil.NoSuchProcess:
        return False


class Portal:
    """Use it in a `with`. It runs on PostgreSQL and Redis if the suite does, unless `env` names its own.

    `embedded` keeps it on SQLite in any case; `start=False` leaves the first start to the test.
    """

    def __init__(self, folder: Path, *, env=None, embedded=False, start=True, command=IONDOCK):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.data, self.port = folder, folder / "data", free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.env = {**clean_environment(), "IONDOCK_DATA_DIR": str(self.data), **(env or {})}
        self.process = None
        self._command, self._embedded, self._start_on_entry = command, embedded, start
        self._log = folder / "serve.log"
        self._log.touch()
        self._cleanup = ExitStack()

    def __enter__(self):
        with ExitStack() as cleanup:
            if DATABASE_URL and not self._embedded and "DATABASE_URL" not in self.env:
                self.env["DATABASE_URL"] = cleanup.enter_context(own_database())
            if REDIS_URL and not self._embedded and "REDIS_URL" not in self.env:
                self.env |= {
                    "REDIS_URL": REDIS_URL,
                    "IONDOCK_REDIS_PREFIX": cleanup.enter_context(own_redis_prefix()),
                }
            cleanup.callback(self.kill)
            if self._start_on_entry:
                self.start()
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception):
        with self._cleanup:
            print(self.log)  # pytest shows it if the test has failed

    @property
    def log(self) -> str:
        """All that the portal has printed, over all its starts."""
        return self._log.read_text()

    def start(self, *arguments):
        with self._log.open("a") as log:
            self.process = subprocess.Popen(
                [self._command, "serve", "--port", str(self.port), *arguments],
                env=self.env,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        wait_for(self._answers)

    def _answers(self):
        assert self.process.poll() is None, f"The portal did not start:\n{self.log}"
        with suppress(requests.ConnectionError, requests.Timeout), self.api() as visitor:
            return visitor.get("/healthz").ok

    def stop(self):
        self.process.terminate()
        assert self.process.wait(30) == 0, self.log

    def kill(self, role=None):
        """kill -9 of one role's processes, which the supervisor starts again, or of the whole portal."""
        victims = self.processes(role)
        for victim in victims:
            with suppress(psutil.NoSuchProcess):
                victim.kill()
        wait_for(lambda: not any(map(is_running, victims)))
        if role is None and self.process:
            self.process.wait()

    def processes(self, role=None) -> list[psutil.Process]:
        """Parents come before their children."""
        if self.process is None or self.process.poll() is not None:
            return []
        supervisor = psutil.Process(self.process.pid)
        if role is None:
            return [supervisor, *supervisor.children(recursive=True)]
        for child in supervisor.children():
            with suppress(psutil.NoSuchProcess):
                if TITLES[role] in " ".join(child.cmdline()):
                    return [child, *child.children(recursive=True)]
        return []

    def pids(self, role=None) -> list[int]:
        return [process.pid for process in self.processes(role)]

    def run(self, *words, check=True, stdin="") -> subprocess.CompletedProcess:
        """An `iondock` command on this portal's data."""
        done = subprocess.run(
            [self._command, *map(str, words)],
            env=self.env,
            cwd=self.folder,
            input=stdin,
            capture_output=True,
            text=True,
            timeout=240,
        )
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def python(self, code, stdin="") -> str:
        """What `code` prints, run with this portal's settings and database."""
        return self.run("manage", "shell", "--no-imports", "-c", code, stdin=stdin).stdout.strip()

    def add_user(self, email, **details) -> Account:
        """`details` are those of `services.accounts.add_user`, such as `curator=True`."""
        token = self.python(ADD_USER.format(password=PASSWORD), json.dumps({"email": email, **details}))
        return Account(email, PASSWORD, token)

    def api(self, account=None) -> Api:
        return Api(f"{self.url}/api/v1/", account and account.token)


@pytest.fixture(scope="session")
def portal(tmp_path_factory):
    """Shared by many tests: make users and projects of your own in it, and kill nothing."""
    with Portal(tmp_path_factory.mktemp("portal")) as running:
        yield running
