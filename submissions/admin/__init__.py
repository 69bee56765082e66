"""The curators' workplace."""

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from submissions.admin import accounts, projects, storage  # noqa: F401  (importing registers them)

admin.site.site_header = admin.site.site_title = _("IonDock curation")
admin.site.index_title = _("Curation")
