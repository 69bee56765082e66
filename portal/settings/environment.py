"""What several topics read."""

import os
from urllib.parse import urlsplit

from portal.data_folder import DataFolder, read_line
from portal.errors import OperatorError


def text(name: str, default: str = "") -> str:
    """An empty variable counts as unset, since that is how Compose passes on one that is."""
    return os.environ.get(name, "").strip() or default


def number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal():
        raise OperatorError(f"{name} must be a whole number, not {value!r}.")
    return int(value)


def flag(name: str, default: bool) -> bool:
    value = text(name, str(default)).lower()
    if value not in {"true", "yes", "on", "1", "false", "no", "off", "0"}:
        raise OperatorError(f"{name} must be true or false, not {value!r}.")
    return value in {"true", "yes", "on", "1"}


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


folder = DataFolder.at()
site_name = text("IONDOCK_SITE_NAME", "IonDock")
site = urlsplit(text("IONDOCK_SITE_URL", read_line(folder.address) or "http://127.0.0.1:8000").rstrip("/"))
try:
    site_port = site.port
except ValueError:
    raise OperatorError("The port in IONDOCK_SITE_URL must be a number up to 65535.") from None
if site.scheme not in {"http", "https"} or not site.hostname or site.path:
    raise OperatorError("IONDOCK_SITE_URL must be an address without a path, such as https://ms.example.org.")
behind_tls = site.scheme == "https"
trusted_proxies = number("IONDOCK_TRUSTED_PROXIES", 1 if behind_tls else 0)
