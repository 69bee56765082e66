import pytest

from tests.support.shared import SHARED, needs_shared
from tests.validators.standards.support import DDA_FACTS, LEVEL_1_ROW, errors, only, said, table
from validators.limits import limits
from validators.sheets.changes import NewValue
from validators.standards.hierarchy import Hierarchy
from validators.study import Level

ROWS = [
    {"File": "run_01.mzML", "Sample name": "liver", "Species": "mouse", "Fraction": "1", "Instrument": "ltq"},
    {"File": "run_02.mzML", "Sample name": "liver", "Species": "", "Fraction": "2", "Instrument": "LTQ"},
]


@pytest.fixture
def uploaded(project):
    for name in ("run_01.mzML", "run_02.mzML"):
        project.add_inspected(f"raw/{name}")
    return project


def counts(project):
    return [
        len(project.study.records(level))
        for level in (Level.SAMPLE, Level.METHOD, Level.EXPERIMENT, Level.RUN)
    ]


def instruments(project):
    tree = Hierarchy(project.study)
    return [method.get("instrument") for path in project.by_path for method in tree.methods_of(path)]


def sdrf(*rows):
    header = [
        "source name",
        "characteristics[organism]",
        "assay name",
        "comment[label]",
        "comment[data file]",
    ]
    header += [
        "comment[fraction identifier]",
        *["comment[modification parameters]"] * 2,
        "factor value[diet]",
    ]
    modifications = [
        "NT=Oxidation;AC=UNIMOD:35;TA=M;MT=variable",
        "AC=UNIMOD:4;NT=Carbamidomethyl;TA=C;MT=Fixed",
    ]
    lines = [
        [source, "homo sapiens", "run", label, file, fraction, *modifications, source.lower()]
        for source, label, file, fraction in rows
    ]
    return "".join("\t".join(line) + "\n" for line in (header, *lines)).encode()


def test_one_flat_sheet_builds_the_hierarchy(uploaded):
    result = uploaded.load(table(*ROWS))
    assert counts(uploaded) == [1, 1, 1, 2]
    assert result.changes.at(Level.SAMPLE)[0].values["species"] == NewValue(
        "Mus musculus", "", "sheet.csv, row 2"
    )
    assert uploaded.judge("basic").verdict == "accepted"
    assert not uploaded.preview(table(*ROWS)).changes


def test_a_second_import_changes_only_what_it_mentions(uploaded):
    uploaded.load(table(*ROWS))
    (change,) = uploaded.load(
        table({"Run": "RUN_02", "Fraction": "5", "Batch": "", "Species": ""})
    ).changes.records
    assert change.values == {"fraction": NewValue("5", "2", "sheet.csv, row 2")}


def test_a_method_is_changed_in_place_only_for_all_its_files(uploaded):
    uploaded.load(table(*ROWS))
    uploaded.load(table(*({"File": row["File"], "Instrument": "LTQ FT"} for row in ROWS)))
    assert (counts(uploaded), instruments(uploaded)) == ([1, 1, 1, 2], ["LTQ FT", "LTQ FT"])
    uploaded.load(table({"File": "run_02.mzML", "Instrument": "maXis"}))
    assert (counts(uploaded), instruments(uploaded)) == ([1, 2, 2, 2], ["LTQ FT", "maXis"])


def test_a_run_is_moved_and_renamed_with_its_values(uploaded):
    uploaded.load(table(*ROWS))
    uploaded.load(table({"File": "run_02.mzML", "Sample": "heart", "Run": "h1"}))
    tree = Hierarchy(uploaded.study)
    assert tree.runs_of("raw/run_02.mzML")[0].values == {"name": "h1", "fraction": "2"}
    assert (tree.samples_of("raw/run_02.mzML")[0].id, instruments(uploaded)) == ("heart", ["LTQ", "LTQ"])


def test_a_file_may_hold_several_runs(uploaded):
    uploaded.load(table(*({"File": "run_01.mzML", "Sample": name, "Run": "1"} for name in "ab")))
    assert [sample.id for sample in Hierarchy(uploaded.study).samples_of("raw/run_01.mzML")] == ["a", "b"]


@pytest.mark.parametrize(("low", "high"), [("350,5", "1.600"), ("350.5", "1,600")])
def test_one_number_shows_how_to_read_another(project, low, high):
    project.load(table({"Method": "m", "Scan range low": low, "Scan range high": high}, delimiter=";"))
    assert project.study.methods[0].values == {"name": "m", "mz_low": "350.5", "mz_high": "1600"}


