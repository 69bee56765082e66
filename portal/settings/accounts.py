"""Signing in, and mail."""

import environ

from portal.errors import OperatorError
from portal.settings.environment import flag, site, site_name, text, trusted_proxies

AUTH_USER_MODEL = "submissions.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "projects"
SIGNUP_OPEN = flag("IONDOCK_SIGNUP_OPEN", True)

MAIL_ENABLED = bool(text("IONDOCK_EMAIL_URL"))
DEFAULT_FROM_EMAIL = text("IONDOCK_EMAIL_FROM", f"iondock@{site.hostname}")
EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
EMAIL_TIMEOUT = 15
if MAIL_ENABLED:
    if not text("IONDOCK_SITE_URL"):
        raise OperatorError("Mail holds links to the portal, so IONDOCK_EMAIL_URL needs IONDOCK_SITE_URL.")
    if text("IONDOCK_EMAIL_URL").partition("://")[0] not in environ.Env.EMAIL_SCHEMES:
        raise OperatorError("IONDOCK_EMAIL_URL must look like smtp+tls://user:password@host:587.")
    # EMAIL_BACKEND, EMAIL_HOST and the like; what the address leaves out keeps Django's default.
    globals().update(
        (name, value)
        for name, value in environ.Env.email_url_config(text("IONDOCK_EMAIL_URL")).items()
        if value
    )

ACCOUNT_ADAPTER = "submissions.adapters.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_SIGNUP_FORM_CLASS = "submissions.forms.accounts.SignupDetailsForm"
ACCOUNT_EMAIL_VERIFICATION = "mandatory" if MAIL_ENABLED else "none"
ACCOUNT_PREVENT_ENUMERATION = MAIL_ENABLED  # it answers by mail
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = f"[{site_name}] "
ACCOUNT_CHANGE_EMAIL = True
ACCOUNT_LOGIN_ON_EMAIL_CONFIRMATION = True
ACCOUNT_LOGIN_ON_PASSWORD_RESET = True
ACCOUNT_SESSION_REMEMBER = True  # an upload may take days
ALLAUTH_TRUSTED_PROXY_COUNT = trusted_proxies

SOCIALACCOUNT_ADAPTER = "submissions.adapters.SocialAccountAdapter"
SOCIALACCOUNT_AUTO_SIGNUP = False  # ORCID seldom gives an address
ORCID_ENABLED = bool(text("IONDOCK_ORCID_CLIENT_ID"))
if ORCID_ENABLED:
    SOCIALACCOUNT_PROVIDERS = {
        "orcid": {
            "APP": {"client_id": text("IONDOCK_ORCID_CLIENT_ID"), "secret": text("IONDOCK_ORCID_SECRET")},
            "BASE_DOMAIN": "sandbox.orcid.org" if flag("IONDOCK_ORCID_SANDBOX", False) else "orcid.org",
        }
    }
