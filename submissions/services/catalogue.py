"""Finding public datasets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Count, Q

from submissions.models import CatalogueEntry, Project
from submissions.refusals import NotFound
from submissions.search.facets import Facet, commonest, texts_of, unpack
from submissions.search.query import Query
from submissions.search.sql import Joined, matching
from submissions.services.datasets import BULKY_COLUMNS, Dataset
from validators.standards.registry import STANDARDS

MAX_FACET_VALUES = 30


@dataclass(frozen=True)
class Hit:
    dataset: Dataset
    facets: dict[str, list[str]]

    @property
    def standards(self) -> list[str]:
        return [label_of(Facet.STANDARD, standard) for standard in self.facets[Facet.STANDARD]]


@dataclass(frozen=True, slots=True)
class Tally:
    value: str
    label: str
    count: int


class Results:
    """What a query finds, read a slice at a time, as a paginator does."""

    def __init__(self, query: Query, *, newest_first: bool = False) -> None:
        self._query = query
        self._tiers = [query] if newest_first else query.tiers
        self._count: int | None = None

    def __len__(self) -> int:
        if self._count is None:
            with matching(self._query) as entries:
                self._count = entries.count()
        return self._count

    def __getitem__(self, span: slice) -> list[Hit]:
        ids: dict[int, None] = {}
        for tier in self._tiers:
            if len(ids) < span.stop:
                with matching(tier) as entries:
                    ids |= dict.fromkeys(entries.values_list("pk", flat=True)[: span.stop])
        return _hits(list(ids)[span])

    @cached_property
    def facets(self) -> dict[Facet, list[Tally]]:
        """Ask for these first: the pass that counts them gives the length too."""
        with matching(self._query) as entries:
            joined = entries.aggregate(
                count=Count("*"), **{f"all_{name}": Joined(name) for name in Facet.values}
            )
        self._count = joined["count"]
        counts = {facet: commonest(joined[f"all_{facet}"] or "", MAX_FACET_VALUES) for facet in Facet}
        texts = texts_of(pk for counted in counts.values() for pk in counted)
        return {facet: _tallies(facet, counted, texts) for facet, counted in counts.items()}


def hit_named(identifier: str) -> Hit:
    """By its accession or its PXD."""
    names = {identifier, identifier.upper()}
    projects = Project.objects.filter(Q(accession__in=names) | (Q(pxd__in=names) & ~Q(pxd="")))
    for hit in _hits(list(projects.values_list("pk", flat=True))):
        return hit
    raise NotFound


def label_of(facet: Facet, value: str) -> str:
    return STANDARDS[value].title if facet is Facet.STANDARD and value in STANDARDS else value


def _hits(ids: Sequence[int]) -> list[Hit]:
    unused = ("words", *(f"version__{column}" for column in BULKY_COLUMNS))
    rows = CatalogueEntry.objects.select_related("project", "version").defer(*unused).in_bulk(ids)
    values = {
        entry: {name: unpack(getattr(entry, name)).tolist() for name in Facet.values}
        for entry in filter(None, map(rows.get, ids))
    }
    texts = texts_of(pk for by_facet in values.values() for held in by_facet.values() for pk in held)
    return [
        Hit(
            Dataset(entry.project, entry.version, with_contact_details=False),
            {name: [texts[pk] for pk in held] for name, held in by_facet.items()},
        )
        for entry, by_facet in values.items()
    ]


def _tallies(facet: Facet, counts: Mapping[int, int], texts: Mapping[int, str]) -> list[Tally]:
    """The commonest first or, of years, the latest."""
    tallies = [Tally(texts[pk], label_of(facet, texts[pk]), count) for pk, count in counts.items()]
    if facet is Facet.YEAR:
        return sorted(tallies, key=lambda tally: tally.value, reverse=True)
    return sorted(tallies, key=lambda tally: (-tally.count, tally.label))
