"""The sheets of an xlsx, xls or ods workbook become rows of cells."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from evaaccess.readers.raw.compression import unpacking
from evaaccess.readers.raw.limits import check_size
from evaaccess.readers.read_error import ReadError, listing, required

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_CELLS = 60_000_000

_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def sheets(data: bytes, sheet: str | int | None) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The name and rows of the sheet that was asked for, or else of each visible sheet."""
    calamine = required("python_calamine", "A workbook")
    with unpacking("workbook", calamine.CalamineError):
        _check_extent(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = [
            each.name
            for each in book.sheets_metadata
            if each.visible == calamine.SheetVisibleEnum.Visible
            and each.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        for name in visible if sheet is None else [_find(sheet, book.sheet_names)]:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            yield name, ([_as_text(value) for value in row] for row in rows)


def _find(sheet: str | int, names: list[str]) -> str:
    for name in names:
        if isinstance(sheet, str) and name.strip().casefold() == sheet.strip().casefold():
            return name
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise ReadError(
        f"There is no sheet {sheet!r}. Give one of {listing(map(repr, names))}, "
        "or its number, counted from 1."
    )


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A stored 1.234 is certain, unlike a typed one: a further zero keeps it so.
        return text + "0" if text[-4:-3] == "." and _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(value, dt.datetime):
        # Times are stored as fractions of a day, so noon may come back as 11:59:59.999.
        return str((value + dt.timedelta(milliseconds=5)).isoformat(" ", "milliseconds")[:-1])
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _check_extent(data: bytes) -> None:
    """A sheet is unpacked as a full rectangle, so one far-off cell can ask for all memory."""
    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as part:
                    check_size(_xlsx_extent(part), MAX_CELLS, "cells on a sheet")
            elif name == "content.xml":
                check_size(_ods_extent(archive.read(name)), MAX_CELLS, "cells on a sheet")


def _xlsx_extent(part: IO[bytes]) -> int:
    height = width = 0
    rest = b""
    while block := part.read(1 << 22):
        # Empty cells that only carry a style end in "/>", and take no room.
        cells = re.findall(rb' r="([A-Z]{1,3})(\d+)"[^>/]*>', rest + block)
        for letters in {letters for letters, _ in cells}:
            width = max(width, sum((c - 64) * 26**k for k, c in enumerate(reversed(letters))))
        height = max(height, max((int(row) for _, row in cells), default=0))
        rest = block[-200:]
    return height * width


def _ods_extent(content: bytes) -> int:
    """The largest rectangle of filled cells, with repeated rows and cells counted out."""
    largest = row = repeat = column = width = 0
    tags = re.finditer(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^>]*)?>", content)
    for tag in tags:
        name, attributes = tag.groups(b"")
        found = re.search(rb'-repeated="(\d+)"', attributes)
        times = int(found[1]) if found else 1
        if name == b"table":
            row = repeat = width = 0
        elif name == b"table-row":
            row, repeat, column = row + repeat, times, 0
        else:
            column += times
            if b"value-type" in attributes:
                width = max(width, column)
                largest = max(largest, (row + repeat) * width)
    return largest
