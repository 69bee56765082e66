import gc

from django.apps import AppConfig

from portal import celery  # noqa: F401 - every process that loads Django may queue work


class PortalConfig(AppConfig):
    name = "portal"

    def ready(self) -> None:
        # At the default of 700, a third of a large import's time goes on tracing objects that are in use.
        gc.set_threshold(50_000)
