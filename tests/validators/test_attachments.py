import struct
import zlib

import pytest

from tests.support.inspecting import codes, errors, inspect_content
from tests.validators.instruments import made
from tests.validators.test_archives import zipped

PIXELS = bytes(range(1, 59)) * 20


def png():
    blocks = {b"IHDR": struct.pack(">2I5B", 1, 1, 8, 0, 0, 0, 0), b"IDAT": PIXELS, b"IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in blocks.items()
    )


def tiff(order, big=False):
    mark, word, counter, kind = b"II" if order == "<" else b"MM", *(("Q", "Q", 16) if big else ("I", "H", 4))
    header = struct.pack(f"{order}3HQ", 43, 8, 0, 16) if big else struct.pack(f"{order}HI", 42, 8)
    tags = struct.pack(
        f"{order}{counter}" + f"2H2{word}" * 2 + word, 2, 273, kind, 1, 100, 279, kind, 1, len(PIXELS), 0
    )
    return (mark + header + tags).ljust(100, b"\0") + PIXELS


THUMBNAIL = b"\xff\xe1\x00\x06\xff\xd8\xff\xd9"
WHOLE = {
    "gel.png": ("image", png()),
    "gel.jpg": ("image", b"\xff\xd8" + THUMBNAIL + b"\xff\xda\x00\x02" + PIXELS + b"\xff\xd9"),
    "gel.gif": ("image", b"GIF89a" + PIXELS + b"\0;"),
    "gel.bmp": ("image", b"BM" + struct.pack("<I4x", 10 + len(PIXELS)) + PIXELS),
    "gel.webp": ("image", b"RIFF" + struct.pack("<I", 4 + len(PIXELS)) + b"WEBP" + PIXELS),
    "gel.TIF": ("image", tiff("<")),
    "gel.gel": ("image", tiff(">")),
    "tissue.svs": ("image", tiff("<", big=True)),
    "protocol.pdf": ("document", b"%PDF-1.7\nstartxref\n0\n%%EOF\n" + PIXELS + b"\nstartxref\n99\n%%EOF\n"),
    "protocol.docx": ("document", zipped({"[Content_Types].xml": b"<Types/>", "word/document.xml": PIXELS})),
    "samples.xls": ("document", made.compound({"Workbook": PIXELS})),
    "protocol.doc": ("document", made.compound({"WordDocument": PIXELS})),
}


@pytest.mark.parametrize("name", WHOLE)
def test_a_whole_file_is_accepted_and_half_of_it_is_not(tmp_path, name):
    kind, content = WHOLE[name]
    whole = inspect_content(tmp_path, name, content)
    assert (whole.kind, whole.depth, whole.findings) == (kind, "signature", ())
    assert errors(inspect_content(tmp_path, name, content[: len(content) // 2]))


def test_a_changed_byte_in_a_png_is_found(tmp_path):
    assert errors(inspect_content(tmp_path, "a.png", png().replace(b"\x20\x21", b"\x21\x21", 1))) == {
        "file.damaged"
    }


def test_a_document_packed_by_an_unknown_method_is_a_warning(tmp_path):
    content = WHOLE["protocol.docx"][1]
    method_at = content.index(b"PK\x01\x02") + 10
    odd = content[:method_at] + b"\x77" + content[method_at + 1 :]
    assert codes(inspect_content(tmp_path, "a.docx", odd).findings) == {"archive.unopened"}


def test_one_kind_of_image_may_be_named_as_another(tmp_path):
    assert not inspect_content(tmp_path, "a.jpg", png()).findings


@pytest.mark.parametrize(
    ("name", "content", "kind", "notices"),
    [
        ("comet.params.new", b"# comet_version 2024.01\ndecoy_search = 1\n", "parameters", set()),
        ("fragger.params", b"num_threads = 0\n", "parameters", set()),
        ("input.xml", b'<bioml><note type="input" label="x">1</note></bioml>', "parameters", set()),
        ("comet.params", b"# comet_version 2024.01\n" + bytes(99), "parameters", {"text.nul-filled"}),
        ("protocol.rtf", b"{\\rtf1 Digest.}", "document", set()),
        ("protocol.txt", "5 µl Trypsin.\r\n".encode("cp1252"), "document", {"file.plain-text"}),
        ("protocol.md", "Digest overnight.\n".encode("utf-16"), "document", {"file.plain-text"}),
        ("figure.svg", b"<?xml version='1.0'?><svg><script/></svg>", "image", set()),
    ],
)
def test_text_attachments(tmp_path, name, content, kind, notices):
    inspection = inspect_content(tmp_path, name, content)
    assert (inspection.kind, codes(inspection.findings)) == (kind, notices)
