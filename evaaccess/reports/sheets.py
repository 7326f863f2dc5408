"""Write a report's blocks down a worksheet. Text is always written as text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from evaaccess.plots.artists import printable
from evaaccess.reports.outline import Block, Code, Digits, Facts, Table, Warnings

CHART_HEIGHT = 400
"""In pixels."""

_LAST_ROW = 1_048_000
_LONGEST_NAME = 31
_FIRST_WIDTH, _WIDTH = 28, 13
_LINE_HEIGHT = 15


@dataclass(frozen=True)
class Placed:
    """Where a table lies, for a chart to point at."""

    sheet: str
    heading_row: int
    first_column: int
    table: Table

    def heading(self, column: int) -> list[Any]:
        return [self.sheet, self.heading_row, self.first_column + column]

    def cells(self, column: int) -> list[Any]:
        at = self.first_column + column
        return [self.sheet, self.heading_row + 1, at, self.heading_row + len(self.table), at]


class Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self.style = cache(lambda **properties: workbook.add_format(properties))
        self._names = {"history"}  # Excel keeps this one for itself.

    def sheet(self, name: str, columns: int = 7, suffix: str = "") -> Sheet:
        return Sheet(self, self.workbook.add_worksheet(self._free(name, suffix)), columns)

    def _free(self, name: str, suffix: str) -> str:
        plain = re.sub(r"[\[\]:*?/\\'!\U00010000-\U0010ffff]", " ", printable(name)).strip()
        count = 1
        while True:
            end = suffix + (f" ({count})" if count > 1 else "")
            free = (plain or "Sample")[: _LONGEST_NAME - len(end)].rstrip() + end
            if free.casefold() not in self._names:
                self._names.add(free.casefold())
                return free
            count += 1


class Sheet:
    """`row` is the next free one."""

    def __init__(self, book: Book, worksheet: Any, columns: int) -> None:
        self.book, self.worksheet, self.columns, self.row = book, worksheet, columns, 0
        worksheet.hide_gridlines(2)
        worksheet.set_column(0, 0, _FIRST_WIDTH)
        worksheet.set_column(1, columns - 1, _WIDTH)
        worksheet.set_paper(9)
        worksheet.fit_to_pages(1, 0)
        worksheet.set_footer("&R&P / &N")
        if columns > 9:
            worksheet.set_landscape()

    def heading(self, text: str, size: int = 12) -> None:
        self.paragraph(text, size / 10, bold=True, font_size=size, font_color="#0072B2")

    def paragraph(self, text: str, scale: float = 1, first: int = 0, **style: Any) -> None:
        """Across the sheet. Excel does not fit a merged row to its text, so that is done here."""
        shown = self.book.style(text_wrap=True, valign="top", **style)
        self.worksheet.merge_range(self.row, first, self.row, self.columns - 1, "", shown)
        self._text(self.row, first, text, shown)
        width = _WIDTH * (self.columns - 1) + (0 if first else _FIRST_WIDTH)
        lines = int(len(text) * scale // width) + 1
        self.worksheet.set_row(self.row, min(_LINE_HEIGHT * scale * lines + 1, 400))
        self.row += 1

    def block(self, block: Block) -> Placed | None:
        placed = None
        if not isinstance(block, Table | Facts | Warnings | Code):
            return None
        if block.title:
            self.heading(block.title)
        if isinstance(block, Table):
            placed = self.table(block)
        elif isinstance(block, Facts):
            self._pairs(block.rows, font_color="#555555")
        elif isinstance(block, Code):
            for line in block.lines:
                self.paragraph(line, 1.15, font_name="Courier New", font_size=10)
        elif block.cautions:
            pairs = [(caution.subject.value, caution.text) for caution in block.cautions]
            self._pairs(pairs, bold=True, font_color="#B34700")
        else:
            self.paragraph(block.if_none)
        if isinstance(block, Table | Code) and block.note:
            self.paragraph(block.note, 0.9, font_size=9, font_color="#555555")
        self.row += 1
        return placed

    def table(self, table: Table, first_column: int = 0) -> Placed:
        top, rows = self.row, min(len(table), _LAST_ROW - self.row)
        for at, column in enumerate(table.columns, first_column):
            side: dict[str, Any] = {"align": "right" if column.digits else "left"}
            side["indent"] = int(bool(at and not column.digits))
            ruled = self.book.style(bold=True, bottom=1, text_wrap=True, **side)
            self._text(top, at, column.heading, ruled)
            for row, cell in enumerate(column.cells[:rows]):
                style = side | {"bold": row == table.stressed}
                self._cell(top + 1 + row, at, cell, column.digits, style)
        widths = [_FIRST_WIDTH if not first_column else _WIDTH, *[_WIDTH] * len(table.columns)]
        lines = max(len(c.heading) // w + 1 for c, w in zip(table.columns, widths, strict=False))
        self.worksheet.set_row(top, _LINE_HEIGHT * min(lines, 4) + 1)
        self.row = top + 1 + rows
        if rows < len(table):
            self.paragraph(f"A sheet holds only these {rows:,} of {len(table):,} rows.")
        return Placed(self.worksheet.name, top, first_column, table)

    def charts(self, *charts: Any) -> None:
        """Side by side in one tall row, which no page break can cut."""
        self.worksheet.set_row_pixels(self.row, CHART_HEIGHT + 20)
        for index, chart in enumerate(charts):
            self.worksheet.insert_chart(
                self.row, 0, chart, {"x_offset": index * chart.width, "y_offset": 4}
            )
        self.row += 1

    def _pairs(self, rows: Sequence[tuple[str, str]], **style: Any) -> None:
        for name, text in rows:
            self._text(self.row, 0, name, self.book.style(valign="top", **style))
            self.paragraph(text, first=1)

    def _cell(
        self, row: int, column: int, cell: Any, digits: Digits | None, style: dict[str, Any]
    ) -> None:
        if isinstance(cell, str) or digits is None:
            self._text(row, column, str(cell), self.book.style(**style))
        elif np.isinf(cell):
            self._text(row, column, digits.text(cell), self.book.style(**style))
        elif not np.isnan(cell):
            shown = self.book.style(num_format=_number_format(digits, cell), **style)
            self.worksheet.write_number(row, column, float(cell), shown)

    def _text(self, row: int, column: int, text: str, style: Any) -> None:
        text = printable(text)
        # XlsxWriter takes a string between these tags for markup of its own.
        if text:
            text += " " * (text.startswith("<r>") and text.endswith("</r>"))
            self.worksheet.write_string(row, column, text, style)


def _number_format(digits: Digits, value: float) -> str:
    decimals = digits.decimals_of(value)
    if decimals is None or (digits.smallest and 0 < value < digits.smallest):
        return "0.00E+00" if digits.smallest else "0.000E+00"
    return ("#,##0" if digits.grouped else "0") + ("." + "0" * decimals if decimals else "")
