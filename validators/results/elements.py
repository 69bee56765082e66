"""What the readers of XML results share."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from validators.reading import Reading
from validators.results.bookkeeping import Bookkeeping
from validators.xml import Element, descendants, line_of, read_xml

Handlers = Mapping[str, Callable[[Element], None]]


class Param(NamedTuple):
    accession: str
    name: str
    value: str
    unit: str


def walk(reading: Reading, books: Bookkeeping, *, whole: Handlers, opening: Handlers) -> None:
    """Hands each element to its handler, in the senses of `read_xml`. No name may be in both."""
    handlers = {**whole, **opening}
    with reading.source.open() as stream:
        for name, element in read_xml(stream, whole, opening=opening):
            books.line = line_of(element).get("line", 0)
            handlers[name](element)
    books.line = 0


def params(element: Element, within: str = "") -> Iterator[Param]:
    """The terms anywhere below the element, or below its descendants of the name `within`."""
    for holder in descendants(element, within) if within else [element]:
        for param in holder.iterdescendants("{*}cvParam", "{*}userParam"):
            get = param.get
            yield Param(get("accession", ""), get("name", ""), get("value", ""), get("unitName", ""))


def first_name(element: Element, within: str = "") -> str:
    """A general term, such as "custom unreleased software tool", has the real name as its value."""
    return next((param.value or param.name for param in params(element, within)), "")


def is_true(text: str | None) -> bool:
    return text is not None and text.strip().lower() in ("true", "1")
