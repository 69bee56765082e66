"""Reports and files in words."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from django import template
from django.template.defaultfilters import capfirst
from django.urls import reverse
from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from submissions.models import Project, StoredInspection
from submissions.services.pairings import PAIRING_CODES
from submissions.services.quotas import readable_size
from validators.findings import Severity
from validators.formats import Depth
from validators.registry import FORMATS
from validators.study import Level

register = template.Library()

DEPTHS = {
    Depth.FULL: gettext_lazy("Every record read"),
    Depth.STRUCTURE: gettext_lazy("Structure checked"),
    Depth.SIGNATURE: gettext_lazy("Only its kind checked"),
}
PLACES = {
    "part": gettext_lazy("in %s"),
    "line": gettext_lazy("line %s"),
    "row": gettext_lazy("row %s"),
    "column": gettext_lazy("column %s"),
    "spectrum": gettext_lazy("spectrum %s"),
    "byte": gettext_lazy("byte %s"),
}
HEADLINE_FACTS = {
    "spectra": gettext_lazy("%s spectra"),
    "psms": gettext_lazy("%s PSMs"),
    "sequences": gettext_lazy("%s sequences"),
    "rows": gettext_lazy("%s rows"),
    "chromatograms": gettext_lazy("%s chromatograms"),
}
FACT_LABELS = {"psms": "PSMs", "ms_levels": "MS levels", "mz_range": "m/z range", "fdr": "FDR"}
MAX_LISTED = 12


register.filter("size", readable_size)


@register.filter
def format_label(stored: StoredInspection) -> str:
    return FORMATS[stored.format].label if stored.format in FORMATS else _("Attachment")


@register.filter
def depth_label(stored: StoredInspection) -> str:
    return str(DEPTHS[stored.outcome.depth]) if stored.format in FORMATS else _("Unchecked")


@register.filter
def headline(stored: StoredInspection) -> str:
    """The one number that says most about a file."""
    facts = stored.outcome.facts
    return next(
        (str(text % fact_text(facts[key])) for key, text in HEADLINE_FACTS.items() if facts.get(key)), ""
    )


@register.filter
def gravest(stored: StoredInspection, standard_ids: Mapping[str, str]) -> Any:
    """The file's first error or warning."""
    findings = stored.outcome.findings_under(standard_ids)
    return next((finding for finding in findings if finding.severity is not Severity.INFO), None)


@register.filter
def fact_label(key: str) -> str:
    return FACT_LABELS.get(key) or capfirst(key.replace("_", " "))


@register.filter
def fact_text(fact: Any) -> str:
    if isinstance(fact, bool):
        return _("yes") if fact else _("no")
    if isinstance(fact, int):
        return number_format(fact, force_grouping=True)
    if isinstance(fact, float):
        return f"{fact:.6g}"
    if isinstance(fact, dict):
        return fact_text([f"{key.replace('_', ' ')}: {fact_text(inner)}" for key, inner in fact.items()])
    if isinstance(fact, list):
        return "; ".join(map(fact_text, fact[:MAX_LISTED])) + ("; …" if len(fact) > MAX_LISTED else "")
    return "" if fact is None else str(fact)


@register.filter
def place(finding: Mapping[str, Any]) -> str:
    """Where a finding or an example is, as far as its message does not say."""
    location = finding["location"]
    unsaid = (key for key in PLACES if key in location and not _names(finding["message"], key, location[key]))
    return ", ".join(str(PLACES[key] % location[key]) for key in unsaid)


def _names(message: str, key: str, at: str | int) -> bool:
    spellings = (f"{at}", f"{at:,}" if isinstance(at, int) else f"“{at}”")
    return bool(
        re.search(rf"\b{key} (?:{'|'.join(map(re.escape, spellings))})(?!\w|,\d)", message, re.IGNORECASE)
    )


@register.simple_tag
def mending_url(project: Project, finding: Mapping[str, Any]) -> str:
    """The page on which a finding can be put right."""
    location, accession = finding["location"], project.accession
    level, record = location.get("level"), location.get("record")
    anchor = f"#id_{location['field']}" if "field" in location else ""
    path = finding.get("path") or location.get("file") or (record if level == Level.FILE else "")
    if finding["code"] in PAIRING_CODES:
        return f"{reverse('pairings', args=[accession])}?{urlencode({'result': path})}"
    if path:
        return f"{reverse('files', args=[accession])}?{urlencode({'path': path})}"
    if level == Level.PROJECT:
        return reverse("project-edit", args=[accession]) + anchor
    if level and record:
        return reverse(f"{level}-edit", args=[accession, record]) + anchor
    return reverse("samples", args=[accession]) if level else ""


@register.simple_tag(takes_context=True)
def page_url(context: template.Context, name: str, number: int) -> str:
    query = context["request"].GET.copy()
    query[name or "page"] = str(number)
    return f"?{query.urlencode()}"
