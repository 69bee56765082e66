"""A dataset in PROXI's shape, which follows ProteomeXchange's announcements."""

from typing import Any

from submissions.exports.proteomexchange.terms import file_param
from submissions.proxi.base import term
from submissions.search.facets import Facet
from submissions.services.catalogue import Hit
from submissions.services.creators import Creator
from submissions.services.datasets import Dataset
from submissions.services.subjects import stated
from validators.standards import shared_fields as fields
from validators.standards.fields import Field, split_values
from validators.vocabularies import find_term

Terms = list[dict[str, str]]


def compact_record(hit: Hit) -> dict[str, Any]:
    dataset = hit.dataset
    return {
        "identifiers": _identifiers(dataset),
        "title": dataset.described.title,
        "species": [{"terms": _species(name)} for name in hit.facets[Facet.SPECIES]],
        "instruments": [
            _known(fields.INSTRUMENT, name) or term("MS:1000031", "instrument model", name)
            for name in hit.facets[Facet.INSTRUMENT]
        ],
        "contacts": [{"terms": _contact(creator)} for creator in dataset.creators],
        "publications": [{"terms": _publication(dataset)}],
    }


def full_record(hit: Hit) -> dict[str, Any]:
    dataset = hit.dataset
    return {
        **compact_record(hit),
        "description": dataset.described.description,
        "keywords": [
            term("MS:1001925", "submitter keyword", word) for word in stated(dataset.study, fields.KEYWORDS)
        ],
        "modifications": [
            _known(fields.MODIFICATIONS, name) or term("MS:1001460", "unknown modification", name)
            for name in stated(dataset.study, fields.MODIFICATIONS)
        ],
        "fullDatasetLinks": [term("MS:1002840", "external reference data", dataset.url)],
    }


def file_terms(dataset: Dataset) -> Terms:
    return [
        term(*file_param(kind, file_id))
        for file_id, kind in dataset.files.values_list("pk", "inspection__kind")
    ]


def _identifiers(dataset: Dataset) -> Terms:
    named = (
        ("MS:1001919", "ProteomeXchange accession number", dataset.pxd),
        ("MS:1000878", "external reference identifier", dataset.project.accession),
        ("MS:1001922", "Digital Object Identifier (DOI)", dataset.doi),
    )
    return [term(accession, name, value) for accession, name, value in named if value]


def _species(name: str) -> Terms:
    terms = [term("MS:1001469", "taxonomy: scientific name", name)]
    if taxon := find_term("species", name):
        terms.append(term("MS:1001467", "taxonomy: NCBI TaxID", taxon.id.partition(":")[2]))
    return terms


def _known(field: Field, name: str) -> dict[str, str] | None:
    known = find_term(field.vocabulary, name)
    return term(known.id, known.label) if known else None


def _contact(creator: Creator) -> Terms:
    terms = [term("MS:1000586", "contact name", creator["name"])]
    if creator["affiliation"]:
        terms.append(term("MS:1000590", "contact affiliation", creator["affiliation"]))
    return terms


def _publication(dataset: Dataset) -> Terms:
    paper = dataset.publication
    pubmed_ids = split_values(paper.get(fields.PUBMED_IDS.key, ""))
    terms = [term("MS:1000879", "PubMed identifier", pubmed_id) for pubmed_id in pubmed_ids]
    if doi := paper.get(fields.PUBLICATION_DOI.key):
        terms.append(term("MS:1001922", "Digital Object Identifier (DOI)", doi))
    if reference := paper.get(fields.PUBLICATION_REFERENCE.key):
        terms.append(term("MS:1002866", "Reference", reference))
    return terms or [term("MS:1002858", "Dataset with its publication pending")]
