"""The names and units of the columns, from the rows above the data."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from evaaccess.readers.cells.factors import Cells, Kind, Mask, kind_of
from evaaccess.readers.notation import column_names
from evaaccess.readers.table.text_table import TextColumn

_NO_UNIT = re.compile(r"|-+|units?|text|date|year|utc|[ymdhs]{2,4}([-/.: ][ymdhs]{2,4})*", re.I)


@dataclass(frozen=True)
class Header:
    """Names and units, which stand in the rows from `row` up to `stop`."""

    names: list[str]
    units: list[str]
    row: int
    stop: int

    def columns(self, body: list[Cells]) -> list[TextColumn]:
        """The columns of the body under their names; one without a name goes by its number."""
        labels = [" ".join(name.split()) for name in self.names]
        if _lacks_row_names(labels, body):
            labels = ["", *labels[:-1]]
        blanks = [""] * len(body)
        return [
            TextColumn(
                name or f"column {k + 1}",
                cells,
                unit or column_names.unit_in(name),
                named=bool(name),
            )
            for k, (cells, name, unit) in enumerate(
                zip(body, labels or blanks, self.units or blanks, strict=True)
            )
        ]


def find_header(
    rows: dict[int, list[str]], numeric: Mask, used: Mask, key: int | None, at: int | None = None
) -> Header | None:
    """The header among the rows above a table, or the one in row `at`.

    `numeric` and `used` mark the table's columns, and `key` is its time column.
    """
    stack = _stack(rows, numeric, used) if at is None else list(rows)
    if not stack or (at is None and _are_key_paths([rows[row] for row in stack[-2:]], used)):
        return None
    unit_rows = [row for row in stack[1:] if _is_units(rows[row], numeric, key)]
    if at is None:
        named = [row for row in stack if row not in unit_rows and not is_metadata(rows[row])]
        if not named:
            return None
        # A row with figures below a row of names is data with a fault in it.
        at = max(
            named,
            key=lambda row: (
                _merit(rows[row], used, key),
                not _has_figures(rows[row], numeric),
                row,
            ),
        )
    below = [row for row in stack if row > at]
    extra = [
        row
        for row in below
        if row in unit_rows or is_metadata(rows[row]) or _is_subheader(rows[row], numeric, used)
    ]
    units = next(([_unit(cell) for cell in rows[row]] for row in extra if row in unit_rows), [])
    labels, first = rows[at], at
    for row in (row for row in extra if row not in unit_rows and not is_metadata(rows[row])):
        labels = _over_details(labels, rows[row])
    if at - 1 in rows and _is_incomplete(labels, numeric) and not is_metadata(rows[at - 1]):
        labels, first = _under_groups(labels, rows[at - 1]), at - 1
    return Header(labels, units, first, max([at, *extra]) + 1)


def is_metadata(cells: list[str]) -> bool:
    """Whether a row is a key and its value, such as "Gauge:, 12" or "Unit, mm"."""
    key, *values = [cell for cell in cells if cell] or [""]
    if not values:
        key, colon, value = key.partition(":")
        return bool(colon and value) and column_names.is_metadata_key(key)
    if key.endswith((":", "=")):
        return not values[0].endswith(":") and not _is_time_name(key)
    stated = all(kind_of(value) == Kind.FIGURE or column_names.is_unit(value) for value in values)
    return stated and column_names.is_metadata_key(key) and column_names.stem(key) != "period"


def _are_key_paths(rows: list[list[str]], used: Mask) -> bool:
    """Whether rows such as "data,first,1950" and "data,last,2020" overhang the table."""
    beyond = len(used) - int(np.argmax(used[::-1]))
    overhang = all(any(cells[beyond : beyond + 1]) for cells in rows)
    return len(rows) == 2 and overhang and rows[0][0] == rows[1][0] != ""


def _stack(rows: dict[int, list[str]], numeric: Mask, used: Mask) -> list[int]:
    """The adjacent rows, nearest to the data, that reach across the table as a title does not."""
    stack: list[int] = []
    for row in reversed(rows):
        filled = np.array([cell != "" for cell in rows[row]])
        beyond_first = filled[np.argmax(used) + 1 :].any() or used.sum() < 2
        reaches = beyond_first and 2 * filled[numeric].sum() >= (numeric & used).sum()
        if stack and (not reaches or row != stack[0] - 1):
            break
        if reaches:
            stack.insert(0, row)
    names = [row for row in stack if not is_metadata(rows[row])][-4:]
    return [row for row in stack if row >= min(names, default=0)]


def _merit(cells: list[str], used: Mask, key: int | None) -> tuple[bool, int]:
    """A row of names calls the time column by its name, and leaves no column out."""
    timed = key is not None and _is_time_name(cells[key])
    return timed, sum(cell != "" for cell in itertools.compress(cells, used))


def _has_figures(cells: list[str], numeric: Mask) -> bool:
    return any(kind_of(cell) == Kind.FIGURE for cell in itertools.compress(cells, numeric))


def _is_subheader(cells: list[str], numeric: Mask, used: Mask) -> bool:
    return used.sum() > 1 and not any(
        re.search(r"\d", c) for c in itertools.compress(cells, numeric)
    )


def _is_units(cells: list[str], numeric: Mask, key: int | None) -> bool:
    values = [cell for k, cell in enumerate(cells) if numeric[k] and k != key and cell]
    units = [
        cell for cell in values if column_names.is_unit(cell) or cell[0] + cell[-1] in ("()", "[]")
    ]
    return bool(values) and 2 * (len(units) + sum(_unit(c) == "" for c in values)) >= len(values)


def _unit(cell: str) -> str:
    bare = cell[1:-1].strip() if cell[:1] + cell[-1:] in ("()", "[]") else cell
    return "" if _NO_UNIT.fullmatch(bare) and bare.lower() != "mm" else bare


def _is_incomplete(labels: list[str], numeric: Mask) -> bool:
    counts = Counter(itertools.compress(labels, numeric))
    repeated = [name for name, count in counts.items() if count > 1]
    # A repeated time column starts another table, whose names may well be the same.
    unnamed = any(not name or _is_bare_unit(name) for name in counts)
    return unnamed or (bool(repeated) and not any(map(_is_time_name, repeated)))


def _is_bare_unit(name: str) -> bool:
    return name[:1] + name[-1:] in ("()", "[]") and column_names.is_unit(name[1:-1])


def _is_time_name(name: str) -> bool:
    return column_names.is_date_name(name) or column_names.is_part(name, "year")


def _over_details(labels: list[str], details: list[str]) -> list[str]:
    """Complete blank or repeated names from the row below."""
    counts = Counter(labels)
    return [
        f"{name} {detail}".strip() if counts[name] > 1 or not name else name
        for name, detail in zip(labels, details, strict=True)
    ]


def _under_groups(labels: list[str], groups: list[str]) -> list[str]:
    """Complete blank or repeated names from the row above, where one cell may span several."""
    counts = Counter(labels)
    spread = [next(filter(None, groups[k::-1]), "") for k in range(len(groups))]
    return [
        (f"{wide} {name}".strip() if counts[name] > 1 or _is_bare_unit(name) else name)
        if name
        else group
        for name, group, wide in zip(labels, groups, spread, strict=True)
    ]


def _lacks_row_names(labels: list[str], body: list[Cells]) -> bool:
    """R's write.table numbers the rows, and leaves that column out of the header."""
    if len(labels) < 2 or labels[-1] or not all(labels[:-1]) or not body[-1].text_kinds.any():
        return False
    return body[0].sample(20) == [str(k + 1) for k in range(min(20, len(body[0])))]
