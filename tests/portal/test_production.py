"""The manual's deployment: Compose's commands as ordinary processes, behind the manual's nginx."""

import json
import os
import re
import shutil
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
import requests
import yaml

from tests.portal.depositing import ONE_PERSON_LAB, publish
from tests.support.portal import IONDOCK, PASSWORD, Api, Portal
from tests.support.projects import contents
from tests.support.services import free_port, needs_services, wait_for

CHECKOUT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((CHECKOUT / "docker-compose.yml").read_text())["services"]
PARTS = ["web", "worker", "scheduler"]
NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")

pytestmark = [
    needs_services,
    pytest.mark.skipif(not (NGINX and shutil.which("openssl")), reason="needs nginx and openssl"),
]


def on_this_machine(words, portal):
    """A container's command, with its port and its every-address host exchanged for ours."""
    exchanged = (word.replace("8000", str(portal.port)).replace("0.0.0.0", "127.0.0.1") for word in words)
    return [word.replace("$$", "$") for word in exchanged]


def environment_of(part, portal):
    path = f"{IONDOCK.parent}{os.pathsep}{os.environ['PATH']}"
    own = {"PATH": path, "IONDOCK_HEARTBEAT_FILE": str(portal.folder / f"{part}.heartbeat")}
    return SERVICES[part]["environment"] | portal.env | own


def is_healthy(part, portal):
    check = on_this_machine(SERVICES[part]["healthcheck"]["test"][1:], portal)
    return subprocess.run(check, env=environment_of(part, portal), capture_output=True).returncode == 0


def nginx_command(portal, port):
    folder, manual = portal.folder, (CHECKOUT / "docs/operating.md").read_text()
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    files = ["-keyout", "key.pem", "-out", "certificate.pem"]
    subprocess.run(["openssl", *request.split(), *files], cwd=folder, check=True, capture_output=True)
    server = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL).group(1)
    ours = {
        "443": f"127.0.0.1:{port}",
        "8000": portal.port,
        "/etc/ssl/iondock": folder,
        "/srv/iondock": portal.data,
    }
    server = re.sub("|".join(ours), lambda found: str(ours[found.group()]), server)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = "".join(f"{kind}_temp_path {folder}/nginx-{kind};" for kind in kinds)
    main = (
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}} http {{ {scratch} {server} }}"
    )
    (folder / "nginx.conf").write_text(main)
    return [NGINX, "-e", "stderr", "-c", folder / "nginx.conf"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("production"), free_port()
    url = f"https://127.0.0.1:{port}"
    env = {
        "IONDOCK_SITE_URL": url,
        "IONDOCK_EMAIL_URL": f"filemail:///{folder}/mail",
        **ONE_PERSON_LAB,
        "IONDOCK_NGINX_BLOBS_LOCATION": "/blobs/",
    }
    with Portal(folder, env=env, start=False) as portal, ExitStack() as running:

        def start(name, command, env=None):
            log = running.enter_context((folder / f"{name}.log").open("w"))
            process = running.enter_context(
                subprocess.Popen(command, env=env, cwd=folder, stdout=log, stderr=log)
            )
            running.callback(process.terminate)

        def client(token=None):
            api = Api(f"{url}/api/v1/", token)
            api.verify = str(folder / "certificate.pem")
            return api

        def answers():
            with suppress(requests.ConnectionError):
                return client().get("/readyz").ok

        assert not any(is_healthy(part, portal) for part in PARTS)
        for part in PARTS:  # all at once, on an empty database
            start(part, on_this_machine(SERVICES[part]["command"], portal), environment_of(part, portal))
        start("nginx", nginx_command(portal, port))
        wait_for(answers, timeout=120)
        yield SimpleNamespace(portal=portal, url=url, client=client, folder=folder)
        print(*((folder / f"{part}.log").read_text() for part in PARTS))  # shown if a test has failed


def submit_form(browser, site, url, **values):
    page = browser.get(url)
    csrf = re.search(r'csrfmiddlewaretoken" value="(\w+)"', page.text).group(1)
    return browser.post(page.url, data={**values, "csrfmiddlewaretoken": csrf}, headers={"Origin": site.url})


def test_every_health_check_passes(site):
    wait_for(lambda: all(is_healthy(part, site.portal) for part in PARTS))


def test_django_finds_nothing_amiss_for_deployment(site):
    site.portal.run("manage", "check", "--deploy", "--fail-level", "WARNING")


def test_plain_http_is_sent_to_https(site):
    assert site.portal.api().get("/", allow_redirects=False).headers["Location"].startswith("https://")


def test_a_dataset_is_published_and_nginx_sends_it(site):
    api = site.client(site.portal.add_user("curator@example.org", curator=True).token)
    _, file = publish(api, contents().mzml)
    download = site.client().get(f"files/{file}/download/", headers={"Range": "bytes=10-"})
    assert (download.status_code, download.content) == (206, contents().mzml[10:])
    tag = site.client().head(f"files/{file}/download/").headers["ETag"]
    assert download.headers["ETag"] == tag
    for condition, status in (("If-Range", 206), ("If-Match", 206), ("If-None-Match", 304)):
        resumed = site.client().get(download.url, headers={"Range": "bytes=10-", condition: tag})
        assert resumed.status_code == status, condition
    blob = next((site.portal.data / "blobs").glob("*/*"))
    assert site.client().get(f"/{blob.relative_to(site.portal.data)}").status_code == 404


@pytest.mark.parametrize("route", ["uploads", "projects"])
def test_a_post_without_the_last_slash_stays_a_post(site, route):
    assert site.client().post(route, allow_redirects=False).status_code == 308


def test_signing_up_by_mail_leaves_no_secret_in_the_log(site):
    browser = site.client()
    submit_form(browser, site, "/accounts/signup/", name="New", email="new@example.org", password1=PASSWORD)
    mail = "".join(path.read_text() for path in (site.folder / "mail").iterdir())
    link = re.search(rf"{site.url}/accounts/confirm-email/\S+", mail).group()
    submit_form(browser, site, link)
    assert "new@example.org" in browser.get("/accounts/email/").text
    assert all(cookie.secure for cookie in browser.cookies)

    log = (site.folder / "web.log").read_text()
    paths = [json.loads(line).get("path") for line in log.splitlines()]
    assert "/accounts/confirm-email/[hidden]/" in paths
    assert link.split("/")[-2][-20:] not in log
    assert "/accounts/first/" not in log
