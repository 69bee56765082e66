"""Databases, Redis keys and ports that belong to one test alone."""

import os
import socket
import time
import uuid
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

import psycopg2
import pytest
import redis

DATABASE_URL = os.environ.get("DATABASE_URL", "")
REDIS_URL = os.environ.get("REDIS_URL", "")
needs_services = pytest.mark.skipif(
    not (DATABASE_URL and REDIS_URL), reason="needs PostgreSQL and Redis: set DATABASE_URL and REDIS_URL"
)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, timeout=60):
    """The first true value that `condition` returns."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited {timeout} s in vain for {condition.__qualname__}."
        time.sleep(0.1)
    return value


def unique_name() -> str:
    return f"iondock_test_{uuid.uuid4().hex[:12]}"


@contextmanager
def own_database():
    """The URL of a new database on the server that DATABASE_URL names."""
    name, server = unique_name(), urlsplit(DATABASE_URL)
    _execute(f"CREATE DATABASE {name}")
    try:
        yield f"{server.scheme}://{server.netloc}/{name}?{server.query}".rstrip("?")
    finally:
        _execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def own_redis_prefix():
    prefix = unique_name()
    try:
        yield prefix
    finally:
        with redis.Redis.from_url(REDIS_URL) as server:
            for key in server.scan_iter(f"{prefix}:*"):
                server.delete(key)


def _execute(statement):
    with closing(psycopg2.connect(DATABASE_URL)) as connection:
        connection.autocommit = True
        connection.cursor().execute(statement)
