"""A table whose cells are still text: what every format gives to the later stages."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

from evaaccess.readers.cells.factors import Cells, Mask, RowNumbers
from evaaccess.readers.notation import column_names
from evaaccess.readers.read_error import ReadError, listing, quoted


@dataclass(frozen=True)
class TextColumn:
    """A named column.

    `scale` turns its numbers into `unit`. `missing` holds the marks and flags that its file or
    format declares to mean no value. Unless it is `measured`, it is read only when asked for.
    A column that `annotates` stays text: ("codes", "flow") says that it holds the codes of flow.
    """

    name: str
    cells: Cells
    unit: str = ""
    scale: float = 1
    named: bool = True
    missing: tuple[str, ...] = ()
    measured: bool = True
    annotates: tuple[str, str] | None = None


@dataclass
class TextTable:
    """The body of one table, with the line of the file that each row came from.

    `preamble` is the text above it. `peaks` gives the threshold and years of a record of peaks.
    In a format that is `documented` to have no such mark, 99 or 999 is never a gap.
    """

    columns: list[TextColumn]
    lines: RowNumbers
    notes: list[str] = field(default_factory=list)
    separator: str | None = None
    decimal: str | None = None
    preamble: list[str] = field(default_factory=list)
    peaks: dict[str, float] = field(default_factory=dict)
    documented: bool = False

    def __str__(self) -> str:
        names = ", ".join(column.name for column in self.columns[:4])
        return f"lines {self.lines[0]}-{self.lines[-1]} ({names})"

    def take(self, rows: RowNumbers | Mask) -> Self:
        """Some rows."""
        columns = [replace(column, cells=column.cells.take(rows)) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows], notes=list(self.notes))

    def by_name(self, spelling: Callable[[str], str] = str) -> dict[str, Cells]:
        """The cells of each column, under some spelling of its name."""
        return {spelling(column.name): column.cells for column in self.columns}


def names_of(columns: list[TextColumn]) -> list[str]:
    return [column.name for column in columns]


def with_distinct_names(columns: list[TextColumn]) -> list[TextColumn]:
    seen: Counter[str] = Counter()
    distinct = []
    for column in columns:
        name = column.name
        while seen[name]:
            seen[column.name] += 1
            name = f"{column.name} ({seen[column.name]})"
        seen[name] += 1
        distinct.append(replace(column, name=name))
    return distinct


def find_column(name: str, columns: list[TextColumn]) -> TextColumn:
    """The column of that name, whatever its letter case, spacing or unit."""
    for form in (str.strip, column_names.words, column_names.stem):
        found = [c for c in columns if form(c.name) == form(name) and form(name)]
        if len(found) == 1 and (
            form is not column_names.stem or column_names.stem(name) == column_names.words(name)
        ):
            return found[0]
    raise ReadError(
        f"There is no column {quoted(name)}. "
        f"The columns are {listing(map(quoted, names_of(columns)), most=40)}."
    )
