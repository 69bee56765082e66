import csv

import pytest

from tests.support.shared import SHARED, needs_shared
from tests.validators.standards.support import (
    DDA_FACTS,
    LEVEL_1_ROW,
    errors,
    everything,
    only,
    processed_row,
    said,
    table,
    workbook,
)
from validators.formats import Kind
from validators.sheets.importing import changes_from_uploaded_sheets
from validators.standards.definition import Case
from validators.standards.htan import attributes as htan
from validators.standards.htan.manifests import Manifests
from validators.standards.registry import STANDARDS
from validators.study import Level

RUN = LEVEL_1_ROW["Filename"]


@pytest.fixture
def atlas(project):
    project.add_inspected(RUN, **DDA_FACTS)
    return project


def with_manifest(project, changed=None, without=()):
    row = {name: cell for name, cell in (LEVEL_1_ROW | (changed or {})).items() if name not in without}
    project.add("level1.csv", table(row))
    return project.offline("htan")


def with_processed(project, *rows, without=()):
    with_manifest(project)
    for number, row in enumerate(rows):
        project.add_inspected(row["Filename"], "unknown", Kind.OTHER)
        project.add(
            f"more{number}.csv", table({name: cell for name, cell in row.items() if name not in without})
        )
    return project.offline("htan")


def exported(project, level):
    return list(Manifests(Case(project.files, [], project.study, as_submission=True)).rows(level))


@needs_shared
def test_the_columns_and_values_are_those_of_the_model():
    with (SHARED / "oracles/htan/HTAN.model.ms-rows.csv").open(encoding="utf-8") as rows:
        model = {row["Attribute"]: row for row in csv.DictReader(rows)}
    for level, columns in htan.COLUMNS.items():
        assert [column.header for column in columns] == model[f"Mass Spectrometry {level}"][
            "DependsOn"
        ].split(", ")
        for column in columns[1:]:
            row = model.get(column.header, {"Required": "FALSE", "Valid Values": ""})
            ours = set(column.valid_values or column.field.choices) - set(htan.UNLISTED_FORMATS)
            assert ours == {value.strip() for value in row["Valid Values"].split(",") if value}
            assert column.required == (row["Required"] == "TRUE")


@needs_shared
def test_a_manifest_of_another_assay_is_named_for_what_it_is(project):
    project.add("m.csv", (SHARED / "oracles/htan/not-ms.single_cell_level2.csv").read_bytes())
    assert errors(project.offline("htan")) == {"htan.component"}
    assert errors(project.offline("basic")) == set()


def test_a_manifest_alone_makes_a_project_acceptable_and_is_exported_again(atlas):
    assert (
        said(
            with_manifest(
                atlas, {name: LEVEL_1_ROW[name].upper() for name in ("Polarity", "MS Source", "File Format")}
            )
        )
        == set()
    )
    assert said(atlas.judge("htan")) == set()
    atlas.study = changes_from_uploaded_sheets(atlas.files, atlas.study, [STANDARDS["htan"]]).applied_to(
        atlas.study
    )
    assert exported(atlas, htan.LEVEL_1) == [LEVEL_1_ROW]
    assert not changes_from_uploaded_sheets(atlas.files, atlas.study, [STANDARDS["htan"]])


def test_forms_alone_make_a_project_acceptable(project):
    project.add_mzml("liver.mzML")
    project.add_inspected("psms.csv", "crux", Kind.SEARCH)
    project.organise()
    assert "htan.no-level" in said(project.judge("htan"))
    project.fill(Level.FILE, "psms.csv", htan_level="2").link("psms.csv", derived_from=["liver.mzML"])
    for _ in range(2):
        for finding in project.judge("htan").findings:
            level, key = Level(finding.location["level"]), finding.location["field"]
            column = next((c for c in htan.COLUMNS[htan.LEVEL_1] if c.field.key == key), None)
            value = LEVEL_1_ROW[column.header] if column else "HTA209_1_B3"
            if key == "htan_file_id":
                value = f"HTA209_1_D{len(finding.location['record'])}"
            project.fill(level, finding.location["record"], **{key: value})
    assert said(project.judge("htan")) == set()
    (row,) = exported(project, htan.LEVEL_2)
    assert row["Filename"] == "ms_level_2/psms.csv"
    assert (row["HTAN Parent Data File ID"], row["HTAN Parent Biospecimen ID"]) == (
        "HTA209_1_D10",
        "HTA209_1_B3",
    )


