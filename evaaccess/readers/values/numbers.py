"""A column of text becomes numbers, with an account of what was missing or flagged."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from evaaccess.readers.cells.factors import Kind
from evaaccess.readers.notation.numerals import TRACES, Numeral, read_numeral
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.read_error import ReadError, listing, quoted
from evaaccess.readers.table.text_table import TextColumn, TextTable
from evaaccess.readers.values.sentinels import find_sentinels

Floats = NDArray[np.float64]

_LIKE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")


@dataclass
class NumberReader:
    """Reads the columns of one table, and keeps count of all that was not a plain number."""

    table: TextTable
    overrides: Overrides
    missing: Counter[str] = field(default_factory=Counter)
    flags: Counter[str] = field(default_factory=Counter)
    traces: int = 0
    remarks: list[str] = field(default_factory=list)

    def read(self, column: TextColumn) -> tuple[Floats, str]:
        """The values of a column, and their unit."""
        cells = column.cells
        values, numerals = self._distinct_values(column)
        self._blank_sentinels(column, values)
        absent = np.isnan(values) & (cells.counts > 0)
        for text, count in zip(cells.texts[absent], cells.counts[absent], strict=True):
            self.missing[quoted(text) if text else "blank"] += int(count)
        for code, numeral in numerals.items():
            if numeral.flag and not absent[code]:
                self.flags[quoted(numeral.flag)] += int(cells.counts[code])
        if np.isinf(values).any():
            self.remarks.append(f"{column.name} holds infinite values.")
        # Dividing by 10 gives the nearest float to 0.3, which multiplying by 0.1 does not.
        values = values if column.scale == 1 else values / (1 / column.scale)
        return values[cells.codes], self._unit(column, numerals)

    def notes(self) -> list[str]:
        """What the reader of the results should know about the numbers."""
        notes = []
        if self.missing:
            notes.append(f"Treated as missing: {_tally(self.missing)}.")
        if self.flags:
            notes.append(f"Numbers with a flag were used as they stand: {_tally(self.flags)}.")
        if self.traces:
            notes.append(f"Traces were read as 0: {self.traces:,}.")
        return notes + list(dict.fromkeys(self.remarks))

    def _distinct_values(self, column: TextColumn) -> tuple[Floats, dict[int, Numeral]]:
        cells = column.cells
        values = np.full(len(cells.texts), np.nan)
        numerals: dict[int, Numeral] = {}
        for code, (text, kind) in enumerate(
            zip(cells.texts, cells.text_kinds.tolist(), strict=True)
        ):
            if text in self.overrides.missing:
                continue
            if kind in (Kind.BLANK, Kind.MARK):
                if text.lower() in TRACES:
                    values[code] = 0
                    self.traces += int(cells.counts[code])
            elif kind == Kind.FIGURE and (plain := _plain_number(text)) is not None:
                values[code] = plain
            elif numeral := read_numeral(text):
                numerals[code] = numeral
            else:
                raise self._not_a_number(column, code)
        if numerals:
            comma = self._has_decimal_comma(column, values, numerals)
            for code, (with_point, with_comma, _, _) in numerals.items():
                use_comma = with_point is None or (comma and with_comma is not None)
                values[code] = with_comma if use_comma else with_point
        return values, numerals

    def _has_decimal_comma(
        self, column: TextColumn, plain: Floats, numerals: dict[int, Numeral]
    ) -> bool:
        """Settle what 1,234 or 1.234 means: by the column, the table, then the separator."""
        unsure = [
            code
            for code, (point, comma, _, _) in numerals.items()
            if point is not None and comma is not None and point != comma
        ]
        given = self.overrides.decimal or self.table.decimal
        if given or not unsure:
            return given == ","
        text = column.cells.texts[unsure[0]]
        marks = _decimal_marks(list(column.cells.texts)) or self._table_marks
        if len(marks) == 1:
            return marks == {","}
        hundreds = bool((np.abs(plain) >= 100).any())  # 950 beside 1.234
        separator = self.table.separator
        if not marks and "." in text and separator != ";" and (separator == "," or not hundreds):
            return False
        if not marks and "," in text and (separator == "," or (hundreds and separator != ";")):
            self.remarks.append(f"Commas were read as thousands separators, as in {text}.")
            return False
        raise ReadError(
            f"{self._where(column, unsure[0])} may be {numerals[unsure[0]].with_point:g} or "
            f"{numerals[unsure[0]].with_comma:g}. Say which: decimal='.' or decimal=','."
        )

    @cached_property
    def _table_marks(self) -> set[str]:
        return _decimal_marks([text for c in self.table.columns for text in c.cells.sample(200)])

    def _blank_sentinels(self, column: TextColumn, values: Floats) -> None:
        named = [numeral for text in self.overrides.missing if (numeral := read_numeral(text))]
        values[np.isin(values, [n.with_point or n.with_comma or 0.0 for n in named])] = np.nan
        certain, doubtful = find_sentinels(values, column.cells.counts, self.overrides.keep)
        values[np.isin(values, certain)] = np.nan
        self.remarks += [
            f"{value:g} in {column.name} was kept as a value. "
            f"If it marks a missing one, pass missing={value:g}."
            for value in doubtful
        ]

    def _unit(self, column: TextColumn, numerals: dict[int, Numeral]) -> str:
        units = {numeral.unit: code for code, numeral in numerals.items() if numeral.unit}
        if len(units) > 1:
            raise ReadError(
                f"{self._where(column, list(units.values())[1])} is not in the unit of other "
                f"values there ({listing(units)}). Convert the column to one unit."
            )
        for unit, code in units.items():
            bare = column.cells.count(Kind.FIGURE) - column.cells.counts[list(numerals)].sum()
            if bare > len(column.cells) / 2 and unit != column.unit:
                raise ReadError(
                    f"{self._where(column, code)} has a unit that most values there lack. "
                    "Convert it if need be, and write the number alone."
                )
        return column.unit or next(iter(units), "")

    def _where(self, column: TextColumn, code: int) -> str:
        line = self.table.lines[column.cells.first_row(code)]
        return f"{quoted(column.cells.texts[code])} on line {line}, in {column.name},"

    def _not_a_number(self, column: TextColumn, code: int) -> ReadError:
        line = self.table.lines[column.cells.first_row(code)]
        return ReadError(
            f"{self._where(column, code)} is not a number. Correct it, treat it as missing with "
            f"missing={quoted(column.cells.texts[code])}, or leave the line out with skip={line}."
        )


def _plain_number(text: str) -> float | None:
    if text[-4:-3] == "." and _LIKE_THOUSANDS.fullmatch(text):
        return None
    try:
        return float(text)
    except ValueError:
        return None


def _decimal_marks(texts: list[str]) -> set[str]:
    """The decimal marks that some of these numbers cannot be read without."""
    marks = set()
    for numeral in filter(None, map(read_numeral, texts[:5000])):
        if numeral.with_point is None or numeral.with_comma is None:
            marks.add("," if numeral.with_point is None else ".")
    return marks


def _tally(counts: Counter[str]) -> str:
    return listing(f"{count:,} × {text}" for text, count in counts.most_common())
