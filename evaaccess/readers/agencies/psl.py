"""Monthly climate indices of NOAA's Physical Sciences Laboratory.

The first line gives the first and last year. A line for each year follows, with twelve values, and
then a line with the missing mark, and free text.
"""

import calendar
import re
from dataclasses import replace

from evaaccess.readers.agencies.fields import Lines, incomplete, table_of
from evaaccess.readers.table.text_table import TextTable

SIGNATURE = re.compile(r"\A *(\d{4}) +\d{4} *\n *\1(?: +-?[\d.]+){12} *\n")


def read(lines: Lines) -> TextTable:
    """A row for each year and a column for each month."""
    rows = {number: line.split() for number, line in lines.items() if number > 1 and line.strip()}
    end = next((number for number, row in rows.items() if len(row) == 1), None)
    if end is None:
        raise incomplete(max(rows, default=1))
    years = {number: row for number, row in rows.items() if number < end}
    table = table_of(years, ["Year", *calendar.month_abbr[1:]], {}, [])
    return replace(table, columns=[replace(c, missing=tuple(rows[end])) for c in table.columns])
