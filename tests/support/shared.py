"""The folder of public files, schemas and tools that lies beside the checkout."""

import os
from pathlib import Path

import pytest

SHARED = Path(os.environ.get("IONDOCK_TEST_SHARED", Path(__file__).resolve().parents[3] / "shared"))
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder ../shared is absent")
