"""The one way in which XML from outside is read: streamed, bounded, and without entities, DTD or network."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import chain
from typing import Any, BinaryIO, TypeAlias

from lxml import etree

from validators.findings import BadData, Location, Rule, Severity
from validators.limits import limits

Element: TypeAlias = etree._Element

CHUNK_BYTES = 1 << 16  # the tree of one chunk stays in the processor's cache
_ZEROS = bytes(8)
_OPTIONS: dict[str, Any] = {
    "no_network": True,
    "load_dtd": False,
    "huge_tree": True,  # libxml2's own caps refuse honest profile spectra; ours apply instead
    "remove_comments": True,
    "remove_pis": True,
    "remove_blank_text": True,
    "collect_ids": False,
}

CUT_OFF = Rule(
    "xml.cut-off",
    Severity.ERROR,
    "The file is cut off: it ends at line {line:,}, before its XML is complete.",
    "The export or a copy was interrupted. Compare its size with the original's, or export it again.",
)
ZERO_FILLED = Rule(
    "xml.zero-filled",
    Severity.ERROR,
    "From line {line:,}, the file holds zero bytes in place of its XML.",
    "A copy was interrupted or a disk failed. Copy the original again, or export it again.",
)
MALFORMED = Rule(
    "xml.malformed",
    Severity.ERROR,
    "The XML is broken at line {line:,}: {value}.",
    "The file was damaged or edited by hand. Export it again from the program that made it.",
)
TRAILING_CONTENT = Rule(
    "xml.trailing-content",
    Severity.ERROR,
    "The XML is complete, but the file goes on at line {line:,}.",
    "Two files were joined, or one was written over a longer one. Export it again under a new name.",
)
WRONG_ENCODING = Rule(
    "xml.encoding",
    Severity.ERROR,
    "Near line {line:,}, the text is not in the encoding that the file declares: {value}.",
    "Most programs cannot open it. Converters do this with µ or accents in the names of folders and samples: "
    "convert again without them, or change the encoding in the file's first line to ISO-8859-1.",
)
DECLARES_ENTITIES = Rule(
    "xml.entities",
    Severity.ERROR,
    "The file declares XML entities in a DOCTYPE. IonDock does not expand them.",
    "No mass-spectrometry format needs them. Export the file again, or remove the DOCTYPE.",
)
TOO_DEEP = Rule(
    "limit.xml-depth",
    Severity.ERROR,
    "The XML is nested more than {limit:,} levels deep, which is the limit.",
    "No mass-spectrometry format nests so deep. Export the file again.",
)
TEXT_TOO_LONG = Rule(
    "limit.xml-text",
    Severity.ERROR,
    "One value in the XML is longer than {limit:,} bytes, which is the limit.",
    "Export the file again. If the value is right, ask the portal's operator to raise the limit.",
)


def read_xml(
    content: BinaryIO | Iterator[bytes],
    whole: Collection[str] = (),
    *,
    opening: Collection[str] = (),
    max_text_bytes: int | None = None,
) -> Iterator[tuple[str, Element]]:
    """Yields (local name, element), whatever the namespace, and checks the document to its last byte.

    An element named in `whole` comes when it ends, with all that it holds. One named in `opening`
    comes when it starts: rely on its attributes alone. Everything is freed as reading goes on,
    so take what is needed before asking for the next.
    """
    pieces = iter(partial(content.read, CHUNK_BYTES), b"") if hasattr(content, "read") else content
    root_tag, chunks = _find_root(_bounded(pieces, max_text_bytes or limits().max_line_bytes))
    tags = [root_tag, *(f"{{*}}{name}" for name in {*whole, *opening})]
    # None are declared by now. With `False`, lxml would swallow the error for an undeclared one.
    parser = _pull_parser("start", "end", tag=tags, resolve_entities="internal")
    wanted = {"start": frozenset(opening), "end": frozenset(whole)}
    root = None
    for events in _parse(parser, chunks):
        if root is None and events:
            root = events[0][1]
        if root is not None:
            check_depth(root)
        for event, element in events:
            if (name := _without_namespace(element.tag)) in wanted[event]:
                yield name, element
        events.clear()  # lxml frees an element quickly only when nothing refers to it
        _prune(root, wanted["end"])


def parse_fragment(text: str) -> Element | None:
    """One small element that stands alone, or nothing if it is not well-formed."""
    try:
        element = etree.fromstring(text, _confined(etree.XMLParser(resolve_entities=False, **_OPTIONS)))
    except (etree.XMLSyntaxError, ValueError):
        return None
    check_depth(element)
    return element


def local_name(element: Element) -> str:
    return _without_namespace(element.tag)


def namespace(element: Element) -> str:
    return element.tag.rpartition("}")[0].removeprefix("{")


def children(element: Element, name: str) -> Iterator[Element]:
    return element.iterchildren(f"{{*}}{name}")


def child(element: Element, name: str) -> Element | None:
    return next(children(element, name), None)


def descendants(element: Element, name: str) -> Iterator[Element]:
    return element.iterdescendants(f"{{*}}{name}")


def child_text(element: Element, name: str) -> str:
    found = child(element, name)
    return "" if found is None else (found.text or "").strip()


def line_of(element: Element) -> Location:
    line: Any = element.sourceline
    return {"line": line} if line else {}


def check_depth(root: Element) -> None:
    if _reaches_below(limits().max_xml_depth)(root):
        raise BadData(TOO_DEEP.finding(limit=limits().max_xml_depth))


@cache
def _reaches_below(depth: int) -> etree.XPath:
    return etree.XPath(f"boolean({'/'.join('*' * depth)})")


def _without_namespace(tag: str) -> str:
    return tag[tag.find("}") + 1 :]


class _NothingOutside(etree.Resolver):
    """With these options, libxml2 would still open the file that a parameter entity names."""

    def resolve(self, url: Any, public_id: Any, context: Any) -> Any:  # type: ignore[override]
        return self.resolve_string("", context, base_url=None)


def _confined(parser: Any) -> Any:
    parser.resolvers.add(_NothingOutside())
    return parser


def _pull_parser(*events: Any, **options: Any) -> Any:
    return _confined(etree.XMLPullParser(events, **options, **_OPTIONS))


def _bounded(chunks: Iterable[bytes], limit: int) -> Iterator[bytes]:
    since_markup = 0
    for chunk in chunks:
        last_tag = chunk.rfind(b"<")
        since_markup = len(chunk) - last_tag if last_tag >= 0 else since_markup + len(chunk)
        if since_markup > limit:
            raise BadData(TEXT_TOO_LONG.finding(limit=limit))
        yield chunk


def _find_root(chunks: Iterator[bytes]) -> tuple[str, Iterator[bytes]]:
    """Looks ahead for the root's tag, and refuses entities before the real parser meets one."""
    scout = _pull_parser("start", resolve_entities=False)
    seen: list[bytes] = []
    for chunk in chunks:
        seen.append(chunk)
        well_formed = False
        with suppress(etree.XMLSyntaxError):  # the real parser reports it
            scout.feed(chunk)
            well_formed = True
        for _, root in scout.read_events():
            doctype = root.getroottree().docinfo.internalDTD
            if doctype is not None and doctype.entities():
                raise BadData(DECLARES_ENTITIES.finding())
            return root.tag, chain(seen, chunks)
        if not well_formed:
            break
    return "*", chain(seen, chunks)


