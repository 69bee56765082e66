"""Who may use a part of the admin. The curators' group has no model permissions."""

from django.contrib import admin
from django.http import HttpRequest


class ForCurators(admin.ModelAdmin):
    """They may look, and change no row."""

    def has_module_permission(self, request: HttpRequest) -> bool:
        return bool(getattr(request.user, "is_curator", False))

    def has_view_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return self.has_module_permission(request)

    def has_add_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission
