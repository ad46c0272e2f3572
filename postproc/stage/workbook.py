"""Chapters of the report as the sheets of a workbook. Every cell is a number or plain text, never a formula."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .blocks import Chapter, Chart, Grid, Text, Working

_WIDTHS = (36, 44, 14, 14, 14, 14, 14, 14, 14)
# Where a chart stands, and the column that its points start in.
_CHART_AT, _POINTS_FROM = "K2", 24


def write_workbook(path: Path, chapters: Sequence[Chapter], names: Sequence[str]) -> None:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for chapter, name in zip(chapters, names, strict=True):
        sheet = _Sheet(book.create_sheet(re.sub(r"[\[\]:*?/\\']", "_", _printable(name))[:31]))
        sheet.add([chapter.title], bold=True)
        for block in chapter.blocks:
            if isinstance(block, Text):
                sheet.add([block.text], gap=1)
            elif isinstance(block, Grid) and block.rows:
                sheet.table(block.headings, block.rows)
            elif isinstance(block, Working):
                check = block.check
                rows = [(step.label, step.formula, step.value, step.unit) for step in check.steps]
                head = (check.name, check.clause, check.utilisation, "met" if check.passed else "NOT MET")
                sheet.table(head, [*rows, *((f"Note: {note}.",) for note in check.notes)])
            elif isinstance(block, Chart):
                sheet.chart(block)
        for column, width in enumerate(_WIDTHS, 1):
            sheet.cells.column_dimensions[get_column_letter(column)].width = width
    book.save(path)


class _Sheet:
    def __init__(self, cells: Any) -> None:
        self.cells, self._row = cells, 0

    def add(self, values: Sequence[Any], bold: bool = False, gap: int = 0) -> None:
        self._row += 1 + gap
        for column, value in enumerate(values, 1):
            self._put(self._row, column, value, bold)

    def table(self, headings: Sequence[Any], rows: Sequence[Sequence[Any]]) -> None:
        self.add(headings, bold=True, gap=1)
        for row in rows:
            self.add(row)

    def chart(self, given: Chart) -> None:
        from openpyxl.chart import Reference, ScatterChart
        from openpyxl.chart.series_factory import SeriesFactory

        chart: Any = ScatterChart()
        chart.title, chart.width, chart.height = _printable(given.title), 20, 11
        for axis, label in ((chart.x_axis, given.x_label), (chart.y_axis, given.y_label)):
            axis.title, axis.scaling.logBase, axis.delete = label, 10, False
        chart.x_axis.scaling.min, chart.x_axis.number_format, chart.legend.position = 1e3, "0E+00", "b"
        for index, (name, points) in enumerate(given.series.items()):
            first = _POINTS_FROM + 2 * index
            for column, heading, values in zip((first, first + 1), (given.x_label, name), points, strict=True):
                for row, value in enumerate([heading, *values], 1):
                    self._put(row, column, value, row == 1)
            xs, ys = (Reference(self.cells, column, 2, column, len(points[0]) + 1) for column in (first, first + 1))
            series: Any = SeriesFactory(ys, xs, title=name)
            series.smooth, series.marker.symbol = False, "circle" if len(points[0]) == 1 else "none"
            chart.series.append(series)
        self.cells.add_chart(chart, _CHART_AT)

    def _put(self, row: int, column: int, value: Any, bold: bool) -> None:
        from openpyxl.styles import Font

        if isinstance(value, str):
            if not value:
                return
            cell = self.cells.cell(row, column, _printable(value))
            cell.data_type = "s"
        else:
            cell = self.cells.cell(row, column, float(value))
            if value != round(value) or abs(value) >= 1e7:
                cell.number_format = "0.000" if 0.01 <= abs(value) < 1e5 else "0.000E+00"
        if bold:
            cell.font = Font(bold=True)


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "?", text)
