from django.conf import settings
from django.http import HttpRequest

from submissions import datacite


def site(request: HttpRequest) -> dict[str, object]:
    return {
        "site_name": settings.SITE_NAME,
        "site_url": settings.SITE_URL,
        "signup_open": settings.SIGNUP_OPEN,
        "orcid_enabled": settings.ORCID_ENABLED,
        "issues_dois": datacite.is_configured(),
    }
