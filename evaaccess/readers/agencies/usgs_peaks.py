"""Annual peaks of the US Geological Survey, and their codes, in whichever format they came."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from evaaccess.readers.agencies.fields import table_of
from evaaccess.readers.cells.factors import Cells
from evaaccess.readers.read_error import listing
from evaaccess.readers.table.text_table import TextColumn, TextTable

WATER_YEARS = "USGS annual peaks. A water year runs from October, and is named for its end."

_PEAK_CODES = {
    "1": "a daily mean",
    "2": "estimated",
    "3": "dam failure",
    "4": "less than stated",
    "5": "perhaps regulated",
    "6": "regulated",
    "7": "historic, outside the systematic record",
    "8": "greater than stated",
    "9": "snowmelt, hurricane or ice jam",
    "C": "changed catchment",
    "O": "opportunistic, outside the systematic record",
}
_STAGE_CODES = {
    "1": "affected by backwater",
    "2": "not the year's highest",
    "3": "at another site or datum",
    "4": "below the lowest that can be recorded",
    "5": "estimated",
    "6": "datum changed during the year",
}


class Peak(NamedTuple):
    """A year's highest flow, the stage at that time, and the highest stage if that came apart."""

    site: str
    water_year: str
    flow: str
    flow_codes: str
    stage: str
    stage_codes: str
    highest_stage: str
    highest_stage_codes: str
    highest_since: str


def water_year(year: str, month: str) -> str:
    """Where the month is unknown, the year is the water year already."""
    return str(int(year) + (int(month.strip() or 0) >= 10))


def peak_table(peaks: Mapping[int, Peak]) -> TextTable:
    """The highest flow and the highest stage of each water year."""
    rows = {k: [p.site, p.water_year, p.flow, p.highest_stage or p.stage] for k, p in peaks.items()}
    names = ["site_no", "water year", "peak_va", "gage_ht"]
    units = {"peak_va": ("cfs", 1), "gage_ht": ("ft", 1)}
    table = table_of(rows, names, units, [WATER_YEARS, *_stage_notes(list(peaks.values()))])
    codes = [_split(peak.flow_codes) for peak in peaks.values()]
    return with_peak_codes(table, "peak_va", codes, [peak.highest_since for peak in peaks.values()])


def with_peak_codes(
    table: TextTable, flow: str, codes: Iterable[list[str]], highest_since: list[str]
) -> TextTable:
    """The table with each peak's codes, and the year since which it is the highest, as text.

    A flow written as <12 has code 4, and >12 has code 8.
    """
    bounds = (
        {"<": ["4"], ">": ["8"]}.get(text[:1], []) for text in table.by_name()[flow].to_list()
    )
    rows = [list(dict.fromkeys(row + bound)) for row, bound in zip(codes, bounds, strict=True)]
    counts = Counter(code for row in rows for code in row)
    annotations = [
        TextColumn("peak_cd", Cells.of([",".join(row) for row in rows]), annotates=("codes", flow)),
        TextColumn("year_last_pk", Cells.of(highest_since), annotates=("highest_since", flow)),
    ]
    coded = "; ".join(
        f"{counts[code]} × {what}" for code, what in _PEAK_CODES.items() if counts[code]
    )
    notes = table.notes + [f"Peaks with a code, in peak_cd: {coded}."] * bool(coded)
    return replace(table, columns=[*table.columns, *annotations], notes=notes)


def _split(codes: str) -> list[str]:
    return re.findall(r"B[dm]|\w", codes)


def _stage_notes(peaks: list[Peak]) -> list[str]:
    notes = []
    if count := sum(bool(peak.highest_stage) for peak in peaks):
        notes.append(
            f"gage_ht is each year's highest stage. In {count} it came apart from the peak flow."
        )
    codes = [_split(p.highest_stage_codes if p.highest_stage else p.stage_codes) for p in peaks]
    coded = [
        f"{what} in {listing(years, most=5)}"
        for code, what in _STAGE_CODES.items()
        if (years := [p.water_year for p, own in zip(peaks, codes, strict=True) if code in own])
    ]
    return notes + [f"Stages with a code were used as they stand: {'; '.join(coded)}."] * bool(
        coded
    )
