"""What the index says of a dataset. It is given only what a visitor may see."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from django.utils import timezone

from submissions.models import CatalogueEntry
from submissions.search.facets import Facet, packed_columns
from submissions.search.query import Scope
from submissions.search.sql import stored_words
from submissions.search.words import index_words, spaced
from submissions.services.datasets import Dataset
from submissions.services.subjects import instruments_of, stated
from validators.standards import shared_fields as fields
from validators.standards.core_fields import SAMPLE_NAME, SPECIES
from validators.standards.fields import Field
from validators.standards.proteomexchange.attributes import PXD
from validators.vocabularies import find_term

# Searched, besides those that have a `Scope`.
FURTHER_FIELDS = (
    *(fields.TISSUE, fields.CELL_TYPE, fields.DISEASE, fields.CONDITION),
    *(fields.EXPERIMENT_TYPE, fields.QUANTIFICATION_METHOD, fields.ACQUISITION, PXD),
)


def entry_for(dataset: Dataset, name_words: Iterable[str] = ()) -> CatalogueEntry:
    """Not yet saved. `name_words` are those of the proteins and metabolites."""
    version, study = dataset.version, dataset.study
    assert version
    facets = {
        Facet.SPECIES: stated(study, SPECIES),
        Facet.TISSUE: stated(study, fields.TISSUE),
        Facet.INSTRUMENT: instruments_of(dataset),
        Facet.STANDARD: sorted(version.standard_versions),
        Facet.YEAR: [str(timezone.localdate(version.published_at).year)],
    }
    scoped = _scoped_texts(dataset, facets)
    # The most telling come first, in case there is no room for all.
    texts = chain(
        [version.description, *facets[Facet.STANDARD]],
        *scoped.values(),
        *(_with_synonyms(field, stated(study, field)) for field in FURTHER_FIELDS),
        (record.id for record in (*study.samples, *study.runs, *study.experiments)),
        stated(study, SAMPLE_NAME),
    )
    words = chain(
        (facet.word_for(value) for facet, values in facets.items() for value in values),
        (scope + word for scope, inside in scoped.items() for word in _words(inside)),
        _words(texts),
        name_words,
    )
    return CatalogueEntry(
        project=dataset.project,
        version=version,
        published_at=version.published_at,
        words=stored_words(spaced(words)),
        **packed_columns(facets),
    )


def _scoped_texts(dataset: Dataset, facets: Mapping[Facet, Sequence[str]]) -> dict[Scope, list[str]]:
    identifiers = [dataset.project.accession, dataset.pxd, *(version.doi for version in dataset.versions)]
    return {
        Scope.HEADING: [dataset.described.title, *stated(dataset.study, fields.KEYWORDS), *identifiers],
        Scope.IDENTIFIER: identifiers,
        Scope.SPECIES: _with_synonyms(SPECIES, facets[Facet.SPECIES]),
        Scope.INSTRUMENT: _with_synonyms(fields.INSTRUMENT, facets[Facet.INSTRUMENT]),
        Scope.MODIFICATION: stated(dataset.study, fields.MODIFICATIONS),
        Scope.CONTACT: [f"{creator['name']} {creator['affiliation']}" for creator in dataset.creators],
        Scope.PUBLICATION: list(dataset.publication.values()),
    }


def _with_synonyms(field: Field, values: Sequence[str]) -> list[str]:
    """So that “mouse” and “10090” find Mus musculus, and “Thermo” a Q Exactive."""
    terms = filter(None, (find_term(field.vocabulary, value) for value in values if field.vocabulary))
    return [*values, *(text for term in terms for text in (*term.synonyms, term.vendor, term.id))]


def _words(texts: Iterable[str]) -> Iterator[str]:
    return chain.from_iterable(map(index_words, texts))
