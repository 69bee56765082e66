from django.urls import path

from submissions.views import curation

urlpatterns = [
    path("projects/<slug:accession>/review/", curation.review_page, name="project-review"),
    path("projects/<slug:accession>/release/", curation.release_page, name="project-release"),
    path("review/<slug:secret>/", curation.reviewer_link, name="reviewer-link"),
]
