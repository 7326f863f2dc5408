"""Columns that are set apart by spaces, or lined up at fixed widths."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from evaaccess.readers.cells.factors import Kind, kind_of
from evaaccess.readers.notation.column_names import is_unit
from evaaccess.readers.raw import limits
from evaaccess.readers.raw.limits import check_size
from evaaccess.readers.read_error import ReadError, quoted

Splitter = Callable[[str], list[str]]

_NAMED_DATE = r"\d\d? [A-Za-z]{3,9} \d{4}\b|[A-Za-z]{3,9} \d\d?, \d{4}\b"
_CLOCK = r"[ ]\d\d?:\d\d\S*(?: [AP]M\b)?"
_KEY_AND_VALUE = re.compile(r"[^\W\d][\w ]{0,30}:\s+[^:]+")
_PACKED_DATE = re.compile(r"^[12]\d{3}(?: [1-9]|1[0-2])(?: [1-9]|[12]\d|3[01])(?= )")
_BRACKETS = r"(?: [(\[][^)\]]*[)\]])?"


def _tokens(pattern: str) -> Splitter:
    find = re.compile(pattern).findall
    return lambda line: [token.strip('"') for token in find(line)]


_SPLITTERS: tuple[Splitter, ...] = (
    lambda line: line.split() if '"' not in line else _tokens(r'"[^"]*"|\S+')(line),
    _tokens(rf'"[^"]*"|{_NAMED_DATE}|\S+{_BRACKETS}'),
    _tokens(rf'"[^"]*"|(?:{_NAMED_DATE}|\S+)(?:{_CLOCK})?{_BRACKETS}'),
    _tokens(r"\S+(?: \S+)*"),
)


def split_on_spaces(text: Iterable[str]) -> Iterator[list[str]]:
    """Split the lines in the way that gives the header and every row the same columns."""
    lines = [line.rstrip().expandtabs() for line in text]
    if not any(lines):
        return iter(())
    longest = max(lines, key=len, default="")
    check_size(len(longest.split()), limits.MAX_COLUMNS, "columns")
    lines = _with_packed_dates_filled(lines)
    start = _first_data_line(lines)
    keyed = {line for line in lines[:start] if _KEY_AND_VALUE.fullmatch(line)}
    headers = [line for line in lines[:start] if re.search(r"\w", line) and line not in keyed][-2:]
    even = []
    for split in _SPLITTERS:
        if (width := _even_width(lines[start:], split)) and _is_clean(lines[start], split):
            if not headers or any(_names(header, width, lines[start]) for header in headers):
                return _rows(lines, split, start, width)
            even.append((split, width))
    if spans := _spans(lines[start:]):
        return ([line] if line in keyed else _cut(line, spans) for line in lines)
    if even:
        return _rows(lines, even[0][0], start, even[0][1])
    raise _ragged(lines, start)


def _with_packed_dates_filled(lines: list[str]) -> list[str]:
    """Fortran's I4,2I2 writes 9 and 10 January as "1995 1 9" and "1995 110"."""
    dates = [line[:8] for line in lines if _PACKED_DATE.match(line)]
    if 2 * len(dates) < len(lines) or len({date[6] == " " for date in dates}) < 2:
        return lines
    return [_PACKED_DATE.sub(lambda date: date[0].replace(" ", "0"), line) for line in lines]


def _is_data(line: str) -> bool:
    kinds = [kind_of(token) for token in line.split()]
    return (
        Kind.FIGURE in kinds
        and (kinds[0] == Kind.FIGURE or kinds[-1] != Kind.WORD)
        and (kinds.count(Kind.WORD) <= max(3, len(kinds) / 2))
    )


def _first_data_line(lines: list[str]) -> int:
    """The start of the first long run of data, which leaves out "Station 12" and the like."""
    filled = [row for row, line in enumerate(lines[:500]) if line]
    flags = "".join("01"[_is_data(lines[row])] for row in filled)
    runs = list(re.finditer("1+", flags))
    longest = max((len(run[0]) for run in runs), default=0)
    return next((filled[run.start()] for run in runs if len(run[0]) >= min(longest, 6)), 0)


def _even_width(lines: list[str], split: Splitter) -> int:
    """The number of cells that all the rows of data have, or 0 if they differ."""
    width = Counter(len(split(line)) for line in lines[:200] if line).most_common(1)[0][0]
    return 0 if any(_is_uneven(split(line), width, line) for line in lines) else width


