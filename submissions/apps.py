from django.apps import AppConfig
from django.urls import register_converter
from django.utils.translation import gettext_lazy as _

from submissions.converters import NameConverter

register_converter(NameConverter, "name")


class SubmissionsConfig(AppConfig):
    name = "submissions"
    verbose_name = _("Submissions")
    default_auto_field = "django.db.models.BigAutoField"
