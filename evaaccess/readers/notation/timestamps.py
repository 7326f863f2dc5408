"""How one date or one time of day is spelled. `dates` decides what a whole column means."""

import re
import unicodedata
from typing import NamedTuple

_MONTH_NAMES = (
    "january januar janner janvier enero januari gennaio janeiro",
    "february februar fevrier febrero februari febbraio fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco marts",
    "april avril abril aprile",
    "may mai mayo mei maggio maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"  # juin or juillet
}
_FILLER = re.compile(
    r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?,?"
    r"|(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|at)\b"
)
_GAP = r"(?:\s*[-/.,_]\s*|\s+)"
_WORD = r"([a-z]{3,})\.?"
_YEAR = r"'?(\d{4}|\d\d)"
_COMPACT = re.compile(r"(1[6-9]\d\d|2[0-4]\d\d)(\d\d)(\d\d)")
_THREE_NUMBERS = re.compile(r"(\d{1,4})(\s*[-/._]\s*|\s+)(\d\d?)(?:\s*[-/._]\s*|\s+)(\d{1,4})\.?")
_NAMED = (
    (re.compile(rf"(\d\d?){_GAP}?{_WORD}{_GAP}?{_YEAR}"), (2, 1, 0)),
    (re.compile(rf"{_WORD}{_GAP}?(\d\d?){_GAP}{_YEAR}"), (2, 0, 1)),
    (re.compile(rf"(\d{{4}}){_GAP}?{_WORD}{_GAP}?(\d\d?)"), (0, 1, 2)),
)
_YEAR_MONTH = re.compile(r"([12]\d{3})(?:[-/ m](?=[a-z\d])|(?=[a-z]))(\d\d?|[a-z]{3,})")
_MONTH_YEAR = re.compile(r"(\d\d?(?=[-/])|[a-z]{3,})\.?[-/ ]?([12]\d{3}|(?<=[a-z]-)\d\d)")
_SPAN = re.compile(r"([12]\d{3}) ?[-/–] ?(\d\d|\d{4})")

_CLOCK = re.compile(
    r"(\d\d?)(?:[:h.]?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\b\.?)?\s*"
    r"(?:(z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?|[a-z]{1,4})",
    re.IGNORECASE,
)
_CLOCK_FIRST = re.compile(r"(\d\d?:\d\d(?::\d\d)?)[ _]+(\d\d?[-/.].{4,}|\d{4}[-/.].{3,})")
_CLOCK_START = re.compile(
    r"(?:[\sT_,]+|(?<=\d{4}):)(?=\d\d?[:h]\d\d|\d\d? ?[AaPp][Mm]$)"
    r"|(?<=\d[-/.]\d\d)[\sT_]+(?=\d)|(?<=[-/.]\d{4})[\sT_]+(?=\d)|(?<=^\d{4}-\d\d-\d\d)-"
    r"|(?<=[A-Za-z]\d{4})[\s,]+(?=\d{4}$)|(?<=[A-Za-z] \d{4})[\s,]+(?=\d{4}$)"
    r"|(?<=^\d{8})[\sT_:/-]?(?=(?:\d\d){1,3}Z?$)"
)


class Day(NamedTuple):
    """Year, month and day; or, if `undecided`, three numbers in the order they were written."""

    first: int
    second: int
    third: int
    undecided: bool = False
    short_year: bool = False
    dotted: bool = False


def split_clock(text: str) -> tuple[str, str]:
    """Split a timestamp into its date and its time of day, which may be empty."""
    if ":" in text[:3] and (found := _CLOCK_FIRST.fullmatch(text)):
        return found[2], found[1]
    found = _CLOCK_START.search(text)
    return (text[: found.start()], text[found.end() :]) if found else (text, "")


def month_number(word: str) -> int:
    """The number of a month given by name or in figures, or 0."""
    return int(word) if word.isdecimal() else _MONTHS.get(_plain(word).rstrip("."), 0)


def read_day(text: str) -> Day | None:
    """The parts of anything shaped like a date, though they may be impossible."""
    text = _FILLER.sub("", _plain(text)).strip()
    if found := _COMPACT.fullmatch(text):
        return Day(int(found[1]), int(found[2]), int(found[3]))
    if found := _THREE_NUMBERS.fullmatch(text):
        first, gap, second, third = found.groups()
        if len(first) == 4 and len(third) <= 2:
            return Day(int(first), int(second), int(third))
        if len(first) <= 2 and len(third) in (2, 4):
            return Day(int(first), int(second), int(third), True, len(third) == 2, "." in gap)
    for pattern, order in _NAMED:
        if found := pattern.fullmatch(text):
            year, month, day = (found[place + 1] for place in order)
            if month_number(month) or len(year) == 4:
                return Day(int(year), month_number(month), int(day), short_year=len(year) == 2)
    return _read_month(text)


def _read_month(text: str) -> Day | None:
    if found := _YEAR_MONTH.fullmatch(text):
        year, month = found.groups()
    elif found := _MONTH_YEAR.fullmatch(text):
        month, year = found.groups()
    else:
        return None
    number = month_number(month)
    return Day(int(year), number, 1, short_year=len(year) == 2) if 1 <= number <= 12 else None


def read_span(text: str) -> int | None:
    """The year in which a season or water year written as 1950/51 ends."""
    found = _SPAN.fullmatch(text)
    if found and str(int(found[1]) + 1).endswith(found[2]):
        return int(found[1]) + 1
    return None


def read_clock(text: str) -> tuple[float, float] | None:
    """Seconds since midnight, and seconds ahead of UTC (NaN where the zone is not stated)."""
    found = _CLOCK.fullmatch(text.strip() or "0")
    if not found:
        return None
    hours, minutes, seconds, half, utc, sign, zone_hours, zone_minutes = found.groups("")
    hour = int(hours) % 12 + 12 * (half.lower() == "p") if half else int(hours)
    minute, second = int(minutes or 0), float(seconds.replace(",", ".") or 0)
    since_midnight = 3600 * hour + 60 * minute + second
    if since_midnight > 86400 or minute > 59 or second >= 61:
        return None
    if int(zone_hours or 0) > 14 or int(zone_minutes or 0) > 59:
        return None
    if sign:
        return since_midnight, int(sign + "1") * (
            3600 * int(zone_hours) + 60 * int(zone_minutes or 0)
        )
    return since_midnight, 0.0 if utc else float("nan")


def _plain(text: str) -> str:
    """Lower case without accents, and with East Asian date marks as hyphens."""
    if not text.isascii():
        text = re.sub(r"[年月년월‐-―]", "-", text).rstrip("日일-")
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return text.lower()


def is_date(text: str) -> bool:
    """Whether one cell is shaped like a date."""
    if text.replace(".", "", 1).isdecimal() and not text.isdecimal():
        return False
    return read_day(split_clock(text)[0]) is not None or read_span(text) is not None
