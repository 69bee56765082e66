"""What a dataset is about, gathered from its records and files."""

from collections.abc import Iterable

from submissions.services.datasets import Dataset
from validators.formats import SPECTRA_KINDS
from validators.standards.fields import Field, split_values
from validators.standards.shared_fields import INSTRUMENT
from validators.study import Study
from validators.vocabularies import find_term


def stated(study: Study, field: Field) -> list[str]:
    """Each value once, leaving out such words as “none” and “not applicable”."""
    texts = dict.fromkeys(record.get(field.key) for record in study.records(field.level))
    values = (value for text in texts for value in (split_values(text) if field.multiple else [text]))
    return _distinct(value for value in values if value not in field.words)


def instruments_of(dataset: Dataset) -> list[str]:
    """Those of the methods or, if no method names one, those that the spectra name."""
    if named := stated(dataset.study, INSTRUMENT):
        return named
    spectra = dataset.files.filter(inspection__kind__in=SPECTRA_KINDS).order_by()
    read = spectra.values_list("inspection__body__facts__instrument", flat=True).distinct()
    return _distinct(_label(name) for name in sorted(map(str, filter(None, read))))


def _label(instrument: str) -> str:
    term = find_term(INSTRUMENT.vocabulary, instrument)
    return term.label if term else instrument


def _distinct(values: Iterable[str]) -> list[str]:
    """On one line each, in their first spelling."""
    spellings: dict[str, str] = {}
    for words in filter(None, map(str.split, values)):
        spellings.setdefault(" ".join(words).casefold(), " ".join(words))
    return list(spellings.values())
