from django.urls import path

from submissions.proxi import base as proxi
from submissions.proxi import datasets
from submissions.views import landing, public, syndication

urlpatterns = [
    path("", public.home, name="home"),
    path("datasets/", public.catalogue, name="catalogue"),
    path("datasets/<slug:accession>/", landing.dataset_page, name="dataset"),
    path("datasets/<slug:accession>/v<int:number>/", landing.dataset_page, name="dataset-version"),
    path("datasets/<slug:accession>/download.sh", landing.script, name="dataset-script"),
    path("datasets/<slug:accession>/v<int:number>/download.sh", landing.script, name="dataset-script"),
    path("feed.rss", syndication.feed, name="feed"),
    path("sitemap.xml", syndication.sitemap, name="sitemap"),
    path("robots.txt", syndication.robots, name="robots"),
    proxi.route("datasets", datasets.DatasetsView, "proxi-datasets"),
    proxi.route(r"datasets/(?P<identifier>[\w.-]+)", datasets.DatasetView, "proxi-dataset"),
    proxi.route("(?:psms|peptidoforms|proteins)", proxi.NotOfferedView, "proxi-not-offered"),
]
