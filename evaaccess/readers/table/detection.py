"""Where the tables are in a grid of cells, among titles, notes, totals and empty rows."""

import html
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from evaaccess.readers.cells.factors import Cells, Kind, Mask, RowNumbers
from evaaccess.readers.notation import column_names
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.read_error import listing, quoted
from evaaccess.readers.table.headers import Header, find_header, is_metadata
from evaaccess.readers.table.orientation import are_times, upright
from evaaccess.readers.table.side_by_side import split_side_by_side
from evaaccess.readers.table.text_table import TextTable

_PREAMBLE_LINES = 300


def find_tables(
    grid: list[Cells], overrides: Overrides, comments: Mapping[int, str]
) -> list[TextTable]:
    """Every table of numbers in the grid, from top to bottom and left to right.

    `comments` holds the text of the rows that were blanked as such.
    """
    if not grid:
        return []
    grid, turned = upright(grid)
    sheet = _Sheet(grid, overrides, {} if turned else comments)
    blocks = sheet.blocks()
    tables = [table for block in blocks for table in split_side_by_side(sheet.table(block, blocks))]
    for table in tables if turned else ():
        table.notes.append("Time runs across the page, so each row was read as a column.")
    return tables


@dataclass
class _Block:
    """The rows from `start` up to `stop`, and their header."""

    header: Header | None
    start: int
    stop: int


