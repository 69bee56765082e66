"""Spares the XML parser the markup that mzML repeats for every spectrum.

A run's spectra have few shapes: they differ in their values alone. So each is split into its values and a
skeleton, in which a placeholder stands for each value. A skeleton is parsed once; if it is well-formed, so is
every spectrum that fits it, because values are lifted out only if they are plain text. The parser gets an
empty element in the spectrum's place. Whatever is unusual or damaged stays in, and the parser deals with it.
"""

import re
from functools import lru_cache
from typing import NamedTuple
from xml.sax.saxutils import quoteattr, unescape

from validators.xml import Element, parse_fragment

_MAX_SKELETON_LENGTH = 1 << 16
KEPT_SHAPES = 128
_PLACEHOLDERS = [f"\ufdd0{number}" for number in range(4_096)]  # a code point set aside for internal use

_CHARACTER = r'[^"<&\x00-\x1f\ufffe\uffff]'
_PLAIN = rf"{_CHARACTER}*+(?:&(?:quot|apos|amp|lt|gt);{_CHARACTER}*+)*+"
_VARYING = (" value", " id", " index", "Length", "spectrumRef", "ID", "Number")
_VALUE = re.compile(rf'''="(?:{"|".join(f'(?<={name}=")' for name in _VARYING)})({_PLAIN})"''')
_BINARY = re.compile("<binary>([^<]*+)")
_OTHER_ENCODING = re.compile(rb"""encoding\s*=\s*["'](?!utf-?8)""", re.I)


class Lifted(NamedTuple):
    skeleton: Element
    values: dict[str, str]  # by placeholder
    text: str

    def element(self, namespace: str) -> Element | None:
        """The spectrum as the file has it."""
        wrapper = parse_fragment(f"<list xmlns={quoteattr(namespace)}>{self.text}</list>")
        return None if wrapper is None else wrapper[0]


class Lifter:
    def __init__(self, start_of_file: bytes) -> None:
        self.lifted: dict[int, Lifted] = {}  # by offset, until the parser reaches the empty element
        self._encoding = "ascii" if _OTHER_ENCODING.search(start_of_file[:200]) else "utf-8"
        self._skeleton = lru_cache(KEPT_SHAPES)(_skeleton)

    def rewrite(self, offset: int, segment: bytes) -> bytes:
        name = b"spectrum" if segment.startswith(b"<s") else b"chromatogram"
        end = segment.rfind(b"</%s>" % name)
        if end < 0:
            return segment
        end += len(name) + len(b"</>")
        try:
            text = segment[:end].decode(self._encoding)
        except UnicodeDecodeError:
            return segment
        pieces = _BINARY.split(text)
        markup, payloads = "<binary>".join(pieces[::2]), pieces[1::2]
        if len(markup) > _MAX_SKELETON_LENGTH or any("\n" in code or "&" in code for code in payloads):
            return segment
        pieces = _VALUE.split(markup)
        skeleton, line_ends = self._skeleton(tuple(pieces[::2]))
        if skeleton is None:
            return segment
        values = [_unescape(value) for value in pieces[1::2]] if "&" in markup else pieces[1::2]
        self.lifted[offset] = Lifted(
            skeleton, dict(zip(_PLACEHOLDERS, values + payloads, strict=False)), text
        )
        return b"<%s %s/>%s" % (name, line_ends, segment[end:])


def _skeleton(pieces: tuple[str, ...]) -> tuple[Element | None, bytes]:
    """Also the line ends that were taken out with it, so that the parser's line numbers stay true."""
    markup = "".join(pieces)
    if "<!" in markup or "<?" in markup or len(pieces) + markup.count("<binary>") > len(_PLACEHOLDERS):
        return None, b""
    placeholders = iter(_PLACEHOLDERS)
    text = "".join(f'{piece}="{next(placeholders)}"' for piece in pieces[:-1]) + pieces[-1]
    text = _BINARY.sub(lambda match: f"<binary>{next(placeholders)}", text)
    return parse_fragment(text), b"\n" * markup.count("\n")


def _unescape(value: str) -> str:
    return unescape(value, {"&quot;": '"', "&apos;": "'"}) if "&" in value else value
