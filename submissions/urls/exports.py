from django.urls import path

from submissions.views.exports import available_exports, export_tab

urlpatterns = [
    path("projects/<slug:accession>/exports/", export_tab, name="exports"),
    path("datasets/<slug:accession>/exports/", available_exports, name="dataset-exports"),
    path("datasets/<slug:accession>/v<int:number>/exports/", available_exports, name="dataset-exports"),
]
