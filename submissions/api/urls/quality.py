from django.urls import include, path

from submissions.api import quality

file_routes = [
    path("spectra/<int:index>/", quality.SpectrumView.as_view({"get": "retrieve"}), name="spectrum"),
    path("spectra/find/", quality.SpectrumView.as_view({"get": "find"}), name="find-spectrum"),
    path("identifications/", quality.IdentificationsView.as_view({"get": "list"}), name="identifications"),
    path("qc/", quality.FileQualityView.as_view({"get": "qc"}), name="file-qc"),
    path("mzqc/", quality.FileQualityView.as_view({"get": "mzqc"}), name="file-mzqc"),
]
project_routes = [
    path("qc/", quality.ProjectQualityView.as_view({"get": "qc"}), name="project-qc"),
    path("mzqc/", quality.ProjectQualityView.as_view({"get": "mzqc"}), name="project-mzqc"),
]

urlpatterns = [
    path("files/<int:id>/", include(file_routes)),
    path("projects/<slug:accession>/", include(project_routes)),
]
