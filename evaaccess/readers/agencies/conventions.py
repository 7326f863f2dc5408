"""Conventions that take only a few lines each."""

import re
from dataclasses import replace

from evaaccess.readers.table.text_table import TextTable, names_of

_NDBC_MISSING = {
    "99": "WSPD GST WVHT DPD APD VIS TIDE",
    "999": "WDIR WD MWD ATMP WTMP DEWP",
    "9999": "PRES BAR",
}


def bodc(table: TextTable) -> TextTable | None:
    """British tide gauges: metres, flagged M if improbable, N if null and T if interpolated."""
    levels = [name for name in names_of(table.columns) if re.fullmatch(r"ASLV\w{4}", name)]
    if not levels and not any(
        re.search(r"\bASLV\w{4}\b|\bBODC\b", line) for line in table.preamble
    ):
        return None
    columns = [
        replace(c, missing=("M", "N"), unit="m" if c.name in (*levels, "Residual") else c.unit)
        for c in table.columns
    ]
    note = "BODC. The flags M (improbable) and N (null) make a value missing."
    return replace(table, columns=columns, notes=[*table.notes, note])


def bom(table: TextTable) -> TextTable | None:
    """The Australian Bureau of Meteorology gives the rain of several days on the last of them."""
    for name, cells in table.by_name().items():
        if name.startswith("Period over which rainfall was measured"):
            count = cells.where(lambda days: days.isdigit() and days not in ("0", "1")).sum()
            notes = [f"{count:,} values are totals of several days, and were kept."] * bool(count)
            return replace(table, notes=table.notes + notes)
    return None


def grdc(table: TextTable) -> TextTable | None:
    """The Global Runoff Data Centre writes three decimals between semicolons: 19.400 is 19.4."""
    is_grdc = table.by_name().keys() >= {"YYYY-MM-DD", "hh:mm"}
    return replace(table, decimal=".") if is_grdc else None


def ndbc(table: TextTable) -> TextTable | None:
    """The US National Data Buoy Center fills a field with nines, so 99 degrees is a direction."""
    if not table.by_name().keys() >= {"MM", "DD", "hh", "WSPD", "WVHT"}:
        return None
    marks = {name: (mark,) for mark, names in _NDBC_MISSING.items() for name in names.split()}
    return replace(
        table, columns=[replace(c, missing=marks.get(c.name, ())) for c in table.columns]
    )
