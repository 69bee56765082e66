"""Which file each result's spectra were looked for in, so that a person can say otherwise."""

from collections.abc import Mapping, Sequence
from typing import Any

from submissions.models import Project
from submissions.services.states import require_report
from validators.formats import SPECTRA_KINDS
from validators.links import spectra
from validators.links.matching import MatchedBy

# The findings that the right pairing could put an end to.
PAIRING_CODES = {
    rule.code
    for rule in (
        *(spectra.SPECTRA_MISSING, spectra.STALE_PAIRING, spectra.UNINDEXED),
        *(spectra.MOSTLY_UNRESOLVED, spectra.MOSTLY_DISAGREEING),
    )
}

Locations = Sequence[Mapping[str, Any]]


def locations_by_result(project: Project) -> dict[str, Locations]:
    """By the results' paths, as `Link.details` has them; those with missing spectra first."""
    links = sorted(
        require_report(project).body["links"], key=lambda link: link["resolved"] == link["references"]
    )
    outside = {
        link["result"]: [one for one in link.get("locations", ()) if one["matched_by"] != MatchedBy.ITSELF]
        for link in links
    }
    return {result: locations for result, locations in outside.items() if locations}


def spectra_paths(project: Project) -> list[str]:
    files = project.files.current().filter(inspection__kind__in=SPECTRA_KINDS)
    return list(files.values_list("path", flat=True))
