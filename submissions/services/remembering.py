"""Keeping for a while what is slow to work out. The portal works without its cache, so no fault stops it."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from django.core.cache import cache
from django.utils.translation import get_language
from redis import RedisError

from submissions.models import Project

T = TypeVar("T")
KEPT_SECONDS = 3_600


def remembered(key: str, work_out: Callable[[], T]) -> T:
    with suppress(RedisError, OSError):
        if (kept := cache.get(key)) is not None:
            return kept
    answer = work_out()
    with suppress(RedisError, OSError):
        cache.set(key, answer, KEPT_SECONDS)
    return answer


def until_changed(project: Project, name: str, work_out: Callable[[], T]) -> T:
    """Until the next edit, or the next step in review."""
    moment = f"{project.revision}:{project.updated_at.timestamp()}"
    return remembered(f"{name}:{project.pk}:{moment}:{get_language()}", work_out)
