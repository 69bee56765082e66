"""Finding public datasets."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db.models import BooleanField, ExpressionWrapper, Q, QuerySet

from submissions.models import CatalogueEntry, Project
from submissions.refusals import NotFound
from submissions.search.query import Facet, Query
from submissions.search.sql import having, matching, tally
from submissions.services.datasets import BULKY_COLUMNS, Dataset
from validators.standards.registry import STANDARDS

MAX_FACET_VALUES = 50
NEWEST_FIRST = ("-published_at", "-pk")


@dataclass(frozen=True)
class Hit:
    dataset: Dataset
    facets: dict[str, list[str]]

    @property
    def standards(self) -> list[str]:
        return [label_of(Facet.STANDARD, standard) for standard in self.facets[Facet.STANDARD]]


@dataclass(frozen=True, slots=True)
class FacetValue:
    value: str
    label: str
    count: int


class Results:
    """What a query finds, read a slice at a time, as a paginator does."""

    def __init__(self, query: Query, *, newest_first: bool = False) -> None:
        self._query = query
        self._preferred = () if newest_first else query.preferred
        self._count: int | None = None

    def __len__(self) -> int:
        if self._count is None:
            with matching(self._query) as entries:
                self._count = entries.count()
        return self._count

    def __getitem__(self, span: slice) -> list[Hit]:
        with matching(self._query) as entries:
            ids = list(self._ordered(entries).values_list("pk", flat=True)[span])
        return _hits(ids)

    @cached_property
    def facets(self) -> dict[Facet, list[FacetValue]]:
        """Ask for these first: the pass that counts them gives the length too."""
        with matching(self._query) as entries:
            rows = tally(entries, Facet.values)
        counts = {facet: _counted(rows, column) for column, facet in enumerate(Facet)}
        self._count = counts[Facet.YEAR].total()
        return {facet: _commonest(facet, counted) for facet, counted in counts.items()}

    def _ordered(self, entries: QuerySet[CatalogueEntry]) -> QuerySet[CatalogueEntry]:
        if not self._preferred:
            return entries.order_by(*NEWEST_FIRST)
        in_heading = ExpressionWrapper(having("heading", self._preferred), BooleanField())
        return entries.order_by(in_heading.desc(), *NEWEST_FIRST)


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
    unused = ("words", "heading", *(f"version__{column}" for column in BULKY_COLUMNS))
    entries = CatalogueEntry.objects.select_related("project", "version").defer(*unused).in_bulk(ids)
    return [
        Hit(
            Dataset(entry.project, entry.version, with_contact_details=False),
            {facet.value: getattr(entry, facet).splitlines() for facet in Facet},
        )
        for entry in filter(None, map(entries.get, ids))
    ]


def _counted(rows: Iterable[tuple], column: int) -> Counter[str]:
    """Spellings that differ only in letter case count as the first of them in the alphabet."""
    counts: Counter[str] = Counter()
    for row in rows:
        if row[column]:
            for value in row[column].splitlines():
                counts[value] += row[-1]
    spellings: dict[str, str] = {}
    for value in sorted(counts):
        if (first := spellings.setdefault(value.casefold(), value)) != value:
            counts[first] += counts.pop(value)
    return counts


def _commonest(facet: Facet, counts: Counter[str]) -> list[FacetValue]:
    """Years come latest first."""
    values = sorted(counts, reverse=facet is Facet.YEAR)
    if facet is not Facet.YEAR:
        values.sort(key=counts.__getitem__, reverse=True)
    return [FacetValue(value, label_of(facet, value), counts[value]) for value in values[:MAX_FACET_VALUES]]
