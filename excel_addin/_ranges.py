"""A range of cells becomes lines of cells that know their own position."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from excel_addin import _cells
from excel_addin._cells import Cell, Unreadable

Grid = Sequence[Sequence[Cell]]
T = TypeVar("T")

_ROWS_IN_A_SHEET = 1_048_576


@dataclass(frozen=True)
class Line:
    """A row or a column of an argument."""

    cells: Sequence[Cell]
    place: str  # such as "row {} of data"
    first: int = 1

    def read(self, convert: Callable[[Cell], T]) -> list[T]:
        converted: list[T] = []
        try:
            for cell in self.cells:
                converted.append(convert(cell))
        except Unreadable as reason:
            raise self.error(len(converted), str(reason)) from None
        return converted

    def error(self, index: int, reason: str) -> ValueError:
        return ValueError(f"{self.place.format(self.first + index)} {reason}.")

    def between(self, start: int, stop: int) -> "Line":
        """A part of the line, padded with blanks where the line ends early."""
        cells = list(self.cells[start:stop])
        cells += [None] * (stop - start - len(cells))
        return replace(self, cells=cells, first=self.first + start)

    def filled(self) -> list[int]:
        """The positions of the cells that are not blank."""
        return [i for i, cell in enumerate(self.cells) if not _cells.is_blank(cell)]


def grid(argument: object) -> Grid:
    """Any argument as rows of cells."""
    if not isinstance(argument, list | tuple):
        return [[argument]]
    if argument and isinstance(argument[0], list | tuple):
        return argument
    return [list(argument) or [None]]


def lines(argument: object, name: str) -> list[Line]:
    """The columns of a range, or its rows if it is one or two rows laid across the sheet."""
    rows = grid(argument)
    height, width = len(rows), len(rows[0])
    if height == width == 1:
        return [Line(rows[0], name)]
    if height == 1:
        return [Line(rows[0], f"column {{}} of {name}")]
    if height == 2 and width > 2:
        return [Line(row, f"row {i}, column {{}} of {name}") for i, row in enumerate(rows, 1)]
    return columns(rows, name)


def columns(rows: Grid, name: str) -> list[Line]:
    width = len(rows[0])
    places = [f"row {{}}, column {j + 1} of {name}" for j in range(width)]
    if width == 1:
        places = [f"row {{}} of {name}"]
    return [Line([row[j] for row in rows], place) for j, place in enumerate(places)]


def line(argument: object, name: str) -> Line:
    first, *others = lines(argument, name)
    if others:
        raise ValueError(f"{name} must be one row or one column.")
    return first


def numbers(argument: object, name: str) -> list[list[float]]:
    """The numbers of a range, in its own shape, with NaN for the blanks."""
    rows = grid(argument)
    if len(rows) == len(rows[0]) == 1:
        return [Line(rows[0], name).read(_cells.number)]
    by_column = [column.read(_cells.number) for column in columns(rows, name)]
    return [list(row) for row in zip(*by_column, strict=True)]


def text(argument: object, name: str) -> str | None:
    """The word in a one-cell argument, or None if it was left out."""
    cell = _only_cell(argument, name)
    Line([cell], name).read(_cells.refuse_errors)
    if _cells.is_omitted(cell):
        return None
    if not isinstance(cell, str):
        raise ValueError(
            f"{name} must be a name in quotes, not {cell}. Check the order of arguments."
        )
    return cell.strip()


def required_text(argument: object, name: str) -> str:
    """The word in a one-cell argument that may not be left out."""
    if (word := text(argument, name)) is None:
        raise ValueError(f"{name} is blank. Give a name in quotes.")
    return word


def optional_number(argument: object, name: str) -> float | None:
    """The number in a one-cell argument, or None if it was left out."""
    cell = _only_cell(argument, name)
    return None if _cells.is_omitted(cell) else Line([cell], name).read(_cells.number)[0]


def number(argument: object, name: str) -> float:
    """The number in a one-cell argument that may not be left out."""
    if (value := optional_number(argument, name)) is None:
        raise ValueError(f"{name} is blank. Give a number.")
    return value


def is_omitted(argument: object) -> bool:
    rows = grid(argument)
    return len(rows) == len(rows[0]) == 1 and _cells.is_omitted(rows[0][0])


def or_default(argument: object, default: Cell) -> object:
    return default if is_omitted(argument) else argument


def count(argument: object, name: str) -> int:
    """The whole number in a one-cell argument."""
    [value] = Line([_only_cell(argument, name)], name).read(_cells.number)
    if not (value.is_integer() and 1 <= value < _ROWS_IN_A_SHEET):
        raise ValueError(f"{name} must be a whole number, from 1 to {_ROWS_IN_A_SHEET - 1:,}.")
    return int(value)


def _only_cell(argument: object, name: str) -> Cell:
    rows = grid(argument)
    if len(rows) > 1 or len(rows[0]) > 1:
        raise ValueError(
            f"{name} must be one cell, but is {len(rows)} by {len(rows[0])}. "
            "Check the order of arguments, and keep the commas of any that you leave out."
        )
    return rows[0][0]
