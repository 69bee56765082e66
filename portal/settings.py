"""Settings, read from the environment."""

from pathlib import Path

import environ

env = environ.Env()
ROOT = Path(__file__).resolve().parent.parent
DATA_DIR = Path(env.str("IONDOCK_DATA_DIR", "data")).resolve()
ACCESSION_PREFIX = env.str("IONDOCK_ACCESSION_PREFIX", "MS")
JOB_LEASE_SECONDS = env.int("IONDOCK_JOB_LEASE_SECONDS", 30)
SECRET_KEY = env.str("IONDOCK_SECRET_KEY", "")
INSTALLED_APPS = ["django.contrib.auth", "django.contrib.contenttypes", "submissions"]
DATABASES = {"default": env.db_url("DATABASE_URL", "sqlite://:memory:")}
AUTH_USER_MODEL = "submissions.User"
USE_TZ = True
