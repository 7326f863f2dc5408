"""WATSTORE cards, the annual peaks that the US Geological Survey's PeakFQ reads.

The first character of a card is its type, and type 3 holds a peak. Fields are told by their
columns alone, since they may touch: 94012 is 940 cfs with the codes 1 and 2.
"""

import re

from evaaccess.readers.agencies.fields import Lines, incomplete
from evaaccess.readers.agencies.usgs_peaks import Peak, peak_table, water_year
from evaaccess.readers.table.text_table import TextTable

_DATE_AND_FLOW = r"[12]\d{3}[ \d]{4}[ \d.-]{6}[ \d.]"
# A peak below another card of its site, or else one of a USGS site at the very start.
SIGNATURE = re.compile(
    rf"^[ZHNYI] ?([\w.-]{{4,15}}).*\n(?:.*\n){{0,9}}?3(?= ?\1).{{15}}{_DATE_AND_FLOW}"
    rf"|\A(?:\*.*\n| *\n)*+3(?= ?\d{{8}})[ \d.]{{14}} {_DATE_AND_FLOW}",
    re.MULTILINE,
)

_CARD = re.compile(
    r"3(?P<site>.{15})(?P<year>[12]\d{3})(?P<month>[ 0][ \d]|1[0-2])[ \d]{2}"
    r"(?P<flow>.{7})(?P<flow_codes>[ ,\w]{12})(?P<stage>.{8})(?P<stage_codes>.{4})"
    r"(?P<highest_since>.{4}).{4}(?P<highest_stage>.{8})(?P<highest_stage_codes>.{4})",
    re.ASCII,
)
_OTHER_CARDS = "ZHNYI24*"


def read(lines: Lines) -> TextTable:
    """The peaks by water year."""
    peaks: dict[int, Peak] = {}
    last = max(lines, default=0)
    for number, line in lines.items():
        if not line.strip() or line[0] in _OTHER_CARDS or (not peaks and line[0] != "3"):
            continue
        card = _CARD.match(line.ljust(80))
        if not card or (number == last and len(line) < 31):
            raise incomplete(number)
        fields = {name: text.strip() for name, text in card.groupdict().items()}
        year = water_year(fields.pop("year"), fields.pop("month"))
        peaks[number] = Peak(water_year=year, **fields)
    table = peak_table(peaks)
    if negative := sum(peak.flow.startswith("-") for peak in peaks.values()):
        table.notes.append(f"{negative} flows are negative. Leave them out with missing= or skip=.")
    return table
