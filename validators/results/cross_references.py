"""Ids, and references to them that may come first, in formats that are checked for their structure."""

from collections import defaultdict

from validators.results.bookkeeping import Bookkeeping


class CrossReferences:
    def __init__(self, books: Bookkeeping) -> None:
        self._books = books
        self._defined: defaultdict[str, set[str]] = defaultdict(set)
        self._awaited: dict[tuple[str, str], int] = {}  # (kind, id): the first line that refers to it

    def define(self, kind: str, identifier: str | None) -> None:
        self._defined[kind].add(self._books.new_id(identifier, self._defined[kind], kind))

    def is_defined(self, kind: str, identifier: str | None) -> bool:
        return identifier in self._defined[kind]

    def refer(self, kind: str, *identifiers: str | None) -> None:
        for identifier in identifiers:
            if identifier and not self.is_defined(kind, identifier):
                self._awaited.setdefault((kind, identifier), self._books.line)

    def check(self) -> None:
        for (kind, identifier), line in self._awaited.items():
            self._books.line = line
            self._books.refers(identifier, self._defined[kind], kind)
