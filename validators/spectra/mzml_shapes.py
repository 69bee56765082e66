"""Spares the XML parser the markup that mzML repeats for every spectrum.

A run's spectra have few shapes: they differ in their values alone. So each is split into its values and a
skeleton, in which a placeholder stands for each value. A skeleton is parsed once; if it is well-formed, so is
every spectrum that fits it, because values are lifted out only if they are plain text. The parser gets an
empty element in the spectrum's place. Whatever is unusual or damaged stays in, and the parser deals with it.
"""

import html
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from validators.xml import Element, parse_fragment

KEPT_SHAPES = 128
_KEPT_PATTERNS = 12
_USES_BEFORE_COMPILING = 200  # by then a shape has cost as much as compiling a pattern for it will
_MAX_SKELETON_LENGTH = 1 << 16
_MARK = "\ufdd0"  # a code point that Unicode sets aside for internal use
_PLACEHOLDER = re.compile(rf"({_MARK}[vb]\d+)")

_CHARACTER = r'[^"<&\x00-\x1f\ufffe\uffff]'
_PLAIN = rf"({_CHARACTER}*+(?:&(?:quot|apos|amp|lt|gt);{_CHARACTER}*+)*+)"
_BASE64 = "([^<]*+)"  # decoding it is stricter than XML would be
_VARYING = (" value", " id", " index", "Length", "spectrumRef", "ID", "Number")
_AFTER_VARYING = "|".join(f'(?<={name}=")' for name in _VARYING)
_VALUE = re.compile(f'="(?:{_AFTER_VARYING}){_PLAIN}"')
_BINARY = re.compile(f"<binary>{_BASE64}")
_OTHER_ENCODING = re.compile(rb"""encoding\s*=\s*["'](?!utf-?8)""", re.I)


class Shape:
    def __init__(self, markup: tuple[str, ...]) -> None:
        """Takes the markup between the values of attributes, with its `binary` elements emptied."""
        self.attributes = [f"{_MARK}v{number}" for number in range(len(markup) - 1)]
        text = "".join(f'{piece}="{name}"' for piece, name in zip(markup, self.attributes, strict=False))
        first, *others = (text + markup[-1]).split("<binary>")
        self.binaries = [f"{_MARK}b{number}" for number in range(len(others))]
        self._text = first + "".join(
            f"<binary>{name}{piece}" for name, piece in zip(self.binaries, others, strict=True)
        )
        unusual = any(sign in piece for piece in markup for sign in ("<!", "<?", _MARK))
        self.skeleton = None if unusual else parse_fragment(self._text)
        self.line_ends = b"\n" * self._text.count("\n")
        self.uses = 0

    def compile(self) -> tuple[re.Pattern[str], Sequence[str]]:
        """A pattern that takes the values from a spectrum of this shape at one go, and their placeholders."""
        pieces = _PLACEHOLDER.split(self._text)
        placeholders = pieces[1::2]
        pieces[::2] = map(re.escape, pieces[::2])
        pieces[1::2] = (_BASE64 if name in self.binaries else _PLAIN for name in placeholders)
        return re.compile("".join(pieces)), placeholders


class Lifted(NamedTuple):
    skeleton: Element
    values: dict[str, str]  # by placeholder
    text: str

    def element(self, namespace: str) -> Element | None:
        """The spectrum as the file has it."""
        wrapper = parse_fragment(f'<list xmlns="{html.escape(namespace)}">{self.text}</list>')
        return None if wrapper is None else wrapper[0]


class Lifter:
    def __init__(self, start_of_file: bytes) -> None:
        self.lifted: dict[int, Lifted] = {}  # by offset, until the parser reaches the empty element
        self._encoding = "ascii" if _OTHER_ENCODING.search(start_of_file[:200]) else "utf-8"
        self._shape = lru_cache(KEPT_SHAPES)(Shape)
        self._patterns: list[tuple[Shape, re.Pattern[str], Sequence[str]]] = []

    def rewrite(self, offset: int, segment: bytes) -> bytes:
        name = b"spectrum" if segment.startswith(b"<s") else b"chromatogram"
        record, end_tag, rest = segment.rpartition(b"</%s>" % name)
        try:
            text = (record + end_tag).decode(self._encoding)
        except UnicodeDecodeError:
            return segment
        shape, values = self._match(text) or self._split(text)
        if shape is None or shape.skeleton is None:
            return segment
        for placeholder in shape.binaries:
            if "\n" in values[placeholder] or "&" in values[placeholder]:
                return segment
        if "&" in text:
            values |= {key: html.unescape(value) for key, value in values.items() if "&" in value}
        self.lifted[offset] = Lifted(shape.skeleton, values, text)
        # The line ends stay, so that the parser's line numbers are true.
        return b"<%s %s/>%s" % (name, shape.line_ends, rest)

    def _match(self, text: str) -> tuple[Shape, dict[str, str]] | None:
        for position, (shape, pattern, placeholders) in enumerate(self._patterns):
            if match := pattern.fullmatch(text):
                if position:
                    self._patterns.insert(0, self._patterns.pop(position))
                return shape, dict(zip(placeholders, match.groups(), strict=True))
        return None

    def _split(self, text: str) -> tuple[Shape | None, dict[str, str]]:
        around_binaries = _BINARY.split(text)
        markup = "<binary>".join(around_binaries[::2])
        if len(markup) > _MAX_SKELETON_LENGTH:
            return None, {}
        pieces = _VALUE.split(markup)
        shape = self._shape(tuple(pieces[::2]))
        shape.uses += 1
        if shape.uses == _USES_BEFORE_COMPILING and shape.skeleton is not None:
            self._patterns = [(shape, *shape.compile()), *self._patterns[: _KEPT_PATTERNS - 1]]
        values = pieces[1::2] + around_binaries[1::2]
        return shape, dict(zip(shape.attributes + shape.binaries, values, strict=True))
