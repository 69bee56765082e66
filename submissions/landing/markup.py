"""A dataset as schema.org describes one, for search engines."""

import json
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe

from submissions.landing.citation import Citation, doi_url, publication_links
from submissions.models import DataFile
from submissions.models.projects import Licence
from submissions.services.creators import Creator
from submissions.services.datasets import Dataset
from submissions.services.subjects import stated
from validators.standards.core_fields import SPECIES
from validators.standards.shared_fields import KEYWORDS, PUBLICATION_REFERENCE

MAX_LISTED_FILES = 50
MAX_DESCRIPTION_LENGTH = 5_000  # beyond which Google's Dataset Search refuses the record
# Within a script element, nothing else could end the element or open a comment.
_ESCAPES = {ord(mark): f"\\u{ord(mark):04X}" for mark in "<>&"}


def schema_org_json(dataset: Dataset) -> SafeString:
    """For a script element of the type application/ld+json, which is data and so needs no CSP nonce."""
    return mark_safe(json.dumps(_record(dataset), ensure_ascii=False).translate(_ESCAPES))


def _record(dataset: Dataset) -> dict[str, Any]:
    version = dataset.version
    assert version
    identifiers = (dataset.doi and doi_url(dataset.doi), dataset.project.accession, dataset.pxd)
    papers = (dataset.publication.get(PUBLICATION_REFERENCE.key), *publication_links(dataset).values())
    portal = {"name": settings.SITE_NAME, "url": settings.SITE_URL + reverse("home")}
    record = {
        "@context": "https://schema.org",
        "@type": "Dataset",
        "@id": Citation(dataset).url,
        "url": dataset.url,
        "name": version.title,
        "description": version.description[:MAX_DESCRIPTION_LENGTH],
        "identifier": list(filter(None, identifiers)),
        "version": Citation(dataset).version,
        "datePublished": timezone.localdate(version.published_at).isoformat(),
        "license": Licence(version.licence).url,
        "isAccessibleForFree": True,
        "creator": [_creator(creator) for creator in dataset.creators],
        "publisher": {"@type": "Organization", **portal},
        "includedInDataCatalog": {"@type": "DataCatalog", **portal},
        "keywords": stated(dataset.study, KEYWORDS),
        "about": [{"@type": "Taxon", "name": name} for name in stated(dataset.study, SPECIES)],
        "measurementTechnique": "mass spectrometry",
        "citation": list(filter(None, papers)),
        "distribution": [_download(file) for file in dataset.files[:MAX_LISTED_FILES]],
    }
    return {name: value for name, value in record.items() if value}


def _creator(creator: Creator) -> dict[str, Any]:
    described: dict[str, Any] = {
        "@type": "Person" if creator["is_person"] else "Organization",
        "name": creator["name"],
    }
    if creator["affiliation"]:
        described["affiliation"] = {"@type": "Organization", "name": creator["affiliation"]}
    return described


def _download(file: DataFile) -> dict[str, str]:
    return {
        "@type": "DataDownload",
        "name": file.path,
        "contentUrl": settings.SITE_URL + reverse("api:download", args=[file.pk]),
        "contentSize": f"{file.size} B",
    }
