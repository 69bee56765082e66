"""Writes templates as a workbook or as CSV. No text of a user's ever becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range_abs

from validators.sheets.own import FORMULA_START, HELP_MARK, LISTS_TAB, WRAPPED_TEXT
from validators.sheets.signatures import PROJECT_HEADERS
from validators.sheets.templates import METHODS, PROJECT, SAMPLES, Template, heading, help_for
from validators.standards import core_fields as core
from validators.standards.definition import Need, Requirement
from validators.standards.fields import Field
from validators.vocabularies.lookup import suggested_labels

SPARE_ROWS = 2_000  # below the filled ones, with drop-downs too
MAX_PROMPT_LENGTH = 255  # Excel's
_PROJECT_COLUMNS = (*PROJECT_HEADERS, "Help")
_NAME_TABS = {core.SAMPLE_NAME: SAMPLES, core.METHOD_NAME: METHODS}


def as_csv(template: Template) -> bytes:
    """With a byte-order mark, without which Excel does not take it for UTF-8."""
    out = io.StringIO()
    csv.writer(out).writerows([_escaped(cell, FORMULA_START) for cell in row] for row in _text_rows(template))
    return out.getvalue().encode("utf-8-sig")


def as_xlsx(tabs: Iterable[Template]) -> bytes:
    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as workbook:
        book = _Book(workbook, list(tabs))
        for template in book.templates:
            (book.write_down if template.name == PROJECT else book.write_across)(template)
    return out.getvalue()


def _text_rows(template: Template) -> list[Sequence[str]]:
    if template.name == PROJECT:
        rows = [
            (heading(use), template.rows[0].get(use.field, ""), _full_help(use)) for use in template.columns
        ]
        return [_PROJECT_COLUMNS, *rows]
    first, *others = map(_full_help, template.columns)
    cells = ([row.get(use.field, "") for use in template.columns] for row in template.rows)
    return [[*map(heading, template.columns)], [f"{HELP_MARK} {first}", *others], *cells]


def _full_help(use: Requirement) -> str:
    """A text file has no drop-downs, so its help lists the choices."""
    return f"{help_for(use)} One of: {', '.join(use.field.choices)}." if use.field.choices else help_for(use)


def _escaped(cell: str, marked: re.Pattern[str] = WRAPPED_TEXT) -> str:
    return f"'{cell}" if marked.match(cell) else cell


class _Book:
    def __init__(self, workbook: Any, templates: Sequence[Template]) -> None:
        self.templates = templates
        self._tabs = {template.name: workbook.add_worksheet(template.name) for template in templates}
        self._lists = workbook.add_worksheet(LISTS_TAB)
        self._lists.hide()
        self._ranges: dict[Field, str] = {}
        # Cells formatted as text keep 007 and 1-2 as they are typed.
        self._text = workbook.add_format({"num_format": "@"})
        self._wrapped = workbook.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
        self._help = workbook.add_format({"font_color": "#595959", "text_wrap": True, "valign": "top"})
        self._headings = {
            required: workbook.add_format({"bold": True, "valign": "top", "border": 1, "bg_color": colour})
            for required, colour in ((True, "#FFE9B3"), (False, "#E8EDF2"))
        }

    def write_across(self, template: Template) -> None:
        tab = self._tabs[template.name]
        tab.freeze_panes(1, 1)
        for column, use in enumerate(template.columns):
            cells = [row.get(use.field, "") for row in template.rows]
            width = max(len(heading(use)), *map(len, cells[:100]), 12)
            tab.set_column(column, column, min(width, 50) + 3, self._text)
            tab.write_string(0, column, heading(use), self._headings[use.need is Need.REQUIRED])
            for row, cell in enumerate(cells, start=1):
                if cell:
                    tab.write_string(row, column, _escaped(cell), self._text)
            tab.data_validation(1, column, len(cells) + SPARE_ROWS, column, self._validation(use, template))

    def write_down(self, template: Template) -> None:
        tab = self._tabs[template.name]
        for column, (name, width) in enumerate(zip(_PROJECT_COLUMNS, (42, 70, 70), strict=True)):
            tab.set_column(column, column, width)
            tab.write_string(0, column, name, self._headings[False])
        for row, use in enumerate(template.columns, start=1):
            tab.write_string(row, 0, heading(use), self._headings[use.need is Need.REQUIRED])
            tab.write_string(row, 1, _escaped(template.rows[0].get(use.field, "")), self._wrapped)
            tab.write_string(row, 2, help_for(use), self._help)
            tab.data_validation(row, 1, row, 1, self._validation(use, template))

    def _validation(self, use: Requirement, template: Template) -> dict[str, object]:
        """Only a single choice is enforced: terms, names and codes may be typed freely."""
        field = use.field
        source = self._list_for(field, template)
        strict = bool(field.choices) and not (field.multiple or field.coded)
        kind = {"validate": "list", "source": source, "show_error": strict} if source else {"validate": "any"}
        return {**kind, "input_message": help_for(use)[:MAX_PROMPT_LENGTH]}

    def _list_for(self, field: Field, template: Template) -> str:
        if (tab := _NAME_TABS.get(field)) in self._tabs and tab != template.name:
            last = max(len(one.rows) for one in self.templates) + SPARE_ROWS
            return f"={tab}!{xl_range_abs(1, 0, last, 0)}"
        options = [*field.choices, *(suggested_labels(field.vocabulary) if field.vocabulary else ())]
        if options and field not in self._ranges:
            column, options = len(self._ranges), [*options, *field.words]
            for row, option in enumerate(options):
                self._lists.write_string(row, column, option)
            self._ranges[field] = f"={LISTS_TAB}!{xl_range_abs(0, column, len(options) - 1, column)}"
        return self._ranges.get(field, "")
