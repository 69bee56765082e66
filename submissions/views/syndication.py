"""What feed readers and crawlers ask for."""

from django.conf import settings
from django.core.paginator import InvalidPage, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.feedgenerator import Rss201rev2Feed
from django.utils.html import linebreaks
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from submissions.exports.writing import xml_text
from submissions.models import CatalogueEntry
from submissions.refusals import NotFound
from submissions.search.facets import Facet
from submissions.search.query import chosen_in, query_for
from submissions.services.catalogue import Hit, Results
from submissions.views.base import search_text

ITEMS_IN_FEED = 50
DATASETS_IN_SITEMAP = 10_000  # the protocol allows 50,000


@require_safe
def feed(request: HttpRequest) -> HttpResponse:
    """Takes the catalogue's parameters, so that any search can be followed."""
    channel = Rss201rev2Feed(
        title=_("%s: new datasets") % settings.SITE_NAME,
        link=settings.SITE_URL + reverse("catalogue"),
        description=_("Mass-spectrometry datasets, as they are published."),
        feed_url=settings.SITE_URL + request.get_full_path(),
        language=settings.LANGUAGE_CODE,
    )
    query = query_for(search_text(request), chosen_in(request.GET))
    for hit in Results(query, newest_first=True)[:ITEMS_IN_FEED]:
        _announce(channel, hit)
    return HttpResponse(channel.writeString("utf-8"), channel.content_type)


@require_safe
def sitemap(request: HttpRequest) -> HttpResponse:
    """Where one page will not do, this is the index of the pages."""
    listed = CatalogueEntry.objects.order_by("pk").values_list("project__accession", "published_at")
    pages = Paginator(listed, DATASETS_IN_SITEMAP)
    if pages.num_pages > 1 and "page" not in request.GET:
        return render(request, "public/sitemap_index.xml", {"pages": pages}, "application/xml")
    try:
        page = pages.page(request.GET.get("page", 1))
    except InvalidPage:
        raise NotFound from None
    return render(request, "public/sitemap.xml", {"page": page}, "application/xml")


@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    return render(request, "public/robots.txt", content_type="text/plain; charset=utf-8")


def _announce(channel: Rss201rev2Feed, hit: Hit) -> None:
    """Each version has an address of its own, so readers take a correction for news."""
    dataset, version = hit.dataset, hit.dataset.version
    assert version
    title = f"{dataset.project.accession}: {version.title}"
    if version.is_announcement:
        title = _("%s (files to come)") % title
    elif version.number > 1:
        title = _("%(title)s (version %(number)d)") % {"title": title, "number": version.number}
    channel.add_item(
        title=xml_text(title),
        link=dataset.url,
        unique_id=dataset.url,
        description=linebreaks(xml_text(version.description), autoescape=True),  # readers take it for HTML
        author_name=xml_text("; ".join(creator["name"] for creator in dataset.creators)),
        pubdate=version.published_at,
        categories=[*map(xml_text, hit.facets[Facet.SPECIES] + hit.facets[Facet.INSTRUMENT])],
    )
