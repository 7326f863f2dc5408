"""A text file becomes columns of cells, with a row for each line."""

import csv
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from evaaccess.readers.cells.comments import without_comments
from evaaccess.readers.cells.factors import (
    PACKED_BYTES,
    Cells,
    RowBlock,
    blocks_of,
    columns_of,
    columns_of_blocks,
    pack,
)
from evaaccess.readers.cells.fixed_width import split_on_spaces
from evaaccess.readers.cells.separators import find_separator, lines_of, split_lines
from evaaccess.readers.notation.numerals import is_numeral
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.raw import limits
from evaaccess.readers.read_error import ReadError, quoted

_BLOCK = 1 << 20
_LONG_ROW = 1000


def text_cells(data: bytes, overrides: Overrides, notes: list[str]) -> tuple[list[Cells], str]:
    """The columns of UTF-8 text, with a row for each line, and the separator between them."""
    _refuse_markup(data)
    separator = overrides.separator
    if declared := re.match(rb'"?sep=([ -~\t])"?\n', data):
        data, separator = data[declared.end() - 1 :], separator or declared[1].decode()
    data = without_comments(data, overrides.header, notes)
    separator = separator or find_separator(data, overrides.decimal)
    if values := _lone_row(data, separator):
        notes.append("The one row of the file was read as a column.")
        return columns_of_blocks([[values]]), separator
    if separator == " ":
        return columns_of(split_on_spaces(lines_of(data))), separator
    _refuse_cut_line(data, separator, overrides)
    return columns_of_blocks(_blocks(data, separator)), separator


def _lone_row(data: bytes, separator: str) -> list[str]:
    """The cells of a file that is one long line, which would be slow to read as columns."""
    if len(data) > limits.MAX_LINE_BYTES or b"\n" in data.strip() or b'"' in data:
        return []
    cells = data.decode().strip().rstrip(separator).split(separator.strip(" ") or None)
    return cells if len(cells) > _LONG_ROW else []


def _blocks(data: bytes, separator: str) -> Iterator[RowBlock]:
    """Split a block of lines at a time: by NumPy where it is regular, else by the csv module."""
    start, line = 0, 1
    while start < len(data):
        stop = data.find(b"\n", start + _BLOCK) + 1 or len(data)
        if data.count(b'"', start, stop) % 2:  # A quoted cell may run on past the block.
            stop = len(data)
        block, start = data[start:stop].removesuffix(b"\n") + b"\n", stop
        if columns := _regular_columns(block, separator):
            yield columns
        else:
            yield from blocks_of(_rows(block, separator, line))
        line += block.count(b"\n")


def _regular_columns(block: bytes, separator: str) -> RowBlock | None:
    """The columns of lines that all have as many cells, and no separator within quotes."""
    if not separator.isascii() or len(block) > _BLOCK + limits.MAX_LINE_BYTES:
        return None
    letters = np.frombuffer(block, np.uint8)
    ends = np.flatnonzero((letters == ord(separator)) | (letters == ord("\n")))
    last = letters[ends] == ord("\n")
    width = int(last.argmax()) + 1
    regular = len(ends) == width * np.count_nonzero(last) and last[width - 1 :: width].all()
    if not regular or width > limits.MAX_COLUMNS:
        return None
    starts = np.append(0, ends[:-1] + 1)
    if b'"' in block:
        enclosed = (letters[starts] == ord('"')) & (letters[ends - 1] == ord('"'))
        enclosed &= ends - starts > 1
        if 2 * np.count_nonzero(enclosed) != block.count(b'"'):
            return None
        starts, ends = starts + enclosed, ends - enclosed
    return _cut(block, starts.reshape(-1, width).T, ends.reshape(-1, width).T)


def _cut(block: bytes, starts: NDArray[np.intp], ends: NDArray[np.intp]) -> RowBlock:
    lengths = ends - starts
    packed = pack(block, starts, lengths)
    return [
        packed[k].copy() if longest <= PACKED_BYTES else _texts(block, starts[k], lengths[k])
        for k, longest in enumerate(lengths.max(axis=1).tolist())
    ]


def _texts(block: bytes, starts: NDArray[np.intp], lengths: NDArray[np.intp]) -> list[str]:
    """Gather the cells as lines of one text, which is faster to decode than each cell alone."""
    stops = np.cumsum(lengths + 1)
    shifts = np.repeat(starts + lengths + 1 - stops, lengths + 1)
    letters = np.frombuffer(block, np.uint8)[np.arange(stops[-1]) + shifts]
    letters[stops - 1] = ord("\n")
    return letters[:-1].tobytes().decode().split("\n")


def _rows(block: bytes, separator: str, line: int) -> Iterator[list[str]]:
    """The cells of each line, less a long run of empty ones at its end."""
    lines = (
        text.rstrip(separator + "\n") + "\n"
        if text.endswith(separator * _LONG_ROW + "\n")
        else text
        for text in lines_of(block)
    )
    try:
        for row in split_lines(lines, separator):
            if _swallows_rows("".join(row)):
                raise csv.Error
            yield row
            line += 1
    except csv.Error as error:
        raise ReadError(
            f"On line {line} a quotation mark is never closed, or a cell is far too long. "
            "Correct the line, or save the file again as CSV."
        ) from error


def _swallows_rows(text: str) -> bool:
    """Whether a quoted cell runs on over lines of data."""
    return "\n" in text and re.search(r"\n[-+]?\d[^\sA-Za-z]*[\t\n]", text) is not None


def _refuse_markup(data: bytes) -> None:
    start = data[:200].lstrip().lower()
    if start.startswith((b"<!doctype", b"<html", b"<?xml", b"<table", b"{", b"[{", b"%pdf")):
        raise ReadError(
            "The file is a web page, XML, JSON or PDF, and not a table. "
            "Download or save the data as CSV or xlsx."
        )


def _refuse_cut_line(data: bytes, separator: str, overrides: Overrides) -> None:
    """A download that broke off ends in the middle of a row."""
    lines = data[-20_000:].decode(errors="ignore").split("\n")[-5:]
    *before, last = (next(split_lines([line], separator), []) for line in lines)
    widths = {len(row) for row in before[1:]}
    if len(before) < 4 or len(widths) > 1 or not last:
        return
    short = len(last) < min(widths) and (is_numeral(last[0]) or last[0] == before[-1][0])
    number = data.count(b"\n") + 1
    unclosed = lines[-1].startswith('"') and lines[-1].count('"') % 2 == 1
    if (short or unclosed) and number not in overrides.skip:
        raise ReadError(
            f"The file is cut short: its last line, {quoted(lines[-1])}, is incomplete. "
            f"Download it again, or leave the line out with skip={number}."
        )
