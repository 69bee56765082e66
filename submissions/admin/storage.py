"""What curators need to know of the store: damaged files, and users' quotas."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from submissions.admin.base import ForCurators
from submissions.models import Blob, Quota
from submissions.models.files import DamagedBlob
from submissions.services.quotas import bytes_used_by, readable_size


@admin.register(DamagedBlob)
class DamagedBlobAdmin(ForCurators):
    list_display = ["files", "damage", "audited_at", "sha256"]
    list_display_links = None
    actions = None
    ordering = ["-audited_at"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Blob]:
        return Blob.objects.exclude(damage="").prefetch_related("parts__file__project")

    @admin.display(description=_("files"))
    def files(self, blob: Blob) -> str:
        places = sorted({(part.file.project.accession, part.path) for part in blob.parts.all()})
        return format_html_join("", "<div>{} {}</div>", places)


@admin.register(Quota)
class QuotaAdmin(ForCurators):
    list_display = ["user__email", "allowed", "used"]
    list_select_related = ["user"]
    search_fields = ["user__email", "user__name"]
    ordering = ["user__email"]

    @admin.display(description=_("allowed"))
    def allowed(self, quota: Quota) -> str:
        return readable_size(quota.max_bytes) if quota.max_bytes else str(_("no limit"))

    @admin.display(description=_("unpublished data"))
    def used(self, quota: Quota) -> str:
        return readable_size(bytes_used_by(quota.user))

    def has_add_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return self.has_module_permission(request)

    has_change_permission = has_delete_permission = has_add_permission
