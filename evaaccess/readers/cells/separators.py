"""Dialect detection: which character stands between the cells of a text file."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator

from evaaccess.readers.notation.numerals import read_numeral
from evaaccess.readers.notation.timestamps import is_date, read_clock, split_clock
from evaaccess.readers.read_error import ReadError, quoted

ONE_COLUMN = "\x1f"
_SAMPLE = 400


def lines_of(data: bytes) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n")


def split_lines(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")


def find_separator(data: bytes, decimal: str | None) -> str:
    """The separator that leaves most digits in cells that are numbers or dates."""
    filled = itertools.islice(re.finditer(rb"[^\n]+", data), _SAMPLE)
    head = [line[0][:2000].decode(errors="ignore") for line in filled]
    sample = [line for line in head if re.search(r"\d", line)][-_SAMPLE // 4 :]
    common = [s for s in "\t;|," if 2 * sum(s in line for line in sample) >= len(sample)]
    scores = {s: _score(sample, s) for s in [*common, ONE_COLUMN, " "]}
    best = next(s for s, score in scores.items() if score >= 0.95 * max(scores.values()))
    if best == "," and _commas_are_in_numbers(head, decimal):
        return ONE_COLUMN
    return best


def _score(lines: list[str], separator: str) -> int:
    rows = (
        line.split() if separator == " " else next(split_lines([line], separator)) for line in lines
    )
    cells = (cell.strip() for row in rows for cell in row)
    figures = (cell for cell in cells if read_numeral(cell) or _is_timestamp(cell))
    return sum(map(str.isdigit, "".join(figures)))


def _is_timestamp(cell: str) -> bool:
    if is_date(cell):
        return read_clock(split_clock(cell)[1]) is not None
    return ":" in cell and read_clock(cell) is not None


def _commas_are_in_numbers(lines: list[str], decimal: str | None) -> bool:
    """Whether lines such as 12,5 are one column of numbers rather than two."""
    filled = [line.strip() for line in lines if line.strip()]
    numbers = [line for line in filled if read_numeral(line)]
    start = filled.index(numbers[0]) if numbers else 0
    others = [line for line in filled[start:] if not read_numeral(line)]
    if not numbers or any(re.search(r"^[-+\d.,]*,[-+\d.,]*$", line) for line in others):
        return False
    if len(others) > len(numbers):
        return False
    if decimal:
        return decimal == ","
    if above := filled[:start]:
        return "," not in above[-1]
    if any("," not in line for line in numbers):
        return True
    firsts = [line.partition(",")[0] for line in numbers]
    if "." in "".join(numbers) or all(re.fullmatch(r"[12]\d{3}(\d{4})?", f) for f in firsts):
        return False
    raise ReadError(
        f"{quoted(numbers[0])} may be one number or two, as the file has no header. "
        "Say which with decimal=',' or separator=','."
    )