@pytest.mark.parametrize(
    ("changed", "code"),
    [
        ({"Polarity": "both"}, "htan.invalid-value"),
        ({"Data Collection Mode": "SRM"}, "htan.invalid-value"),
        ({"LC Flow Rate": "fast"}, "htan.invalid-value"),
        ({"File Format": "spectra"}, "htan.invalid-value"),
        ({"File Format": "raw"}, "htan.wrong-format"),
        ({"File Format": "zip"}, "htan.wrong-format"),
        ({"HTAN Parent Biospecimen ID": ","}, "htan.empty-cell"),
        ({"LC Resin": ""}, "htan.empty-cell"),
        ({"LC Length Value": "NA"}, "htan.lc-number"),
        ({"Component": "Biospecimen"}, "htan.component"),
        ({"polarity ": "positive"}, "htan.repeated-column"),
        ({"Polarity": "negative"}, "metadata.contradicts-file"),
        ({"Filename": "ms_level_1/run_1.mzML"}, "sheet.missing-file"),
    ],
)
def test_one_fault_gives_one_error_that_points_at_its_cell(atlas, changed, code):
    report = with_manifest(atlas, changed)
    assert errors(report) == {code}
    assert only(everything(report), code).location["column"].lower() == next(iter(changed)).strip().lower()


def test_a_faulty_cell_is_not_also_reported_as_missing(atlas):
    with_manifest(atlas, {"LC Flow Rate": "fast"})
    assert errors(atlas.judge("htan")) == {"htan.invalid-value"}


def test_a_manifest_that_contradicts_its_file_is_rejected_though_the_project_is_right(atlas):
    atlas.organise()
    with_manifest(atlas, {"Polarity": "negative"})
    assert errors(atlas.judge("htan")) == {"metadata.contradicts-file"}


def test_columns_that_are_missing_or_misspelt(atlas):
    assert errors(with_manifest(atlas, without=["MS Batch ID"])) == {"htan.missing-column"}
    misspelt = only(
        everything(with_manifest(atlas, {"Polarty": "positive"}, ["Polarity"])), "htan.misspelt-column"
    )
    assert "“Polarity”" in misspelt.hint
    assert said(with_manifest(atlas, {"entityId": "syn1"}, ["Component", "Protocol Link"])) == {
        "htan.no-protocol-link"
    }
    atlas.add("level1.csv", ",".join(LEVEL_1_ROW).encode() + b"\n")
    assert errors(atlas.offline("htan")) == {"htan.no-rows"}


@pytest.mark.parametrize(
    ("own", "parent", "odd"),
    [
        ("HTA209_EXT1_D12", "hta209_0000_b1", False),
        ("HTA16_0000_1", "HTA1_EXT2_3", False),
        ("HTA209_1_B12", "HTA209_1_B1", True),
        ("HTA209_1_D12", "HTA209_1_D1", True),
        ("file 1", "HTA4_1_1", True),
        ("HTA17_1_1", "HTA4_1_1", True),
    ],
)
def test_ids_of_both_phases(atlas, own, parent, odd):
    report = with_manifest(atlas, {"HTAN Data File ID": own, "HTAN Parent Biospecimen ID": parent})
    assert said(report) == ({"htan.id-form"} if odd else set())


def level(number, own, parents, **cells):
    return processed_row(htan.LEVELS[number - 1], f"t{own}.csv", f"HTA4_7_{own}", parents) | cells


@pytest.mark.parametrize(
    ("rows", "codes"),
    [
        ([level(2, 2, "HTA4_7_2001"), level(4, 4, "HTA4_7_2, HTA4_7_2001"), level(5, 5, "HTA4_7_4")], set()),
        ([level(2, 2, "HTA4_7_2001", **{"Mass Spectrometry Auxiliary File": "N/A"})], set()),
        ([level(5, 5, "HTA4_7_2001"), level(2, 2, "HTA4_7_2001, HTA4_7_5")], set()),
        ([level(5, 5, "HTA4_7_2001"), level(2, 2, "HTA4_7_5")], {"htan.parent-level"}),
        ([level(2, 2, "HTA4_7_2001", **{"HTAN Parent Biospecimen ID": "HTA4_7_102"})], set()),
        (
            [level(2, 2, "HTA4_7_2001", **{"HTAN Parent Biospecimen ID": "HTA4_8_1"})],
            {"htan.other-biospecimen"},
        ),
        ([level(2, 2, "HTA4_7_2001"), level(3, 2, "HTA4_7_2001")], {"htan.repeated-file"}),
        ([level(2, 2, "HTA4_7_9")], {"htan.unknown-parent"}),
        ([level(2, 2001, "HTA4_7_2001")], {"htan.repeated-id", "htan.parent-cycle"}),
        ([level(3, 3, "HTA4_7_2001"), level(2, 2, "HTA4_7_3")], {"htan.parent-level"}),
        ([level(5, 5, "HTA4_7_6"), level(5, 6, "HTA4_7_5")], {"htan.parent-cycle"}),
        (
            [level(2, 2, "HTA4_7_2001", **{"Mass Spectrometry Auxiliary File": "p.txt"})],
            {"htan.invalid-value"},
        ),
        ([level(2, 2, "HTA4_7_2001", Filename="t.xml", **{"File Format": "xml"})], {"htan.not-a-table"}),
        ([level(2, 2, "HTA4_7_2001", Filename="t.mgf", **{"File Format": "mgf"})], {"htan.wrong-format"}),
        ([level(2, 2, "HTA4_7_2001", Filename="my table.csv")], {"htan.filename"}),
    ],
)
def test_processed_files_and_their_lineage(atlas, rows, codes):
    assert said(with_processed(atlas, *rows)) == codes


