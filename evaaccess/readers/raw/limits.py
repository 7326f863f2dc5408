"""The largest file that is read."""

from collections.abc import Iterable

import numpy as np

from evaaccess.readers.read_error import ReadError

MAX_BYTES = 2_000_000_000
MAX_CELLS = 200_000_000
MAX_COLUMNS = 50_000
MAX_LINE_BYTES = 4_000_000


def check_size(size: int, limit: int, unit: str) -> None:
    """Refuse what is past a limit."""
    if size > limit:
        raise ReadError(
            f"The file holds more than the limit of {limit:,} {unit}. "
            "Split it by station, or store it as NetCDF or Zarr and open it with xarray."
        )


def check_text(blocks: Iterable[bytes]) -> None:
    """Count the bytes and cells of a text as it streams by, under its commonest separator."""
    size = lines = 0
    separators = np.zeros(5, np.int64)
    for block in blocks:
        letters = np.frombuffer(block, np.uint8)
        spaces = letters == ord(" ")
        marks = [*(letters == mark for mark in b",;\t|"), spaces[1:] > spaces[:-1]]
        separators += [np.count_nonzero(found) for found in marks]
        lines += max(int(np.count_nonzero(letters == end)) for end in b"\r\n")
        size += len(block)
        check_size(size, MAX_BYTES, "bytes when unpacked")
        check_size(lines + separators.max(), MAX_CELLS, "cells")


def check_lines(data: bytes) -> None:
    """Refuse a line too long to be a row of a table."""
    start = 0
    while (stop := start + MAX_LINE_BYTES + 1) <= len(data):
        end = max(data.rfind(b"\n", start, stop), data.rfind(b"\r", start, stop))
        if end < 0:
            line = data.count(b"\n", 0, start) + 1
            raise ReadError(
                f"Line {line} is longer than the limit of {MAX_LINE_BYTES:,} bytes. "
                "If it holds a series, write each value on a line of its own."
            )
        start = end + 1