def _is_uneven(cells: list[str], width: int, line: str) -> bool:
    if len(cells) == width or not cells or not _is_data(line):
        return False
    return kind_of(cells[0]) == Kind.FIGURE or not re.match(r"(?i)total|mean|sum|aver|\w+:", line)


def _is_clean(line: str, split: Splitter) -> bool:
    """Whether a date such as 12 Jan 1969 stays whole, and numbers stay apart."""
    cells = split(line)
    whole = all(any(date in cell for cell in cells) for date in re.findall(_NAMED_DATE, line))
    return whole and not any(map(_is_two_numbers, cells))


def _is_two_numbers(cell: str) -> bool:
    return re.fullmatch(r"(.*\s)?\S*[\d.]\s+[-+]?[\d.,]+(\s.*)?", cell) is not None


def _names(line: str, width: int, first_row: str) -> list[str]:
    """The line as a header of so many columns, or nothing if it cannot be one."""
    if _KEY_AND_VALUE.fullmatch(line):
        return []
    numbered = width > 1 and re.match(r'\s*"?[01]"?\s', first_row) is not None
    for lacking in range(1 + numbered):  # R and pandas leave the row numbers without a name.
        for split in _SPLITTERS:
            if len(cells := split(line)) == width - lacking:
                return [""] * lacking + cells
    return []


def _rows(lines: list[str], split: Splitter, start: int, width: int) -> Iterator[list[str]]:
    """A title stays one cell, so that its words are not taken for the names of columns."""
    for line, below in itertools.pairwise(lines[: start + 1]):
        # Units, and names above units, may leave out the time column.
        cells = line.split() if _are_units(below.split()[1:], width) else split(line)
        short = _are_units(cells, width) or _are_units(below.split()[1:], width)
        if short and len(cells) == width - 1:
            yield ["", *cells]
        else:
            yield _names(line, width, lines[start]) or [line]
    for line in lines[start:]:
        cells = split(line)
        yield cells if len(cells) <= width else [line]


def _are_units(cells: list[str], width: int) -> bool:
    return len(cells) == width - 1 and all(is_unit(cell.strip("()[]")) for cell in cells)


def _spans(lines: list[str]) -> list[tuple[int, int]]:
    """The stretches of the line that hold the columns, if the rows line up."""
    data = [line for line in lines if line and _is_data(line)]
    width = max(map(len, data), default=0)
    if width > 10_000:
        return []
    occupied = np.zeros(width, bool)
    for start in range(0, len(data), 10_000):
        letters = np.array(data[start : start + 10_000], f"U{width}").view(np.uint32)
        occupied |= (letters.reshape(-1, width) > ord(" ")).any(axis=0)
    spans = [run.span() for run in re.finditer(b"\1+", occupied.tobytes())]
    spans = _with_whole_dates(spans, data[0]) if data else []
    clean = not any(_is_two_numbers(cell) for line in data for cell in _cut(line, spans))
    return spans if clean else []


def _with_whole_dates(spans: list[tuple[int, int]], line: str) -> list[tuple[int, int]]:
    """Join the spans that a date, or a name of several words, runs across."""
    for phrase in re.finditer(rf"{_NAMED_DATE}|[^\W\d]+(?: [^\W\d]+)+", line):
        inside = [span for span in spans if span[0] < phrase.end() and span[1] > phrase.start()]
        spans = sorted({*spans} - {*inside} | {(inside[0][0], inside[-1][1])})
    return spans


def _cut(line: str, spans: list[tuple[int, int]]) -> list[str]:
    """Give each word to the column that it overlaps most, or is nearest to."""
    cells: list[list[str]] = [[] for _ in spans]
    for word in re.finditer(rf"\S+{_BRACKETS}", line):
        overlaps = [min(end, word.end()) - max(start, word.start()) for start, end in spans]
        cells[overlaps.index(max(overlaps))].append(word[0])
    return [" ".join(cell) for cell in cells]


def _ragged(lines: list[str], start: int) -> ReadError:
    width = len(lines[start].split())
    uneven = (r for r in range(start, len(lines)) if _is_uneven(lines[r].split(), width, lines[r]))
    row = next(uneven, start)
    return ReadError(
        f"Line {row + 1}, {quoted(lines[row])}, does not have the {width} cells of line "
        f"{start + 1}, and the columns do not line up. Mark missing values with NA, "
        "or save the file as CSV."
    )
