"""A table file, read and made ready for `.eva`."""

import re
from collections.abc import Iterable
from typing import Any

import pandas as pd

import evaaccess
from evaaccess.cli.flags import ReadFlags, SampleFlags
from evaaccess.cli.flood_flags import flood_samples
from evaaccess.cli.grid_files import is_grid


def read_table(
    paths: list[str], reading: ReadFlags, notes: list[str], beside: Iterable[str] = ()
) -> pd.DataFrame:
    """The file's table. `beside` names further columns that the fit needs."""
    if is_grid(paths[0]):
        raise ValueError(f"{paths[0]} is a grid, and a table is needed here. Use evaaccess fit.")
    if len(paths) > 1:
        raise ValueError(f"Give one table at a time, not {len(paths)}. Only grids may be in parts.")
    columns = [*reading.column, *beside] if reading.column else None
    frame = evaaccess.read(paths[0], columns=columns, **reading.options())
    summary, *details = frame.attrs["notes"]
    notes += filter(None, [summary, " ".join(details)])
    return frame.select_dtypes("number") if reading.pool else frame


def read_samples(
    paths: list[str], reading: ReadFlags, sampling: SampleFlags, notes: list[str]
) -> tuple[Any, dict[str, Any]]:
    """The table's `.eva`, and the keyword arguments that pick its samples."""
    options = sampling.options()
    frame = read_table(paths, reading, notes, filter(None, [sampling.frequencies]))
    frame, bounded = flood_samples(frame, options)
    if bounded:
        return frame.eva, options | stations_in(frame)
    if sampling.frequencies:
        options["frequencies"] = column_named(sampling.frequencies, frame.columns)
    return frame.eva, options | samples_in(frame, [options.get("frequencies", "")], notes)


def samples_in(frame: pd.DataFrame, beside: Iterable[str], notes: list[str]) -> dict[str, Any]:
    """`column=` and `by=`, so that each value column of each station is a sample."""
    values = [name for name in frame.select_dtypes("number") if name not in set(beside)]
    if not values:
        raise ValueError("No column is left to fit. Name one with --column.")
    by = _stations(frame.drop(columns=[*beside], errors="ignore"))
    if by:
        notes.append(f"Each {' and '.join(by)} is a sample; --pool takes them together.")
    if len(values) > 1:
        notes.append(f"Each of {len(values)} columns is a sample; --column picks one.")
    # One column alone is "one sample" to the API, which then explains any failure.
    return {"column": values if len(values) > 1 else values[0]} | ({"by": by} if by else {})


def stations_in(frame: pd.DataFrame) -> dict[str, Any]:
    """`by=` for a table whose columns are the bounds of each year."""
    by = _stations(frame.drop(columns="gauged", errors="ignore"))
    return {"column": None} | ({"by": by} if by else {})


def column_named(name: str, columns: Iterable[Any]) -> str:
    """The column as the file spells it, which may differ in case, spacing and unit."""
    known = [str(column) for column in columns]
    for pattern in (r"$^", r"[\W_]", r"[(\[].*|[\W_]"):
        for column in known:
            if re.sub(pattern, "", column.casefold()) == re.sub(pattern, "", name.casefold()):
                return name if name in known else column
    raise ValueError(f"There is no column {name!r}. There are: {', '.join(map(repr, known))}.")


def _stations(frame: pd.DataFrame) -> list[str]:
    """The text columns, less any that adds nothing, as a station's name adds to its number."""
    by: list[str] = []
    groups = 0
    # Codes that annotate a value are categories.
    for name in frame.select_dtypes(exclude=["number", "category"]):
        count = len(frame[[*by, name]].drop_duplicates())
        if count > groups:
            by, groups = [*by, str(name)], count
    return by
