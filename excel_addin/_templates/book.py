"""A thin layer over XlsxWriter: named styles, named cells, and formulas with their values."""

import datetime as dt
import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name, xl_range_abs, xl_rowcol_to_cell

from excel_addin._cells import Cell
from excel_addin._ranges import Grid
from excel_addin._templates.styles import FONT, MARKS, STYLES
from excel_addin._udf import FAILURE

Address = tuple[str, str]  # the sheet's name, and a cell such as "B7"


@dataclass
class CachedValues:
    """What the formulas come to. A draft collects them, and the final book stores them."""

    formulas: dict[Address, Cell] = field(default_factory=dict)
    spills: dict[Address, Grid] = field(default_factory=dict)
    complete: bool = False


class FormulaColumn(NamedTuple):
    """A column of a table. In its formula {i} counts from 1; {r} and {above} are row numbers."""

    header: str
    formula: str
    style: str = ""


class TemplateBook:
    def __init__(self, cached: CachedValues) -> None:
        self.cached = cached
        self.inputs: dict[str, Grid] = {}
        self._file = io.BytesIO()
        self._formats: dict[str, Any] = {}
        self.xlsx = xlsxwriter.Workbook(
            self._file,
            {"in_memory": True, "default_format_properties": {"font_name": FONT, "font_size": 10}},
        )

    def sheet(
        self, name: str, title: str, subtitle: str, widths: Sequence[float]
    ) -> "TemplateSheet":
        sheet = TemplateSheet(self, name, widths)
        sheet.put("A1", title, "title")
        sheet.put("A2", subtitle, "note")
        sheet.xlsx.set_row(0, 24)
        return sheet

    def format(self, style: str) -> Any:
        if style not in self._formats:
            merged = {key: value for name in style.split() for key, value in STYLES[name].items()}
            self._formats[style] = self.xlsx.add_format(merged)
        return self._formats[style]

    def close(self) -> bytes:
        self.xlsx.close()
        return self._file.getvalue()


class TemplateSheet:
    def __init__(self, book: TemplateBook, name: str, widths: Sequence[float]) -> None:
        self.book, self.name = book, name
        self.xlsx = book.xlsx.add_worksheet(name)
        for column, width in enumerate(widths):
            self.xlsx.set_column(column, column, width)
        self.xlsx.set_default_row(13.5)
        self.xlsx.hide_gridlines(2)

    def page(self, area: str, *, landscape: bool = False) -> None:
        """Print this area, on one page."""
        self.xlsx.print_area(area)
        self.xlsx.fit_to_pages(1, 1)
        self.xlsx.set_paper(9)
        self.xlsx.set_margins(0.4, 0.4, 0.4, 0.55)
        self.xlsx.set_footer("&L&8&F, &A&R&8evaaccess", {"margin": 0.3})
        if landscape:
            self.xlsx.set_landscape()

    def put(self, cell: str, value: Cell, style: str = "") -> None:
        """Write a constant, or a formula if the text starts with an equals sign."""
        look = self.book.format(style)
        if isinstance(value, str) and value.startswith("="):
            result = self.book.cached.formulas.setdefault((self.name, cell), "")
            self.xlsx.write_formula(cell, value, look, result)
        else:
            self._constant(cell, value, style)

    def across(self, cell: str, values: Iterable[Cell], style: str = "") -> None:
        for step, value in enumerate(values):
            self.put(offset(cell, 0, step), value, style)

    def down(self, cell: str, values: Iterable[Cell], style: str = "") -> None:
        for step, value in enumerate(values):
            self.put(offset(cell, step, 0), value, style)

    def table(
        self, cell: str, columns: Sequence[FormulaColumn], rows: int, *, gap: int = 0
    ) -> None:
        """Headers at `cell`, and after `gap` rows each column's formula filled down."""
        first = xl_cell_to_rowcol(cell)[0] + gap + 1
        for step, (header, formula, style) in enumerate(columns):
            self.put(offset(cell, 0, step), header, "header")
            filled = (
                formula.format(i=i, r=first + i, above=first + i - 1) for i in range(1, rows + 1)
            )
            self.down(offset(cell, gap + 1, step), filled, style)

    def line(
        self, cell: str, label: str, value: Cell, style: str, name: str, span: int = 2
    ) -> None:
        """A label, and `span` columns to its right a value that formulas can call by name."""
        target = offset(cell, 0, span)
        self.put(cell, label)
        self.put(target, value, f"right {style}")
        self.define(name, target, [[value]])

    def define(self, name: str, area: str, values: Grid | None = None) -> None:
        """Name an area. Its values are needed if it is an argument of an add-in function."""
        first, _, last = area.partition(":")
        if first.isalpha():
            absolute = f"${first}:${last}"
        else:
            absolute = xl_range_abs(*xl_cell_to_rowcol(first), *xl_cell_to_rowcol(last or first))
        self.book.xlsx.define_name(name, f"='{self.name}'!{absolute}")
        if values is not None:
            self.book.inputs[name] = values

    def spill(
        self,
        cell: str,
        function: Callable[..., Grid],
        names: Sequence[str],
        styles: Sequence[str],
        spare: int = 0,
    ) -> Grid:
        """Call an add-in function on named inputs, and lay out the table that it returns."""
        cached = self.book.cached
        if (self.name, cell) not in cached.spills:
            arguments = (self.book.inputs[name] if name else None for name in names)
            cached.spills[self.name, cell] = function(*arguments)
        rows = cached.spills[self.name, cell]
        if isinstance(rows, str):
            raise ValueError(f"{function.__name__} failed:{rows.removeprefix(FAILURE)}")
        heads = [f"header {style}" if "left" in style else "header" for style in styles]
        if cached.complete:
            area = f"{cell}:{offset(cell, len(rows) - 1, len(styles) - 1)}"
            formula = f"={function.__name__}({','.join(names)})"
            look = self.book.format(heads[0])
            self.xlsx.write_dynamic_array_formula(area, formula, look, rows[0][0])
        # Spare rows are formatted too, for a table that grows with the user's data.
        spares = [[None] * len(styles)] * spare
        for i, row in enumerate([*rows, *spares]):
            for j, (value, style) in enumerate(zip(row, styles if i else heads, strict=True)):
                if i or j or not cached.complete:
                    self._constant(offset(cell, i, j), value, style)
        return rows

    def choices(self, cell: str, allowed: Sequence[Cell]) -> None:
        self.xlsx.data_validation(cell, {"validate": "list", "source": list(allowed)})

    def mark(self, area: str, condition: str, mark: str) -> None:
        look = self.book.xlsx.add_format(MARKS[mark])
        self.xlsx.conditional_format(
            area, {"type": "formula", "criteria": condition, "format": look}
        )

    def _constant(self, cell: str, value: Cell, style: str) -> None:
        look = self.book.format(style)
        if value is None or value == "":
            self.xlsx.write_blank(cell, None, look)
        elif isinstance(value, str):
            self.xlsx.write_string(cell, value, look)
        elif isinstance(value, dt.datetime):
            self.xlsx.write_datetime(cell, value, look)
        else:
            self.xlsx.write(cell, value, look)


def offset(cell: str, rows: int, columns: int) -> str:
    row, column = xl_cell_to_rowcol(cell)
    return str(xl_rowcol_to_cell(row + rows, column + columns))


def letter(column: int) -> str:
    """The name of a column, counting from 0."""
    return str(xl_col_to_name(column))
