import re
import runpy
import subprocess
from dataclasses import fields
from pathlib import Path

import pytest

from portal.settings import environment, security
from tests.support.portal import IONDOCK, clean_environment
from validators.limits import Limits

CHECKOUT = Path(__file__).parents[2]
VARIABLE = r"IONDOCK_[A-Z0-9_]+|DATABASE_URL|REDIS_URL"


def test_the_manual_lists_the_variables_that_are_read():
    sources = [*CHECKOUT.glob("portal/settings/*.py"), CHECKOUT / "portal/data_folder.py"]
    read = set(re.findall(f'"({VARIABLE})"', "".join(path.read_text() for path in sources)))
    read |= {f"IONDOCK_{limit.name.upper()}" for limit in fields(Limits)}
    assert set(re.findall(VARIABLE, (CHECKOUT / "docs/settings.md").read_text())) == read


def test_portals_on_two_ports_keep_their_sessions_apart(monkeypatch):
    names = set()
    for port in (8000, 8001):
        monkeypatch.setattr(environment, "site_port", port)
        names.add(runpy.run_path(security.__file__)["SESSION_COOKIE_NAME"])
    assert len(names) == 2


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"IONDOCK_SITE_URL": "ms.example.org"}, "IONDOCK_SITE_URL must be an address"),
        ({"IONDOCK_SITE_URL": "https://ms.example.org:PORT"}, "must be a number"),
        ({"IONDOCK_EMAIL_URL": "smtp://127.0.0.1"}, "needs IONDOCK_SITE_URL"),
        ({"DATABASE_URL": "mysql://127.0.0.1/portal"}, "DATABASE_URL must look like"),
        ({"REDIS_URL": "127.0.0.1:6379"}, "REDIS_URL must look like"),
    ],
)
def test_a_wrong_setting_gets_one_line(tmp_path, variables, message):
    command = [IONDOCK, "serve", "--port", "0", "--data", tmp_path]
    done = subprocess.run(
        command, env=clean_environment() | variables, capture_output=True, text=True, timeout=60
    )
    assert (done.returncode, message in done.stderr, done.stderr.count("\n")) == (1, True, 1), done.stderr
