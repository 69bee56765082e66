"""Chromium, watched: a test fails if a page logs an error, breaks the CSP or calls another host."""

import re
import shutil
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
from django.db import connections
from playwright.sync_api import expect, sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
PATIENCE_MS = 30_000
REPORT_CSP_VIOLATIONS = """
document.addEventListener("securitypolicyviolation", (event) => {
    console.error(`CSP violation: ${event.violatedDirective} ${event.blockedURI} ${event.sourceFile}`);
});
"""
# No name resolves, so nothing can leave this machine; the attempt is still seen.
ONLY_LOOPBACK = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"


class PageProblems:
    def __init__(self):
        self.seen, self._allowed = [], []

    def allow(self, pattern):
        """Chromium logs each failed request, so a test that provokes one says `allow("status of 404")`."""
        self._allowed.append(pattern)

    def watch(self, context):
        context.add_init_script(REPORT_CSP_VIOLATIONS)
        context.on("console", self._on_console)
        context.on("weberror", lambda thrown: self.seen.append(f"Uncaught: {thrown.error}"))
        context.on("request", self._on_request)

    def unexpected(self):
        return [seen for seen in self.seen if not any(re.search(pattern, seen) for pattern in self._allowed)]

    def _on_console(self, message):
        if message.type == "error":
            self.seen.append(f"{message.text} ({message.location['url']})")

    def _on_request(self, request):
        if urlsplit(request.url).hostname not in {"127.0.0.1", "localhost", None}:
            self.seen.append(f"Request to another host: {request.url}")


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        pytest.skip("needs Chromium on the PATH")
    expect.set_options(timeout=PATIENCE_MS)
    # Playwright keeps an event loop running in this thread. Django would take it for async code,
    # and keeps separate connections inside and outside it.
    connections.close_all()
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[ONLY_LOOPBACK, "--no-proxy-server"])
        connections.close_all()


@pytest.fixture
def page_problems():
    problems = PageProblems()
    yield problems
    assert problems.unexpected() == []


@pytest.fixture
def new_page(browser, page_problems):
    """Each call opens another person's browser. Options are those of Playwright's `new_context`."""
    with ExitStack() as contexts:

        def open_page(**options):
            context = contexts.enter_context(browser.new_context(**options))
            context.set_default_timeout(PATIENCE_MS)
            page_problems.watch(context)
            return context.new_page()

        yield open_page


@pytest.fixture
def page(new_page):
    return new_page()


def sign_in(page, portal, account):
    page.goto(f"{portal.url}/accounts/login/")
    page.get_by_label("Email").fill(account.email)
    page.get_by_label("Password").fill(account.password)
    page.get_by_role("main").get_by_role("button", name="Sign in").click()
    expect(page).not_to_have_url(re.compile("/accounts/login/"))
