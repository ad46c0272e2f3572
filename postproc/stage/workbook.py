"""Chapters of the report as the sheets of a workbook. Every cell is a number or plain text, and never a formula."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...core import Check
from .blocks import Chapter, Chart, Grid, Text, Working

# In characters, from column A on.
_COLUMN_WIDTHS = (36, 44, 14, 14, 14, 14, 14, 14, 14)

# A chart's top left corner lies in this cell. Its points are listed further right, from this column on.
_CHART_CELL = "K2"
_FIRST_COLUMN_OF_POINTS = 24
_CHART_WIDTH_CM = 20
_CHART_HEIGHT_CM = 11
# The horizontal axis shows numbers of cycles, and starts at this one.
_LEAST_X = 1e3

# Excel sets these limits on the name of a sheet.
_NOT_IN_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\']")
_LONGEST_SHEET_NAME = 31
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_workbook(path: Path, chapters: Sequence[Chapter], names: Sequence[str]) -> None:
    """Write an Excel file that has a sheet for each chapter. Pictures are left out.

    Args:
        path: The .xlsx file.
        chapters: The contents of the sheets.
        names: The name of each sheet. It is shortened and changed as far as Excel needs.
    """
    from openpyxl import Workbook

    workbook = Workbook()
    # A new workbook comes with one empty sheet.
    workbook.remove(workbook.worksheets[0])
    for chapter, name in zip(chapters, names, strict=True):
        worksheet = workbook.create_sheet(_sheet_name(name))
        _SheetWriter(worksheet).write_chapter(chapter)
    workbook.save(path)


class _SheetWriter:
    """Fills an openpyxl worksheet from the top down. Rows and columns are counted from 1."""

    def __init__(self, worksheet: Any) -> None:
        self._worksheet = worksheet
        self._last_row = 0

    def write_chapter(self, chapter: Chapter) -> None:
        from openpyxl.utils import get_column_letter

        self._add_row([chapter.title], bold=True)
        for block in chapter.blocks:
            if isinstance(block, Text):
                self._add_empty_row()
                self._add_row([block.text])
            elif isinstance(block, Grid) and block.rows:
                self._add_table(block.headings, block.rows)
            elif isinstance(block, Working):
                self._add_working(block.check)
            elif isinstance(block, Chart):
                self._add_chart(block)
        for column, width in enumerate(_COLUMN_WIDTHS, 1):
            self._worksheet.column_dimensions[get_column_letter(column)].width = width

    def _add_empty_row(self) -> None:
        self._last_row += 1

    def _add_row(self, values: Sequence[Any], bold: bool = False) -> None:
        self._last_row += 1
        for column, value in enumerate(values, 1):
            self._write_cell(self._last_row, column, value, bold=bold)

    def _add_table(self, headings: Sequence[Any], rows: Sequence[Sequence[Any]]) -> None:
        self._add_empty_row()
        self._add_row(headings, bold=True)
        for row in rows:
            self._add_row(row)

    def _add_working(self, check: Check) -> None:
        verdict = "met" if check.passed else "NOT MET"
        headings = (check.name, check.clause, check.utilisation, verdict)
        step_rows = [(step.label, step.formula, step.value, step.unit) for step in check.steps]
        note_rows = [(f"Note: {note}.",) for note in check.notes]
        of_the_code = [source for source in check.sources if source.origin != "study"]
        source_rows = [(source.code, f"{source.values}. {source.state}.") for source in of_the_code]
        self._add_table(headings, [*step_rows, *note_rows, *source_rows])

    def _add_chart(self, chart: Chart) -> None:
        from openpyxl.chart.series_factory import SeriesFactory

        excel_chart = _empty_excel_chart(chart)
        for index, (name, (x_values, y_values)) in enumerate(chart.series.items()):
            x_column = _FIRST_COLUMN_OF_POINTS + 2 * index
            x_cells = self._write_column(x_column, chart.x_label, x_values)
            y_cells = self._write_column(x_column + 1, name, y_values)
            series: Any = SeriesFactory(y_cells, x_cells, title=name)
            series.smooth = False
            series.marker.symbol = "circle" if len(x_values) == 1 else "none"
            excel_chart.series.append(series)
        self._worksheet.add_chart(excel_chart, _CHART_CELL)

    def _write_column(self, column: int, heading: str, values: Sequence[float]) -> Any:
        """Write from the top of the sheet, and return an openpyxl Reference to the cells of the values."""
        from openpyxl.chart import Reference

        self._write_cell(1, column, heading, bold=True)
        for row, value in enumerate(values, 2):
            self._write_cell(row, column, value, bold=False)
        return Reference(self._worksheet, min_col=column, min_row=2, max_col=column, max_row=len(values) + 1)

    def _write_cell(self, row: int, column: int, value: Any, *, bold: bool) -> None:
        from openpyxl.styles import Font

        if isinstance(value, str):
            if not value:
                return
            cell = self._worksheet.cell(row, column, _printable(value))
            # Without this, a text that starts with "=" would be a formula.
            cell.data_type = "s"
        else:
            cell = self._worksheet.cell(row, column, float(value))
            is_short_whole_number = value == round(value) and abs(value) < 1e7
            if not is_short_whole_number:
                cell.number_format = "0.000" if 0.01 <= abs(value) < 1e5 else "0.000E+00"
        if bold:
            cell.font = Font(bold=True)


def _empty_excel_chart(chart: Chart) -> Any:
    """An openpyxl chart that has its title and its logarithmic axes, and no lines yet."""
    from openpyxl.chart import ScatterChart

    excel_chart: Any = ScatterChart()
    excel_chart.title = _printable(chart.title)
    excel_chart.width = _CHART_WIDTH_CM
    excel_chart.height = _CHART_HEIGHT_CM
    excel_chart.legend.position = "b"  # at the bottom
    for axis, label in ((excel_chart.x_axis, chart.x_label), (excel_chart.y_axis, chart.y_label)):
        axis.title = label
        axis.scaling.logBase = 10
        axis.delete = False
    excel_chart.x_axis.scaling.min = _LEAST_X
    excel_chart.x_axis.number_format = "0E+00"
    return excel_chart


def _sheet_name(name: str) -> str:
    return _NOT_IN_A_SHEET_NAME.sub("_", _printable(name))[:_LONGEST_SHEET_NAME]


def _printable(text: str) -> str:
    return _NOT_IN_XML.sub("?", text)
