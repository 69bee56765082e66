"""HIPC's standard for proteomics, metabolomics and lipidomics, whose data goes to ImmPort."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import partial
from typing import TypedDict

from validators.checked import CheckedFile
from validators.findings import MAX_EXAMPLES, Findings, Location, Rule, Severity
from validators.formats import Kind
from validators.links.cache import cached
from validators.links.matching import is_readable
from validators.sequences.accessions import database_accessions, is_contaminant, is_decoy, lacking, spellings
from validators.source import extension_of
from validators.standards import shared_fields as shared
from validators.standards.basic import BASIC, check_raw_files_assigned, check_run
from validators.standards.definition import Case, Need, Requirement, Standard
from validators.standards.fields import Field, FieldType
from validators.standards.hierarchy import name_of
from validators.standards.paths import written_stem
from validators.study import Level, Record
from validators.tables.sidecars import protein_rows

ID = "hipc"
PROTEINS, METABOLITES = TABLE_FORMATS = ("hipc-proteins", "hipc-metabolites")
_TEXT_ENDINGS = (".txt", ".md", ".rtf", ".html")
_NO_PROTOCOL = re.compile(r"md5|sha\d*sum|checksum|licen[cs]e|\.(?:xls[xm]?|ods)$")
_UNIPROT_NAME = re.compile(
    r"(?:[OPQ]\d[A-Z0-9]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z0-9]{2}\d){1,2})(?:-\d+)?(?:\.\d+)?(?:#PRO_\d+)?"
    r"|[A-Z0-9]{1,10}_[A-Z9][A-Z0-9]{2,4}"
)
# What an id or a PRO label may add to the name that a FASTA has: PR:P02768, P02768.2, FHOD3/iso:3.
_REFINEMENTS = re.compile(r"^(?:PR|UniProt(?:KB)?):|(?:\.\d+|#PRO_\d+|/.+)$", re.IGNORECASE)
_PRO_ID = re.compile(r"PR:\d{9}")

IMMPORT_ID = Field(
    Level.SAMPLE,
    "immport_id",
    "ImmPort experiment sample id",
    help="An accession such as ES736618, or your own id. If empty, the sample's name.",
    max_length=100,
)
PEAK_PICKING = Field(
    Level.METHOD,
    "peak_picking",
    "Peak-picking settings",
    FieldType.LONG_TEXT,
    "As in the protocol document.",
    max_length=shared.LONG,
    section=shared.SEARCH_SOFTWARE.section,
)

MISSING_FILE = Rule(
    "hipc.missing-file",
    Severity.ERROR,
    "HIPC asks for {value}, and the project has none.",
    "{advice}",
    ID,
)
NOT_IN_DATABASE = Rule(
    "hipc.protein-not-in-database",
    Severity.ERROR,
    "The protein {value}, in row {row:,} of {file}, is not in the sequence database.",
    "Name each protein as the FASTA does: by accession, entry name or gene name. Or upload the right FASTA.",
    ID,
)
UNCHECKED_PRO_ID = Rule(
    "hipc.pro-id",
    Severity.WARNING,
    "{value}, in row {row:,} of {file}, is a numbered PRO id, which cannot be looked up in a FASTA.",
    "Use the protein's UniProt id or its PRO short label.",
    ID,
)
NOT_UNIPROT = Rule(
    "hipc.database-names",
    Severity.ERROR,
    "The sequence name “{value}” in {file} is not a UniProt id.",
    "Use a database from UniProt, whose headers begin like >sp|P02768|ALBU_HUMAN. Decoys and "
    "contaminants may have other names if they are marked, as with DECOY_ or CON_.",
    ID,
)
RAW_NAME = Rule(
    "hipc.raw-name",
    Severity.ERROR,
    "The name of {value} does not hold the id of {whose}.",
    "Rename it for its ImmPort experiment sample, such as {suggestion}, or correct the sample's id.",
    ID,
)
SAMPLE_WITHOUT_RAW = Rule(
    "hipc.sample-without-raw-data",
    Severity.ERROR,
    "{table} has intensities for the sample {value}, but no raw file is named for it.",
    "Upload its raw data under a name that holds {value}, or correct the column's heading.",
    ID,
)


class Tally(TypedDict):
    count: int
    examples: list[tuple[int, str]]  # names, each after its row if it has one


def immport_id(sample: Record) -> str:
    return sample.get(IMMPORT_ID.key) or name_of(Level.SAMPLE, sample)


def check_required_files(case: Case, findings: Findings) -> None:
    if not case.as_submission:
        return
    wanted = {
        "raw data": (case.of_kind(Kind.RAW), "Upload the instrument's files, named for their samples."),
        "a protocol document": (
            any(map(_could_be_a_protocol, case.files)),
            "Upload one that gives the vendor, model, peak-picking settings, search parameters, "
            "software and version.",
        ),
        "a table of intensities": (
            case.of_format(*TABLE_FORMATS),
            "Upload a CSV with the columns Protein and Intensity; for metabolites or lipids, "
            "Retention Time, m/z, z and Intensity.",
        ),
        "the protein sequence database": (
            case.of_format("fasta") or not case.of_format(PROTEINS),
            "Upload the FASTA that was searched.",
        ),
    }
    for what, (present, advice) in wanted.items():
        if not present:
            findings.add(MISSING_FILE, value=what, group=what, advice=advice)


def check_databases(case: Case, findings: Findings) -> None:
    databases = [file for file in case.of_format("fasta") if is_readable(file)]
    for database in databases:
        odd = cached(case.cache, ("hipc-names", database.sha256), partial(_other_names, database))
        _report(findings, NOT_UNIPROT, database.path, odd)
    for table in case.of_format(PROTEINS) if databases else ():
        depends_on = ("hipc-proteins", table.sha256, sorted(file.sha256 for file in databases))
        absent, unchecked = cached(case.cache, depends_on, partial(_absent_proteins, table, databases))
        _report(findings, NOT_IN_DATABASE, table.path, absent)
        _report(findings, UNCHECKED_PRO_ID, table.path, unchecked)


def check_raw_names(case: Case, findings: Findings) -> None:
    tabled = {
        sample: table.path
        for table in case.of_format(*TABLE_FORMATS)
        for sample in table.inspection.facts.get("sample_ids", ())
    }
    # A table of a single sample does not name it, so any other name may be that sample's.
    all_named = all(table.inspection.facts.get("sample_ids") for table in case.of_format(*TABLE_FORMATS))
    tabled_keys = set(map(_words, tabled))
    covered: set[str] = set()
    strays = []
    raw_files = case.of_kind(Kind.RAW)
    for file in raw_files:
        held = _runs_of_words(written_stem(file.path))
        covered |= _longest(held & tabled_keys)
        if samples := case.tree.samples_of(file.path):
            members = [immport_id(member) for sample in samples for member in case.tree.members_of(sample)]
            covered.update(map(_words, members))
            own = [*map(immport_id, samples), *members]
            if held.isdisjoint(map(_words, own)):
                _report_name(findings, file, f"its sample, {own[0]}", own[:1])
        elif tabled and all_named and held.isdisjoint(tabled_keys):
            strays.append(file)
    uncovered = [sample for sample in tabled if _words(sample) not in covered]
    for file in strays:
        _report_name(findings, file, "any sample in the tables of intensities", uncovered or tabled)
    if case.as_submission and raw_files:
        for sample in uncovered:
            findings.add(SAMPLE_WITHOUT_RAW, {"file": tabled[sample]}, value=sample, table=tabled[sample])


def _longest(ids: set[str]) -> set[str]:
    """Where S1 and S1_B are both samples, `S1_B.raw` is not the raw data of S1."""
    return {one for one in ids if not any(f"_{one}_" in f"_{other}_" for other in ids - {one})}


def _words(name: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", name.casefold()))


def _runs_of_words(name: str) -> set[str]:
    """The ids that a name holds as whole words: `ES12_F1` holds ES12, and not ES1."""
    words = _words(name).split("_")
    return {"_".join(words[start:end]) for end in range(1, len(words) + 1) for start in range(end)}


def _report_name(findings: Findings, file: CheckedFile, whose: str, ids: Collection[str]) -> None:
    stem = written_stem(file.path)
    likeliest = get_close_matches(stem, list(ids)[:MAX_EXAMPLES], n=1, cutoff=0)[0]
    suggestion = likeliest + file.path.rpartition(stem)[2]
    findings.add(RAW_NAME, {"file": file.path}, value=file.path, whose=whose, suggestion=suggestion)


def _could_be_a_protocol(file: CheckedFile) -> bool:
    kind, name = file.inspection.kind, file.path.rpartition("/")[2].lower()
    if kind not in (Kind.DOCUMENT, Kind.OTHER, Kind.PARAMETERS):
        return False
    is_document = kind is Kind.DOCUMENT or extension_of(name) in _TEXT_ENDINGS
    return "protocol" in name or (is_document and not _NO_PROTOCOL.search(name))


def _tally(names: Sequence[tuple[int, str]]) -> Tally:
    return Tally(count=len(names), examples=list(names[:MAX_EXAMPLES]))


def _report(findings: Findings, rule: Rule, path: str, tally: Tally) -> None:
    for place, (row, name) in enumerate(tally["examples"]):
        times = 1 if place else tally["count"] - len(tally["examples"]) + 1
        at: Location = {"file": path, "row": row} if row else {"file": path}
        findings.add(rule, at, value=name, group=path, times=times, file=path, row=row)


def _other_names(database: CheckedFile) -> Tally:
    names = database_accessions(database.sidecars)
    others = (name for name in names if not any(map(_UNIPROT_NAME.fullmatch, spellings(name))))
    return _tally([(0, name) for name in others if not (is_decoy(name) or is_contaminant(name))])


def _absent_proteins(table: CheckedFile, databases: Sequence[CheckedFile]) -> list[Tally]:
    """Those that no database has, and those that cannot be looked up."""
    rows = list(protein_rows(table.sidecars))
    forms = {name: _forms_of(name) for _, name in rows if not _PRO_ID.fullmatch(name)}
    wanted = {form for several in forms.values() for form in several}
    absent = set(lacking(wanted, (database.sidecars for database in databases), genes=True))
    return [
        _tally([(row, name) for row, name in rows if name in forms and absent.issuperset(forms[name])]),
        _tally([(row, name) for row, name in rows if name not in forms]),
    ]


def _forms_of(name: str) -> set[str]:
    plain = _REFINEMENTS.sub("", name)
    # PRO marks a species with a letter (hCD4, mCD4), and writes mouse genes in capitals too.
    gene = re.sub(r"^[hmr](?=[A-Z])", "", plain)
    return {name, plain, gene.upper(), gene.capitalize(), f"{gene.upper()}_HUMAN"}


HIPC = Standard(
    id=ID,
    version="1",
    title="HIPC (ImmPort)",
    summary="Proteomics, metabolomics or lipidomics for the Human Immunology Project Consortium: "
    "raw data, a protocol and a table of intensities.",
    requirements=(
        *BASIC.requirements,
        Requirement(IMMPORT_ID, Need.OPTIONAL),
        *map(Requirement, (shared.INSTRUMENT, PEAK_PICKING, shared.SEARCH_PARAMETERS)),
        *map(Requirement, (shared.SEARCH_SOFTWARE, shared.SEARCH_SOFTWARE_VERSION)),
    ),
    checks=(check_required_files, check_run, check_raw_files_assigned, check_databases, check_raw_names),
    files=(
        "Raw data, each file named for its ImmPort experiment sample, such as ES736618.raw.",
        "A protocol document: vendor, model, peak-picking settings, search parameters, software, version.",
        "Proteomics: a FASTA with UniProt names, and a CSV with the columns Protein and Intensity.",
        "Metabolomics and lipidomics: a CSV with retention time, m/z, z and Intensity, and ids where known.",
        "In a table of many samples, each intensity column has the word Intensity and the sample's id.",
    ),
)
