"""A PostgreSQL and a Redis of a test's own, which it may stop.

As a program, this runs the command given with both: `python -m tests.support.servers pytest`.
"""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp

import psycopg2
import pytest
import redis

from tests.support.services import free_port, wait_for

# Debian keeps PostgreSQL's server programs off the PATH.
SEARCH_PATH = os.pathsep.join([os.environ["PATH"], *map(str, Path("/usr/lib/postgresql").glob("*/bin"))])
INITDB, POSTGRES, REDIS = (
    shutil.which(name, path=SEARCH_PATH) for name in ("initdb", "postgres", "redis-server")
)
needs_server_programs = pytest.mark.skipif(
    not (INITDB and POSTGRES and REDIS), reason="needs the programs initdb, postgres and redis-server"
)


class Server:
    """Use it in a `with`. After `stop`, `start` brings it back at the same `url`."""

    user = None

    def __enter__(self):
        # Not pytest's folder, which another user cannot enter.
        self.folder, self.port = Path(mkdtemp(prefix="iondock-server-")), free_port()
        if self.user:
            shutil.chown(self.folder, self.user)
        self.start()
        return self

    def __exit__(self, *exception):
        self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                self.command(), cwd=self.folder, user=self.user, stdout=log, stderr=log
            )
        wait_for(self._is_up)

    def stop(self):
        self.process.send_signal(signal.SIGINT)  # cuts its clients off
        self.process.wait(60)

    def _is_up(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        with suppress(psycopg2.OperationalError, redis.ConnectionError):
            self.knock()
            return True


class PostgreSQL(Server):
    user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root

    @property
    def url(self):
        return f"postgresql://iondock@127.0.0.1:{self.port}/postgres"

    def command(self):
        if not (self.folder / "data").exists():
            options = [
                "--auth=trust",
                "--username=iondock",
                "--encoding=UTF8",
                "--locale=C.UTF-8",
                "--no-sync",
            ]
            subprocess.run(
                [INITDB, *options, "data"], cwd=self.folder, user=self.user, check=True, capture_output=True
            )
        return [POSTGRES, "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F", "-N", "300"]

    def knock(self):
        psycopg2.connect(self.url).close()


class Redis(Server):
    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def command(self):
        return [REDIS, "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]

    def knock(self):
        with redis.Redis.from_url(self.url) as client:
            client.ping()


if __name__ == "__main__":
    with PostgreSQL() as database, Redis() as broker:
        addresses = {"DATABASE_URL": database.url, "REDIS_URL": broker.url}
        sys.exit(subprocess.run(sys.argv[1:], env=os.environ | addresses).returncode)
