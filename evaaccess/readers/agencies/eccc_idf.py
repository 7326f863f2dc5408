"""Rainfall intensity-duration-frequency reports of Environment and Climate Change Canada.

Table 1 holds the annual maxima for each duration. The other tables are the agency's own fits.
"""

import re

from evaaccess.readers.agencies.fields import Lines, table_of
from evaaccess.readers.read_error import ReadError
from evaaccess.readers.table.text_table import TextTable

SIGNATURE = re.compile(r"^Table 1 ?: Annual Maximum \(mm\)[\s\S]{0,500}?Year +5 min", re.MULTILINE)


def read(lines: Lines) -> TextTable:
    """The annual maxima, with a column for each duration."""
    durations: list[str] = []
    rows = {}
    for number, line in lines.items():
        if re.match(r" *Year +5 min", line):
            durations = re.findall(r"\d+ (?:min|h)", line)
        elif durations and re.match(r" *\d{4} ", line):
            rows[number] = line.split()
        elif rows and line.strip().startswith("---"):
            notes = ["ECCC rainfall report. Table 1, the annual maxima, was read."]
            return table_of(rows, ["Year", *durations], dict.fromkeys(durations, ("mm", 1)), notes)
    raise ReadError("The report is cut short in Table 1. Download it again.")
