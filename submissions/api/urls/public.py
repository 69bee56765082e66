from django.urls import path

from submissions.api import catalogue

urlpatterns = [path("datasets/", catalogue.DatasetsView.as_view({"get": "list"}), name="datasets")]
