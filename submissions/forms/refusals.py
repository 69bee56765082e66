"""A service's refusal, shown on the form that led to it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.forms import BaseForm

from submissions.refusals import Forbidden, NotFound, Refusal


@contextmanager
def refusals_on(form: BaseForm) -> Iterator[None]:
    """After a refusal the view goes on below the block, and shows the form again with all that was typed."""
    try:
        yield
    except (NotFound, Forbidden):
        raise
    except Refusal as refusal:
        for name, problems in refusal.fields.items():
            for problem in problems:
                form.add_error(name if name in form.fields else None, problem)
        if not refusal.fields:
            reasons = [reason["message"] for reason in refusal.reasons[:10]]
            for problem in dict.fromkeys([refusal.message, *reasons]):
                form.add_error(None, problem)
