"""Keeping for a while what takes a pass over a whole project. The portal works without its cache."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from django.core.cache import cache
from django.utils.translation import get_language
from redis import RedisError

from submissions.models import Project

T = TypeVar("T")
KEPT_SECONDS = 3_600


def until_changed(project: Project, name: str, work_out: Callable[[], T]) -> T:
    """Until the next edit, or the next line in the project's history.

    A newer answer takes the place of the older, so that a day of edits does not fill the cache.
    """
    key = f"{name}:{project.pk}:{get_language()}"
    moment = project.revision, project.updated_at, project.events.values_list("pk", flat=True).first()
    with suppress(Exception):  # besides an outage, what another release pickled may not load
        kept_at, kept = cache.get(key, (None, None))
        if kept_at == moment:
            return kept
    answer = work_out()
    with suppress(RedisError, OSError):
        cache.set(key, (moment, answer), KEPT_SECONDS)
    return answer
