from django.urls import path

from submissions.views import public

urlpatterns = [
    path("", public.home, name="home"),
    path("datasets/", public.catalogue, name="catalogue"),
    path("datasets/<slug:accession>/", public.dataset_page, name="dataset"),
    path("datasets/<slug:accession>/v<int:number>/", public.dataset_page, name="dataset-version"),
]
