"""The sheets of an xlsx, xls or ods workbook become rows of cells."""

import datetime as dt
import io
import re
from collections.abc import Iterator
from typing import Any

from evaaccess.readers.cells.sheet_extent import check_ods, check_xlsx
from evaaccess.readers.raw.compression import unpacking
from evaaccess.readers.read_error import ReadError, listing, required

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def sheets(data: bytes, sheet: str | int | None) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The name and rows of the sheet that was asked for, or else of each visible sheet."""
    calamine = required("python_calamine", "A workbook")
    with unpacking("workbook", calamine.CalamineError):
        if zipped := data.startswith(b"PK"):
            check_ods(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = [
            each.name
            for each in book.sheets_metadata
            if each.visible == calamine.SheetVisibleEnum.Visible
            and each.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        for name in visible if sheet is None else [_find(sheet, book.sheet_names)]:
            if zipped:
                check_xlsx(data, name)
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            yield name, map(_as_texts, rows)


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


def _as_texts(row: list[Any]) -> list[str]:
    return [] if row.count("") == len(row) else [_as_text(value) for value in row]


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
