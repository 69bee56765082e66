from django.urls import path

from submissions.api.exports import ExportsView, ExportView

urlpatterns = [
    path("projects/<slug:accession>/exports/", ExportsView.as_view({"get": "list"}), name="exports"),
    path(
        "projects/<slug:accession>/exports/<slug:name>/",
        ExportView.as_view({"get": "retrieve"}),
        name="export",
    ),
]
