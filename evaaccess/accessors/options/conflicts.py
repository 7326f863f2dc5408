"""The options of `fit` that do not go together. Any other two do."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

from evaaccess.analysis.errors import warn

Row = tuple[str, str, str]

_THRESHOLDS = "threshold= quantile= n_peaks= rate="
_CENSORED = 'kind="censored" historic= perception= low_outliers= method="ema"'
_RANKS = 'largest= kind="largest"'
_PROCESS = 'method="point_process"'

CONFLICTS = (
    ('window= absent="zero"', "frequencies=", "a frequency table has no times"),
    ("window=", "kind=", "windows slide over a record, and these values are its extremes"),
    (f"{_CENSORED} zero_inflated=", f'{_THRESHOLDS} kind="peaks"', "it is for block extremes"),
    (
        f"{_CENSORED} zero_inflated=",
        "frequencies= covariates= region= nearest=",
        "it fits each series alone",
    ),
    (_CENSORED, "zero_inflated=", "a censored fit takes zeros as low outliers"),
    (_CENSORED, "fallback=", "the other methods need exact values"),
    (
        'historic= perception= low_outliers= method="ema"',
        'tail="lower" kind="minima"',
        "it is for floods",
    ),
    ('kind="censored"', 'absent="zero"', "a year with no row is one of which nothing is known"),
    ('method="ema"', "power=", "a power of the flow only rescales its logarithm"),
    (_RANKS, f'{_THRESHOLDS} kind="peaks" trough= years= separation="auto"', "it ranks blocks"),
    (
        f"{_RANKS} {_PROCESS}",
        f"{_CENSORED} zero_inflated= frequencies= region= nearest= prior= fallback=",
        "it has a likelihood of its own",
    ),
    (_RANKS, "classes=", "one storm would rank in several classes"),
    ("classes=", f"{_CENSORED} zero_inflated= frequencies= region= nearest=", "each is one record"),
    ('separation="auto"', "n_peaks= rate=", "it needs the threshold first"),
    ('separation="auto"', "window=", "overlapping windows cluster by themselves"),
    ("frequencies=", "covariates=", "a frequency table has no times"),
    ("frequencies=", f'{_THRESHOLDS} kind="peaks"', "a frequency table has no peaks"),
    ("frequencies=", "months=", "a frequency table has no times"),
    ("historic= perception=", 'block="season" block="month"', "history is told by years"),
    ("fallback=", "prior=", "a posterior always has medians"),
    (
        "frequencies=",
        'prior= method="bayes"',
        "its likelihood does not allow for a table's rounding",
    ),
    (
        "region= nearest=",
        "covariates= frequencies= fallback= prior=",
        "a region pools the L-moments of plain samples",
    ),
)
"""Each option on the left excludes each in the middle, for the reason on the right.

`name=` stands for any value that turns the option on, and `name="text"` for that value alone.
"""


IDLE = (
    ("min_coverage=", _THRESHOLDS, "peaks are taken from incomplete years too"),
    ("block= year_start= min_coverage=", "frequencies=", "a frequency table has no times"),
)
"""Pairs that the first release took, so they are only warned of."""


def refuse_conflicts(options: Mapping[str, Any]) -> None:
    for first, second, reason in _given(CONFLICTS, options):
        raise ValueError(f"{first} does not go with {second}: {reason}. Leave one out.")


def warn_of_idle(options: Mapping[str, Any]) -> None:
    for first, second, reason in _given(IDLE, options):
        warn(f"{first} has no effect with {second}: {reason}. Leave it out.")


def _given(table: Iterable[Row], options: Mapping[str, Any]) -> Iterator[Row]:
    given = {f"{name}=" for name, value in options.items() if _is_on(value)}
    given |= {f'{name}="{value}"' for name, value in options.items() if isinstance(value, str)}
    for left, right, reason in table:
        if not given.isdisjoint(left.split()):
            for first, second in product(_among(given, left), _among(given, right)):
                yield first, second, reason


def _among(given: set[str], names: str) -> list[str]:
    return [name for name in names.split() if name in given]


def _is_on(value: Any) -> bool:
    return value is not None and value is not False and not (isinstance(value, dict) and not value)
