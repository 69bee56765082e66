import pytest

from tests.validators.tables.samples import inspect_bytes


@pytest.fixture
def read(tmp_path):
    """Inspects text or bytes as a file of the given name."""
    return lambda content, name="table.txt": inspect_bytes(content, name, tmp_path)
