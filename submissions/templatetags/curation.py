"""The review queue, on the admin's front page."""

from typing import Any

from django import template

from submissions.models import Project
from submissions.services.queue import awaiting_a_curator, with_standing

register = template.Library()
SHOWN = 10


@register.inclusion_tag("admin/_longest_waiting.html")
def longest_waiting() -> dict[str, Any]:
    queue = with_standing(Project.objects.all()).filter(awaiting_a_curator()).order_by("waiting_since")
    return {"projects": queue[:SHOWN], "count": queue.count()}
