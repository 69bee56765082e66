from django.urls import path

from submissions.proxi import base as proxi
from submissions.proxi.spectra import SpectraView
from submissions.views import plots

urlpatterns = [
    path("projects/<slug:accession>/plots/", plots.project_plots, name="project-plots"),
    path("projects/<slug:accession>/plots/notices/", plots.run_notices, name="run-notices"),
    path("datasets/<slug:accession>/plots/", plots.dataset_plots, name="dataset-plots"),
    path("datasets/<slug:accession>/v<int:number>/plots/", plots.dataset_plots, name="dataset-plots"),
    path("datasets/<slug:accession>/runs/<slug:run>/", plots.run_page, name="dataset-run"),
    path("datasets/<slug:accession>/v<int:number>/runs/<slug:run>/", plots.run_page, name="dataset-run"),
    proxi.route("spectra", SpectraView, "proxi-spectra"),
]
