"""Finds a method for values that come without a method's name, as in manifests and data files."""

from collections.abc import Collection, Mapping

from validators.sheets.draft import MAX_NAME_LENGTH, Entry
from validators.sheets.statements import Statement
from validators.sheets.writing import Writer
from validators.standards import shared_fields as shared
from validators.standards.core_fields import METHOD_NAME
from validators.study import Level


class MethodFinder:
    """Rows that say the same share a method. One that exists is changed only if all its files are meant."""

    def __init__(self, writer: Writer, shared_with_others: Collection[str]) -> None:
        self._writer = writer
        self._shared_with_others = shared_with_others
        self._earlier = list(writer.draft.entries[Level.METHOD].values())
        self._in_use = {one.link("method") for one in writer.draft.entries[Level.EXPERIMENT].values()}
        self._as_found: dict[str, Mapping[str, str]] = {}  # of the methods that a row has laid claim to
        self._chosen: dict[tuple[object, ...], Entry] = {}

    def method_for(self, statement: Statement, current: Entry | None) -> Entry | None:
        values = statement.values[Level.METHOD]
        if name := statement.get(METHOD_NAME):
            return self._writer.draft.obtain(Level.METHOD, name, statement.origin)
        if not values:
            return current
        key = (current, *values.items())
        if key not in self._chosen:
            self._chosen[key] = self._derive(statement, current or self._fitting(values))
        return self._chosen[key]

    def _fitting(self, values: Mapping[str, str]) -> Entry | None:
        """One that says all this already, or an unused one that says nothing else."""
        for method in self._earlier:
            held = self._as_found.get(method.id, method.values)
            unused = method.id not in self._in_use
            if all(held.get(key, text if unused else "") == text for key, text in values.items()):
                return method
        return None

    def _derive(self, statement: Statement, base: Entry | None) -> Entry:
        values = statement.values[Level.METHOD]
        if base is None:
            return self._create(statement, values)
        unclaimed = base.id not in self._as_found
        found = self._as_found.setdefault(base.id, dict(base.values))
        wanted = {**found, **values} if self._writer.overwrite else {**values, **found}
        if unclaimed and base.id not in self._shared_with_others:
            self._writer.write(base, statement)
        return base if wanted == base.values else self._create(statement, wanted)

    def _create(self, statement: Statement, values: Mapping[str, str]) -> Entry:
        key = (frozenset(item for item in values.items() if item[0] != METHOD_NAME.key),)
        if key not in self._chosen:
            words = [values.get(field.key, "") for field in (shared.INSTRUMENT, shared.ACQUISITION)]
            if values.get(shared.POLARITY.key) == "negative":
                words.append("negative")
            name = " ".join(filter(None, words))[:MAX_NAME_LENGTH] or "Method"
            method = self._chosen[key] = self._writer.draft.create(Level.METHOD, name, statement.origin)
            self._writer.write(method, statement, values)
        return self._chosen[key]
