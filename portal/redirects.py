"""Adding the last slash to an address that lacks it."""

from http import HTTPStatus

from django.http import HttpResponsePermanentRedirect
from django.middleware import common


class SameRequestRedirect(HttpResponsePermanentRedirect):
    status_code = HTTPStatus.PERMANENT_REDIRECT


class CommonMiddleware(common.CommonMiddleware):
    """After Django's 301, a client turns a POST into a GET, and takes the answer for success."""

    response_redirect_class = SameRequestRedirect
