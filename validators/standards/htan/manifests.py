"""What HTAN's manifests say of a project's files: stated values, and those that follow from the hierarchy."""

from collections.abc import Container, Iterator
from functools import cached_property
from itertools import pairwise

from validators.formats import SPECTRA_KINDS
from validators.source import extension_of
from validators.standards import shared_fields as shared
from validators.standards.definition import Case
from validators.standards.fields import OTHER, SEPARATOR, Field, split_values
from validators.standards.htan import attributes as htan
from validators.standards.htan.attributes import Column
from validators.study import FileRecord, Level, Record
from validators.vocabularies import find_term

_FORMAT_BY_ENDING = {
    **{f".{name.lower()}": name for name in htan.FILE_FORMAT.choices},
    **dict.fromkeys((".xls", ".xlsx"), "excel"),
    **dict.fromkeys((".mzid", ".mzq", ".pepxml", ".protxml"), "xml"),
    **dict.fromkeys((".mztab", ".params", ".pin"), "txt"),
    ".docx": "doc",
    ".jpeg": "jpg",
}
_FORMAT_BY_CONTENT = {
    **{name.lower(): name for name in ("mzML", *htan.UNLISTED_FORMATS)},
    **dict.fromkeys(("thermo-raw", "waters-raw"), "raw"),
    "andi-cdf": "cdf",
}


class Manifests:
    def __init__(self, case: Case) -> None:
        self._case = case
        self._tree = case.tree
        spectra = {file.path: htan.LEVEL_1 for file in case.of_kind(*SPECTRA_KINDS)}
        stated = {file.id: file.get(htan.FILE_LEVEL.key) for file in self._tree.study.files}
        # By path, the level of each file that belongs in a manifest.
        self.levels = spectra | {path: level for path, level in stated.items() if level}
        self._infer_levels()

    def rows(self, level: str) -> Iterator[dict[str, str]]:
        """One manifest, as HTAN spells it. A cell that nothing fills is empty."""
        for path in (path for path, own in self.levels.items() if own == level):
            yield {column.header: self._spelled(path, column) for column in htan.COLUMNS[level]}

    def value(self, path: str, column: Column) -> str:
        """In the field's own spelling, narrowed to HTAN's valid values."""
        value = self._value(self._tree.file(path), column.field)
        is_unlisted = value and value not in column.valid_values
        return OTHER if is_unlisted and OTHER in column.valid_values else value

    def format_of(self, path: str) -> str:
        """What the file itself shows, by content or else by ending."""
        file = self._case.by_path.get(path)
        by_content = _FORMAT_BY_CONTENT.get(file.inspection.format) if file else ""
        return by_content or _FORMAT_BY_ENDING.get(extension_of(path), "")

    def parent_ids(self, file: FileRecord) -> list[str]:
        stated = split_values(file.get(htan.PARENT_FILE_IDS.key))
        return stated or [
            own for path in file.derived_from if (own := self._tree.file(path).get(htan.FILE_ID.key))
        ]

    def biospecimen_ids(self, file: FileRecord) -> list[str]:
        """Those of the nearest ancestors that have any."""
        found: dict[str, None] = {}
        queue, seen = [file], {file.id}
        for ancestor in queue:
            own = self._own_biospecimen_ids(ancestor)
            found.update(dict.fromkeys(own))
            for parent in () if own else filter(None, map(self.by_id.get, self.parent_ids(ancestor))):
                if parent.id not in seen:
                    seen.add(parent.id)
                    queue.append(parent)
        return list(found)

    @cached_property
    def by_id(self) -> dict[str, FileRecord]:
        """Where files share an id, the first."""
        files = reversed(self._tree.study.files)
        return {own: file for file in files if (own := file.get(htan.FILE_ID.key))}

    def _infer_levels(self) -> None:
        """A file with an id and parents, but no level, is one level above its parents."""
        pending = {
            own: file
            for own, file in self.by_id.items()
            if file.id not in self.levels and self.parent_ids(file)
        }
        for below, level in pairwise(htan.RANKED_LEVELS):
            ready = [
                own
                for own, file in pending.items()
                if level == htan.LEVEL_4 or self._rests_on(file, below, pending)
            ]
            self.levels |= {pending.pop(own).id: level for own in ready}

    def _rests_on(self, file: FileRecord, highest: str, pending: Container[str]) -> bool:
        return all(
            own not in pending and self.levels.get(self.by_id[own].id, "") <= highest
            for own in self.parent_ids(file)
            if own in self.by_id
        )

    def _own_biospecimen_ids(self, file: FileRecord) -> list[str]:
        if stated := file.get(htan.PARENT_BIOSPECIMEN_IDS.key):
            return split_values(stated)
        key = htan.BIOSPECIMEN_IDS.key
        return [
            biospecimen
            for sample in self._tree.samples_of(file.id)
            for part in ([sample] if sample.get(key) else self._tree.members_of(sample))
            for biospecimen in split_values(part.get(key))
        ]

    def _value(self, file: FileRecord, field: Field) -> str:
        if field.level is not Level.FILE:
            of_method = field.level is Level.METHOD
            records: list[Record] = [*(self._tree.methods_of if of_method else self._tree.runs_of)(file.id)]
            return records[0].get(field.key) if records else ""
        match field:
            case shared.FILE_PATH:
                return file.id
            case htan.FILE_LEVEL:
                return self.levels.get(file.id, "")
            case htan.FILE_FORMAT:
                return file.get(field.key) or self.format_of(file.id)
            case htan.PARENT_FILE_IDS:
                return SEPARATOR.join(self.parent_ids(file))
            case htan.PARENT_BIOSPECIMEN_IDS:
                return SEPARATOR.join(self.biospecimen_ids(file))
        return file.get(field.key)

    def _spelled(self, path: str, column: Column) -> str:
        value = self.value(path, column)
        if column is htan.COMPONENT:
            return htan.component_of(value)
        if column is htan.FILENAME and "/" not in path:  # HTAN wants a folder
            return f"ms_{self.levels[path].lower().replace(' ', '_')}/{path}"
        if column.field is shared.INSTRUMENT and (model := find_term("instrument", value)):
            return value if value.startswith(model.vendor) else f"{model.vendor} {value}"
        return ", ".join(split_values(value)) if column.field.multiple else value
