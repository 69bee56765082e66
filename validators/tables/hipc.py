"""What HIPC's tables of proteins and of metabolites share: one intensity column for each sample."""

from dataclasses import replace

from validators.findings import Rule, Severity, printable
from validators.reading import Reading
from validators.tables import columns
from validators.tables.headers import HeaderScore
from validators.tables.required import REPEATED_COLUMN, report_header, require
from validators.tables.table import Table, open_table

STANDARD = "hipc"
MAX_SAMPLE_ID_LENGTH = 100  # ImmPort's limit

UNLABELLED_SAMPLE = Rule(
    "hipc.unlabelled-sample",
    Severity.ERROR,
    "The column “{value}” seems to hold a sample's intensities, but lacks the word “Intensity”.",
    "Head each sample's column with both the word and the sample's id, as in “Intensity ES736618”.",
    STANDARD,
)
INTENSITY_OF_NO_SAMPLE = Rule(
    "hipc.intensity-of-no-sample",
    Severity.WARNING,
    "The column “{value}” names no sample while others do, so it was not counted.",
    "If it belongs to a sample, add the sample's id to its heading.",
    STANDARD,
)
LONG_SAMPLE_ID = Rule(
    "hipc.long-sample-id",
    Severity.ERROR,
    "The sample id in the column “{value}” is longer than ImmPort's {limit} characters.",
    "Head the column with “Intensity” and the ImmPort experiment sample's id alone.",
    STANDARD,
)
NOT_CSV = Rule(
    "hipc.not-csv",
    Severity.WARNING,
    "The table is a workbook, and HIPC asks for CSV.",
    "It was read all the same. To follow the standard to the letter, save the sheet as CSV.",
    STANDARD,
)


def open_hipc_table(reading: Reading, score: HeaderScore) -> tuple[Table, dict[str, int]]:
    """Also gives each sample's column, by the sample's id."""
    table = replace(open_table(reading.source, reading.findings, score), standard=STANDARD)
    if table.workbook:
        table.findings.add(NOT_CSV)
    samples = sample_columns(table)
    reading.facts["sample_ids"] = [printable(sample[:MAX_SAMPLE_ID_LENGTH]) for sample in samples if sample]
    return table, samples


def sample_columns(table: Table) -> dict[str, int]:
    names = table.header.names
    samples = columns.intensity_columns(table.header)
    if len(samples) > 1 and "" in samples:
        report_header(table, INTENSITY_OF_NO_SAMPLE, names[samples.pop("")[0]])
    for sample, found in samples.items():
        if len(found) > 1:
            report_header(table, REPEATED_COLUMN, names[found[0]], columns=len(found))
        if len(sample) > MAX_SAMPLE_ID_LENGTH:
            report_header(table, LONG_SAMPLE_ID, names[found[0]], limit=MAX_SAMPLE_ID_LENGTH)
    unlabelled = set(columns.misspelt_intensity_columns(table.header))
    if "" not in samples:
        accessions = map(columns.sample_accession, names)
        unlabelled.update(column for column, found in enumerate(accessions) if found and found not in samples)
    for column in sorted(unlabelled):
        report_header(table, UNLABELLED_SAMPLE, names[column])
    if not samples and not unlabelled:
        require(table, columns.INTENSITY)
    return {sample: found[0] for sample, found in samples.items()}
