"""Permanent identifiers."""

from django.conf import settings
from django.db import transaction

from submissions.models import AccessionCounter
from validators.study import Level

LETTERS = {Level.PROJECT: "P", Level.SAMPLE: "S", Level.EXPERIMENT: "X", Level.RUN: "R"}


@transaction.atomic
def issue_accessions(level: Level, count: int = 1) -> list[str]:
    counter, _ = AccessionCounter.objects.select_for_update().get_or_create(letter=LETTERS[level])
    numbers = range(counter.last + 1, counter.last + count + 1)
    counter.last += count
    counter.save()
    return [f"{settings.ACCESSION_PREFIX}{counter.letter}{number:06d}" for number in numbers]
