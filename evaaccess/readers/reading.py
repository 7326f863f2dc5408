"""`read`: choose the reader for a file, and the table in it."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from evaaccess.readers import agencies, peakfq
from evaaccess.readers.cells import spreadsheets
from evaaccess.readers.cells.comments import leading_comments
from evaaccess.readers.cells.delimited import text_cells
from evaaccess.readers.cells.factors import columns_of
from evaaccess.readers.frame import to_frame
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.raw import limits
from evaaccess.readers.raw.encodings import to_utf8
from evaaccess.readers.raw.streams import PathOrFile, load
from evaaccess.readers.read_error import ReadError, listing
from evaaccess.readers.table import parquet
from evaaccess.readers.table.choice import choose_table
from evaaccess.readers.table.detection import find_tables
from evaaccess.readers.table.text_table import TextTable
from evaaccess.readers.times.matrices import joined_years
from evaaccess.readers.values.declarations import UNAPPLIED_SCALE

Marks = str | float | Iterable[str | float]

_BLOCK, _START = 1 << 18, 1 << 12
_GRIDS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF", b"GRIB")


def read(
    path: PathOrFile,
    *,
    sheet: str | int | None = None,
    table: int | None = None,
    columns: str | Iterable[str] | None = None,
    by: str | Iterable[str] | None = None,
    time: str | Iterable[str] | Literal[False] | None = None,
    header: int | None = None,
    skip: int | Iterable[int] | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dayfirst: bool | None = None,
    missing: Marks | Mapping[str, Marks] | Mapping[str | None, Marks] | None = None,
    keep: float | Iterable[float] | None = None,
    matrix: bool | None = None,
) -> pd.DataFrame:
    """Read a table of measurements from a file as it is.

    Reads delimited and fixed-width text (also compressed), xlsx, xls, ods, Parquet, and the
    formats of USGS, GHCN, NRFA, KNMI, ECCC and others. Every option overrides a guess. Sheets,
    tables and lines are counted from 1, as an editor or a spreadsheet shows them.

    Parameters
    ----------
    path
        A path, an open file, or ``"-"`` for standard input.
    sheet
        The name or number of a sheet, where several hold a table.
    table
        The number of a table, where there are several.
    columns
        The value columns to read. Letter case, spacing and a unit in brackets do not matter.
    by
        The columns that name the station of each row, in a long table.
    time
        The column of dates or years; several, such as year, month and day; or False for none.
    header
        The line that holds the names of the columns, or 0 for none.
    skip
        Lines to leave out.
    separator
        The character between cells. A space stands for any spacing, or fixed widths.
    decimal
        ``"."`` or ``","``: the decimal mark, where a number such as 1,234 is ambiguous.
    encoding
        The encoding of a text file, such as ``"cp1250"``.
    dayfirst
        Whether 01/02/2020 is 1 February.
    missing
        Further texts, numbers or flags that mark a missing value. A dict gives them by column,
        which may be a column of flags: ``{"WVHT": 99, "Q_RR": 1}``. The key None is every column.
    keep
        Numbers such as 9999 that are real values.
    matrix
        Whether a table with months, days or hours across becomes one series. By default a matrix
        of days does, and one of years by months, or of days by hours, does not.

    Returns
    -------
    pandas.DataFrame
        The value columns as floats, after any text columns that name the station. The index
        is a DatetimeIndex, the integer ``year``, or a RangeIndex for undated values.
        ``attrs["units"]`` maps columns to the units that the file states, and
        ``attrs["notes"]`` lists what was read, skipped and treated as missing. For peaks over a
        threshold, ``attrs["peaks"]`` gives the ``threshold``, the ``years`` of record, and the
        ``count`` and ``range`` by which a fit knows that the peaks are unchanged. Where USGS peaks
        have codes, or a year since which they are the highest, these follow as text columns, which
        ``attrs["codes"]`` and ``attrs["highest_since"]`` name.
        ``attrs["qualified"]`` lists the values that are historic, or were written as "<12". A
        PeakFQ ``.psf`` gives a table for ``kind="censored"``, with its options in
        ``attrs["study"]``.

    Raises
    ------
    ReadError
        If the file cannot be read for certain. The message gives the cause and the cure.

    Examples
    --------
    >>> import io
    >>> peaks = read(io.StringIO("Year;Flow (m3/s)\\n1990;12,5\\n1991;-9999\\n1992;31,0\\n"))
    >>> peaks["Flow (m3/s)"].to_dict()
    {1990: 12.5, 1991: nan, 1992: 31.0}
    >>> peaks.attrs["notes"][-1]
    "Treated as missing: 1 × '-9999'."
    """
    by_column: dict[Any, Any] = dict(missing) if isinstance(missing, Mapping) else {None: missing}
    overrides = Overrides(
        sheet=sheet,
        table=table,
        columns=tuple(map(str, _several(columns))),
        by=tuple(map(str, _several(by))),
        time=False if time is False else tuple(map(str, _several(time))),
        header=header,
        skip=_several(skip),
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        dayfirst=dayfirst,
        missing=_marks(by_column.pop(None, None)),
        missing_in={str(name): _marks(marks) for name, marks in by_column.items()},
        keep=_several(keep),
        matrix=matrix,
    )
    try:
        data = load(path)
        if peakfq.SIGNATURE.search(data[:_START]):
            return _study(path, data, overrides)
        frame = _frame(_tables(data, overrides), overrides)
    except MemoryError:
        raise ReadError(
            "The file does not fit in the memory that is free. Split it by station or by years."
        ) from None
    for note in frame.attrs["notes"]:
        if note.startswith(UNAPPLIED_SCALE):
            warnings.warn(note, stacklevel=2)
    return frame


def _study(path: PathOrFile, data: bytes, overrides: Overrides) -> pd.DataFrame:
    if overrides != Overrides():
        raise ReadError("A PeakFQ specification says itself what to read. Leave the options out.")
    name = path if isinstance(path, str | os.PathLike) else getattr(path, "name", "")
    return peakfq.read_study(data.decode("latin-1"), Path(str(name)).expanduser().parent, _peaks)


def _peaks(path: Path, by: str) -> pd.DataFrame:
    overrides = Overrides(by=(by,))
    return _frame(_tables(load(path), overrides), overrides)


def _frame(tables: list[TextTable], overrides: Overrides) -> pd.DataFrame:
    if overrides.table is None and (series := joined_years(tables, overrides)):
        return to_frame(series, replace(overrides, time=(), matrix=False))
    return to_frame(choose_table(tables, overrides.table), overrides)


def _marks(marks: object) -> tuple[str, ...]:
    return tuple(str(mark).strip() for mark in _several(marks))


def _several(values: object) -> tuple[Any, ...]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return tuple(values)
    return () if values is None else (values,)


def _tables(data: bytes, overrides: Overrides) -> list[TextTable]:
    if data.startswith(spreadsheets.SIGNATURES):
        return list(map(agencies.apply_conventions, _workbook_tables(data, overrides)))
    if data.startswith(_GRIDS):
        raise ReadError("The file is a NetCDF, HDF or GRIB grid. Open it with xarray.open_dataset.")
    if overrides.sheet is not None:
        raise ReadError("The file is not a workbook, and has no sheets. Leave out sheet=.")
    if data.startswith(parquet.SIGNATURE):
        return [agencies.apply_conventions(parquet.parquet_table(data))]
    limits.check_lines(data)
    limits.check_text(data[start : start + _BLOCK] for start in range(0, len(data), _BLOCK))
    notes: list[str] = []
    data = to_utf8(data, overrides.encoding, notes)
    if table := agencies.read_known_format(data, overrides):
        return [table]
    grid, separator = text_cells(data, overrides, notes)
    tables = find_tables(grid, overrides, leading_comments(data))
    for table in tables:
        table.separator = separator
        table.notes += notes
    return list(map(agencies.apply_conventions, tables))


def _workbook_tables(data: bytes, overrides: Overrides) -> list[TextTable]:
    found = {
        name: tables
        for name, rows in spreadsheets.sheets(data, overrides.sheet)
        if (tables := find_tables(columns_of(rows), overrides, {}))
    }
    # A sheet of notes may hold a number or two.
    found = {name: ts for name, ts in found.items() if any(len(t.lines) > 3 for t in ts)} or found
    if len(found) > 1:
        raise ReadError(
            f"Several sheets hold a table: {listing(map(repr, found), most=40)}. "
            "Choose one with sheet=."
        )
    for name, tables in found.items():
        for table in tables:
            table.notes.insert(0, f"The sheet is {name!r}.")
    return next(iter(found.values()), [])
