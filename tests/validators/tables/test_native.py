import json

import pytest

from tests.validators.tables.samples import (
    DTASELECT,
    MASCOT,
    SCAFFOLD,
    SCAFFOLD_ROWS,
    SEQUEST_OUT,
    SQT,
    msf,
    said,
    workbook,
)

GOOD = {
    "mascot-dat": (MASCOT, {"software": ["Mascot 2.8.0"], "queries": 2, "precursor_tolerance": "10 ppm"}),
    "sequest-out": (SEQUEST_OUT, {"software": ["SEQUEST 28"], "hits": 2, "database": ["proteins.fasta"]}),
    "sqt": (SQT, {"software": ["Comet 2024"], "psms": 2, "protein_accessions": 1}),
    "dtaselect": (DTASELECT, {"software": ["DTASelect 2.1.12"], "psms": 2, "protein_accessions": 1}),
    "scaffold": (workbook(Report=SCAFFOLD_ROWS), {"software": ["Scaffold"], "rows": 2}),
    "msf": (msf(), {"software": ["Proteome Discoverer 1.4.1"], "psms": 200}),
}
FAULTY = [
    ("mascot.cut-off", MASCOT[:-4]),
    ("mascot.missing-section", MASCOT.replace('"header"', '"other"')),
    ("mascot.query-count", MASCOT.replace("queries=2", "queries=3")),
    ("sequest.cut-off", SEQUEST_OUT[:-8]),
    ("sequest.cut-off", SEQUEST_OUT[: SEQUEST_OUT.index("  #   Rank")]),
    ("sqt.cut-off", SQT.removesuffix("L\tP11111\n")),
    ("sqt.line", SQT + "S\t9\t9\n"),
    ("sqt.line", SQT.replace("L\tP11111\n", "L\tP11111\nQ22222\n", 1)),
    ("dtaselect.cut-off", DTASELECT[: DTASELECT.index("\tProteins")]),
    ("scaffold.no-end", SCAFFOLD.removesuffix("END OF FILE\n")),
    ("table.unnamed-cells", SCAFFOLD.replace("\t12\n", "\t12\tP33333\n")),
    ("file.cut-off", msf()[:-512]),
    ("file.cut-off", msf()[:-10]),
    ("file.damaged", msf()[:-512] + bytes(512)),
    ("msf.no-results", msf(peptides="Other")),
]


@pytest.mark.parametrize("format_id", GOOD)
def test_a_good_file(read, format_id):
    content, facts = GOOD[format_id]
    inspection = read(content).inspection
    assert (inspection.format, inspection.depth, inspection.findings) == (format_id, "structure", ())
    assert facts.items() <= inspection.facts.items()


@pytest.mark.parametrize(("code", "content"), FAULTY, ids=[code for code, _ in FAULTY])
def test_a_faulty_file(read, code, content):
    assert said(read(content)) == {code}


def test_mascot_s_licence_and_user_are_not_kept(read):
    checked = read(MASCOT)
    kept = json.dumps(checked.inspection.to_json())
    kept += "".join(path.read_text() for path in checked.sidecars.folder.iterdir())
    assert "Serial" not in kept
    assert "example.org" not in kept


@pytest.mark.parametrize(("name", "format_id"), [("a.srf", "srf"), ("a.SF3", "scaffold-file")])
def test_closed_files_need_only_be_binary(read, name, format_id):
    inspection = read(b"\x05\x00\x00\x00" + bytes(range(256)), name).inspection
    assert (inspection.format, inspection.depth, inspection.findings) == (format_id, "signature", ())
    assert said(read("<html><body>Sign in</body></html>", name)) == {"file.wrong-content"}
