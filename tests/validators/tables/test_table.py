import datetime
import io
import zipfile

import pytest

from tests.support.inspecting import codes
from tests.validators.tables.samples import workbook
from validators.findings import BadData, Findings
from validators.source import Source
from validators.tables.table import open_table


@pytest.fixture
def opened(tmp_path):
    def open_content(content, score=lambda header: header.has("id")):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return open_table(Source("", {"": path}), Findings(), score)

    return open_content


def numbered(table):
    return {row.number: row.cells for row in table.rows()}


def refusal(action):
    with pytest.raises(BadData) as caught:
        action()
    return caught.value.finding


@pytest.mark.parametrize("delimiter", ["\t", ",", ";", "|", "，", "；"])
def test_cells_stay_as_typed_whatever_separates_them(opened, delimiter):
    table = opened("ID/a/b\n007/NA/1-2\n".replace("/", delimiter))
    assert numbered(table) == {2: ["007", "NA", "1-2"]}


def test_rows_keep_the_numbers_that_a_spreadsheet_shows(opened):
    table = opened(
        'Liver, 2027, batch 2, final\n\n I D ;x;x;\n1;"two\nlines";a;\n;;\n2\nI D;x;x\n3;="007";\u200bb\n'
    )
    assert (table.header.row, table.header.names, table.header.find_all("X")) == (
        3,
        ("I D", "x", "x"),
        [1, 2],
    )
    assert numbered(table) == {4: ["1", "two\nlines", "a"], 6: ["2", "", ""], 8: ["3", "007", "b"]}
    assert not codes(table.findings)


def test_a_declared_separator_wins(opened):
    table = opened("sep=;\na,b,c;d\n1,2,3;4\n", None)
    assert numbered(table) == {3: ["1,2,3", "4"]}


def test_without_known_names_the_first_widest_row_is_the_header(opened):
    assert opened("A title\nname,dose\nliver,5\n").header.names == ("name", "dose")


def test_a_misspelt_name_is_found_and_an_unrelated_one_is_not(opened):
    header = opened("id,Fliename\n").header
    assert (header.nearest("Filename"), header.nearest("Species")) == (1, None)


def test_a_stray_quotation_mark_among_tabs_swallows_no_rows(opened):
    table = opened('id\tnote\n1\t"5 cm\n2\tplain\n3\t"a" b\n')
    assert [cells[1] for cells in numbered(table).values()] == ['"5 cm', "plain", '"a" b']


def test_an_unclosed_quotation_mark_among_commas_is_refused(opened):
    found = refusal(lambda: numbered(opened('id,note\n1,a\n2,"cut, of')))
    assert (found.code, found.location) == ("table.unclosed-quote", {"row": 3})


def test_an_unquoted_decimal_comma_is_named_as_a_cause(opened):
    table = opened("id,dose\n1,2,5\n")
    numbered(table)
    (found,) = table.findings
    assert (found.code, found.value) == ("table.extra-cells", "5")
    assert "decimal comma" in found.hint


def test_a_short_last_row_after_even_ones_was_cut_off(opened):
    found = refusal(lambda: numbered(opened("id,a,b\n" + "1,2,3\n" * 3 + "1,2")))
    assert (found.code, found.location) == ("table.cut-off", {"row": 5})


def test_a_short_last_row_of_a_ragged_table_is_only_suspect(opened):
    table = opened("id,a,b\n1,2,3\n1,2\n1,2,3\n1,2")
    assert (len(numbered(table)), codes(table.findings)) == (4, {"table.unended"})


def test_a_file_of_empty_rows_has_no_table(opened):
    assert refusal(lambda: opened("\n \n")).code == "table.no-header"


def test_a_workbook_gives_what_was_typed_from_the_sheet_that_fits(opened):
    data = [["Title"], [], ["id", "n", "day"], ["007", 3.0, datetime.date(2027, 1, 2)], [], ["NA", 0.1 + 0.2]]
    table = opened(workbook(Help=[["How to fill this in", "a", "b", "c"]], Data=data, Old=[["id"]]))
    assert numbered(table) == {4: ["007", "3", "2027-01-02"], 6: ["NA", "0.3", ""]}
    assert [(found.code, found.value) for found in table.findings] == [("table.other-sheet", "Old")]


def test_a_cut_workbook_is_refused(opened):
    assert refusal(lambda: opened(workbook(Data=[["id"]])[:-100])).code == "table.broken-workbook"


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_takes_all_memory(opened):
    moved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(Data=[["id"], [1]]))) as book,
        zipfile.ZipFile(moved, "w") as out,
    ):
        for name in book.namelist():
            out.writestr(name, book.read(name).replace(b'r="A2"', b'r="XFD1048576"'))
    assert refusal(lambda: opened(moved.getvalue())).code == "limit.workbook"


def test_a_header_may_be_longer_than_the_start_that_formats_are_told_by(opened):
    names = ["id", *(f"Reporter intensity corrected {number}" for number in range(10_000))]
    table = opened("\t".join(names) + "\n" + "\t".join("1" * len(names)) + "\n")
    assert (len(numbered(table)[2]), codes(table.findings)) == (len(names), set())
