"""The cells of a censored record that are no plain numbers: "<12", "inf", TRUE."""

import math
import re
from dataclasses import replace

import pandas as pd

from excel_addin._cells import Cell
from excel_addin._ranges import Line

_SIGN = re.compile(r"\s*([<≤>≥])=?")
_ENDLESS = re.compile(r"\s*([+-]?)(?:inf|infinite|infinity|∞)\s*", re.IGNORECASE)
_TRUTHS = {"true": "1", "yes": "1", "false": "0", "no": "0"}


def without_signs(line: Line) -> tuple[Line, list[str]]:
    """The numbers alone, and the "<", ">" or nothing that stood before each."""
    found = [_SIGN.match(cell) if isinstance(cell, str) else None for cell in line.cells]
    cells = [
        sign.string[sign.end() :] if sign else cell
        for sign, cell in zip(found, line.cells, strict=True)
    ]
    return replace(line, cells=cells), [sign[1] if sign else "" for sign in found]


def as_bounds(values: "pd.Series[float]", signs: list[str]) -> pd.DataFrame:
    """`signs` are those of the values that are present."""
    values = values.dropna()
    sign = pd.Series(signs, values.index, dtype=object)
    return pd.DataFrame(
        {"lower": values.mask(sign.isin(["<", "≤"])), "upper": values.mask(sign.isin([">", "≥"]))}
    )


def as_numbers(line: Line) -> Line:
    """A column of a table of bounds. A truth becomes text, which is never taken for a blank."""

    def number(cell: Cell) -> Cell:
        if isinstance(cell, str) and (endless := _ENDLESS.fullmatch(cell)):
            return -math.inf if endless[1] == "-" else math.inf
        return _TRUTHS.get(str(cell).strip().lower(), cell)

    return replace(line, cells=[number(cell) for cell in line.cells])
