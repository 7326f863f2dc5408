"""The API's answers become cells: one number, or a table that spills."""

import math
import textwrap
from collections.abc import Callable, Iterable
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

import evaaccess
from excel_addin import _ranges
from excel_addin._cells import Cell
from excel_addin._udf import FAILURE

Rows = list[list[Cell]]

# Longer text in an array turns the whole result into #VALUE! in older Excels.
_LONGEST_TEXT = 250


def cell(value: Any) -> Cell:
    """Excel has no infinity. As text it cannot slip into a sum or a chart as a number."""
    if isinstance(value, str):
        return value
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, pd.Timestamp):
        # Excel's dates start in 1900, and are a day out until that March.
        early = value < pd.Timestamp("1900-03-01")
        return str(value).removesuffix(" 00:00:00") if early else value.to_pydatetime()
    if not isinstance(value, Real):
        return str(value)
    if math.isinf(value):
        return "infinite" if float(value) > 0 else "-infinite"
    return float(value)


def table(frame: pd.DataFrame, *hidden: str) -> Rows:
    """Headers above rows. The index comes first, apart from any `hidden` level of it."""
    levels = [i for i, name in enumerate(frame.index.names) if name not in hidden]
    columns = [frame.index.get_level_values(i) for i in levels]
    headers = [*(column.name or "sample" for column in columns), *frame.columns]
    cells = [*columns, *(values for _, values in frame.items())]
    return [_row(headers), *map(_row, zip(*cells, strict=True))]


def fields(answer: Any, notes: Iterable[str] = ()) -> Rows:
    """One sample's figures beside their names; or of many samples, a row each."""
    if isinstance(answer, pd.DataFrame):
        rows = table(answer)
        return rows + note_rows(notes, len(rows[0]))
    pairs = [("quantity", "value"), *answer.items(), *(("note", note) for note in notes)]
    return [
        [name, part]
        for name, value in pairs
        for part in (
            textwrap.wrap(value, _LONGEST_TEXT) if isinstance(value, str) else [cell(value)]
        )
    ]


def summary(fit: evaaccess.Fit) -> Rows:
    """What was fitted, with the unit of its periods where that is not the year."""
    figures, unit = fit.summary(), fit.params.attrs.get("period_unit", "years")
    if unit != "years" and "period_unit" not in figures:
        figures["period_unit"] = unit
    return fields(figures, fit.notes)


def interval(frame: pd.DataFrame, doubts: Iterable[str]) -> Rows:
    """The bounds, and below them any reason to doubt them."""
    rows = table(frame.astype(object).where(frame.notna(), "not found"))
    return rows + note_rows(doubts, len(rows[0]))


def note_rows(notes: Iterable[str], width: int) -> Rows:
    """To go below a table that is this wide."""
    parts = [part for note in notes for part in textwrap.wrap(note, _LONGEST_TEXT)]
    return [_row(["note", part, *[""] * (width - 2)]) for part in parts]


def asked(argument: object, name: str) -> list[float]:
    """The periods or values of a range, row by row, without the blanks."""
    numbers = [each for row in _ranges.numbers(argument, name) for each in row]
    if not (given := [each for each in numbers if not math.isnan(each)]):
        raise ValueError(f"{name} is blank. Give a number, or a range of them.")
    return given


def in_shape_of(
    ranges: dict[str, object], fit: evaaccess.Fit, answer: Callable[..., Any]
) -> Cell | Rows:
    """An answer in each cell's place. Many samples need a table, with their statuses.

    `answer` takes a list of numbers from the first range, and one number from each of the others.
    """
    rows = _paired(ranges)
    batches: dict[tuple[float, ...], dict[float, None]] = {}
    for first, *others in filter(None, chain(*rows)):
        batches.setdefault(tuple(others), {})[first] = None
    found: dict[tuple[float, ...] | None, Cell] = {None: ""}
    for shared, firsts in batches.items():
        answers = answer(list(firsts), *shared)
        if isinstance(answers, pd.DataFrame):
            if len(batches) > 1:
                raise ValueError(f"With many samples, {list(ranges)[-1]} must be one number.")
            status: Any = fit.status
            return table(answers.assign(status=status))
        for first, value in zip(firsts, answers, strict=True):
            missing = f"{FAILURE} the fit has no answer for {first:g}."
            found[first, *shared] = cell(value) if pd.notna(value) else missing
    cells = [[found[each] for each in row] for row in rows]
    return cells[0][0] if len(cells) == len(cells[0]) == 1 else cells


def _paired(ranges: dict[str, object]) -> list[list[tuple[float, ...] | None]]:
    """The ranges' numbers cell by cell, broadcast as Excel's operators do; None at a blank."""
    for name, argument in ranges.items():
        asked(argument, name)
    grids = {name: np.array(_ranges.numbers(each, name)) for name, each in ranges.items()}
    try:
        stacked = np.stack(np.broadcast_arrays(*grids.values()), axis=-1)
    except ValueError:
        sizes = (f"{name} is {len(grid)} by {len(grid[0])}" for name, grid in grids.items())
        raise ValueError(
            f"{' and '.join(sizes)}. Give ranges of one shape, or a column and a row."
        ) from None
    return [
        [None if np.isnan(each).any() else tuple(each.tolist()) for each in row] for row in stacked
    ]


def worksheet(frame: pd.DataFrame) -> Rows:
    """Lieblein's section 5 or Harris's Table 2: the columns, their sums, and the two estimates."""
    products = {name: "·".join(name.replace("_", "")) for name in frame.columns if "_" in name}
    headers = {"value": "unordered"} | products
    shown = frame.rename(columns=headers, index={"sum": "check sum"}).rename_axis(index=_as_i)
    rows = table(shown)
    if frame.index.nlevels == 1:
        blanks = [""] * (len(rows[0]) - 2)
        sums = frame.iloc[-1]
        if "a_x" in sums:
            loc, scale = sums["a_x"], sums["b_x"]
        else:  # Harris's (8.3) and (8.4).
            scale = (sums["w_xx"] - sums["w_x"] ** 2) / (sums["w_xy"] - sums["w_x"] * sums["w_y"])
            loc = sums["w_x"] - scale * sums["w_y"]
        rows += [["û", cell(loc), *blanks], ["b̂", cell(scale), *blanks]]
    return rows


def good_worksheet(frame: pd.DataFrame) -> Rows:
    """Lieblein's Table 2: a block for each i, whose check sums end in a′ and b′."""
    headers = {
        "t_over_i": "t/i",
        "weight": "r = (t/i)·p",
        "a": "a_t·r, sum a′",
        "b": "b_t·r, sum b′",
    }
    rows = [_row(frame.rename(columns=headers).columns)]
    for i, block in frame.groupby("i"):
        rows += map(_row, block.itertuples(index=False))
        rows.append(_row([i, "check sum", *block.drop(columns=["i", "t"]).sum()]))
    return rows


def _as_i(name: Any) -> Any:
    return "i" if name == "rank" else name


def _row(values: Iterable[Any]) -> list[Cell]:
    return [cell(value) for value in values]
