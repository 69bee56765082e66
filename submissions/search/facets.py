"""Facets. An entry holds its values' ids as hexadecimal digits.

The database can string those together for a hundred thousand entries several times faster than it can
group them, and NumPy counts them in a moment.
"""

import hashlib
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from submissions.models import FacetValue

_ID = np.dtype(">u4")


class Facet(TextChoices):
    """Each is a column of `CatalogueEntry`."""

    SPECIES = "species", _("Species")
    TISSUE = "tissue", _("Tissue")
    INSTRUMENT = "instrument", _("Instrument")
    STANDARD = "standard", _("Standard")
    YEAR = "year", _("Year")

    def word_for(self, value: str) -> str:
        """Stands in the index for the whole value, so that a filter is one more word to match."""
        digest = hashlib.blake2b(f"{self}={value.casefold()}".encode(errors="replace"), digest_size=8)
        return f"f_{digest.hexdigest()}"


def packed_columns(values: Mapping[Facet, Sequence[str]]) -> dict[str, str]:
    """For an entry. A value that is new gets its id here."""
    texts = {facet.word_for(text): text for facet in values for text in values[facet]}
    rows = FacetValue.objects.filter(word__in=texts).values_list("word", "pk")
    ids = dict(rows)
    # In a fixed order, so that two publications cannot wait for each other.
    if new := [FacetValue(word=word, text=texts[word]) for word in sorted(texts.keys() - ids)]:
        FacetValue.objects.bulk_create(new, ignore_conflicts=True)
        ids = dict(rows.all())
    return {facet.value: pack(ids[facet.word_for(text)] for text in values[facet]) for facet in values}


def pack(ids: Iterable[int]) -> str:
    return np.fromiter(ids, _ID).tobytes().hex()


def unpack(packed: str) -> np.ndarray:
    return np.frombuffer(bytes.fromhex(packed), _ID)


def commonest(packed: str, limit: int) -> dict[int, int]:
    """How often each occurs, by id."""
    counts = np.bincount(unpack(packed))
    return {int(pk): int(counts[pk]) for pk in np.argsort(-counts, kind="stable")[:limit] if counts[pk]}


def texts_of(ids: Iterable[int]) -> dict[int, str]:
    return dict(FacetValue.objects.filter(pk__in=set(ids)).values_list("pk", "text"))