class _Sheet:
    """A grid, with each row judged against the longest run of figures in it."""

    def __init__(
        self, grid: list[Cells], overrides: Overrides, comments: Mapping[int, str]
    ) -> None:
        self.grid, self.overrides, self.comments = grid, overrides, comments
        kinds = np.stack([cells.kinds for cells in grid]).T
        kinds[[line - 1 for line in overrides.skip if 0 < line <= len(kinds)]] = Kind.BLANK
        kinds[: overrides.header or 0] = Kind.BLANK
        for column, cells in enumerate(grid if overrides.marks else ()):
            marked = np.isin(cells.texts, overrides.marks) & (cells.text_kinds == Kind.WORD)
            kinds[marked[cells.codes] & (kinds[:, column] != Kind.BLANK), column] = Kind.MARK
        numbering = _numbering_rows(grid)
        kinds[numbering] = np.where(kinds[numbering] == Kind.FIGURE, Kind.WORD, kinds[numbering])
        figures, words = kinds == Kind.FIGURE, kinds == Kind.WORD
        self.kinds, self.filled = kinds, np.asarray(kinds.any(axis=1))

        has_figure = np.asarray(figures.any(axis=1))
        runs = _runs(has_figure, words.any(axis=1) & ~has_figure)
        seed = slice(*max(runs, key=lambda run: run[1] - run[0], default=(0, 0)))
        self.numeric = figures[seed].sum(axis=0) > words[seed].sum(axis=0)
        self.used = np.count_nonzero(kinds[seed], axis=0) > self.filled[seed].sum() / 2
        self.numeric &= self.used | (figures[seed].sum(axis=0) > 2) | ~self.used.any()
        self.key = self._time_column(np.arange(len(kinds))[seed][-500:])

        self.has_figure = figures[:, self.numeric].any(axis=1)
        self.fits = self.has_figure & ~words[:, self.numeric].any(axis=1)
        if self.key is not None:
            self.fits |= figures[:, self.key]
        self.summaries = self._summaries()
        self.fits &= ~self.summaries
        self.breaks = words.any(axis=1) & ~self.fits
        # "Lyon, NA" is an observation, though it has no figure.
        self.breaks &= ~(kinds[:, self.numeric] == Kind.MARK).all(axis=1) | self.summaries

    def row(self, row: int) -> list[str]:
        return [cells[row] for cells in self.grid]

    def _time_column(self, rows: RowNumbers) -> int | None:
        columns = np.flatnonzero(self.numeric)
        timed = (c for c in columns[:20] if are_times(self.grid[c].take(rows).sample()))
        return next(map(int, timed), None) if len(columns) > 1 else None

    def _summaries(self) -> Mask:
        """Rows labelled as a total or an average. A label that recurs may be a station's name."""
        found = np.zeros(len(self.kinds), bool)
        for column, cells in enumerate(self.grid):
            labels = (cells.text_kinds == Kind.WORD) & (self.numeric[column] | (cells.counts < 2))
            labels[labels] = [column_names.is_summary(text) for text in cells.texts[labels]]
            found |= labels[cells.codes]
        undated = True if self.key is None else self.kinds[:, self.key] != Kind.FIGURE
        below_data = np.cumsum(self.fits) > 0
        return np.asarray(found & undated & self.has_figure & below_data)

    def blocks(self) -> list[_Block]:
        blocks: list[_Block] = []
        for start, stop in _runs(self.fits, self.breaks):
            above = range(blocks[-1].stop if blocks else 0, start)
            if not blocks:
                blocks.append(self._first_block(above, stop))
            elif header := self._new_header(above, blocks[-1]):
                blocks.append(_Block(header, header.stop, stop))
            elif self._ends_preamble(above, blocks[-1], stop):
                blocks.append(_Block(None, start, stop))
            else:
                blocks[-1].stop = stop
        major = [block for block in blocks if not self._is_minor(block)]
        return major or sorted(blocks, key=lambda block: block.stop - block.start)[-1:]

    def _first_block(self, above: range, stop: int) -> _Block:
        start, line = above.stop, self.overrides.header
        if line == 0:
            return _Block(None, start, stop)
        if line is not None:
            rows = {row: self.row(row) for row in range(line - 1, min(start, line + 2))}
            header = find_header(rows, self.numeric, self.used, self.key, at=line - 1)
        else:
            header = self._header(above)
        if header is None and self.key is not None and not self.kinds[start, self.key]:
            header = Header(self.row(start), [], start, start + 1)  # As in ",101,102".
        return _Block(header, header.stop if header else start, stop)

    def _header(self, above: range) -> Header | None:
        rows = {row: self.row(row) for row in above[-30:] if self.filled[row]}
        rows = {row: cells for row, cells in rows.items() if not self.summaries[row]}
        if self.key is None:  # NA is a value, unless nothing else could be the name.
            rows = {row: cells for row, cells in rows.items() if self.breaks[row]} or rows
        return find_header(rows, self.numeric, self.used, self.key)

    def _new_header(self, gap: range, block: _Block) -> Header | None:
        """The header of a new table, if the rows between two runs of data hold one."""
        header = self._header(gap)
        if header is None:
            return None
        titled = (self.breaks & ~self.summaries)[gap.start : header.row].any()
        if block.header and header.names == block.header.names:
            return header if titled else None
        set_apart = not self.filled[gap.start : header.row].all()
        words = np.count_nonzero(self.kinds[header.row, self.numeric] == Kind.WORD)
        return header if set_apart or words > 1 or self._is_minor(block, 2) else None

    def _ends_preamble(self, gap: range, block: _Block, stop: int) -> bool:
        """Whether a few rows and then metadata lie above the data, which have no header."""
        few = 3 * (block.stop - block.start) <= min(stop - gap.stop, 60)
        return few and any(is_metadata(self.row(row)) for row in gap[-30:])

    def _is_minor(self, block: _Block, least: int = 3) -> bool:
        """Whether these are details of the export, such as "Station, 12", and not a table."""
        kinds = self.kinds[block.start : block.stop][self.fits[block.start : block.stop]]
        labelled = len(kinds) < 40 and bool((kinds == Kind.WORD).any(axis=1).all())
        if block.header:
            return len(kinds) == 1 and all(
                map(column_names.is_summary, filter(None, block.header.names))
            )
        return len(kinds) < least or labelled

    def table(self, block: _Block, blocks: list[_Block]) -> TextTable:
        limits = [b.header.row for b in blocks if b.header and b.start > block.start]
        stop = self._end(block.stop, min(limits, default=len(self.kinds)))
        rows = np.arange(block.start, stop)[self.filled[block.start : stop]]
        interruptions = [
            row for row in rows[self.breaks[rows]] if self._is_interruption(row, block.header)
        ]
        rows = np.setdiff1d(rows, interruptions, assume_unique=True)
        header = block.header or Header([], [], block.start, block.start)
        columns = header.columns([cells.take(rows) for cells in self.grid])
        outside = self.filled.copy()
        outside[rows] = outside[header.row : header.stop] = False
        largest = max(blocks, key=lambda block: block.stop - block.start)
        for other in blocks:
            outside[other.header.row if other.header else other.start : other.stop] &= (
                other is block
            )
        notes = self._skipped(np.flatnonzero(outside)) if block is largest else []
        notes += ["There is no header."] * (block.header is None)
        return TextTable(columns, rows + 1, notes, preamble=self._preamble(block, blocks))

    def _preamble(self, block: _Block, blocks: list[_Block]) -> list[str]:
        """The lines above a table, from the last one of any size."""
        stops = [b.stop for b in blocks if b.stop <= block.start and b.stop - b.start > 20]
        rows = range(max(stops, default=0), block.start)[-_PREAMBLE_LINES:]
        header = range(block.header.row, block.header.row + 1) if block.header else ()
        lines = (
            self.comments.get(row) or " ".join(filter(None, self.row(row)[:50]))
            for row in rows
            if row not in header and row + 1 not in self.overrides.skip
        )
        return [html.unescape(line[:500]) for line in lines if line]

    def _end(self, stop: int, limit: int) -> int:
        """Take in faulty rows that follow the data directly, so that they are not lost unseen."""
        while stop < limit and self.filled[stop] and not self.summaries[stop]:
            first = next(filter(None, self.row(stop)))
            prose = ":" in first or len(first.split()) > 2
            if self.breaks[stop] and (prose or not self.has_figure[stop]):
                break
            stop += 1
        return stop

    def _is_interruption(self, row: int, header: Header | None) -> bool:
        """Whether a row among the data is a total, the header again, or a remark."""
        cells = self.row(row)
        repeats = header and any(cells == self.row(r) for r in range(header.row, header.stop))
        remark = self.key is not None and not self.has_figure[row]
        return bool(self.summaries[row] or repeats or remark)

    def _skipped(self, rows: RowNumbers) -> list[str]:
        if not len(rows):
            return []
        shown = [f"{row + 1} ({quoted(next(filter(None, self.row(row))))})" for row in rows[:3]]
        lines = listing([*shown, *rows[3:] + 1], most=8)
        return [f"Skipped as titles, notes or totals: line{'s' * (len(rows) > 1)} {lines}."]


def _numbering_rows(grid: list[Cells]) -> Mask:
    """The rows that count from 1 to 28 across the page, as the header of days does."""
    found = np.zeros(len(grid[0]), bool)
    for start in range(1, min(len(grid) - 27, 5)):
        rows = np.flatnonzero(grid[start - 1].kinds != Kind.FIGURE)
        for day, cells in enumerate(grid[start : start + 28], start=1):
            rows = rows[np.isin(cells.texts[cells.codes[rows]], (str(day), f"{day:02}"))]
        found[rows] = True
    return found


def _runs(members: Mask, breaks: Mask) -> list[tuple[int, int]]:
    """The start and stop of each run of members. Rows that are neither do not end a run."""
    rows = np.flatnonzero(members)
    if not len(rows):
        return []
    cuts = np.flatnonzero(np.diff(np.cumsum(breaks)[rows]))
    starts, stops = rows[np.append(0, cuts + 1)], rows[np.append(cuts, -1)] + 1
    return list(zip(starts.tolist(), stops.tolist(), strict=True))
