"""Columns of text as factors (dictionary encoding), so that each distinct text is parsed once."""

import enum
import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from evaaccess.readers.notation.numerals import are_plain, is_blank, is_mark, is_numeral
from evaaccess.readers.notation.timestamps import is_date
from evaaccess.readers.raw import limits
from evaaccess.readers.raw.limits import check_size

RowNumbers = NDArray[np.intp]
Mask = NDArray[np.bool_]
RowBlock = Sequence[Sequence[str]]
"""Some consecutive rows, as a sequence of columns."""

_CHUNK = 2_000


class Kind(enum.IntEnum):
    """What a cell holds. A figure is a number, a date or a time; a mark stands for no value."""

    BLANK = 0
    MARK = 1
    FIGURE = 2
    WORD = 3


def kind_of(text: str) -> Kind:
    """The kind of one stripped cell."""
    if is_numeral(text):
        return Kind.FIGURE
    if is_blank(text):
        return Kind.BLANK
    if is_mark(text):
        return Kind.MARK
    return Kind.FIGURE if is_date(text) else Kind.WORD


def _kinds(texts: list[str]) -> NDArray[np.int8]:
    kinds = np.full(len(texts), Kind.FIGURE, np.int8)
    for start in range(0, len(texts), 500):
        batch = texts[start : start + 500]
        if not are_plain(batch):
            kinds[start : start + 500] = [kind_of(text) for text in batch]
    return kinds


@dataclass(frozen=True)
class Cells:
    """A column: its distinct texts, their kinds, and for each row a code that points to one."""

    texts: NDArray[np.object_]
    text_kinds: NDArray[np.int8]
    codes: NDArray[np.int32]

    @classmethod
    def coded(cls, texts: list[str], codes: NDArray[Any]) -> Self:
        """A column from its distinct, stripped texts."""
        return cls(np.array(texts, object), _kinds(texts), codes.astype(np.int32, copy=False))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return str(self.texts[self.codes[row]])

    def take(self, rows: RowNumbers | Mask) -> Self:
        """Some rows, with only the texts that occur in them."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.texts)) > 0
        renumbered = np.cumsum(used, dtype=np.int32) - 1
        return type(self)(self.texts[used], self.text_kinds[used], renumbered[codes])

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        """How often each text occurs."""
        return np.bincount(self.codes, minlength=len(self.texts))

    @cached_property
    def kinds(self) -> NDArray[np.int8]:
        """The kind of each row."""
        return self.text_kinds[self.codes]

    def count(self, kind: Kind) -> int:
        """How many rows are of a kind."""
        return int(self.counts[self.text_kinds == kind].sum())

    def sample(self, size: int = 500) -> list[str]:
        """The first figures of the column, in order."""
        return list(self.texts[self._first_figures[:size]])

    @cached_property
    def _first_figures(self) -> NDArray[np.int32]:
        return np.array(self.codes[self.kinds == Kind.FIGURE][:500])

    def first_row(self, text: int) -> int:
        """Where the text with this code first occurs."""
        return int(np.argmax(self.codes == text))


def columns_of(rows: Iterable[Sequence[str]]) -> list[Cells]:
    """The columns of rows that may differ in length."""
    return columns_of_blocks(blocks_of(rows))


def blocks_of(rows: Iterable[Sequence[str]]) -> Iterator[RowBlock]:
    """Some thousands of rows at a time, as columns."""
    rows = (tuple(row) or ("",) for row in rows)  # The garbage collector soon ignores tuples.
    while chunk := list(itertools.islice(rows, _CHUNK)):
        check_size(len(chunk) * max(map(len, chunk)), limits.MAX_CELLS, "cells")
        yield list(itertools.zip_longest(*chunk, fillvalue=""))


def columns_of_blocks(blocks: Iterable[RowBlock]) -> list[Cells]:
    """Stack blocks of rows, which may differ in width."""
    coders: list[_Factorizer] = []
    height = 0
    for block in blocks:
        width, rows = max(len(coders), len(block)), len(block[0])
        check_size(width * (height + rows), limits.MAX_CELLS, "cells")
        coders += [_Factorizer(blanks=height) for _ in range(width - len(coders))]
        for coder, cells in itertools.zip_longest(coders, block):
            coder.add(cells or [""] * rows)
        height += rows
    return [coders.pop(0).cells() for _ in range(len(coders))]


class _Factorizer:
    """Numbers the texts of a column as they first appear, so that repeats take no memory."""

    def __init__(self, blanks: int) -> None:
        self._code_of: dict[str, int] = defaultdict(itertools.count().__next__)
        self._codes = [np.full(blanks, self._code_of[""], np.int32)] if blanks else []

    def add(self, cells: Sequence[str]) -> None:
        codes = map(self._code_of.__getitem__, map(str.strip, cells))
        self._codes.append(np.fromiter(codes, np.int32, len(cells)))

    def cells(self) -> Cells:
        return Cells.coded(list(self._code_of), np.concatenate(self._codes))
