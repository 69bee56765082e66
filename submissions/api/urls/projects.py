from typing import Any

from django.urls import URLPattern, URLResolver, include, path

from submissions.api import files, hierarchy, members, projects, tus

COLLECTION: dict[str, Any] = {"get": "list", "post": "create"}
ITEM: dict[str, Any] = {"get": "retrieve", "patch": "partial_update", "delete": "destroy"}

project_routes = [
    path("", projects.ProjectView.as_view(ITEM), name="project"),
    path("report/", projects.ProjectView.as_view({"get": "report"}), name="report"),
    path("history/", members.HistoryView.as_view({"get": "list"}), name="history"),
    path("members/", members.MembersView.as_view(COLLECTION), name="members"),
    path("members/<int:member>/", members.MembersView.as_view({"delete": "destroy"}), name="member"),
    path("files/", files.ProjectFilesView.as_view({"get": "list"}), name="files"),
    path("samples/", hierarchy.SamplesView.as_view(COLLECTION), name="samples"),
    path("samples/<slug:record>/", hierarchy.SamplesView.as_view(ITEM), name="sample"),
    path("methods/", hierarchy.MethodsView.as_view(COLLECTION), name="methods"),
    path("methods/<name:record>/", hierarchy.MethodsView.as_view(ITEM), name="method"),
    path("experiments/", hierarchy.ExperimentsView.as_view(COLLECTION), name="experiments"),
    path("experiments/<slug:record>/", hierarchy.ExperimentsView.as_view(ITEM), name="experiment"),
    path("runs/", hierarchy.RunsView.as_view(COLLECTION), name="runs"),
    path("runs/<slug:record>/", hierarchy.RunsView.as_view(ITEM), name="run"),
    path("submit/", projects.SubmitView.as_view({"post": "submit"}), name="submit"),
    path("recall/", projects.SubmitView.as_view({"post": "recall"}), name="recall"),
    path("approve/", projects.DecisionView.as_view({"post": "approve"}), name="approve"),
    path(
        "request-changes/", projects.DecisionView.as_view({"post": "request_changes"}), name="request-changes"
    ),
    path("reject/", projects.DecisionView.as_view({"post": "reject"}), name="reject"),
    path("publish/", projects.DecisionView.as_view({"post": "publish"}), name="publish"),
]

file_routes = [
    path("", files.FileView.as_view(ITEM), name="file"),
    path("download/", files.DownloadView.as_view({"get": "download"}), name="download"),
    path("restore/", files.FileView.as_view({"post": "restore"}), name="file-restore"),
    path("retry/", files.FileView.as_view({"post": "retry"}), name="file-retry"),
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("projects/", projects.ProjectsView.as_view(COLLECTION), name="projects"),
    path("projects/<slug:accession>/", include(project_routes)),
    path("files/<int:id>/", include(file_routes)),
    *tus.urlpatterns,
]
