"""A dataset's DataCite metadata, named as in the REST API. DOIs and the XML export are both made from it."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.utils import timezone

from submissions.models.projects import Licence
from submissions.services.creators import Creator
from submissions.services.datasets import Dataset
from validators.standards.fields import split_values
from validators.standards.shared_fields import KEYWORDS, PUBLICATION_DOI, PUBMED_IDS

SCHEMA = "http://datacite.org/schema/kernel-4"


def datacite_record(dataset: Dataset) -> dict[str, Any]:
    """It holds no contact detail, whoever asks. It has `doi` only if one is registered."""
    version = dataset.version
    issued = timezone.localdate(version.published_at if version else None)
    record = {
        "doi": dataset.doi,
        "url": dataset.url,
        "types": {"resourceTypeGeneral": "Dataset", "resourceType": "Mass spectrometry data"},
        "creators": [_creator(creator) for creator in dataset.creators],
        "titles": [{"title": dataset.described.title}],
        "publisher": {"name": settings.SITE_NAME},
        "publicationYear": str(issued.year),
        "version": str(version.number) if version else "",
        "descriptions": [
            {"description": text, "descriptionType": "Abstract"}
            for text in [dataset.values.get("description")]
            if text
        ],
        "subjects": [{"subject": subject} for subject in _subjects(dataset)],
        "dates": list(_dates(dataset)),
        "rightsList": [_rights(Licence(dataset.described.licence))],
        "alternateIdentifiers": [
            {"alternateIdentifier": identifier, "alternateIdentifierType": kind}
            for kind, identifier in (
                ("Accession", dataset.project.accession),
                ("ProteomeXchange", dataset.pxd),
            )
            if identifier
        ],
        "relatedIdentifiers": [
            {"relatedIdentifier": identifier, "relatedIdentifierType": kind, "relationType": relation}
            for relation, kind, identifier in _relations(dataset)
        ],
        "schemaVersion": SCHEMA,
    }
    # An empty list stays: sent to DataCite, it clears what was there before.
    return {name: value for name, value in record.items() if value != ""}


def _creator(creator: Creator) -> dict[str, Any]:
    return {
        "name": creator["name"],
        "nameType": "Personal" if creator["is_person"] else "Organizational",
        "affiliation": [{"name": creator["affiliation"]}] if creator["affiliation"] else [],
    }


def _subjects(dataset: Dataset) -> list[str]:
    keywords = split_values(dataset.values.get(KEYWORDS.key, ""))
    species = [sample.get("species") for sample in dataset.study.samples]
    return list(dict.fromkeys(filter(None, [*keywords, *species])))


def _dates(dataset: Dataset) -> Iterator[dict[str, str]]:
    if dataset.version and not dataset.version.is_announcement:
        yield {"date": timezone.localdate(dataset.version.published_at).isoformat(), "dateType": "Issued"}
    if dataset.release_date:
        yield {"date": dataset.release_date.isoformat(), "dateType": "Available"}
    if dataset.project.withdrawn_at:
        yield {"date": timezone.localdate(dataset.project.withdrawn_at).isoformat(), "dateType": "Withdrawn"}


def _rights(licence: Licence) -> dict[str, str]:
    return {
        "rights": str(licence.label),
        "rightsUri": licence.url,
        "rightsIdentifier": licence.value,
        "rightsIdentifierScheme": "SPDX",
        "schemeUri": "https://spdx.org/licenses/",
    }


def _relations(dataset: Dataset) -> Iterator[tuple[str, str, str]]:
    if doi := dataset.publication.get(PUBLICATION_DOI.key):
        yield "IsSupplementTo", "DOI", doi
    for pubmed_id in split_values(dataset.publication.get(PUBMED_IDS.key, "")):
        yield "IsSupplementTo", "PMID", pubmed_id
    if dataset.version is None:
        return
    neighbours = {-1: "IsNewVersionOf", 1: "IsPreviousVersionOf"}
    for other in dataset.versions:
        if relation := neighbours.get(other.number - dataset.version.number):
            address = settings.SITE_URL + other.get_absolute_url()
            yield (relation, "DOI", other.doi) if other.doi else (relation, "URL", address)
