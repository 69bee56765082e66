"""Every export of a demo project passes its outside check, for the public and for a member."""

import hashlib
import json
import re

import pytest

from tests.submissions.exports import outside
from tests.submissions.exports.helpers import (
    changes_from,
    fetch,
    fetch_one,
    listing,
    member_of,
    reasons,
    rows_of,
)
from tests.support.examples import example_project
from tests.support.projects import api_as
from tests.support.shared import SHARED, needs_shared

pytestmark = [needs_shared, pytest.mark.django_db]


def assert_no_address_is_public(project):
    for name, export in listing(api_as(), project).items():
        if export["available"]:
            for path, content in fetch(api_as(), project, name).items():
                assert b"@example.org" not in content, (name, path)


def test_a_complete_proteomexchange_project(tmp_path):
    project = example_project("proteomexchange")
    member = member_of(project)

    announcement = outside.valid_announcement(fetch_one(api_as(), project, "px-xml"))
    assert announcement.xpath("//RepositorySupport/*/@accession") == ["MS:1002856"]
    assert len(announcement.findall("DatasetFileList/DatasetFile")) == project.files.count()
    assert b"demo-lab-head@example.org" in fetch_one(member, project, "px-xml")

    files = fetch(member, project, "submission-px")
    metadata, listed, _samples = outside.valid_summary(files)
    assert metadata["submission_type"] == ["complete"]
    assert metadata["submitter_email"] == ["demo-submitter@example.org"]
    assert outside.valid_summary(fetch(api_as(), project, "submission-px"))[1] == listed

    bag = fetch(api_as(), project, "bagit")
    outside.valid_bag(bag, tmp_path)
    digests = {path.rpartition("/")[2]: hashlib.sha1(content).hexdigest() for path, content in bag.items()}
    checksums = dict(rows_of(files["checksum.txt"]))
    assert len(checksums) == len(listed)
    assert checksums.items() <= digests.items()

    sdrf = fetch_one(api_as(), project, "sdrf")
    assert len(outside.valid_sdrf(sdrf)) == project.runs.count()
    assert changes_from(project, "a.sdrf.tsv", sdrf, tmp_path) == set()
    outside.valid_datacite(fetch_one(api_as(), project, "datacite-xml"))
    assert_no_address_is_public(project)


def test_a_multiplexed_htan_project(tmp_path):
    project = example_project("htan")

    manifests = fetch(api_as(), project, "htan")
    components = [outside.valid_manifest(content)[0]["Component"] for content in manifests.values()]
    assert len(set(components)) == 5
    for name, content in manifests.items():
        assert changes_from(project, name, content, tmp_path) == set()

    sdrf = fetch_one(api_as(), project, "sdrf")
    rows = [dict(row) for row in outside.valid_sdrf(sdrf)]
    assert len({(row["comment[label]"], row["comment[data file]"]) for row in rows}) == len(rows) == 12
    assert changes_from(project, "a.sdrf.tsv", sdrf, tmp_path) == set()
    assert_no_address_is_public(project)


def test_a_hipc_project_keeps_every_intensity():
    project = example_project("hipc")

    tables = dict(map(outside.valid_immport, fetch(api_as(), project, "immport").values()))

    for template, table_format in (("proteomic", "hipc-proteins"), ("metabolomic", "hipc-metabolites")):
        rows = tables[f"mass_spec_{template}_results"]
        facts = project.files.get(inspection__format=table_format).inspection.outcome.facts
        assert {row["Expsample ID"] for row in rows} == set(facts["sample_ids"])
        assert sum(float(row["Intensity"]) for row in rows) == pytest.approx(facts["total_intensity"])


def test_a_shenzhen_project_has_every_identifier_of_the_standard():
    project = example_project("shenzhen")
    text = (SHARED / "standards/texts/shenzhen.txt").read_text("utf-8")

    public, whole = (
        json.loads(fetch_one(client, project, "shenzhen")) for client in (api_as(), member_of(project))
    )

    groups = (public["project"], public["samples"][0], public["experiments"][0])
    elements = public["catalogue_record"] | {
        key: one for group in groups for key, one in group["elements"].items()
    }
    assert set(elements) == set(re.findall(r"\b(?:P|DE)\d\d\.\d\d\.\d{3}\.00", text))
    squeezed = "".join(text.split())
    for identifier, element in elements.items():
        assert re.search(rf"{identifier}[A-Za-z]*{element['name'].replace(' ', '')}", squeezed)
        if element.get("code"):
            assert element["code"] + element["value"].replace(" ", "") in squeezed
    assert elements["DE07.01.001.00"]["value"] == project.title
    assert elements["DE06.01.009.00"]["code"] == "01"
    for file in public["files"]:
        assert "".join(file["format"].values()) in squeezed
    assert list(public["submitter"]) == ["中文姓名", "英文姓名", "组织/单位名称"]
    assert all(whole["submitter"][name] for name in ("邮箱", "手机", "街道"))
    assert_no_address_is_public(project)


def test_metabolomics_is_not_passed_off_as_proteomics():
    project = example_project("gcms")

    assert {name for name, one in listing(api_as(), project).items() if one["available"]} == {
        "bagit",
        "datacite-xml",
    }
    assert "export.not-proteomics" in {reason["code"] for reason in reasons(api_as(), project, "px-xml")}
