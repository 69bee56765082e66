from allauth.account import views as allauth
from allauth.account.decorators import secure_admin_login
from django.conf import settings
from django.contrib import admin
from django.contrib.auth.decorators import login_required
from django.urls import URLPattern, URLResolver, include, path
from django.views.generic import RedirectView

from portal.monitoring import metrics, probes
from submissions.views import accounts

# The admin's own form has no rate limit, so it sends people to the site's.
admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]

handler500 = "portal.outages.server_error"

account_urls: list[URLPattern | URLResolver] = [
    path("first/<str:key>/", accounts.first_sign_in, name="first-sign-in"),
    path("profile/", accounts.profile, name="profile"),
    path("tokens/", accounts.tokens, name="tokens"),
    path("tokens/<int:token_id>/revoke/", accounts.revoke, name="token-revoke"),
    # These two stand in front of allauth's routes at the same paths.
    path("email/", login_required(accounts.needs_mail(allauth.email, "account/email_no_mail.html"))),
    path(
        "password/reset/", accounts.needs_mail(allauth.password_reset, "account/password_reset_no_mail.html")
    ),
    path("", include("allauth.urls")),
]

urlpatterns = [
    path("healthz", probes.healthz, name="healthz"),
    path("readyz", probes.readyz, name="readyz"),
    path("metrics", metrics.metrics, name="metrics"),
    path("favicon.ico", RedirectView.as_view(url=f"{settings.STATIC_URL}img/logo.svg"), name="favicon"),
    path("admin/", admin.site.urls),
    path("accounts/", include(account_urls)),
    path("api/v1/", include(("submissions.api.urls", "api"))),
    path("", include("submissions.urls")),
]
