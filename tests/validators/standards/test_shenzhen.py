import re

import pytest

from tests.support.shared import SHARED, needs_shared
from tests.validators.standards.support import errors, only, said, table
from validators.formats import Kind
from validators.standards.shenzhen import CATALOGUE_RECORD, FILE_FORMATS, SHENZHEN
from validators.study import Level


@pytest.fixture
def described(project):
    project.add_inspected("liver.mgf", "mgf", Kind.PEAK_LIST)
    details = dict.fromkeys(
        ("name", "mobile", "department", "organisation", "street", "city", "country"), "x"
    )
    submitter = {
        f"submitter_{key}": text for key, text in {**details, "email": "submitter@example.org"}.items()
    }
    project.organise().fill(Level.PROJECT, release_date="2030/1/5", **submitter)
    return project.fill(Level.METHOD, experiment_type="1", instrument="LTQ", identification_software="09")


def recommended_files(project):
    return {f.value for f in project.judge("shenzhen").findings if f.code == "shenzhen.recommended-file"}


@needs_shared
def test_identifiers_names_and_codes_are_those_of_the_text():
    text = re.sub(r"\s+", "", (SHARED / "standards/texts/shenzhen.txt").read_text("utf-8"))
    ours = [use.identifier + use.chinese for use in SHENZHEN.requirements]
    ours += [use.field.code_of(one) + one for use in SHENZHEN.requirements for one in use.field.choices]
    ours += map("".join, CATALOGUE_RECORD)
    ours += [one.name + one.identifier + one.value for one in FILE_FORMATS]
    assert [entry for entry in ours if entry.replace(" ", "") not in text] == []
    declared = {use.identifier for use in SHENZHEN.requirements} | {row[0] for row in CATALOGUE_RECORD}
    assert set(re.findall(r"(?:DE|P)0\d\.01\.\d{3}\.00", text)) <= declared


def test_the_required_elements_are_enough_and_the_rest_warn(described):
    report = described.judge("shenzhen")
    assert (errors(report), said(report)) == (set(), {"metadata.recommended", "shenzhen.recommended-file"})


def test_a_missing_element_is_named_in_both_languages(described):
    (first, *_) = described.fill(Level.PROJECT, submitter_city="").judge("shenzhen").findings
    assert first.message == "Submitter city (城市) is missing for the project."


def test_a_reason_stands_in_for_the_identification_software(described):
    assert errors(described.fill(Level.METHOD, identification_software="").judge("shenzhen")) == {
        "metadata.missing"
    }
    assert (
        errors(described.fill(Level.PROJECT, no_identification_reason="Raw data only").judge("shenzhen"))
        == set()
    )


def test_a_file_or_a_reason_meets_each_recommendation(described):
    assert len(recommended_files(described)) == 3
    described.add_inspected("a.mzid", "mzidentml", Kind.RESULT)
    described.fill(Level.PROJECT, no_database_reason="de novo")
    assert recommended_files(described) == {"quantification results"}


def test_raw_data_is_in_a_listed_format(project):
    project.add_inspected("a.d", "bruker-d")
    assert {"shenzhen.no-raw-data", "shenzhen.raw-format"} <= said(project.judge("shenzhen"))
    project.add_inspected("a.mzML")
    assert not {"shenzhen.no-raw-data", "shenzhen.raw-format"} & said(project.judge("shenzhen"))


@pytest.mark.parametrize("spelling", ["chinese", "identifier"])
def test_sheets_headed_in_the_standards_own_words_are_read_among_the_files(project, spelling):
    def sheet(**cells):
        names = {use.field.key: getattr(use, spelling) or use.chinese for use in SHENZHEN.requirements}
        return table({names.get(key, key): cell for key, cell in cells.items()}).decode().encode("gb18030")

    project.add_inspected("a.mgf", "mgf", Kind.PEAK_LIST)
    project.add("runs.csv", sheet(文件名="a.mgf", 样本名称="肝脏", species="9606", experiment_type="13"))
    project.add("project.csv", table({"项目标题": "肝脏", "公开描述": "两个肝脏", "手机": "138"}))
    findings = project.offline("shenzhen", as_submission=True).findings
    missing = {finding.location["field"] for finding in findings if finding.code == "metadata.missing"}
    assert "submitter_city" in missing
    assert missing.isdisjoint({"title", "species", "experiment_type"})
    assert only(findings, "sheet.invalid-value").value == "13"
    assert "anyone can download it" in only(findings, "sheet.contact-details").message
