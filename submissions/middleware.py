"""Turns a service's refusal into a page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from submissions.refusals import NotFound, Refusal


class RefusalMiddleware(MiddlewareMixin):
    """The last resort. A view with a form shows the refusal on the form, so that nothing typed is lost."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, Refusal):
            return None
        template = "404.html" if isinstance(exception, NotFound) else "refusal.html"
        return render(request, template, {"refusal": exception}, status=exception.status)
