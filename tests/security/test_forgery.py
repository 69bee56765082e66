"""What keeps another site from acting in a signed-in user's name."""

from django.test import Client

from tests.security.attempts import READING, all_attempts
from tests.security.world import begin_upload, furnished_project


def test_no_route_takes_a_forged_write(owner, work):
    world = furnished_project(owner, work)
    begin_upload(owner, world)
    owner.is_superuser = True
    owner.save()
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(owner)

    for attempt in all_attempts():
        if attempt.method not in READING:
            answer = attempt.make(browser, world.ids)
            assert not answer.tables_written, str(attempt)
            assert answer.status == 403 or not attempt.allowed, str(attempt)
