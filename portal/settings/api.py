"""The REST API and its schema."""

from importlib.metadata import version

from portal.settings.environment import number, site_name, trusted_proxies

API_CALLS_PER_MINUTE = number("IONDOCK_API_CALLS_PER_MINUTE", 12_000)
API_VISITOR_CALLS_PER_MINUTE = number("IONDOCK_API_VISITOR_CALLS_PER_MINUTE", 3_000)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "submissions.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticatedOrReadOnly"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "submissions.api.paging.Pages",
    "DEFAULT_SCHEMA_CLASS": "submissions.api.schema.SchemaWithRefusals",
    "DEFAULT_THROTTLE_CLASSES": ["submissions.api.throttling.CallsPerMinute"],
    "EXCEPTION_HANDLER": "submissions.api.errors.handle",
    "NUM_PROXIES": trusted_proxies,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": f"{site_name} API",
    "DESCRIPTION": (
        "Deposit, check, review and fetch mass-spectrometry data. Public projects need no token. For the "
        "rest, [make one](/accounts/tokens/) and send it as `Authorization: Token …`."
    ),
    "VERSION": version("iondock"),
    # In the order of a submission; the other tags follow.
    "TAGS": [{"name": name} for name in ("projects", "uploads", "files", "hierarchy", "review", "release")],
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    # Left alone, the page would send the schema's address to an outside validator.
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}
