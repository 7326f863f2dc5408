"""Checks on the numbers and names that users type."""

import re
from numbers import Real

MOST_SAMPLES = 10_000_000
"""Random draws. Even these place a bound to a thousandth of the interval's width."""


def whole_number(name: str, value: object, least: int, most: int | None = None) -> int:
    """`value` as an integer. A spreadsheet's 21.0 will do."""
    if most is not None and isinstance(value, Real) and not value <= most and value < float("inf"):
        raise ValueError(
            f"{name} can be at most {most:,} here, as more would take too much time or memory. "
            f"Use a smaller {name}=."
        )
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not float(value).is_integer()
        or value < least
    ):
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(float(value))


def tail_share(level: float) -> float:
    """The probability left on each side of a band of this `level`."""
    if not (isinstance(level, Real) and 0 < level < 1):
        raise ValueError(f"level must lie between 0 and 1, such as 0.9 for 90%, not {level!r}.")
    return (1 - float(level)) / 2


def positive_number(name: str, value: object) -> float:
    if not (isinstance(value, Real) and 0 < float(value) < float("inf")):
        raise ValueError(f"{name} must be a positive number, not {value!r}.")
    return float(value)


def plain(name: str) -> str:
    """A name without its letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]", "", str(name).lower())
