"""The announcement and PRIDE's summary file, for projects that the demo does not have."""

import gzip
import inspect
import re
from importlib.metadata import distribution

import pytest

from submissions.exports.proteomexchange import announcement, pride_terms, terms
from submissions.services import corrections, hierarchy, references
from tests.submissions.curation.helpers import see_through
from tests.submissions.exports import outside
from tests.submissions.exports.helpers import (
    PRIDE_VALUES,
    describe,
    describe_sample,
    fetch,
    fetch_one,
    give_method,
    reasons,
    rows_of,
    said,
)
from tests.support.projects import contents
from tests.support.shared import needs_shared

pytestmark = needs_shared
MARKUP = '</Description><b a="1">&amp; ]]>'


def values_in(root, accession):
    return root.xpath(f"//cvParam[@accession='{accession}']/@value")


def lacks(client, project):
    found = reasons(client, project, "submission-px")
    return {(reason["code"], reason["location"].get("field")) for reason in found}


def test_a_plain_project_gets_a_draft_from_what_its_files_state(ready_project, api):
    content = fetch_one(api, ready_project, "px-xml")

    root = outside.valid_announcement(content)
    assert (root.get("id"), root.xpath("//@hostingRepository")) == ("PXT000000", ["TestRepo"])
    assert not re.search(rb"PXD\d", content)
    assert root.xpath("//Instrument/*/@name") == ["Q Exactive"]
    assert root.xpath("ModificationList/*/@name") == ["No PTMs are included in the dataset"]
    assert (values_in(root, "MS:1000586"), values_in(root, "MS:1001467")) == (["Submitter"], ["10090"])
    assert "export.px-draft" in said(api, ready_project, "px-xml")


def test_a_pxd_and_a_paper_are_announced(ready_project, api, curator, settings):
    references.record_pxd(actor=curator, project=ready_project, pxd="PXD012345")
    describe(ready_project, pubmed_ids="123", publication_doi="10.1234/abcd")
    assert "export.px-repository" in said(api, ready_project, "px-xml")
    settings.PX_REPOSITORY = "iProX"

    root = outside.valid_announcement(fetch_one(api, ready_project, "px-xml"))

    assert (root.get("id"), root.xpath("//@hostingRepository")) == ("PXD012345", ["iProX"])
    assert root.xpath("//Publication[1]/*/@value") == ["123", "10.1234/abcd"]
    assert root.xpath("//ReviewLevel/*/@name") == ["Peer-reviewed dataset"]


def test_a_second_version_with_a_doi_meets_both_schemas(public_project, api, owner, curator):
    corrections.start_correction(actor=owner, project=public_project, note="The paper is out.")
    describe(public_project, title="Corrected", pubmed_ids="123, 456", publication_reference="A paper.")
    see_through(owner, curator, public_project)
    public_project.versions.filter(number=2).update(doi_name="10.12345/msp.v2", doi_registered=True)

    record = outside.valid_datacite(fetch_one(api, public_project, "datacite-xml"))
    root = outside.valid_announcement(fetch_one(api, public_project, "px-xml"))

    assert (record[0].get("identifierType"), record[0].text) == ("DOI", "10.12345/msp.v2")
    assert "IsNewVersionOf" in record.xpath("//@relationType")
    assert (values_in(root, "MS:1001921"), values_in(root, "MS:1001922")) == (["2"], ["10.12345/msp.v2"])
    assert len(root.find("PublicationList")) == 3


def test_text_stays_text(searched_project, api):
    text = f"=SUM(A1) {MARKUP}\tand a tab,\nMTD\tsubmission_type\tcomplete, on a line of its own"
    describe(searched_project, title=f'"{MARKUP} in a title', description=text, lab_head_name="A B a@b.org")
    give_method(searched_project, instrument="Home-made [v2], blue")

    root = outside.valid_announcement(fetch_one(api, searched_project, "px-xml"))
    assert root.findtext("DatasetSummary/Description") == text
    assert values_in(root, "MS:1000031") == ["Home-made [v2], blue"]
    assert values_in(root, "MS:1000586") == ["The Submitter", "A B"]
    record = outside.valid_datacite(fetch_one(api, searched_project, "datacite-xml"))
    assert record.findtext("{*}descriptions/{*}description") == text
    assert record.findtext("{*}identifier") == searched_project.accession

    files = fetch(api, searched_project, "submission-px")
    assert outside.valid_summary(files)[0]["project_description"] == [" ".join(text.split())]
    rows = rows_of(files["submission.px"])
    assert len(rows) == files["submission.px"].count(b"\n")
    assert not [cell for row in rows for cell in row if cell.startswith("=")]


