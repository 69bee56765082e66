"""Follows the demo's links as each kind of user, and checks one page of every route with axe-core.

A screenshot of each is left in the test's temporary folder.
"""

from collections import deque
from urllib.parse import urldefrag, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve
from playwright.sync_api import expect

from submissions.demo.example import SUBMITTER_EMAIL
from tests.support.browser import sign_in
from tests.support.portal import Portal

pytestmark = pytest.mark.timeout(600)
PHONE = {"width": 375, "height": 740}
DESKTOP = {"width": 1280, "height": 800}
NOT_PAGES = {"feed", "dataset-script"}
# Preloading would make axe add a style element, which the policy refuses.
AXE_OPTIONS = {"resultTypes": ["violations"], "preload": False}
LINKS = "links => links.map(link => link.href)"
SIDEWAYS_SCROLL = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Portal(tmp_path_factory.mktemp("demo")) as portal:
        portal.run("demo")
        yield portal


def tour(page, portal, start, folder, *, within=""):
    """The faults of each page that can be reached from `start`, by its route."""
    faults, waiting = {}, deque(portal.url + path for path in start)
    while waiting:
        address = waiting.popleft()
        route = resolve(urlsplit(address).path).view_name
        if route in faults or route in NOT_PAGES or route.startswith("api:"):
            continue
        assert page.goto(address, wait_until="networkidle").status == 200, address
        page.screenshot(path=folder / f"{route.replace(':', '-')}.png", full_page=True)
        violations = Axe().run(page, options=AXE_OPTIONS).response["violations"]
        faults[route] = [f"{found['id']}: {found['nodes'][0]['html'][:150]}" for found in violations]
        if page.evaluate(SIDEWAYS_SCROLL) > 0:
            faults[route].append("scrolls sideways")
        links = (urldefrag(link).url for link in page.eval_on_selector_all("a[href]:not([download])", LINKS))
        waiting.extend(link for link in links if link.startswith(portal.url + within))
    return faults


def assert_faultless(faults, *expected_routes):
    assert set(expected_routes) <= set(faults)
    assert {route: found for route, found in faults.items() if found} == {}


def test_a_visitor_on_a_phone(demo, new_page, tmp_path):
    faults = tour(new_page(viewport=PHONE), demo, ["/"], tmp_path)

    assert_faultless(faults, "catalogue", "dataset", "file", "dataset-run", "account_signup")


def test_the_page_of_the_api_keeps_to_the_policy_and_leads_back(demo, page):
    page.goto(f"{demo.url}/api/v1/docs/")

    expect(page.locator(".opblock").first).to_be_visible()
    expect(page.get_by_role("navigation", name="Site")).to_be_visible()


def test_a_submitter(demo, new_page, tmp_path):
    page, account = new_page(viewport=DESKTOP), demo.add_user(SUBMITTER_EMAIL)
    sign_in(page, demo, account)
    projects = demo.api(account).get("projects/").json()["results"]
    draft = next(project["accession"] for project in projects if project["state"] == "draft")

    start = [f"/projects/{draft}/", "/projects/", "/projects/new/", "/accounts/profile/", "/accounts/tokens/"]
    faults = tour(page, demo, start, tmp_path, within=f"/projects/{draft}/")

    assert_faultless(faults, "project", "files", "grid", "project-release", "project-plots", "history")


def test_a_curator(demo, new_page, tmp_path):
    page = new_page(viewport=DESKTOP)
    sign_in(page, demo, demo.add_user("tour-curator@example.org", curator=True))

    faults = tour(
        page, demo, ["/admin/submissions/project/", "/admin/"], tmp_path, within="/admin/submissions/"
    )

    assert_faultless(faults, "admin:index", "admin:submissions_project_change")
    page.goto(f"{demo.url}/admin/submissions/project/?state=all&q=overnight")
    page.get_by_role("link", name="overnight fast").click()
    expect(page.get_by_text("One run falls far short of the others.")).to_be_visible()
