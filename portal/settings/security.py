"""Hosts, TLS and the content security policy. An https site address turns on all that TLS needs."""

from csp.constants import NONE, SELF

from portal.data_folder import read_line
from portal.settings.environment import behind_tls, folder, site, site_port, text, words

SECRET_KEY = text("IONDOCK_SECRET_KEY") or read_line(folder.secret_key)
ALLOWED_HOSTS = [site.hostname, "localhost", "127.0.0.1", "[::1]", *words("IONDOCK_ALLOWED_HOSTS")]
CSRF_TRUSTED_ORIGINS = [site.geturl()]

# Browsers share cookies among a host's ports, so two portals side by side would sign each other's users out.
SESSION_COOKIE_NAME = f"sessionid-{site_port}" if site_port else "sessionid"
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = behind_tls
if behind_tls:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz|metrics)$"]  # probes come past the proxy
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
    }
}

METRICS_TOKEN = text("IONDOCK_METRICS_TOKEN")
