"""The account pages that allauth does not bring."""

from collections.abc import Callable
from functools import wraps

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from submissions.forms.accounts import FirstAdministratorForm, ProfileForm, TokenForm
from submissions.identity import actor_of
from submissions.services.accounts import add_first_administrator, check_first_sign_in
from submissions.services.tokens import create_token, revoke_token


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def first_sign_in(request: HttpRequest, key: str) -> HttpResponse:
    check_first_sign_in(key=key)
    form = FirstAdministratorForm(request.POST or None)
    if form.is_valid():
        login(request, add_first_administrator(key=key, **form.cleaned_data))
        messages.success(request, _("Welcome. You are this portal’s administrator, and its first curator."))
        return redirect(settings.LOGIN_REDIRECT_URL)
    return render(request, "account/first_sign_in.html", {"form": form})


def needs_mail(view: Callable[..., HttpResponse], instead: str) -> Callable[..., HttpResponse]:
    """Without a mail server, show the template `instead`, and promise no message that will never come."""

    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponse:
        return view(request) if settings.MAIL_ENABLED else render(request, instead)

    return guarded


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def profile(request: HttpRequest) -> HttpResponse:
    form = ProfileForm(request.POST or None, instance=actor_of(request))
    if form.is_valid():
        form.save()
        messages.success(request, _("Your profile is saved."))
        return redirect("profile")
    return render(request, "account/profile.html", {"form": form})


@login_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def tokens(request: HttpRequest) -> HttpResponse:
    """A new secret is shown in the answer to the POST itself: a redirect would have to store it."""
    user, form, secret = actor_of(request), TokenForm(request.POST or None), ""
    if form.is_valid():
        secret = create_token(user=user, name=form.cleaned_data["name"])
        form = TokenForm()
    context = {"form": form, "secret": secret, "tokens": user.api_tokens.all()}
    return render(request, "account/tokens.html", context)


@login_required
@require_POST
def revoke(request: HttpRequest, token_id: int) -> HttpResponse:
    revoke_token(user=actor_of(request), token_id=token_id)
    messages.success(request, _("The token is revoked."))
    return redirect("tokens")
