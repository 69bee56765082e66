"""A result's proteins against the sequence database."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any, TypedDict

from validators.checked import CheckedFile
from validators.findings import MAX_EXAMPLES, Example, Finding, Rule, Severity
from validators.links.cache import LinkCache, cached, digest
from validators.links.catalogue import Catalogue
from validators.links.matching import is_readable
from validators.results.names import Molecule, reported_names
from validators.sequences.accessions import lacking

MAX_DATABASES_NAMED = 5
# These may name proteins by gene, and their standard checks them row by row.
CHECKED_BY_A_STANDARD = frozenset({"hipc-proteins"})

NOT_IN_DATABASE = Rule(
    "link.proteins-missing",
    Severity.WARNING,
    "{result} names proteins that are not in {databases}: {missing:,} of {checked:,}.",
    "Upload the very database that was searched. Marked decoys and contaminants were not looked for.",
)


class Outcome(TypedDict):
    checked: int
    found: int
    examples: list[str]


class _Databases:
    """One or more files that are searched as one."""

    def __init__(self, files: Sequence[CheckedFile]) -> None:
        self.files = files
        self.readable = all(map(is_readable, files))
        self.digest = digest(sorted(file.sha256 for file in files))
        self.paths = [file.path for file in files[:MAX_DATABASES_NAMED]]


class ProteinCheck:
    """Against the databases that a result names or, if none of those is given, against all that are."""

    def __init__(self, databases: Catalogue, cache: LinkCache) -> None:
        self._catalogue = databases
        self._cache = cache

    def run(self, result: CheckedFile) -> tuple[dict[str, Any] | None, list[Finding]]:
        facts = result.inspection.facts
        reports_proteins = (
            facts.get("protein_accessions") and result.inspection.format not in CHECKED_BY_A_STANDARD
        )
        if not (reports_proteins and self._catalogue.by_path):
            return None, []
        named = [self._catalogue.with_stem(name, near=result.path) for name in facts.get("database", ())]
        databases = (
            _Databases([file for files in named for file in files]) if named and all(named) else self._all
        )
        if not databases.readable:
            return None, []
        depends_on = ("proteins", result.sha256, databases.digest)
        outcome: Outcome = cached(self._cache, depends_on, partial(_look_up, result, databases))
        summary = {"databases": databases.paths, "checked": outcome["checked"], "found": outcome["found"]}
        return summary, [_missing(result, databases, outcome)] if outcome["examples"] else []

    @cached_property
    def _all(self) -> _Databases:
        return _Databases(list(self._catalogue.by_path.values()))


def _look_up(result: CheckedFile, databases: _Databases) -> Outcome:
    accessions = [
        name.accession
        for name in reported_names(result.sidecars)
        if name.molecule is Molecule.PROTEIN and not (name.decoy or name.contaminant)
    ]
    missing = lacking(accessions, (file.sidecars for file in databases.files))
    return Outcome(
        checked=len(accessions), found=len(accessions) - len(missing), examples=missing[:MAX_EXAMPLES]
    )


def _missing(result: CheckedFile, databases: _Databases, outcome: Outcome) -> Finding:
    missing = outcome["checked"] - outcome["found"]
    finding = NOT_IN_DATABASE.finding(
        {"file": result.path},
        value=outcome["examples"][0],
        missing=missing,
        checked=outcome["checked"],
        result=result.path,
        databases=" or ".join(databases.paths),
    )
    finding.count = missing
    finding.examples = [
        Example(f"“{accession}” is not in the database.", {"file": result.path}, accession)
        for accession in outcome["examples"]
    ]
    return finding