def test_without_component_the_level_follows_from_the_parents(atlas):
    rows = [level(4, 4, "HTA4_7_3"), level(3, 3, "HTA4_7_2"), level(2, 2, "HTA4_7_2001")]
    assert said(with_processed(atlas, *rows, without=["Component"])) == set()
    atlas.study = changes_from_uploaded_sheets(atlas.files, atlas.study, [STANDARDS["htan"]]).applied_to(
        atlas.study
    )
    assert [exported(atlas, one)[0]["Filename"] for one in htan.RANKED_LEVELS[1:]] == [
        f"ms_level_{number}/t{number}.csv" for number in (2, 3, 4)
    ]


def test_levels_mixed_in_one_manifest_only_warn(project):
    project.add("m.csv", table(level(2, 2, "HTA4_7_2001"), level(3, 3, "HTA4_7_2")))
    assert said(project.offline("htan")) == {"htan.mixed-components", "sheet.files-not-given"}


def test_a_format_that_htan_lacks_gets_a_notice(project):
    project.add_inspected("run.mzXML", "mzxml")
    report = with_manifest(project, {"Filename": "ms/run.mzXML", "File Format": "mzxml"})
    assert (said(report), report.verdict) == ({"htan.unlisted-format"}, "accepted")


def test_a_submission_lists_all_its_spectra_and_only_spectra_as_level_1(atlas):
    with_manifest(atlas)
    assert errors(atlas.offline("htan", as_submission=True)) == set()
    atlas.add_inspected("other.mzML")
    assert errors(atlas.offline("htan", as_submission=True)) == {"htan.not-in-manifest"}
    atlas.add_inspected(RUN, "fasta", Kind.SEQUENCES)
    assert errors(atlas.offline("htan")) == {"htan.not-spectra"}


def test_htan_has_no_value_for_both_polarities(project):
    project.add_inspected("a.mzML", polarity="both")
    assert "htan.polarity" in errors(project.organise().judge("htan"))
    assert "htan.polarity" not in errors(project.fill(Level.METHOD, polarity="negative").judge("htan"))


def test_a_row_without_its_id_is_still_a_row(atlas):
    with_manifest(atlas, {"HTAN Data File ID": ""})
    assert errors(atlas.offline("htan", as_submission=True)) == {"htan.empty-cell"}


def test_a_file_may_be_listed_again_only_with_the_same_values(atlas):
    atlas.add("m.csv", table(LEVEL_1_ROW, LEVEL_1_ROW))
    assert said(atlas.offline("htan")) == set()
    atlas.add("m.csv", table(LEVEL_1_ROW, LEVEL_1_ROW | {"HTAN Parent Biospecimen ID": "HTA4_7_9"}))
    (finding,) = atlas.offline("htan").findings
    assert (finding.code, finding.location["row"]) == ("htan.repeated-file", 3)


def test_a_vendors_file_may_be_called_raw_and_its_companion_have_a_row(project):
    project.add_inspected("ms/a.wiff", "sciex-wiff")
    main = LEVEL_1_ROW | {"Filename": "ms/a.wiff", "File Format": "raw"}
    project.add("m.csv", table(main | {"Filename": "ms/a.wiff.scan", "HTAN Data File ID": "HTA4_7_9"}, main))
    (finding,) = project.offline("htan").findings
    assert (finding.code, finding.severity, finding.location["row"]) == ("htan.row-of-a-part", "warning", 2)


def test_raw_spectra_are_no_higher_level(atlas):
    with_manifest(atlas)
    atlas.add_inspected("b.mzML")
    atlas.add("more.csv", table(level(2, 2, "HTA4_7_2001", Filename="b.mzML", **{"File Format": "mzML"})))
    assert errors(atlas.offline("htan")) == {"htan.spectra-level"}


def test_a_workbook_has_a_tab_for_each_level_and_may_list_valid_values(atlas):
    atlas.add_inspected("t2.csv", "unknown", Kind.OTHER)
    lists = [dict.fromkeys(LEVEL_1_ROW, "") | {"Polarity": "negative"}]
    content = workbook(raw=[LEVEL_1_ROW], lists=lists, psms=[level(2, 2, "HTA4_7_2001")])
    assert [change.id for change in atlas.preview(content, "m.xlsx").changes.at(Level.FILE)] == [
        RUN,
        "t2.csv",
    ]
    assert atlas.add("m.xlsx", content).inspection.facts["rows"] == 2
    assert said(atlas.offline("htan")) == set()
    atlas.add("m.xlsx", workbook(raw=[LEVEL_1_ROW], psms=[level(2, 2, "")]))
    assert only(everything(atlas.offline("htan")), "htan.empty-cell").location["part"] == "psms"
