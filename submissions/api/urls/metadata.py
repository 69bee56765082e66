from django.urls import URLPattern, URLResolver, include, path

from submissions.api import grid, sheets, standards
from validators.study import RECORD_TYPES, Level

table = grid.TableView.as_view({"get": "retrieve", "post": "save"})
deletion = grid.TableView.as_view({"post": "delete_rows"})

project_routes = [
    path("proposal/", sheets.ProposalView.as_view({"get": "retrieve", "post": "apply"}), name="proposal"),
    path("sheets/", sheets.SheetsView.as_view({"post": "import_sheet"}), name="sheets"),
    path("sheets/<str:name>/", sheets.SheetsView.as_view({"get": "download"}), name="sheet"),
    path("other-standards/", standards.OtherStandardsView.as_view({"get": "list"}), name="other-standards"),
    *(path(f"tables/{level}s/", table, {"level": level}, name=f"{level}-table") for level in RECORD_TYPES),
    # Files are removed one by one, so that each can be restored.
    *(
        path(f"tables/{level}s/delete/", deletion, {"level": level}, name=f"{level}-table-delete")
        for level in RECORD_TYPES
        if level is not Level.FILE
    ),
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("standards/", standards.StandardsView.as_view({"get": "list"}), name="standards"),
    path("standards/<slug:standard>/", standards.StandardsView.as_view({"get": "retrieve"}), name="standard"),
    path("terms/", standards.TermsView.as_view({"get": "list"}), name="terms"),
    path("projects/<slug:accession>/", include(project_routes)),
]
