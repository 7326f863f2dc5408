"""What the agencies' formats share: rows of fields under known names."""

from collections.abc import Mapping, Sequence

import numpy as np

from evaaccess.readers.cells.factors import columns_of
from evaaccess.readers.read_error import ReadError
from evaaccess.readers.table.text_table import TextColumn, TextTable

Lines = Mapping[int, str]


def table_of(
    rows: Mapping[int, Sequence[str]],
    names: Sequence[str],
    units: Mapping[str, tuple[str, float]],
    notes: list[str],
) -> TextTable:
    """A table from rows by line number. `units` gives a column's unit and scale factor."""
    if not rows:
        raise ReadError("The file has a header but no values. Download it again.")
    for line, row in rows.items():
        if len(row) != len(names):
            raise incomplete(line)
    columns = [
        TextColumn(name, cells, *units.get(name, ("", 1)))
        for name, cells in zip(names, columns_of(rows.values()), strict=True)
    ]
    return TextTable(columns, np.array(list(rows)), notes, documented=True)


def incomplete(line: int) -> ReadError:
    """The error for a line that does not follow its format."""
    return ReadError(
        f"Line {line} is cut short or damaged. "
        f"Download the file again, or leave the line out with skip={line}."
    )


def snake_case(name: str) -> str:
    """A field's name as its agency spells it, if someone has tidied it to "Peak Va"."""
    return name.lower().replace(" ", "_")
