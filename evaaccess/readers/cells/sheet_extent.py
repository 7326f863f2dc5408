"""How far the cells of a sheet reach, from its XML.

A sheet is unpacked as a full rectangle, so that one far-off cell can ask for all memory.
"""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass
from typing import IO
from xml.etree import ElementTree

from evaaccess.readers.raw.limits import check_size
from evaaccess.readers.read_error import ReadError

MAX_SHEET_CELLS = 60_000_000
_MAX_SPARSE_CELLS = 5_000_000
# Empty cells that only carry a style end in "/>", and take no room.
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]{0,200}(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^<>]*)?>")


@dataclass
class _Extent:
    """The lowest and the rightmost filled cell, each as (row, column), and how many are filled."""

    lowest: tuple[int, int] = (0, 0)
    rightmost: tuple[int, int] = (0, 0)
    filled: int = 0

    def include(self, row: int, column: int) -> None:
        self.lowest = max(self.lowest, (row, column))
        if column > self.rightmost[1]:
            self.rightmost = (row, column)

    def check(self, sheet: str) -> None:
        area = self.lowest[0] * self.rightmost[1]
        if area > max(_MAX_SPARSE_CELLS, 20 * self.filled):
            cells = " and ".join(dict.fromkeys(map(_address, (self.lowest, self.rightmost))))
            raise ReadError(
                f"{sheet} reaches as far as {cells}, which makes {area:,} cells on a sheet that "
                f"fills {self.filled:,}. Delete what lies far from the table, or copy the table "
                "to a new workbook."
            )
        check_size(area, MAX_SHEET_CELLS, "cells on a sheet")


def check_ods(data: bytes) -> None:
    """Check every sheet of an ods file, as all are unpacked when it is opened."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    extent, row, rows, column = _Extent(), 0, 0, 0
    for tag in _ODS_TAG.finditer(content):
        name, attributes = tag.groups(b"")
        found = re.search(rb"""-repeated\s*=\s*["']\+?(\d+)""", attributes)
        times = int(found[1]) if found else 1
        if name == b"table":
            extent.check("A sheet")
            extent, row = _Extent(), 0
        elif name == b"table-row":
            row, rows, column = row + times, times, 0
        else:
            column += times
            if b"value" in attributes:
                extent.include(row, column)
                extent.filled += min(rows * times, 1000)
    extent.check("A sheet")


def check_xlsx(data: bytes, sheet: str) -> None:
    """Check one sheet of an xlsx file."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in _parts(archive, sheet):
            with archive.open(name) as part:
                _xlsx_extent(part).check(f"The sheet {sheet!r}")


def _parts(archive: zipfile.ZipFile, sheet: str) -> list[str]:
    """The member of the archive that holds the sheet, or failing that, all that might."""
    parts = [name for name in archive.namelist() if re.match(r"xl/worksheets/.*\.xml$", name)]
    try:
        book, links = (
            ElementTree.fromstring(archive.read(name))
            for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        )
    except (KeyError, ElementTree.ParseError):
        return parts
    entries = (entry.items() for entry in book.iter() if entry.get("name") == sheet)
    ids = {value for entry in entries for key, value in entry if key.endswith("}id")}
    files = {posixpath.basename(link.get("Target", "")) for link in links if link.get("Id") in ids}
    return [part for part in parts if posixpath.basename(part) in files] or parts


def _xlsx_extent(part: IO[bytes]) -> _Extent:
    extent, rest = _Extent(), b""
    while block := part.read(1 << 22):
        cells = _REFERENCE.findall(rest + block)
        extent.filled += len(cells)
        lowest = sorted(cells, key=lambda cell: int(cell[1]))
        for letters, row in dict(lowest).items():
            places = enumerate(reversed(letters.upper()[:9]))
            extent.include(int(row), sum((letter - 64) * 26**k for k, letter in places))
        rest = block[-200:]
    return extent


def _address(cell: tuple[int, int]) -> str:
    (row, column), letters = cell, ""
    while column:
        column, place = divmod(column - 1, 26)
        letters = chr(ord("A") + place) + letters
    return f"{letters}{row}"
