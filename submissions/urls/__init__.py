"""The pages' routes, by feature."""

from django.urls import include, path

FEATURES = ("public", "projects", "metadata", "curation", "exports", "quality")

urlpatterns = [path("", include(f"{__name__}.{feature}")) for feature in FEATURES]
