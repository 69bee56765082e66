"""A study's records for reading: every field by its label, and every link as a field."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from submissions.services.datasets import Dataset
from validators.standards.registry import FIELDS
from validators.study import ExperimentRecord, FileRecord, Level, Record, RunRecord, SampleRecord

# What a record of each level names by accession.
LINKED_LEVELS = {
    Level.SAMPLE: Level.SAMPLE,
    Level.EXPERIMENT: Level.SAMPLE,
    Level.RUN: Level.EXPERIMENT,
    Level.FILE: Level.RUN,
}


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    fields: dict[str, str]  # those that have a value


@dataclass(frozen=True)
class Table:
    """What all entries agree on is said once, so that the rows show how they differ."""

    common: dict[str, str]
    columns: list[str]
    rows: list[tuple[Entry, list[str]]]


def entries_of(dataset: Dataset, level: Level, ids: Collection[str]) -> list[Entry]:
    """Reads only these records, and those that they link to."""
    records = dataset.records(level, ids)
    accessions = {accession for record in records for accession in _linked(record)}
    linked = dataset.records(LINKED_LEVELS[level], accessions) if accessions else ()
    names = {record.id: _name(record) for record in linked}
    return [entry_of(level, record, names) for record in records]


def entry_of(level: Level, record: Record, names: Mapping[str, str]) -> Entry:
    """A link to a record that `names` lacks is given by accession."""
    fields = {field.label: record.get(key) for key, field in FIELDS[level].items() if key in record.values}
    name = "" if level is Level.FILE else _name(record)
    links = {label: text for label, text in _links(record, names).items() if text}
    return Entry(record.id, name or record.id, fields | links)


def table_of(entries: Sequence[Entry]) -> Table:
    labels = dict.fromkeys(label for entry in entries for label in entry.fields)
    differing = [label for label in labels if len({entry.fields.get(label) for entry in entries}) > 1]
    common = {label: entries[0].fields[label] for label in labels if label not in differing}
    rows = [(entry, [entry.fields.get(label, "") for label in differing]) for entry in entries]
    return Table(common, differing, rows)


def _name(record: Record) -> str:
    return record.get("name") or record.get("title")


def _linked(record: Record) -> Sequence[str]:
    match record:
        case SampleRecord():
            return [sample for sample, _channel in record.members]
        case ExperimentRecord():
            return [record.sample]
        case RunRecord():
            return [record.experiment]
        case FileRecord():
            return record.runs
    return []


def _links(record: Record, names: Mapping[str, str]) -> dict[str, str]:
    def named(accession: str) -> str:
        return names.get(accession, accession)

    match record:
        case SampleRecord():
            members = (f"{named(sample)} {channel}".strip() for sample, channel in record.members)
            return {_("Pool of"): "; ".join(members)}
        case ExperimentRecord():
            return {_("Sample"): named(record.sample), _("Method"): record.method}
        case RunRecord():
            return {_("Experiment"): named(record.experiment)}
        case FileRecord():
            pairings = (f"{location} → {path}" for location, path in sorted(record.pairings.items()))
            return {
                _("Runs"): "; ".join(map(named, sorted(record.runs))),
                _("Derived from"): "; ".join(sorted(record.derived_from)),
                _("Paired spectra"): "; ".join(pairings),
            }
    return {}
