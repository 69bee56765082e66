from django.urls import URLResolver, include, path

from submissions.views import metadata
from validators.study import RECORD_TYPES

project_routes = [
    path("proposal/", metadata.proposal, name="proposal"),
    path("sheets/", metadata.sheet_page, name="sheets"),
    path("pairings/", metadata.pairing_page, name="pairings"),
    path("other-standards/", metadata.other_standards, name="other-standards"),
    path("grid/", metadata.grid, name="grid"),
    *(
        path(f"grid/{level}s/", metadata.grid, {"level": level}, name=f"{level}-grid")
        for level in RECORD_TYPES
    ),
]

urlpatterns: list[URLResolver] = [path("projects/<slug:accession>/", include(project_routes))]
