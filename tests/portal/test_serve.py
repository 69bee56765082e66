"""`iondock serve` as an operator meets it."""

import re
import signal
import sqlite3
import stat
from contextlib import closing

import psutil
import pytest
from playwright.sync_api import expect

from tests.portal.depositing import accepted_file, new_project, upload
from tests.support.portal import PASSWORD, TITLES, Portal, is_running
from tests.support.projects import contents
from tests.support.services import wait_for


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with Portal(tmp_path_factory.mktemp("a folder; with odd #characters?"), embedded=True) as portal:
        yield portal


@pytest.fixture
def served(embedded):
    if not embedded.processes():
        embedded.start()
    wait_for(lambda: all(embedded.processes(role) for role in TITLES))
    return embedded


def test_the_printed_link_makes_the_administrator_once(served, page):
    link = re.search(r"http://\S+/accounts/first/\S+", served.log).group()
    page.goto(link)
    page.get_by_label("Name").fill("Operator")
    page.get_by_label("Email").fill("operator@example.org")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Create account").click()
    expect(page.get_by_text("You are this portal’s administrator")).to_be_visible()
    page.goto(f"{served.url}/admin/submissions/user/")
    expect(page.get_by_role("link", name="operator@example.org")).to_be_visible()
    assert served.api().get(link).status_code == 404


def test_it_listens_on_loopback_only(served):
    listening = [
        found for found in psutil.Process(served.process.pid).net_connections() if found.status == "LISTEN"
    ]
    assert [tuple(found.laddr) for found in listening] == [("127.0.0.1", served.port)]


def test_every_killed_child_comes_back_and_works(served):
    before = set(served.pids()) - {served.process.pid}
    for role in TITLES:
        served.kill(role)
    token = served.run("user", "add", "Submitter@example.org", "--token").stdout.splitlines()[-1]
    api = served.api()
    api.headers["Authorization"] = f"Token {token}"
    accession = new_project(api)
    upload(api, accession, "proteins.fasta", contents().fasta)
    accepted_file(api, accession, "proteins.fasta")
    wait_for(lambda: all(served.processes(role) for role in TITLES))
    assert before.isdisjoint(served.pids())


def test_the_operator_appoints_a_curator_and_lets_them_back_in(served):
    assert "added as a curator" in served.run("user", "add", "curator@example.org", "--curator").stdout
    link = served.run("user", "reset", "curator@example.org").stdout.splitlines()[-1]
    assert "Save and sign in" in served.api().get(link).text


def test_delivered_messages_leave_the_broker(served):
    with closing(sqlite3.connect(served.data / "run" / "broker.sqlite3", timeout=30)) as broker:
        wait_for(
            lambda: broker.execute("SELECT seq FROM sqlite_sequence WHERE name = 'kombu_message'").fetchall()
        )
        wait_for(lambda: broker.execute("SELECT count(*) FROM kombu_message").fetchall() == [(0,)])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--port", "0"], "already running"),
        (["--port", "{port}", "--data", "other"], "is taken by another program"),
        (["--port", "99999", "--data", "other"], "Cannot listen"),
        (["--only", "worker"], "set DATABASE_URL and REDIS_URL"),
    ],
)
def test_a_start_that_cannot_work_says_why(served, arguments, message):
    done = served.run("serve", *(word.format(port=served.port) for word in arguments), check=False)
    assert (done.returncode, message in done.stderr, done.stderr.count("\n")) == (1, True, 1), done.stderr
    assert served.api().get("/readyz").ok


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda stop: stop.name)
def test_no_process_outlives_the_supervisor(served, stop):
    family = served.processes()
    served.process.send_signal(stop)
    assert served.process.wait(30) == (-stop if stop is signal.SIGKILL else 0)
    wait_for(lambda: not any(map(is_running, family)), timeout=10)
    assert stat.S_IMODE((served.data / "secret-key").stat().st_mode) == 0o600
