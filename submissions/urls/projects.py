from django.urls import URLPattern, include, path

from submissions.views import files, hierarchy, members, projects
from validators.study import Level


def record_routes(level: Level) -> list[URLPattern]:
    options = {"level": level}
    return [
        path(f"{level}s/new/", hierarchy.edit_record, options, name=f"{level}-new"),
        path(f"{level}s/<name:record>/edit/", hierarchy.edit_record, options, name=f"{level}-edit"),
        path(f"{level}s/<name:record>/delete/", hierarchy.delete_record, options, name=f"{level}-delete"),
    ]


project_routes = [
    path("", projects.project_page, name="project"),
    path("progress/", projects.progress, name="project-progress"),
    path("edit/", projects.edit_project, name="project-edit"),
    path("delete/", projects.delete_project, name="project-delete"),
    path("submit/", projects.submit, name="project-submit"),
    path("recall/", projects.recall, name="project-recall"),
    path("history/", projects.history, name="history"),
    path("members/", members.member_list, name="members"),
    path("members/<int:member>/remove/", members.remove, name="member-remove"),
    path("files/", files.file_list, name="files"),
    path("files/<int:file_id>/edit/", files.edit_file, name="file-edit"),
    path("files/<int:file_id>/remove/", files.remove, name="file-remove"),
    path("files/<int:file_id>/restore/", files.restore, name="file-restore"),
    path("files/<int:file_id>/retry/", files.retry, name="file-retry"),
    path("samples/", hierarchy.sample_list, name="samples"),
    *(route for level in hierarchy.RECORD_PAGES for route in record_routes(level)),
]

urlpatterns = [
    path("files/<int:file_id>/", files.file_page, name="file"),
    path("projects/", projects.my_projects, name="projects"),
    path("projects/new/", projects.new_project, name="project-new"),
    path("projects/<slug:accession>/", include(project_routes)),
]
