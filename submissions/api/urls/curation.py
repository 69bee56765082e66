from django.urls import include, path

from submissions.api import curation, release
from submissions.api.urls.projects import COLLECTION

project_routes = [
    path("findings/", curation.FindingsView.as_view({"get": "list"}), name="findings"),
    path("changes/", curation.ChangesView.as_view({"get": "list"}), name="changes"),
    path("comments/", curation.CommentsView.as_view(COLLECTION), name="comments"),
    path("comments/answered/", curation.AnsweredView.as_view({"post": "mark"}), name="comments-answered"),
    path("waivers/", curation.WaiversView.as_view(COLLECTION), name="waivers"),
    path("waivers/<int:waiver>/", curation.WaiversView.as_view({"delete": "destroy"}), name="waiver"),
    path("assignee/", curation.AssigneeView.as_view({"get": "retrieve", "put": "update"}), name="assignee"),
    path("reviewer-links/", release.ReviewerLinksView.as_view(COLLECTION), name="reviewer-links"),
    path(
        "reviewer-links/<int:link>/",
        release.ReviewerLinksView.as_view({"delete": "destroy"}),
        name="reviewer-link",
    ),
    path("versions/", release.VersionsView.as_view({"get": "list"}), name="versions"),
    path("release/", release.ReleaseView.as_view({"patch": "dates"}), name="release"),
    path("publication/", release.ReleaseView.as_view({"patch": "publication"}), name="publication"),
    path(
        "correction/",
        release.ReleaseView.as_view({"post": "correct", "delete": "discard"}),
        name="correction",
    ),
    path("withdraw/", release.ReleaseView.as_view({"post": "withdraw"}), name="withdraw"),
    path("pxd/", release.ReleaseView.as_view({"put": "pxd"}), name="pxd"),
    path("doi/", release.ReleaseView.as_view({"post": "doi"}), name="doi"),
]

urlpatterns = [path("projects/<slug:accession>/", include(project_routes))]
