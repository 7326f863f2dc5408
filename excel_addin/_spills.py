"""The API's answers become cells."""

import math
import textwrap
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

import evaaccess
from excel_addin import _ranges
from excel_addin._cells import Cell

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
    if math.isinf(value):
        return "infinite" if value > 0 else "-infinite"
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
        return table(answer)
    pairs = [("quantity", "value"), *answer.items(), *(("note", note) for note in notes)]
    return [
        [name, part]
        for name, value in pairs
        for part in (
            textwrap.wrap(value, _LONGEST_TEXT) if isinstance(value, str) else [cell(value)]
        )
    ]


def interval(frame: pd.DataFrame, notes: Iterable[str]) -> Rows:
    """The bounds, and below them any reason to doubt them."""
    rows = table(frame.astype(object).where(frame.notna(), "not found"))
    parts = [part for note in notes for part in textwrap.wrap(note, _LONGEST_TEXT)]
    return rows + [_row(["note", part, *[""] * (len(rows[0]) - 2)]) for part in parts]


def asked(argument: object, name: str) -> list[float]:
    """The periods or values of a range, row by row, without the blanks."""
    numbers = [each for row in _ranges.numbers(argument, name) for each in row]
    if not (given := [each for each in numbers if not math.isnan(each)]):
        raise ValueError(f"{name} is blank. Give a number, or a range of them.")
    return given


def in_shape_of(
    argument: object, name: str, fit: evaaccess.Fit, answer: Callable[[list[float]], Any]
) -> Cell | Rows:
    """An answer in each cell's place. Many samples need a table, with their statuses."""
    distinct = list(dict.fromkeys(asked(argument, name)))
    answers = answer(distinct)
    if isinstance(answers, pd.DataFrame):
        return table(answers.assign(status=fit.status))
    found = {
        question: cell(value)
        if pd.notna(value)
        else f"#EVA: the fit has no answer for {question:g}."
        for question, value in zip(distinct, answers, strict=True)
    }
    rows = [[found.get(each, "") for each in row] for row in _ranges.numbers(argument, name)]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def worksheet(frame: pd.DataFrame) -> Rows:
    """Lieblein's section 5: the columns, their check sums, and the two estimates."""
    headers = {"value": "unordered", "a_x": "a·x", "b_x": "b·x"}
    shown = frame.rename(columns=headers, index={"sum": "check sum"}).rename_axis(index=_as_i)
    rows = table(shown)
    if frame.index.nlevels == 1:
        blanks = [""] * (len(rows[0]) - 2)
        rows += [
            ["û", cell(frame.at["sum", "a_x"]), *blanks],
            ["b̂", cell(frame.at["sum", "b_x"]), *blanks],
        ]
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
