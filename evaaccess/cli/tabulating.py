"""A table of the API becomes rows, each with the name of its sample, and is written."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from evaaccess.cli import formats, grid_files
from evaaccess.cli.messages import reporting
from evaaccess.cli.outputs import check_output
from evaaccess.cli.results import Result, name_of

_IN_HEADING = ("name", "distribution", "method", "status", "period_unit")


@dataclass(frozen=True)
class TableRun:
    """One run of a command that gives a table."""

    paths: list[str]
    notes: list[str]
    form: formats.Format | None
    output: Path | None

    def show(self, rows: list[Result], title: str, hidden: Sequence[str] = ()) -> None:
        """Write the rows. The page has a table for each sample, without the `hidden` columns."""
        page: list[str | list[Result]] = []
        for name, group in itertools.groupby(rows, lambda row: row["name"]):
            own = list(group)
            model = "; {distribution} by {method}, status {status}" * ("status" in own[0])
            shown = [{k: row[k] for k in row if k not in (*_IN_HEADING, *hidden)} for row in own]
            page += [f"{name}: {title}{model.format_map(own[0])}", shown]
        formats.emit(self.form, self.output, objects=rows, rows=rows, page=page)


@contextmanager
def tabulating(
    files: list[str], form: formats.Format | None, output: Path | None, *also_read: str | None
) -> Iterator[TableRun]:
    """Check the output's path first, and tell the notes or the error last."""
    with reporting() as notes:
        paths = grid_files.expand(files)
        inputs = [*paths, *filter(None, also_read)]
        check_output(output, "--output", list(formats.SUFFIXES), inputs)
        yield TableRun(paths, notes, form, output)
        notes += [f"Wrote {output}."] if output else []


def sample_rows(table: pd.DataFrame, column: Any) -> list[Result]:
    """The last level of the index says what a row is, and any before it whose it is."""
    labels = [label[:-1] if table.index.nlevels > 1 else column for label in table.index]
    last = table.index.get_level_values(-1)
    # Blocks of undated values have no name, and months have that of the extreme's own time.
    unnamed = last.name is None or last.name in table.columns
    table = table.set_axis(last.rename("block") if unnamed else last).reset_index()
    plain = pd.DataFrame({name: _plain(values) for name, values in table.items()})
    return [
        {"name": name_of(label)} | {str(key): value for key, value in row.items()}
        for label, row in zip(labels, plain.to_dict("records"), strict=True)
    ]


def _plain(values: "pd.Series[Any]") -> "pd.Series[Any]":
    """Times as text, which JSON can hold. pandas leaves out a time of day that none has."""
    if values.dtype.kind in "biuf":
        return values
    return values.astype(str).astype(object).where(values.notna(), None)
