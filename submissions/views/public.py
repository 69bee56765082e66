"""The front page and the catalogue."""

from dataclasses import dataclass
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from submissions.search.facets import Facet
from submissions.search.query import Query, chosen_in, query_for
from submissions.services.catalogue import Results, Tally, label_of
from submissions.views.base import page_of, search_text
from validators.standards.registry import STANDARDS

LATEST_ON_FRONT_PAGE = 5
HITS_ON_A_PAGE = 20


@dataclass(frozen=True)
class Choice:
    """Following its `url` turns it on or off."""

    label: str
    url: str
    is_chosen: bool = True
    count: int = 0


@dataclass(frozen=True)
class Filters:
    text: str
    chosen: list[tuple[Facet, str]]

    @property
    def query_string(self) -> str:
        return urlencode([("q", self.text)] * bool(self.text) + self.chosen)

    @property
    def in_force(self) -> list[Choice]:
        return [Choice(label_of(facet, value), self._toggled(facet, value)) for facet, value in self.chosen]

    def choice(self, facet: Facet, counted: Tally) -> Choice:
        is_chosen = self._without(facet, counted.value) != self.chosen
        return Choice(counted.label, self._toggled(facet, counted.value), is_chosen, counted.count)

    def _without(self, facet: Facet, value: str) -> list[tuple[Facet, str]]:
        return [
            (one, text) for one, text in self.chosen if (one, text.casefold()) != (facet, value.casefold())
        ]

    def _toggled(self, facet: Facet, value: str) -> str:
        others = self._without(facet, value)
        chosen = [*others, (facet, value)] if others == self.chosen else others
        return f"?{Filters(self.text, chosen).query_string}"


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    everything = Results(Query())
    context = {
        "latest": everything[:LATEST_ON_FRONT_PAGE],
        "total": len(everything),
        "standards": STANDARDS.values(),
    }
    return render(request, "public/home.html", context)


@require_safe
def catalogue(request: HttpRequest) -> HttpResponse:
    filters = Filters(search_text(request), chosen_in(request.GET))
    results = Results(query_for(filters.text, filters.chosen))
    facets = {
        facet.label: [filters.choice(facet, counted) for counted in values]
        for facet, values in results.facets.items()
        if values
    }
    context = {"filters": filters, "facets": facets, "page": page_of(request, results, size=HITS_ON_A_PAGE)}
    return render(request, "public/catalogue.html", context)