def _parse(parser: Any, chunks: Iterable[bytes]) -> Iterator[list[tuple[str, Element]]]:
    chunk, ended = b"", False
    try:
        for chunk in chunks:
            parser.feed(chunk)
            yield list(parser.read_events())
        ended = True
        parser.close()
    except etree.XMLSyntaxError as error:
        if not ended:
            yield list(parser.read_events())  # what came before the fault is sound
        raise _explain(error, chunk, ended=ended) from error
    yield list(parser.read_events())


def _explain(error: Any, last_chunk: bytes, *, ended: bool) -> BadData:
    line, reason = error.lineno or 1, str(error.msg).partition(", line ")[0].strip()
    kinds: Any = etree.ErrorTypes
    # A fault in a namespace, or a bare ampersand, may only come to light when the input ends.
    reported_late = kinds.NS_ERR_XML_NAMESPACE <= error.code <= kinds.NS_ERR_COLON or "EntityRef" in reason
    if "Excessive depth" in reason:
        rule = TOO_DEEP
    elif _ZEROS in last_chunk:
        rule = ZERO_FILLED
    elif error.code == kinds.ERR_DOCUMENT_END:
        rule = TRAILING_CONTENT
    elif ended and not reported_late:
        rule = CUT_OFF
    elif error.code in (kinds.ERR_INVALID_ENCODING, kinds.ERR_UNSUPPORTED_ENCODING):
        rule = WRONG_ENCODING
    else:
        rule = MALFORMED
    value = reason if rule in (MALFORMED, WRONG_ENCODING) else ""
    return BadData(rule.finding({"line": line}, value=value, line=line, limit=limits().max_xml_depth))


def _prune(element: Element | None, kept: Collection[str]) -> None:
    """Drops what is finished. Only an element's last child can still be open."""
    while element is not None and len(element) and local_name(element) not in kept:
        del element[:-1]
        element = element[-1]
