"""The parts of a report, whatever its format."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from evaaccess.analysis.diagnostics.cautions import Caution
from evaaccess.analysis.diagnostics.findings import Findings
from evaaccess.plots.canvas import Canvas

Rows = Sequence[tuple[str, str]]

_MOST_DECIMALS = 7
_TOO_LARGE = 1e12


@dataclass(frozen=True)
class Digits:
    """How numbers are shown: to fixed `decimals`, or else to `significant` figures."""

    decimals: int | None = None
    significant: int = 4
    smallest: float = 0
    """Anything less reads as "< smallest"."""
    grouped: bool = True

    @classmethod
    def resolving(cls, spread: float) -> Digits:
        """Enough to give three figures of this spread, which is more than a sample can tell."""
        if not 0 < spread < _TOO_LARGE:
            return cls()
        decimals = max(2 - int(np.floor(np.log10(spread))), 0)
        return cls(decimals) if decimals <= _MOST_DECIMALS else cls()

    @classmethod
    def exactly(cls, values: np.ndarray) -> Digits:
        """As few decimals as show these coordinates."""
        enough = (d for d in range(4) if np.allclose(values, values.round(d), rtol=1e-7, atol=0))
        return cls(next(enough, 4), grouped=False)

    def decimals_of(self, value: float) -> int | None:
        """None where the number needs an exponent."""
        if abs(value) >= _TOO_LARGE:
            return None
        if self.decimals is not None or value == 0:
            return self.decimals or 0
        decimals = max(self.significant - 1 - int(np.floor(np.log10(abs(value)))), 0)
        return decimals if decimals <= _MOST_DECIMALS else None

    def text(self, value: float) -> str:
        if np.isnan(value):
            return ""
        if np.isinf(value):
            return "∞" if value > 0 else "−∞"
        if value < self.smallest and self.smallest:
            return f"< {self.smallest:g}"
        decimals, comma = self.decimals_of(value), "," * self.grouped
        shown = f"{value:.3e}" if decimals is None else f"{value:z{comma}.{decimals}f}"
        return shown.replace("-", "−")


WHOLE, YEARS, P_VALUE = Digits(0), Digits(0, grouped=False), Digits(3, smallest=0.001)


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[Any] | np.ndarray
    """Numbers; any string among them is text."""
    digits: Digits | None = None
    """None for a column of text."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    note: str = ""
    stressed: int | None = None
    """The row to set in bold."""
    charted: bool = False
    """A workbook draws the later columns against the second, on logarithmic axes."""

    def __len__(self) -> int:
        return len(self.columns[0].cells)


@dataclass(frozen=True)
class Facts:
    title: str
    rows: Rows


@dataclass(frozen=True)
class Warnings:
    cautions: Sequence[Caution]
    title: str = "Warnings"
    if_none: str = "None. No check of the fit, the sample or the intervals found cause for one."


@dataclass(frozen=True)
class Picture:
    """For a page. A workbook has native charts in their place."""

    draw: Callable[[Canvas], Any]
    """Gives a Figure or Axes."""
    caption: str
    title: str = ""


@dataclass(frozen=True)
class CellMap:
    """For a workbook: a grid's levels as coloured cells."""

    table: Table
    title: str = ""


@dataclass(frozen=True)
class Code:
    title: str
    lines: Sequence[str]
    note: str = ""


Block = Table | Facts | Warnings | Picture | CellMap | Code


@dataclass(frozen=True)
class Section:
    """One sample's part of a report."""

    title: str
    findings: Findings
    blocks: Sequence[Block]
    appendices: Sequence[Table] = ()


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    sections: Sequence[Section]
    summary: Sequence[Block] = ()
    """Empty for a report of one sample."""
    closing: Sequence[Block] = ()
    imprint: str = ""
