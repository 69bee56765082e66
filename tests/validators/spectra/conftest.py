import pytest

from validators.limits import limits


@pytest.fixture
def set_limit(monkeypatch):
    def set_limit(name, value):
        monkeypatch.setenv(f"IONDOCK_{name.upper()}", str(value))
        limits.cache_clear()

    yield set_limit
    limits.cache_clear()
