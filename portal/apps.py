from django.apps import AppConfig

from portal import celery  # noqa: F401 - every process that loads Django may queue work


class PortalConfig(AppConfig):
    name = "portal"
