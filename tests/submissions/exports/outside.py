"""The checks that others would make of an export. None of them uses the code that writes one."""

import csv
import io
import logging
import re
from functools import cache

import bagit
from lxml import etree
from sdrf_pipelines.sdrf.schemas import SchemaRegistry, SchemaValidator
from sdrf_pipelines.sdrf.sdrf import read_sdrf

from tests.support.shared import SHARED

ORACLES = SHARED / "oracles"
PRIDE_FILE_TYPES = {"result", "raw", "peak", "search", "quant", "fasta", "experimental_design", "other"}
PRIDE_LENGTHS = {
    "project_title": range(31, 500),
    **dict.fromkeys(
        ("project_description", "sample_processing_protocol", "data_processing_protocol"), range(51, 5000)
    ),
}
PRIDE_VOCABULARIES = {
    "experiment_type": {"PRIDE"},
    "species": {"NEWT"},
    "tissue": {"BTO", "PRIDE"},
    "instrument": {"MS"},
    "modification": {"PRIDE", "MS", "MOD", "UNIMOD"},
}
PARAM = re.compile(r"\[(\w+), ([\w:]+), ([^,\[\]]+), ([^,\[\]]*)\]")


@cache
def _schema(path):
    return etree.XMLSchema(file=str(ORACLES / path))


def valid_datacite(content):
    root = etree.fromstring(content)
    _schema("datacite/kernel-4.7/metadata.xsd").assertValid(root)
    return root


def valid_announcement(content):
    root = etree.fromstring(content)
    _schema("proteomexchange/proteomeXchange-1.5.0.xsd").assertValid(root)
    assert set(root.xpath("//@cvRef")) <= set(root.xpath("CvList/Cv/@id"))
    return root


def valid_bag(files, folder):
    for path, content in files.items():
        assert (folder / path).resolve().is_relative_to(folder.resolve())
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)
    (top,) = {path.partition("/")[0] for path in files}
    bag = bagit.Bag(str(folder / top))
    bag.validate()
    return bag


@cache
def _sdrf_validator():
    return SchemaValidator(SchemaRegistry())


def valid_sdrf(content):
    """Its rows, each a list of (column, cell), since columns repeat."""
    found = _sdrf_validator().validate(
        read_sdrf(io.StringIO(content.decode())), "ms-proteomics", skip_ontology=True
    )
    assert [problem.message for problem in found if problem.error_type == logging.ERROR] == []
    header, *rows = csv.reader(io.StringIO(content.decode()), delimiter="\t")
    return [list(zip(header, row, strict=True)) for row in rows]


def valid_manifest(content):
    with (ORACLES / "htan/HTAN.model.ms-rows.csv").open(encoding="utf-8") as rows:
        model = {row["Attribute"]: row for row in csv.DictReader(rows)}
    manifest = list(csv.DictReader(io.StringIO(content.decode())))
    (component,) = {row["Component"] for row in manifest}
    (depends_on,) = [row["DependsOn"] for name, row in model.items() if name.replace(" ", "") == component]
    assert list(manifest[0]) == depends_on.split(", ")
    for column, cell in (pair for row in manifest for pair in row.items()):
        attribute = model[column]
        assert cell or attribute["Required"] == "FALSE", column
        if attribute["Valid Values"]:
            assert cell in map(str.strip, attribute["Valid Values"].split(",")), column
        if attribute["Validation Rules"]:
            assert re.search(attribute["Validation Rules"].split()[2], cell), column
    return manifest


def valid_summary(files):
    """PRIDE's rules. Gives the metadata by key, and the files and samples as rows by their ids."""
    lines = [line.split("\t") for line in files["submission.px"].decode().split("\n") if line]
    assert {line[0] for line in lines} <= {"COM", "MTD", "FMH", "FME", "SMH", "SME"}
    metadata = {}
    for _prefix, key, value in (line for line in lines if line[0] == "MTD"):
        metadata.setdefault(key, []).append(value.strip())
    _check_metadata(metadata)
    listed, samples = _section(lines, "FMH", "FME"), _section(lines, "SMH", "SME")
    _check_files(listed, "result" if metadata["submission_type"] == ["complete"] else "search")
    assert set(samples) == {number for number, file in listed.items() if file["file_type"] == "result"}
    for sample in samples.values():
        assert all(sample[key] for key in ("species", "tissue", "instrument", "experimental_factor"))
    return metadata, listed, samples


def _example_lines():
    names = ("submissionFile.px", "partialSubmissionFile.px")
    texts = ((ORACLES / "proteomexchange" / name).read_text() for name in names)
    return [line.split("\t") for text in texts for line in text.splitlines()]


def _check_metadata(metadata):
    assert set(metadata) <= {line[1] for line in _example_lines() if line[0] == "MTD"}
    people = [
        f"{role}_{key}" for role in ("submitter", "lab_head") for key in ("name", "email", "affiliation")
    ]
    for key in (*people, *PRIDE_LENGTHS, "submitter_pride_login", "keywords", "submission_type"):
        (value,) = metadata[key]
        assert len(value) in PRIDE_LENGTHS.get(key, range(1, 500)), key
    for key, vocabularies in PRIDE_VOCABULARIES.items():
        assert {PARAM.fullmatch(term)[1] for term in metadata[key]} <= vocabularies


def _section(lines, header_prefix, row_prefix):
    headers = [line for line in lines if line[0] == header_prefix]
    assert all(header in _example_lines() for header in headers)
    return {line[1]: dict(zip(headers[0], line, strict=True)) for line in lines if line[0] == row_prefix}


def _check_files(listed, result_type):
    names = [file["file_path"].rpartition("/")[2] for file in listed.values()]
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(r"[A-Za-z0-9][-_.A-Za-z0-9]*", name) for name in names)
    assert {"raw", result_type} <= {file["file_type"] for file in listed.values()} <= PRIDE_FILE_TYPES
    for file in listed.values():
        if file["file_type"] in ("result", "search"):
            assert "raw" in {listed[number]["file_type"] for number in file["file_mapping"].split(",")}


def valid_immport(content):
    """Its template's name, and its rows."""
    first, second, header, *rows = csv.reader(io.StringIO(content.decode()), delimiter="\t")
    assert first[1].startswith("Schema Version ")
    assert (second, header[0]) == (["Please do not delete or edit this column"], "Column Name")
    table = [dict(zip(header, row, strict=True)) for row in rows]
    described = (SHARED / "standards/hipc-immport.md").read_text()
    assert all(column in described for column in [first[0], *header])
    for row in table:
        assert not row.pop("Column Name")
        assert all(
            row[column] for column in row.keys() - {"Comments", "Database ID Reported", "Metabolite Name"}
        )
        assert ";" not in row.get("Protein Name Reported", "") + row.get("Database ID Reported", "")
        assert len(row.get("Metabolite Name", "")) <= 255
        for column in row.keys() & {"Intensity", "M/Z Ratio", "Retention Time"}:
            float(row[column])
    return first[0], table
