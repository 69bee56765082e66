"""Files that try to reach outside themselves, or to outgrow the machine."""

import gzip
import io
import os
import zipfile

import pytest

from tests.support.contents import contents
from tests.support.inspecting import codes, errors, inspect_content, write
from validators import validate
from validators.limits import GB, MB, Limits

LAUGHS = "".join(f'<!ENTITY e{depth} "{f"&e{depth - 1};" * 10}">' for depth in range(1, 12))


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_the_defaults_are_the_promised_ones():
    promised = Limits(
        max_file_bytes=500 * GB,
        max_project_files=20_000,
        max_path_length=1_000,
        max_manifest_rows=100_000,
        max_xml_depth=256,
        max_line_bytes=64 * MB,
        max_array_bytes=GB,
        max_inspection_memory_bytes=4 * GB,
    )
    assert Limits() == promised
    assert [promised.max_unpacked_bytes(size) for size in (MB, GB)] == [GB, 200 * GB]


@pytest.mark.timeout(60, method="thread")  # no signal would reach a reader that waits in native code
@pytest.mark.parametrize("name", ["mzml", "mzid"])
@pytest.mark.parametrize(
    ("doctype", "is_refused"),
    [
        ('[<!ENTITY e11 SYSTEM "{pipe}">]', True),
        ('[<!ENTITY % outer SYSTEM "{pipe}"> %outer;]', True),
        (f'[<!ENTITY e0 "ha">{LAUGHS}]', True),
        ('SYSTEM "{pipe}"', False),
    ],
    ids=["entity", "parameter entity", "billion laughs", "dtd"],
)
def test_xml_opens_no_other_file_and_expands_no_entity(tmp_path, name, doctype, is_refused):
    """A reader that opened the pipe would wait for ever."""
    os.mkfifo(pipe := tmp_path / "pipe")
    declaration, document = getattr(contents(), name).decode().split("?>", 1)
    if is_refused:
        document = document.replace("</cvList>", "&e11;</cvList>")
    text = f"{declaration}?><!DOCTYPE x {doctype.format(pipe=pipe.as_uri())}>{document}"

    assert bool(errors(inspect_content(tmp_path, f"a.{name}", text.encode()))) == is_refused


def test_an_archive_inside_an_archive_is_not_opened(tmp_path):
    inner = zipped({"../escape.txt": b"x"})
    assert errors(inspect_content(tmp_path, "inner.zip", inner))

    assert not errors(inspect_content(tmp_path, "outer.zip", zipped({"inner.zip": inner})))


@pytest.mark.parametrize(
    ("name", "start", "filler", "code"),
    [
        ("a.mgf.gz", b"BEGIN IONS\nTITLE=", b"a", "limit.line-length"),
        ("a.mzid.gz", b"<MzIdentML><cvList>", b"a", "limit.xml-text"),
        ("a.bin.gz", b"\1\2\3", b"\0", "limit.expansion"),
    ],
)
def test_ten_gigabytes_in_a_gzip_are_refused_within_little_memory(
    tmp_path, set_limit, name, start, filler, code
):
    set_limit("max_inspection_memory_bytes", 600 * MB)
    set_limit("max_expansion_ratio", 10)
    set_limit("min_expansion_bytes", 200 * MB)
    bomb = gzip.compress(start) + gzip.compress(filler * 10 * MB) * 1000

    [file] = validate([write(tmp_path / name, bomb)]).files

    assert (file.verdict, code in codes(file.findings)) == ("rejected", True), file.findings
