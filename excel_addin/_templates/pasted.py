"""What the formula-only templates share: a column to paste into, its checks, and look-up tables.

The values go down from B8. While anything is wrong, `problem` says what, and `sample_size` is 0,
which empties every result.
"""

from collections.abc import Callable, Sequence

import pandas as pd

from excel_addin._templates.book import TemplateBook, TemplateSheet, letter

LIMIT = 100
FIRST, LAST = 8, 107
SIZES = range(2, LIMIT + 1)

Check = tuple[str, str]  # a condition, and the formula of the message that it earns

_STRAY_ROW = "SUMPRODUCT(MAX((1-ISNUMBER(sample))*(1-ISBLANK(sample))*ROW(sample)))"


def sample(
    sheet: TemplateSheet, example: Sequence[float], counter: str = "i", limit: int = LIMIT
) -> None:
    area = f"B{FIRST}:B{FIRST + limit - 1}"
    sheet.across("A5", [counter, "Unordered"], "header")
    sheet.down(f"A{FIRST}", range(1, limit + 1), "note")
    sheet.down(f"B{FIRST}", [*example, *[None] * (limit - len(example))], "input")
    sheet.define("sample", area)
    sheet.mark(area, f"=NOT(OR(ISNUMBER(B{FIRST}),ISBLANK(B{FIRST})))", "bad")


def problem(sheet: TemplateSheet, fewest: int, more: Sequence[Check], limit: int = LIMIT) -> None:
    """Show in A3 the message of the first check that applies."""
    last = FIRST + limit - 1
    checks = [
        (
            f"OR(COUNTA(B{last + 1}:B20000)>0,COUNT(sample)>{limit})",
            f'"Too many values: this sheet takes {limit}, down to row {last}. '
            'For more, use the add-in."',
        ),
        (
            "COUNTA(sample)>COUNT(sample)",
            f'"Row "&{_STRAY_ROW}&" holds text or an error, not a number. '
            'Correct or clear the red cells."',
        ),
        (f"COUNT(sample)<{fewest}", f'"Paste at least {fewest} values into column B."'),
        (
            "MAX(sample)=MIN(sample)",
            '"The values are all equal, so no distribution can be fitted."',
        ),
        *more,
    ]
    nested = "".join(f"IF({condition},{message}," for condition, message in checks)
    sheet.put("A3", f'={nested}""{")" * len(checks)}', "warning")
    sheet.define("problem", "A3")


def caution(sheet: TemplateSheet, cell: str, enough: int = 5) -> None:
    few = f"Fewer than {enough} values: distrust this fit."
    sheet.put(cell, f'=IF(AND(sample_size>0,sample_size<{enough}),"{few}","")', "warning")


def when_ready(formula: str) -> str:
    return f'=IF(sample_size>0,{formula},"")'


def for_each_value(formula: str) -> str:
    return f'=IF(A{{r}}<=sample_size,{formula},"")'


def for_each_period(cell: str, formula: str) -> str:
    """`cell` holds a return period, which must be a number above 1."""
    return f'=IF(AND(sample_size>0,N({cell})>1),{formula},"")'


def rank_table(
    book: TemplateBook, name: str, title: str, subtitle: str, table: Callable[[int], pd.DataFrame]
) -> TemplateSheet:
    """A sheet with two rows for every sample size, and a column for every rank."""
    sheet = book.sheet(name, title, subtitle, [5, 6, *[9.5] * LIMIT])
    sheet.put("A3", f"The sheet goes on to n = {LIMIT}; the printed page stops at 16.", "note")
    sheet.across("A5", ["n", "", *(f"i = {i}" for i in range(1, LIMIT + 1))], "header")
    for n in SIZES:
        sheet.put(f"A{2 * n + 2}", n, "bold")
        for row, (label, values) in enumerate(table(n).items(), 2 * n + 2):
            sheet.put(f"B{row}", label, "note right")
            sheet.across(f"C{row}", values.tolist(), "6dp")
    sheet.define("rank_table", f"C6:{letter(LIMIT + 1)}{2 * LIMIT + 3}")
    sheet.xlsx.freeze_panes(5, 2)
    sheet.page("A1:R35", landscape=True)
    return sheet


def looked_up(which: int, n: str, rank: str) -> str:
    """The formula for the first (0) or second (1) entry of `rank_table` at this size and rank."""
    return f"INDEX(rank_table,2*{n}-{3 - which},{rank})"
