"""Database, cache and broker: PostgreSQL and Redis where their addresses are given, else the data folder."""

from typing import Any

import environ

from portal.errors import OperatorError
from portal.settings.environment import folder, text

REDIS_URL = text("REDIS_URL")
REDIS_PREFIX = text("IONDOCK_REDIS_PREFIX", "iondock")

_database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(folder.database)}
if text("DATABASE_URL"):
    if not text("DATABASE_URL").startswith(("postgres://", "postgresql://", "sqlite://")):
        raise OperatorError("DATABASE_URL must look like postgresql://user:password@host/database.")
    _database = environ.Env.db_url_config(text("DATABASE_URL"))

if _database["ENGINE"] == "django.db.backends.sqlite3":
    _database["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        # A transaction that began by reading could not wait for the write lock; it would fail at once.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
else:
    _database["OPTIONS"] = {"connect_timeout": 5, **_database.get("OPTIONS", {})}
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}

# The cache holds only the counts of rate limits, which all processes must share.
_redis_timeouts = {"socket_connect_timeout": 2, "socket_timeout": 2}
CACHES: dict[str, dict[str, Any]]
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if REDIS_URL:
    if not REDIS_URL.startswith(("redis://", "rediss://")):
        raise OperatorError("REDIS_URL must look like redis://host:6379/0.")
    CACHES = {
        "default": {
            "BACKEND": "django.core.cache.backends.redis.RedisCache",
            "LOCATION": REDIS_URL,
            "KEY_PREFIX": REDIS_PREFIX,
            "OPTIONS": _redis_timeouts,
        }
    }
    CELERY_BROKER_URL = REDIS_URL
    CELERY_WORKER_PREFETCH_MULTIPLIER = 1
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "global_keyprefix": f"{REDIS_PREFIX}:",
        "max_retries": 0,
        **_redis_timeouts,
    }
else:
    CACHES = {
        "default": {
            "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
            "LOCATION": folder.run / "cache",
            "OPTIONS": {"MAX_ENTRIES": 5000},
        }
    }
    CELERY_BROKER_URL = "embedded://"  # see portal.broker
    # No limit: at one, a worker on this transport pauses for two seconds.
    CELERY_WORKER_PREFETCH_MULTIPLIER = 0
