"""Durations as users write them, in arguments and in the names of columns, and the usual ones."""

from __future__ import annotations

import re
from datetime import timedelta

import numpy as np
import pandas as pd

from evaaccess.analysis.record.timeline import HOUR
from evaaccess.analysis.record.windows import as_duration

_HOURS_IN = {
    "sec|secs|seconds?": 1 / 3600,
    "min|mins|mn|minutes?": 1 / 60,
    "h|hr|hrs|hours?|std": 1,
    "d|days?": 24,
}
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_CUT_SHORT = re.compile(r"\d\s?[a-z]+\s?\d|(?<![a-z\d])(?:\d\d?[/_ -]|\.)\d|[1-9],\d{3}")
"""Only a part of the number would be read in "1h30", "1/2 h", ".5h" or "1,440 min"."""
_USUAL = (1 / 12, 1 / 6, 0.25, 0.5, 1, 2, 6, 12, 24)
_LONGER = (48, 72, 120, 168, 240)


def named_hours(name: object) -> float | None:
    """The duration that a label names, if any.

    >>> [named_hours(name) for name in ("30 min", "min60", "rain_6h (mm)", "rx5day", "wind_10m")]
    [0.5, 1.0, 6.0, 120.0, None]
    """
    if isinstance(name, timedelta | np.timedelta64):
        return pd.Timedelta(name) / pd.Timedelta(hours=1) or None
    text = re.sub(r"[(\[].*", "", str(name).lower()).strip()
    if short := re.fullmatch(rf"{_NUMBER} ?([ms])", text):  # Inside a name, m is metres.
        text = short[1] + {"m": "min", "s": "sec"}[short[2]]
    found = []
    for unit, size in _HOURS_IN.items():
        numbers = re.findall(rf"{_NUMBER}[\s_-]?(?:{unit})(?![a-z])", text)
        leading = re.fullmatch(rf"(?:{unit})(?<=[a-z]{{2}})[\s_]?{_NUMBER}", text)
        found += [float(n.replace(",", ".")) * size for n in ([leading[1]] if leading else numbers)]
    whole = len(found) == 1 and not _CUT_SHORT.search(text)
    return round(found[0] * HOUR) / HOUR if whole and found[0] > 0 else None


def hours_of(duration: object) -> float:
    """A duration that was asked for."""
    hours = named_hours(duration)
    if (
        hours is None
        or (isinstance(duration, str) and duration.strip().startswith("-"))
        or hours < 0
    ):
        raise ValueError(
            f'{duration!r} is not a duration. Give one number with its unit, as in "90min", "6h" '
            'or "2D".'
        )
    return hours


def label(hours: float) -> str:
    """Such as "10min", "24h" and "2D"."""
    return "24h" if hours == 24 else as_duration(float(hours) * HOUR)


def usual_hours(step: float) -> list[float]:
    """From 5 minutes to a day, as far as a step of these microseconds allows; else to ten days."""

    def whole(choices: tuple[float, ...]) -> list[float]:
        return [hours for hours in choices if round(hours * HOUR) % round(step) == 0]

    return whole(_USUAL) if len(whole(_USUAL)) > 3 else whole(_USUAL + _LONGER)
