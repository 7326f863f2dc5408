"""A table whose time runs across the page is transposed."""

import re

import numpy as np

from evaaccess.readers.cells.factors import Cells, Kind, columns_of
from evaaccess.readers.notation.timestamps import is_date


def are_times(figures: list[str]) -> bool:
    """Whether nearly all of these are dates or years."""
    timed = sum(bool(re.fullmatch(r"(1[6-9]|2[0-2])\d\d(\.0)?", f)) or is_date(f) for f in figures)
    return timed > 0.9 * len(figures)


def upright(grid: list[Cells]) -> tuple[list[Cells], bool]:
    """Turn a grid whose years or dates run along a row, or that is a single row of numbers."""
    if len(grid) < 6 or len(grid[0]) > 5000:
        return grid, False
    figures = np.sum([cells.kinds == Kind.FIGURE for cells in grid], axis=0)
    top = int(np.argmax(figures >= 5))
    along = [cells[top] for cells in grid if cells.text_kinds[cells.codes[top]] == Kind.FIGURE]
    alone = sum(cells.count(Kind.BLANK) for cells in grid) >= len(grid) * (len(grid[0]) - 1)
    down = grid[0].take(np.arange(top + 1, len(grid[0]))).sample()
    ordered = are_times(along) and along == sorted(set(along)) and not are_times(down)
    if len(along) < 5 or not (ordered or alone):
        return grid, False
    rows = [list(cells.texts[cells.codes[top:]]) for cells in grid]
    if not alone and rows[0][0] != along[0]:
        rows[0][0] = "date"  # The corner names the rows, which are now columns.
    return columns_of(rows), True
