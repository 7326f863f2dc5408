"""A text file becomes a grid of cells: comments are dropped and the separator is found."""

import csv
import re
from collections.abc import Iterator

import numpy as np

from evaaccess.readers.cells.comments import without_comments
from evaaccess.readers.cells.factors import (
    Cells,
    RowBlock,
    blocks_of,
    columns_of,
    columns_of_blocks,
)
from evaaccess.readers.cells.fixed_width import split_on_spaces
from evaaccess.readers.cells.separators import find_separator, lines_of, split_lines
from evaaccess.readers.notation.numerals import is_numeral
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.raw import limits
from evaaccess.readers.raw.limits import check_size
from evaaccess.readers.read_error import ReadError, quoted

_BLOCK = 1 << 17


def text_cells(data: bytes, overrides: Overrides, notes: list[str]) -> tuple[list[Cells], str]:
    """The columns of UTF-8 text, with a row for each line, and the separator between them."""
    check_size(data.count(b"\n"), limits.MAX_CELLS, "cells")
    _refuse_markup(data)
    separator = overrides.separator
    if declared := re.match(rb'"?sep=([ -~\t])"?\n', data):
        data, separator = data[declared.end() - 1 :], separator or declared[1].decode()
    data = without_comments(data, overrides.header, notes)
    separator = separator or find_separator(data, overrides.decimal)
    if separator == " ":
        return columns_of(split_on_spaces(lines_of(data))), separator
    check_size(data.count(separator.encode()), limits.MAX_CELLS, "cells")
    _refuse_cut_line(data, separator, overrides)
    if b'"' in data or not separator.isascii():
        return columns_of(_delimited(data, separator)), separator
    return columns_of_blocks(_unquoted(data, separator)), separator


def _unquoted(data: bytes, separator: str) -> Iterator[RowBlock]:
    """Where all lines have as many cells, one split does for a whole block of them."""
    start = 0
    while start < len(data):
        stop = data.find(b"\n", start + _BLOCK) + 1 or len(data)
        block, start = data[start:stop].removesuffix(b"\n") + b"\n", stop
        letters = np.frombuffer(block, np.uint8)
        ends = letters[(letters == ord(separator)) | (letters == ord("\n"))] == ord("\n")
        width = int(ends.argmax()) + 1
        if len(ends) == width * ends.sum() and ends[width - 1 :: width].all():
            cells = block[:-1].decode().replace("\n", separator).split(separator)
            yield [cells[column::width] for column in range(width)]
        else:
            yield from blocks_of(line.split(separator) for line in block[:-1].decode().split("\n"))


def _delimited(data: bytes, separator: str) -> Iterator[list[str]]:
    line = 1
    try:
        for row in split_lines(lines_of(data), separator):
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
