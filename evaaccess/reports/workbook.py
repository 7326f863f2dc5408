"""A report as a workbook of real numbers and native charts."""

from __future__ import annotations

import io
from collections.abc import Sequence
from pathlib import Path

import xlsxwriter

from evaaccess.plots import artists
from evaaccess.reports import charts, result_tables
from evaaccess.reports.outline import Block, CellMap, Report, Section, Table, Warnings
from evaaccess.reports.sheets import Book, Placed, Sheet

_CHART_WIDTH = 770


def write(report: Report, path: Path) -> None:
    contents = io.BytesIO()
    book = Book(xlsxwriter.Workbook(contents, {"in_memory": True}))
    book.workbook.set_properties(
        {"title": artists.printable(report.title), "comments": report.imprint}
    )
    if report.summary:
        _summary(book, report)
        for section in report.sections:
            sheet = book.sheet(section.title)
            sheet.heading(section.title, 16)
            sheet.row += 1
            _section(sheet, section, prefix=sheet.worksheet.name)
    else:
        sheet = _opened(book.sheet("Report"), report)
        _section(sheet, report.sections[0], prefix="")
        _close(sheet, report.closing, report)
    book.workbook.close()
    path.write_bytes(contents.getvalue())


def _opened(sheet: Sheet, report: Report) -> Sheet:
    sheet.heading(report.title, 16)
    sheet.paragraph(report.subtitle)
    sheet.row += 1
    return sheet


def _close(sheet: Sheet, blocks: Sequence[Block], report: Report) -> None:
    for block in blocks:
        sheet.block(block)
    sheet.paragraph(report.imprint, font_size=9, font_color="#555555")


def _summary(book: Book, report: Report) -> None:
    first, *rest = report.summary
    assert isinstance(first, Table)
    charted = [len(block.columns) for block in rest if isinstance(block, Table) and block.charted]
    sheet = _opened(book.sheet("Summary", max(len(first.columns), *charted, 7)), report)
    placed = sheet.block(first)
    for block in rest:
        table = sheet.block(block)
        if table and table.table.charted:
            sheet.charts(charts.curves(book.workbook, table, _CHART_WIDTH))
        elif isinstance(block, Warnings) and placed and report.sections:
            _chart_levels(sheet, placed)
        elif isinstance(block, CellMap):
            _map(book, block.table)
    _close(sheet, [block for block in report.closing if not isinstance(block, Table)], report)
    for listing in report.closing:
        if isinstance(listing, Table):
            _appendix(book, listing, listing.title.partition(" (")[0])


def _chart_levels(sheet: Sheet, summary: Placed) -> None:
    if all(column.heading != "Units" for column in summary.table.columns):
        longest = len(summary.table.columns) - 4  # Then come its two bounds, and the status.
        chart = charts.levels(sheet.book.workbook, summary, longest, 200 + 96 * (sheet.columns - 1))
        sheet.charts(chart)


def _map(book: Book, table: Table) -> None:
    sheet = book.sheet("Map", max(len(table.columns), 5))
    placed = sheet.block(table)
    assert placed
    first, last = placed.cells(1), placed.cells(len(table.columns) - 1)
    shades = {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": artists.SKY}
    sheet.worksheet.conditional_format(*first[1:3], *last[3:], shades)
    sheet.worksheet.freeze_panes(placed.heading_row + 1, 1)


def _section(sheet: Sheet, section: Section, prefix: str) -> None:
    book, workbook = sheet.book, sheet.book.workbook
    if not section.findings.estimated:
        for block in section.blocks:
            sheet.block(block)
        return
    for table in section.appendices:
        _appendix(book, table, prefix, table.title.split()[-1])
    seen, curve = _plotted(book, section, prefix)
    for block in section.blocks:
        sheet.block(block)
        if isinstance(block, Warnings):
            sheet.charts(charts.return_level(workbook, seen, curve, _CHART_WIDTH))
        elif block.title == "Diagnostics":
            half = _CHART_WIDTH // 2
            sheet.charts(charts.probability(workbook, seen, half), charts.qq(workbook, seen, half))


def _appendix(book: Book, table: Table, name: str, subject: str = "") -> None:
    sheet = _named(book, name, subject, max(len(table.columns), 5))
    placed = sheet.block(table)
    assert placed
    sheet.worksheet.freeze_panes(placed.heading_row + 1, 0)
    sheet.worksheet.repeat_rows(placed.heading_row)


def _plotted(book: Book, section: Section, prefix: str) -> tuple[Placed, Placed]:
    observations, curve = result_tables.plotted(section.findings)
    beside = len(observations.columns) + 1
    sheet = _named(book, prefix, "plotted", beside + len(curve.columns))
    sheet.heading(f"The points of the charts: {observations.title.lower()}, and the fitted curve")
    top = sheet.row
    fitted = sheet.table(curve, beside)
    sheet.row = top
    sheet.worksheet.freeze_panes(top + 1, 0)
    return sheet.table(observations), fitted


def _named(book: Book, name: str, subject: str, columns: int) -> Sheet:
    """Such as "Lyon sample"; or, in a report of one sample, "Sample"."""
    if name and subject:
        return book.sheet(name, columns, f" {subject}")
    return book.sheet(name or subject.capitalize(), columns)