def test_chinese_headings_codes_and_encoding(uploaded):
    sheet = "文件名，样本名称，物种，DE06.01.009.00\nrun_01.mzML，肝脏，9606，1\n"
    uploaded.load(sheet.encode("gb18030"))
    assert uploaded.study.samples[0].values == {"name": "肝脏", "species": "Homo sapiens"}
    assert uploaded.study.methods[0].get("experiment_type") == "Shotgun proteomics"


@pytest.mark.parametrize(
    ("rows", "code", "words"),
    [
        ([ROWS[0] | {"File": "run_1.mzML"}], "sheet.missing-file", "Did you mean raw/run_01.mzML?"),
        ([ROWS[0] | {"Fraction": "first"}], "sheet.invalid-value", "“first” in row 2"),
        ([ROWS[0], ROWS[1] | {"Species": "rat"}], "sheet.conflict", "row 2 gives “Mus musculus”"),
        (
            [{"Sample": "a", "Experiment": "e", "Method": name} for name in "xy"],
            "sheet.conflict",
            "method “y”",
        ),
        ([{"Sample name": "a", "Speceis": "rat"}], "sheet.misspelt-header", "Did you mean “Species”?"),
        ([{"Sample": "a", "Sample name": "b"}], "sheet.repeated-header", "Sample name"),
        ([{"File": "run_01.mzML", "Species": "rat"}], "sheet.unnamed-record", "which sample"),
        ([{"Polarity": "positive", "Instrument": "LTQ"}], "sheet.unnamed-record", "which method"),
        ([{"Sample": "a", "Fraction": "1"}], "sheet.unnamed-record", "which run"),
        ([{"Sample": "a", "Pool": "A"}], "sheet.nested-pool", "“a”"),
        ([{"Colour": "red", "Size": "3"}], "sheet.unknown-kind", "sheet.csv"),
        ([{"source name": "a", "comment[data fle]": "b"}], "sheet.sdrf-column", "Is it “comment[data fle]”?"),
    ],
)
def test_a_fault_is_named_and_nothing_changes(uploaded, rows, code, words):
    result = uploaded.preview(table(*rows))
    assert [finding.code for finding in result.findings] == [code]
    assert words in result.findings[0].message
    assert not result.changes


def test_a_name_that_fits_two_files_needs_its_folder(uploaded):
    uploaded.add_inspected("again/run_01.mzML")
    assert only(uploaded.preview(table(ROWS[0])).findings, "sheet.ambiguous-file")
    assert (
        uploaded.load(table(ROWS[0] | {"File": "D:\\lab\\again\\RUN_01.mzML"})).changes.at(Level.FILE)[0].id
        == "again/run_01.mzML"
    )


@pytest.mark.parametrize("mark", ["# Help: ", ""])
def test_the_row_of_help_is_passed_over_though_its_first_column_was_moved_or_deleted(project, mark):
    rows = [{"Species": "Required. The scientific name.", "Sample name": f"{mark}Optional."}]
    project.load(table(*rows, {"Species": "rat", "Sample name": "Optional"}))
    assert [sample.id for sample in project.study.samples] == ["Optional"]


@pytest.mark.parametrize(
    ("row", "heading"), [(("", "run_01.raw"), "source name"), (("A", ""), "comment[data file]")]
)
def test_an_empty_key_is_asked_for_under_the_sheets_own_heading(uploaded, row, heading):
    result = uploaded.preview(sdrf((row[0], "label free sample", row[1], "2")))
    assert only(result.findings, "sheet.unnamed-record").hint == f"Fill in “{heading}”."


def test_an_unknown_column_only_warns(uploaded):
    assert (
        "“Tissue”"
        in only(uploaded.load(table(ROWS[0] | {"Tisue": "liver"})).findings, "sheet.unknown-header").message
    )


@pytest.mark.parametrize("content", [b"", b"\0\1\2", b"PK\3\4xl/broken"])
def test_what_is_no_table_is_refused(uploaded, content):
    result = uploaded.preview(content)
    assert result.findings[0].severity == "error"
    assert not result.changes


def test_the_limit_on_rows(uploaded, monkeypatch, request):
    monkeypatch.setenv("IONDOCK_MAX_MANIFEST_ROWS", "1")
    limits.cache_clear()
    request.addfinalizer(limits.cache_clear)
    assert uploaded.preview(table(ROWS[0])).changes
    assert only(uploaded.preview(table(*ROWS)).findings, "limit.manifest-rows")


