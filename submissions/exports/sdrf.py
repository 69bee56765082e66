"""SDRF-Proteomics 1.1: a row for each run, and for a pool each of its members."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from posixpath import basename

from django.utils.translation import gettext_lazy as _

from submissions.exports.definition import Document, Export
from submissions.exports.gaps import (
    cell_of,
    check_proteomics_runs,
    recommend,
    records_for,
    report_missing,
    require,
)
from submissions.exports.material import Material
from submissions.exports.proteomexchange.terms import INSTRUMENT_MODEL, PRIDE_ACQUISITIONS
from submissions.exports.writing import table_blocks
from validators.findings import Findings, Rule, Severity
from validators.formats import SPECTRA_KINDS, Kind
from validators.sheets.sdrf import COLUMNS, LABEL_FREE, REAGENT
from validators.standards import core_fields as core
from validators.standards import shared_fields as shared
from validators.standards.fields import NOT_APPLICABLE, Field, split_values
from validators.standards.hierarchy import name_of
from validators.standards.metadata import MISSING_VALUE, RECOMMENDED_VALUE
from validators.study import Level, Record, SampleRecord
from validators.tables.sdrf import RESERVED
from validators.vocabularies import find_term
from validators.vocabularies.terms import label_and_id

VERSION = "v1.1.0"
TECHNOLOGY = "proteomic profiling by mass spectrometry"
NOT_AVAILABLE = "not available"
HEADERS = {field: header for header, field in COLUMNS.items()}
TOLERANCES = (shared.PRECURSOR_TOLERANCE, shared.FRAGMENT_TOLERANCE)
_TOLERANCE = re.compile(r"\d+(?:\.\d+)? ?(?:ppm|Da|mmu)", re.IGNORECASE)
_UNLABELLED = re.compile(r"\b(?:no|none|not|n/?a|lfq)\b|free|(?:un|non-?)label|无|非标", re.IGNORECASE)
# A modification's site, as in "Acetyl (Protein N-term)", "Phospho (STY)" or "Gln->pyro-Glu (N-term Q)".
_SITE = re.compile(r"(.+) \(((?:Protein |Any )?[NC]-term)? ?([A-Z]*)\)")

NO_TERM = Rule(
    "export.sdrf-acquisition",
    Severity.ERROR,
    "SDRF has no term for the acquisition mode “{value}”.",
    f"It knows {', '.join(PRIDE_ACQUISITIONS)}. Choose one of those, if it is true of the runs.",
)
NO_CHANNELS = Rule(
    "export.sdrf-channels",
    Severity.ERROR,
    "The sample “{sample}” is labelled with {value}, but has no label channels.",
    "Make it a pool of the samples that were mixed, and give each its channel, such as TMT126.",
)
RESERVED_NAME = Rule(
    "export.sdrf-name",
    Severity.ERROR,
    "SDRF reserves the words “{value}”, so they cannot name a sample.",
    "Rename the sample.",
)
ODD_TOLERANCE = Rule(
    "export.sdrf-tolerance",
    Severity.WARNING,
    "{label} “{value}” is not in SDRF's form, so it is written as “not available”.",
    "Give one number with ppm, Da or mmu, such as 10 ppm.",
)

Cells = list[tuple[str, str]]  # headers may repeat


@dataclass(frozen=True, slots=True)
class Row:
    sample: SampleRecord
    channel: str
    run: Record
    assay: str
    method: Record
    data_file: str


def check(material: Material, findings: Findings) -> None:
    check_proteomics_runs(material, findings)
    families = _instrument_families(material)
    for record in records_for(material, shared.INSTRUMENT):
        rule = RECOMMENDED_VALUE if record.id in families else MISSING_VALUE
        report_missing(findings, shared.INSTRUMENT, [record], rule)
    require(material, findings, shared.ACQUISITION, shared.ENZYME)
    recommend(material, findings, shared.TISSUE)
    for method in material.methods:
        _check_method(method, findings)
    for sample in material.samples:
        if (name := name_of(Level.SAMPLE, sample)).lower() in (NOT_AVAILABLE, NOT_APPLICABLE):
            findings.add(RESERVED_NAME, cell_of(core.SAMPLE_NAME, sample), value=name)
    tree = material.tree
    for experiment in tree.measured.values():
        sample, used = tree.samples[experiment.sample], tree.methods.get(experiment.method)
        has_channels = sample.members and all(channel for _member, channel in sample.members)
        if (label := _label_of(used) if used else "") and not has_channels:
            at = cell_of(core.SAMPLE_NAME, sample)
            at["field"] = "members"
            findings.add(NO_CHANNELS, at, value=label, sample=name_of(Level.SAMPLE, sample))


def write(material: Material) -> list[Document]:
    rows = list(_rows(material))
    described = [one for one in (shared.SEX, shared.AGE) if any(row.sample.get(one.key) for row in rows)]
    has_conditions = any(row.sample.get(shared.CONDITION.key) for row in rows)
    methods = _method_cells(material.methods, _instrument_families(material))
    table = []
    for row in rows:
        cells = [*_sample_cells(row.sample, described), *_assay_cells(row, methods[row.method.id])]
        if has_conditions:
            cells.append(("factor value[condition]", _text(row.sample, shared.CONDITION)))
        table.append(cells)
    lines = [[header for header, _cell in table[0]], *([cell for _header, cell in row] for row in table)]
    return [Document.of(f"{material.stem}.sdrf.tsv", b"".join(table_blocks(lines, "\t")))]


def _check_method(method: Record, findings: Findings) -> None:
    mode = method.get(shared.ACQUISITION.key)
    if mode and mode not in PRIDE_ACQUISITIONS:
        findings.add(NO_TERM, cell_of(shared.ACQUISITION, method), value=mode)
    for field in TOLERANCES:
        if (text := method.get(field.key)) and not _TOLERANCE.fullmatch(text):
            findings.add(ODD_TOLERANCE, cell_of(field, method), value=text, label=field.label)


def _instrument_families(material: Material) -> dict[str, str]:
    """By method, the term on which its files agree. Converters often know only the maker, not the model."""
    stated = defaultdict(set)
    for file in material.case.of_kind(*SPECTRA_KINDS):
        name, term_id = map(file.inspection.facts.get, ("instrument", "instrument_accession"))
        if name and term_id and term_id != INSTRUMENT_MODEL.id:
            for method in material.tree.methods_of(file.path):
                stated[method.id].add(f"{name} ({term_id})")
    return {method: terms.pop() for method, terms in stated.items() if len(terms) == 1}


def _label_of(method: Record) -> str:
    labelling, quantification = (
        method.get(one.key) for one in (shared.LABELLING, shared.QUANTIFICATION_METHOD)
    )
    if labelling and not _UNLABELLED.search(labelling):
        return labelling
    return quantification if REAGENT.match(quantification) else ""


def _rows(material: Material) -> Iterator[Row]:
    tree, files = material.tree, _data_files(material)
    runs = [run for run in tree.study.runs if run.id in files]
    namesakes = Counter(name_of(Level.RUN, run).casefold() for run in runs)
    for run in runs:
        experiment, name = tree.experiments[run.experiment], name_of(Level.RUN, run)
        sample = tree.samples[experiment.sample]
        # A run's name is unique only in its experiment, and an assay's must be in the table.
        is_clear = namesakes[name.casefold()] == 1 and name.lower() not in RESERVED
        assay = name if is_clear else f"{name} ({run.id})"
        for member, channel in sample.members or [(sample.id, "")]:
            yield Row(
                tree.samples[member], channel, run, assay, tree.methods[experiment.method], files[run.id]
            )


def _data_files(material: Material) -> dict[str, str]:
    """By run, its file: raw data before a peak list. It has its folder only where the name is not enough."""
    namesakes = Counter(basename(path).casefold() for path in material.tree.files)
    by_run = defaultdict(list)
    for file in sorted(
        material.case.of_kind(*SPECTRA_KINDS), key=lambda one: one.inspection.kind != Kind.RAW
    ):
        name = basename(file.path)
        for run in material.tree.file(file.path).runs:
            by_run[run].append(name if namesakes[name.casefold()] == 1 else file.path)
    return {run: names[0] for run, names in by_run.items()}


def _text(record: Record, field: Field) -> str:
    return record.get(field.key) or NOT_AVAILABLE


def _sample_cells(sample: Record, described: Sequence[Field]) -> Cells:
    terms = (core.SPECIES, shared.TISSUE, shared.CELL_TYPE, shared.DISEASE)
    return [
        (HEADERS[core.SAMPLE_NAME], name_of(Level.SAMPLE, sample)),
        *((HEADERS[field], _plain_term(_text(sample, field))) for field in terms),
        *((HEADERS[field], _text(sample, field)) for field in described),
        (HEADERS[shared.BIOLOGICAL_REPLICATE], sample.get(shared.BIOLOGICAL_REPLICATE.key) or "1"),
    ]


def _assay_cells(row: Row, method_cells: Cells) -> Cells:
    return [
        ("assay name", row.assay),
        ("technology type", TECHNOLOGY),
        (HEADERS[shared.CHANNEL], row.channel or LABEL_FREE),
        *method_cells,
        *((HEADERS[one], row.run.get(one.key) or "1") for one in (core.FRACTION, core.TECHNICAL_REPLICATE)),
        (HEADERS[shared.FILE_PATH], row.data_file),
        ("comment[sdrf version]", VERSION),
    ]


def _method_cells(methods: Sequence[Record], instrument_families: Mapping[str, str]) -> dict[str, Cells]:
    """By method. A repeated column occurs as often as the method with most values needs."""
    repeated = {
        shared.ENZYME: {method.id: _enzymes(method) for method in methods},
        shared.MODIFICATIONS: {method.id: _modifications(method) for method in methods},
    }
    cells: dict[str, Cells] = {}
    for method in methods:
        mode = PRIDE_ACQUISITIONS[method.get(shared.ACQUISITION.key)]
        instrument = method.get(shared.INSTRUMENT.key) or instrument_families[method.id]
        row = cells[method.id] = [
            (HEADERS[shared.ACQUISITION], f"NT={mode.label};AC={mode.id}"),
            (HEADERS[shared.INSTRUMENT], _term(shared.INSTRUMENT, instrument)),
        ]
        for field, values in repeated.items():
            own, width = values[method.id], max(map(len, values.values()))
            row += [(HEADERS[field], cell) for cell in own + [NOT_APPLICABLE] * (width - len(own))]
        for field in TOLERANCES:
            text = method.get(field.key)
            row.append((HEADERS[field], text if _TOLERANCE.fullmatch(text) else NOT_AVAILABLE))
    return cells


def _enzymes(method: Record) -> list[str]:
    return [_term(shared.ENZYME, enzyme) for enzyme in split_values(method.get(shared.ENZYME.key))]


def _modifications(method: Record) -> list[str]:
    fixed = split_values(method.get(shared.FIXED_MODIFICATIONS.key))
    names = dict.fromkeys([*split_values(method.get(shared.MODIFICATIONS.key)), *fixed])
    if shared.NONE in names:
        return [NOT_APPLICABLE]
    # Which are variable is only known once some are said to be fixed.
    otherwise = "variable" if fixed else ""
    return [_modification(name, "fixed" if name in fixed else otherwise) for name in names] or [NOT_AVAILABLE]


def _modification(text: str, kind: str) -> str:
    label, stated_id = label_and_id(text)
    term, site = find_term(shared.MODIFICATIONS.vocabulary, text), _SITE.fullmatch(label)
    name, position, residues = site.groups() if site and label != (term and term.label) else (label, "", "")
    pairs = {
        "NT": name,
        "AC": term.id if term else stated_id,
        "TA": ",".join(residues),
        "PP": position,
        "MT": kind,
    }
    return ";".join(f"{key}={value}" for key, value in pairs.items() if value)


def _term(field: Field, text: str) -> str:
    term = find_term(field.vocabulary, text)
    return f"NT={term.label};AC={term.id}" if term else _plain_term(text)


def _plain_term(text: str) -> str:
    """A name alone, unless it was given with an id."""
    label, term_id = label_and_id(text)
    return f"NT={label};AC={term_id}" if label and term_id else text


SDRF = Export(
    "sdrf",
    _("SDRF-Proteomics"),
    _("The samples and their data files as one table, for reanalysis pipelines and PRIDE."),
    check,
    write,
)
