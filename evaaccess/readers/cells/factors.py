"""Columns of text as factors (dictionary encoding), so that each distinct text is parsed once."""

import enum
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from evaaccess.readers.notation.numerals import are_plain, is_blank, is_mark, is_numeral
from evaaccess.readers.notation.timestamps import is_date
from evaaccess.readers.raw import limits
from evaaccess.readers.raw.limits import check_size

RowNumbers = NDArray[np.intp]
Mask = NDArray[np.bool_]
Packed = NDArray[np.uint64]
"""Cells of up to eight bytes, each held in one integer, which is much faster to hash than text."""
RowBlock = Sequence[Sequence[str] | Packed]
"""Some consecutive rows, as a sequence of columns."""

PACKED_BYTES = 8
_CHUNK = 2_000
_LONGEST_FIGURE = 400
_BYTE_MASKS = np.array([256**length - 1 for length in range(PACKED_BYTES + 1)], np.uint64)


class Kind(enum.IntEnum):
    """What a cell holds. A figure is a number, a date or a time; a mark stands for no value."""

    BLANK = 0
    MARK = 1
    FIGURE = 2
    WORD = 3


def kind_of(text: str) -> Kind:
    """The kind of one stripped cell."""
    if len(text) > _LONGEST_FIGURE:
        return Kind.BLANK if is_blank(text) else Kind.WORD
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

    @classmethod
    def of(cls, texts: Sequence[str] | NDArray[Any]) -> Self:
        """A column from the stripped text of each row."""
        codes, distinct = pd.factorize(np.asarray(texts, object))
        return cls.coded(distinct.tolist(), codes)

    def to_list(self) -> list[str]:
        """The text of each row."""
        return list(self.texts[self.codes])

    def where(self, test: Callable[[str], object]) -> Mask:
        """The rows whose text passes a test."""
        return np.array([bool(test(text)) for text in self.texts], bool)[self.codes]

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
        check_size(max(map(len, chunk)), limits.MAX_COLUMNS, "columns")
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
            coder.add(np.zeros(rows, np.uint64) if cells is None else cells)
        height += rows
    return [coders.pop(0).cells() for _ in range(len(coders))]


def pack(text: bytes, starts: NDArray[np.intp], lengths: NDArray[np.intp]) -> Packed:
    """The first eight bytes of each cell of a text."""
    windows = np.ndarray(len(text) + 1, "<u8", text + bytes(PACKED_BYTES), strides=(1,))
    packed: Packed = windows[starts] & _BYTE_MASKS.take(lengths, mode="clip")
    return packed


class _Factorizer:
    """Numbers the texts of a column as they first appear, so that repeats take no memory."""

    def __init__(self, blanks: int) -> None:
        self._code_of: dict[str, int] = defaultdict(itertools.count().__next__)
        self._codes = [np.full(blanks, self._code_of[""], np.int32)] if blanks else []
        self._waiting: list[Packed] = []

    def add(self, cells: Sequence[str] | Packed) -> None:
        if isinstance(cells, np.ndarray):
            self._waiting.append(cells)
            if len(self._waiting) * len(cells) > 250_000:
                self._unpack()
        else:
            self._unpack()
            self._codes.append(self._coded(cells))

    def cells(self) -> Cells:
        self._unpack()
        return Cells.coded(list(self._code_of), np.concatenate(self._codes))

    def _coded(self, cells: Sequence[str]) -> NDArray[np.int32]:
        codes = map(self._code_of.__getitem__, map(str.strip, cells))
        return np.fromiter(codes, np.int32, len(cells))

    def _unpack(self) -> None:
        if self._waiting:
            codes, distinct = pd.factorize(np.concatenate(self._waiting))
            texts = b"\0".join(distinct.astype("<u8").view("S8").tolist()).decode().split("\0")
            self._codes.append(self._coded(texts)[codes])
            self._waiting = []