def test_an_htan_manifest_may_be_imported_in_part(project):
    project.add_inspected("run_01.mzML", **DDA_FACTS | {"acquisition": "PRM"})
    project.organise().load(table(LEVEL_1_ROW | {"Data Collection Mode": "other"}))
    assert (said(project.judge("htan")), counts(project)) == (set(), [1, 1, 1, 1])
    assert project.study.methods[0].get("acquisition") == "PRM"
    part = {"Filename": "run_01.mzML", "HTAN Data File ID": "", "MS Batch ID": "8"}
    assert [set(change.values) for change in project.load(table(part)).changes.records] == [{"batch"}]


def test_a_label_free_sdrf_finds_converted_files(uploaded):
    content = sdrf(
        ("A", "label free sample", "run_01.raw", "1"), ("B", "NT=label free sample", "run_02.raw", "1")
    )
    uploaded.load(content, "x.sdrf.tsv")
    assert counts(uploaded) == [2, 1, 2, 2]
    assert uploaded.study.samples[1].values == {"name": "B", "species": "Homo sapiens", "condition": "b"}
    assert uploaded.study.methods[0].get("modifications") == "Oxidation (M); Carbamidomethyl (C)"
    assert uploaded.study.methods[0].get("fixed_modifications") == "Carbamidomethyl (C)"
    assert not uploaded.preview(content).changes


def test_a_multiplexed_sdrf_makes_a_pool(uploaded):
    content = sdrf(
        *(
            (name, label, f"run_0{n}.mzML", n)
            for n in "12"
            for name, label in (("A", "TMT126"), ("B", "TMT127N"))
        )
    )
    uploaded.load(content)
    (pool,) = Hierarchy(uploaded.study).samples_of("raw/run_02.mzML")
    assert (pool.id, pool.members) == ("Pool 1", [["A", "TMT126"], ["B", "TMT127N"]])
    assert counts(uploaded) == [3, 1, 1, 2]
    assert uploaded.judge("basic").verdict == "accepted"
    assert not uploaded.preview(content).changes


def test_every_modification_is_read_from_numbered_columns_and_from_all_channels(uploaded):
    rows = (
        {
            "source name": channel,
            "comment[label]": f"SILAC {channel}",
            "comment[data file]": "run_01.mzML",
            "comment[modification parameters]": "NT=Oxidation;TA=M",
            "comment[modification parameters].1": label,
        }
        for channel, label in (("light", "not applicable"), ("heavy", "NT=Label:13C(6);TA=K;MT=fixed"))
    )
    uploaded.load(table(*rows))
    (method,) = uploaded.study.methods
    assert method.get("modifications") == "Oxidation (M); Label:13C(6) (K)"
    assert method.get("fixed_modifications") == "Label:13C(6) (K)"


def test_a_fraction_that_is_no_number_is_left_out_of_an_sdrf(uploaded):
    result = uploaded.load(sdrf(("A", "label free sample", "run_01.raw", "flow-through")))
    assert only(result.findings, "sheet.sdrf-count").value == "flow-through"
    assert uploaded.study.runs[0].values == {"name": "run_01"}


def test_an_uploaded_sdrf_binds_only_a_submission(uploaded):
    uploaded.add("x.sdrf.tsv", sdrf(("A", "label free sample", "absent.raw", "1")))
    assert uploaded.offline("basic").verdict == "accepted"
    assert "sheet.missing-file" in errors(uploaded.offline("basic", as_submission=True))


def test_an_uploaded_sheet_fills_gaps_and_overrules_nothing(uploaded):
    uploaded.organise().fill(Level.SAMPLE, "run_02", species="")
    uploaded.add(
        "runs.csv", table(*({"File": row["File"], "Sample name": "x", "Species": "rat"} for row in ROWS))
    )
    assert said(uploaded.judge("basic")) == set()


def test_an_instruments_list_of_samples_is_no_sheet(project):
    row = {"Sample Name": "a", "File": "a.raw", "Position": "A1", "Inj Vol": "2", "Inst Meth": "m"}
    assert project.add("sequence.csv", table(row)).inspection.format == "unknown"


def test_a_table_of_results_with_two_familiar_headings_is_no_sheet(project):
    row = {"File": "a.raw", "Fraction": "1", "Peptide": "PEPTIDE", "Score": "3"}
    assert project.add("psms.csv", table(row)).inspection.format == "unknown"


@needs_shared
@pytest.mark.parametrize("name", ["PXD000288", "PXD013868"])
def test_published_sdrf_tables_are_imported(project, name):
    content = (SHARED / f"corpus/results/sdrf/{name}.sdrf.tsv").read_bytes()
    header, *rows = (line.split("\t") for line in content.decode().splitlines())
    for row in rows:
        project.add_inspected(row[header.index("comment[data file]")])
    project.load(content)
    assert (project.judge("basic").verdict, len(project.study.runs)) == ("accepted", len(project.files))
    assert not project.preview(content).changes
