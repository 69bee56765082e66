"""A project's tabs: the way from upload to release, and a menu with the rest."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

register = template.Library()


@dataclass(frozen=True)
class Tab:
    route: str
    label: "StrOrPromise"
    folders: tuple[str, ...] = ()  # below the project's address: where it is the current one


OVERVIEW = Tab("project", _("Overview"))
MAIN = (
    OVERVIEW,
    Tab("files", _("Files"), ("files", "pairings")),
    Tab("samples", _("Samples"), ("samples", "methods", "experiments", "runs", "grid", "sheets", "proposal")),
    Tab("project-plots", _("Plots"), ("plots",)),
    Tab("project-review", _("Review"), ("review",)),
    Tab("project-release", _("Release"), ("release",)),
)
FOLDED = (
    Tab("exports", _("Exports"), ("exports",)),
    Tab("members", _("Members"), ("members",)),
    Tab("history", _("History"), ("history",)),
)


@register.inclusion_tag("projects/_tabs.html", takes_context=True)
def project_tabs(context: template.Context) -> dict[str, Any]:
    project = context["project"]
    folder = context["request"].path.removeprefix(project.get_absolute_url()).partition("/")[0]
    current = next((tab for tab in MAIN + FOLDED if folder in tab.folders), OVERVIEW)
    main, folded = (
        [(tab, reverse(tab.route, args=[project.accession])) for tab in tabs] for tabs in (MAIN, FOLDED)
    )
    return {"main": main, "folded": folded, "current": current, "current_is_folded": current in FOLDED}
