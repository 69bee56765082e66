import csv
import io
import zipfile
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.validators.standards.support import DDA_FACTS, LEVEL_1_ROW, everything, table
from validators.formats import Kind
from validators.sheets.templates import TABS, templates
from validators.sheets.writers import as_csv, as_xlsx
from validators.standards.registry import STANDARDS
from validators.study import FileRecord, Level, Record, Study

FORMULAS = [
    '=HYPERLINK("http://example.org")',
    "+1",
    "-2+3",
    "@SUM(A1)",
    "'=1",
    "{=A1}",
    '="007"',
    "# Help: x",
]


@pytest.fixture
def filled(project):
    for name in ("run_01.mzML", "liver_F1.mzML", "liver_F2.mzML", "plex.mzML"):
        project.add_inspected(name, **DDA_FACTS)
    project.add_inspected("ids.txt", "maxquant", Kind.SEARCH, spectra_locations=["liver_F1.raw"])
    project.load(table(LEVEL_1_ROW))
    project.load(
        table(*({"File": "plex.mzML", "Pool": "P", "Sample": n, "Label channel": n} for n in ("007", "NA")))
    )
    project.organise().fill(Level.PROJECT, description='One, "two";\n\nthree µ 肝', release_date="2030-01-05")
    project.add_inspected("unassigned.mzML")
    return project


def tabs_of(project, *standards):
    return templates(
        project.files, project.study, [STANDARDS[standard] for standard in standards or STANDARDS]
    )


def as_files(project, kind):
    tabs = tabs_of(project)
    return (
        {"all.xlsx": as_xlsx(tabs.values())}
        if kind == "xlsx"
        else {f"{name}.csv": as_csv(tabs[name]) for name in TABS}
    )


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_export_then_import_changes_nothing(filled, kind):
    for name, content in as_files(filled, kind).items():
        result = filled.preview(content, name)
        assert (result.findings, result.changes.records) == ([], [])


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_the_sheets_rebuild_the_project(filled, kind):
    sheets, before = as_files(filled, kind), tabs_of(filled)
    filled.study = Study(Record("MSP000002", {}), files=[FileRecord(path, {}) for path in filled.by_path])
    for name, content in sheets.items():
        filled.load(content, name)
    assert tabs_of(filled) == before


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
@pytest.mark.parametrize("standard", STANDARDS)
def test_a_folder_with_its_sheets_gets_the_portals_verdict(filled, kind, standard):
    def summary(report):
        return sorted(
            (finding.code, finding.count, finding.location.get("field", "")) for finding in everything(report)
        )

    in_portal = summary(filled.judge(standard))
    for name, content in as_files(filled, kind).items():
        assert filled.add(name, content).inspection.format == "iondock-sheet"
    assert summary(filled.offline(standard, as_submission=True)) == in_portal


@pytest.mark.parametrize("text", FORMULAS)
def test_text_never_becomes_a_formula(filled, text):
    filled.fill(Level.SAMPLE, "liver", name=text, condition=text).fill(Level.PROJECT, title=text)
    sheets = as_files(filled, "xlsx") | as_files(filled, "csv")
    with zipfile.ZipFile(io.BytesIO(sheets["all.xlsx"])) as workbook:
        assert not any(
            b"<f" + end in workbook.read(part) for part in workbook.namelist() for end in (b">", b" ")
        )
    for name in ("Samples.csv", "Project.csv"):
        cells = [cell for row in csv.reader(io.StringIO(sheets[name].decode("utf-8-sig"))) for cell in row]
        assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert [filled.preview(content, name).changes.records for name, content in sheets.items()] == [[]] * len(
        sheets
    )


@settings(max_examples=25, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(text=st.text("a1 ,;\t\n\"'=#µ肝_x", min_size=1, max_size=12).filter(str.strip))
def test_any_text_survives_the_round_trip(filled, text):
    filled.fill(Level.METHOD, search_parameters=text, lc_resin=text)
    methods = tabs_of(filled, "htan")["Methods"]
    for name, content in (("m.csv", as_csv(methods)), ("m.xlsx", as_xlsx([methods]))):
        result = filled.preview(content, name)
        assert (result.findings, result.changes.records) == ([], [])


def test_the_workbook_has_drop_downs_help_and_the_unassigned_files(filled):
    tabs = tabs_of(filled, "shenzhen")
    assert [list(row.values()) for row in tabs["Runs"].rows][-1] == ["unassigned.mzML"]
    with zipfile.ZipFile(io.BytesIO(as_xlsx([replace(tabs["Methods"], rows=[])]))) as workbook:
        sheet, strings = (
            workbook.read(f"xl/{part}.xml").decode() for part in ("worksheets/sheet1", "sharedStrings")
        )
    assert 'type="list"' in sheet
    assert 'prompt="Required. The model, such as Q Exactive HF."' in sheet
    assert all(text in strings for text in ("Experiment type 实验方式 *", "Shotgun proteomics"))
