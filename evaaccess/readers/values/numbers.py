"""A column of text becomes numbers, with an account of what was missing or flagged."""

import contextlib
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from evaaccess.readers.cells.factors import Kind, Mask
from evaaccess.readers.notation.numerals import TRACES, Numeral, is_numeral, read_numeral
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.read_error import ReadError, listing, quoted
from evaaccess.readers.table.text_table import TextColumn, TextTable, find_column
from evaaccess.readers.times.time_columns import number_in
from evaaccess.readers.values.flags import condemns, doubts, flag_columns, flag_meanings, flagged
from evaaccess.readers.values.sentinels import find_sentinels

Floats = NDArray[np.float64]

_LIKE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")


@dataclass
class NumberReader:
    """Reads the columns of one table, and keeps count of all that was not a plain number."""

    table: TextTable
    overrides: Overrides
    samples: list[TextColumn]
    missing: Counter[str] = field(default_factory=Counter)
    flags: Counter[str] = field(default_factory=Counter)
    traces: int = 0
    remarks: list[str] = field(default_factory=list)

    def read(self, column: TextColumn) -> tuple[Floats, str]:
        """The values of a column, and their unit."""
        cells = column.cells
        marks = self._marks(column)
        values, numerals = self._distinct_values(column, marks)
        condemning = {*marks, *(flag for flag, text in self._legend.items() if condemns(text))}
        condemned = [
            code
            for code, n in numerals.items()
            if n.flag and {n.flag, n.flag.strip("()[]")} & condemning
        ]
        values[condemned] = np.nan
        self._blank_sentinels(column, values, marks)
        absent = np.isnan(values) & (cells.counts > 0)
        labels = {code: f"flagged {quoted(numerals[code].flag)}" for code in condemned}
        for code in np.flatnonzero(absent).tolist():
            text = cells.texts[code]
            self.missing[labels.get(code, quoted(text) if text else "blank")] += int(
                cells.counts[code]
            )
        for code, numeral in numerals.items():
            if numeral.flag and not absent[code]:
                self.flags[quoted(numeral.flag)] += int(cells.counts[code])
        if np.isinf(values).any():
            self.remarks.append(f"{column.name} holds infinite values.")
        # Dividing by 10 gives the nearest float to 0.3, which multiplying by 0.1 does not.
        values = values if column.scale == 1 else values / (1 / column.scale)
        rows = values[cells.codes]
        for flags in self._flag_columns[column.name]:
            self._blank_flagged(rows, flags, marks)
        return rows, self._unit(column, numerals)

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

    @cached_property
    def _legend(self) -> dict[str, str]:
        return flag_meanings(self.table.preamble)

    @cached_property
    def _flag_columns(self) -> dict[str, list[TextColumn]]:
        """The flags of each sample. Any other column that `missing=` names flags the whole row."""
        found = flag_columns(self.samples, self.table.columns)
        known = {*found, *(flags.name for columns in found.values() for flags in columns)}
        named = [c for c in self.table.columns if c.name in self._named_marks.keys() - known]
        for_rows = [
            column for column in named if not column.cells.count(Kind.FIGURE) or not column.named
        ]
        return {name: columns + for_rows for name, columns in found.items()}

    @cached_property
    def _named_marks(self) -> dict[str, tuple[str, ...]]:
        named = self.overrides.missing_in.items()
        return {find_column(name, self.table.columns).name: marks for name, marks in named}

    def _marks(self, column: TextColumn) -> set[str]:
        """The texts, numbers and flags that mean no value in this column."""
        declared = (mark for mark in column.missing if number_in(mark) not in self.overrides.keep)
        return {*declared, *self.overrides.missing, *self._named_marks.get(column.name, ())}

    def _blank_flagged(self, rows: Floats, flags: TextColumn, marks: set[str]) -> None:
        """A number among the marks is a value, unless it was given for the column of flags."""
        legend = flag_meanings(self.table.preamble, flags.name)
        meanings = {text: legend.get(text, text) for text in flags.cells.texts[:200] if text}
        condemning = {mark for mark in marks if not is_numeral(mark)}
        condemning |= {*self._named_marks.get(flags.name, ())}
        condemning |= {flag for flag, meaning in meanings.items() if condemns(meaning)}
        for flag in sorted(condemning):
            if count := np.count_nonzero(hit := flagged(flags, [flag]) & ~np.isnan(rows)):
                self.missing[f"flagged {quoted(flag)} in {flags.name}"] += int(count)
                rows[hit] = np.nan
        for flag in (flag for flag, meaning in meanings.items() if doubts(meaning)):
            if count := np.count_nonzero(flagged(flags, [flag]) & ~np.isnan(rows)):
                self.remarks.append(
                    f"{count:,} values that {flags.name} calls {meanings[flag]} were kept. "
                    f"To leave them out, pass missing={{{flags.name!r}: {flag!r}}}."
                )

    def _distinct_values(
        self, column: TextColumn, marks: set[str]
    ) -> tuple[Floats, dict[int, Numeral]]:
        cells = column.cells
        values, settled = self._with_decimal_points(column)
        numerals: dict[int, Numeral] = {}
        for code in np.flatnonzero(~settled).tolist():
            text, kind = cells.texts[code], cells.text_kinds[code]
            if text in marks:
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

    def _with_decimal_points(self, column: TextColumn) -> tuple[Floats, Mask]:
        """All the figures at once, where they are plain and a point is surely the decimal mark."""
        cells = column.cells
        values, figures = np.full(len(cells.texts), np.nan), cells.text_kinds == Kind.FIGURE
        mark = self.overrides.decimal or self.table.decimal
        if mark is None and self.table.separator == "," and "," not in self._table_marks:
            mark = "."
        if mark == ".":
            with contextlib.suppress(ValueError):
                values[figures] = cells.texts[figures].astype(float)
                return values, figures
        return values, np.zeros_like(figures)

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
        return _decimal_marks(
            [text for c in self.table.columns[:200] for text in c.cells.sample(200)]
        )

    def _blank_sentinels(self, column: TextColumn, values: Floats, marks: set[str]) -> None:
        named = [numeral for text in marks if (numeral := read_numeral(text))]
        values[np.isin(values, [n.with_point or n.with_comma or 0.0 for n in named])] = np.nan
        certain, doubtful = find_sentinels(values, column.cells.counts, self.overrides.keep)
        if self.table.documented:
            doubtful += [value for value in certain if 0 < value < 9999]
            certain = [value for value in certain if value not in doubtful]
        values[np.isin(values, certain)] = np.nan

        def cure(value: float) -> str:
            return f"{{{column.name!r}: {value:g}}}" if len(self.samples) > 1 else f"{value:g}"

        self.remarks += [
            f"{value:g} in {column.name} was kept as a value. "
            f"If it marks a missing one, pass missing={cure(value)}."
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
