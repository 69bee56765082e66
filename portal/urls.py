from allauth.account.decorators import secure_admin_login
from django.contrib import admin
from django.urls import include, path

from submissions.views import accounts

# The admin's own form has no rate limit, so it sends people to the site's.
admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]

urlpatterns = [
    path("admin/", admin.site.urls),
    path("accounts/profile/", accounts.profile, name="profile"),
    path("accounts/tokens/", accounts.tokens, name="tokens"),
    path("accounts/tokens/<int:token_id>/revoke/", accounts.revoke, name="token-revoke"),
    path("accounts/", include("allauth.urls")),
    path("api/v1/", include(("submissions.api.urls", "api"))),
    path("", include("submissions.urls")),
]