def test_pride_is_told_all_that_is_missing_at_once(ready_project, api):
    describe_sample(ready_project, species="Unnamed beetle", tissue="elytron", disease="wing rot")

    assert lacks(api, ready_project) == {
        *(
            ("metadata.missing", key)
            for key in PRIDE_VALUES.keys() - {"title", "description", "submitter_name"}
        ),
        *(("export.pride-length", key) for key in ("title", "description")),
        *(("export.pride-term", key) for key in ("species", "tissue")),
        ("proteomexchange.no-results", None),
    }
    assert "export.pride-term-left-out" in said(api, ready_project, "submission-px")
    assert "export.px-taxon" in said(api, ready_project, "px-xml")


def test_a_term_that_we_lack_can_be_given_by_its_id(searched_project, api):
    describe_sample(
        searched_project, species="Tribolium madens (NCBITaxon:41895)", tissue="trachea (BTO:0001388)"
    )

    metadata, _files, samples = outside.valid_summary(fetch(api, searched_project, "submission-px"))

    assert metadata["species"] == ["[NEWT, 41895, Tribolium madens, ]"]
    assert [sample["tissue"] for sample in samples.values()] == ["[BTO, BTO:0001388, trachea, ]"]


def test_files_get_names_that_pride_takes(searched_project, api, add_files):
    add_files(
        {
            path: path.encode()
            for path in ("a/notes.txt", "b/notes.txt", "my é.txt", "my_e.txt", "x.d/one.bin")
        }
    )

    files = fetch(api, searched_project, "submission-px")

    listed = {file["file_path"] for file in outside.valid_summary(files)[1].values()}
    renamed = dict(rows_of(files["renamed.tsv"])[1:])
    assert renamed == {"b/notes.txt": "b_notes.txt", "my é.txt": "2_my_e.txt"}
    assert {"a/notes.txt", "my_e.txt", "x.d.zip", *renamed.values()} <= listed
    assert "x.d.zip" not in dict(rows_of(files["checksum.txt"]))
    assert {"export.pride-name", "export.pride-folder"} <= said(api, searched_project, "submission-px")


def test_a_result_needs_the_raw_data_behind_it(ready_project, api, owner, add_files):
    describe(ready_project, **PRIDE_VALUES)
    quantities = b"Protein,Intensity\nP02768,%d\n"
    peaks, table, _other = add_files(
        {"b.mgf": contents().mgf, "b.csv": quantities % 1, "c.csv": quantities % 2}
    )
    assert "export.file-left-out" in said(api, ready_project, "submission-px")
    values = {"name": "liver 2", "species": "Mus musculus"}
    hierarchy.describe_sample(actor=owner, project=ready_project, values=values, files=[peaks])
    assert lacks(api, ready_project) == {("export.pride-no-sources", None)}

    raw = ready_project.files.get(path="run.mzML")
    hierarchy.save_file_details(actor=owner, file=table, values={}, derived_from=[raw])

    metadata, listed, _samples = outside.valid_summary(fetch(api, ready_project, "submission-px"))
    assert metadata["submission_type"] == ["partial"]
    types = {file["file_path"]: file["file_type"] for file in listed.values()}
    assert types == {"b.csv": "search", "b.mgf": "peak", "c.csv": "quant", "run.mzML": "raw"}
    assert "export.pride-not-a-result" in said(api, ready_project, "submission-px")


def test_output_of_an_unknown_format_goes_in_as_partial(ready_project, api, owner, add_files):
    describe(ready_project, **PRIDE_VALUES)
    (output,) = add_files({"hits.lab": b"\x89LAB\x00\x01"})
    assert lacks(api, ready_project) == {("proteomexchange.no-results", None)}

    raw = ready_project.files.get(path="run.mzML")
    hierarchy.save_file_details(actor=owner, file=output, values={}, derived_from=[raw])

    metadata, listed, _samples = outside.valid_summary(fetch(api, ready_project, "submission-px"))
    assert metadata["submission_type"] == ["partial"]
    assert {file["file_path"]: file["file_type"] for file in listed.values()}["hits.lab"] == "search"


def test_pride_needs_an_experiment_type_that_it_knows(searched_project, api):
    give_method(searched_project, experiment_type="Other", acquisition="Other")

    assert lacks(api, searched_project) == {("export.pride-experiment-type", "experiment_type")}


@pytest.fixture(scope="module")
def term_names():
    psi_ms = distribution("psims").locate_file("psims/controlled_vocabulary/vendor/psi-ms.obo.gz")
    texts = (
        gzip.decompress(psi_ms.read_bytes()).decode(),
        (outside.ORACLES / "vocabularies/pride_cv.obo").read_text("utf-8"),
    )
    return {
        term: name for text in texts for term, name in re.findall(r"\nid: (\S+)\s+name: ([^\r\n]+)", text)
    }


@pytest.mark.parametrize("module", [announcement, pride_terms, terms])
def test_terms_are_named_as_their_vocabularies_name_them(module, term_names):
    used = dict(re.findall(r'"((?:MS|PRIDE):\d+)", "([^"]+)"', inspect.getsource(module)))

    assert used
    assert used == {term: term_names[term] for term in used}
