"""What `block=` names: a count of values, a number of months, or a duration."""

from __future__ import annotations

import re
from numbers import Real
from typing import TypeGuard

import numpy as np

from evaaccess.analysis.record.timeline import microseconds
from evaaccess.analysis.sample.selection import Duration

_IN_MONTHS = {
    r"(?i:y|ys|ye|yrs?|years?|annual)": 12,
    r"(?i:decades?)": 120,
    r"(?i:seasons?|seasonal|quarters?|quarterly|q|qs|qe)": 3,
    r"(?i:months?|monthly|me)|MS|M|^(?i:ms)": 1,  # "10m" is minutes, and "10ms" milliseconds.
}


def is_count(given: Duration | None) -> TypeGuard[int]:
    return isinstance(given, Real) and not isinstance(given, np.timedelta64)


def months_in(block: Duration | None) -> int:
    """The length of a block that follows the calendar; 0 for any other.

    >>> [months_in(block) for block in (None, "5Y", "season", "2 months", "10m")]
    [12, 60, 3, 2, 0]
    """
    for unit, size in _IN_MONTHS.items():
        if named := re.fullmatch(rf"(\d*)[\s-]?(?:{unit})", str(block or "year").strip()):
            months = int(named[1] or 1) * size
            if not months or (12 % months and months % 12):
                raise ValueError(
                    f"block={block!r} does not fit the year. Use 1, 2, 3, 4 or 6 months, or years."
                )
            return months
    return 0


def length_of(block: Duration) -> int:
    """In microseconds."""
    try:
        length = microseconds(block, "block")
    except ValueError:
        length = 0
    if not length:
        raise ValueError(
            'block must be "year", "month", "season", some years such as "5Y", a duration such '
            f'as "7D", or a count, not {block!r}.'
        )
    return length


def is_season(block: Duration | None) -> bool:
    return "season" in str(block).lower()
