from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from validators.catalogue import all_rules
from validators.reference import current_pages

# Beside `validators`, the packages that declare rules.
PACKAGES = ("submissions.exports", "submissions.services")


class Command(BaseCommand):
    help = "Write the manual's tables of formats and findings from the code."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("docs", type=Path, help="the folder of the manual")

    def handle(self, *args: Any, docs: Path, **options: Any) -> None:
        for page, content in current_pages(docs, all_rules(*PACKAGES)).items():
            page.write_text(content, encoding="utf-8")
