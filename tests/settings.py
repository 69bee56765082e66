"""The portal's settings, cut off from whatever else runs on this machine."""

import atexit
import shutil
from pathlib import Path
from tempfile import mkdtemp

from portal.settings import *
from portal.settings import DATABASES
from tests.support.services import unique_name

_scratch = Path(mkdtemp(prefix="iondock-tests-"))
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)

SECRET_KEY = "only for tests"
DATA_DIR = _scratch
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
CELERY_BROKER_URL = "memory://"
CELERY_BROKER_TRANSPORT_OPTIONS = {}
# Otherwise each test client would begin by listing every static file.
WHITENOISE_AUTOREFRESH = True

_database = DATABASES["default"]
_database["CONN_MAX_AGE"] = 0
if "sqlite" in _database["ENGINE"]:
    # A file, because threads lock an in-memory database differently.
    _database["NAME"] = str(_scratch / "unused.sqlite3")
    _database["TEST"] = {"NAME": str(_scratch / "test.sqlite3")}
else:
    _database["TEST"] = {"NAME": unique_name()}
