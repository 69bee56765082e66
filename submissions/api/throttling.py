"""A ceiling on calls a minute: far above what a working script needs, and below what a runaway one makes."""

import time

from django.conf import settings
from django.core.cache import cache
from redis import RedisError
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

WINDOW_SECONDS = 60


class CallsPerMinute(BaseThrottle):
    """Keeps one count a caller. DRF's own throttles rewrite the time of every call at each call."""

    _window_end: float

    def allow_request(self, request: Request, view: object) -> bool:
        if request.user.is_authenticated:
            key, limit = f"calls:user:{request.user.pk}", settings.API_CALLS_PER_MINUTE
        else:
            key, limit = f"calls:visitor:{self.get_ident(request)}", settings.API_VISITOR_CALLS_PER_MINUTE
        try:
            return not limit or self._count_call(key) <= limit
        except (RedisError, OSError):
            return True  # the API works without the cache, so it should not stop with it

    def wait(self) -> float:
        return max(1, self._window_end - time.time())

    def _count_call(self, key: str) -> int:
        now = time.time()
        self._window_end, calls = cache.get(key) or (now + WINDOW_SECONDS, 0)
        cache.set(key, (self._window_end, calls + 1), self._window_end - now)
        return calls + 1
