from typing import Any

from django.core.management.base import BaseCommand

from submissions.services.indexing import rebuild_index


class Command(BaseCommand):
    help = "Rebuild the search index from the published versions. The portal may be running."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(f"Datasets in the index: {rebuild_index():,}.")
