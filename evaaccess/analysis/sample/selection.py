"""The user's choice of what is to be fitted, checked once."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from numbers import Real

import numpy as np
import xarray as xr

Duration = str | int | timedelta | np.timedelta64

DEFAULT_COVERAGE = 0.8
_CHOOSERS = ("threshold", "quantile", "n_peaks", "rate")


@dataclass(frozen=True, eq=False, kw_only=True)
class Selection:
    """See `Accessor.fit` for the meaning of each option."""

    kind: str | None = None
    tail: str | None = None
    block: Duration | None = None
    year_start: int | None = None
    months: Iterable[int] | None = None
    min_coverage: float = DEFAULT_COVERAGE
    threshold: xr.DataArray | None = None
    quantile: float | None = None
    n_peaks: int | None = None
    rate: float | None = None
    separation: Duration | None = None
    trough: float | None = None
    years: xr.DataArray | None = None
    largest: int | None = None
    expects_zeros: bool = False
    """The model has a place for years of zero, so they raise no doubt."""
    meets_history: bool = False
    """Floods and periods of perception will be joined to the years."""
    fleeting: bool = False
    """The sample is dropped before the user can change the array, so it needs no copy."""

    def __post_init__(self) -> None:
        _one_of("kind", self.kind, ("maxima", "minima", "peaks", "censored", "largest"))
        _one_of("tail", self.tail, ("upper", "lower"))
        if (self.kind, self.tail) in (("maxima", "lower"), ("minima", "upper")):
            raise ValueError(f'kind="{self.kind}" contradicts tail="{self.tail}". Leave one out.')
        self._check_ranges()
        chosen = [name for name in _CHOOSERS if getattr(self, name) is not None]
        if len(chosen) > 1:
            raise ValueError(f"{' and '.join(chosen)} each set the threshold. Give only one.")
        if chosen and (self.block is not None or self.kind in ("maxima", "minima")):
            other = "block=" if self.block is not None else f'kind="{self.kind}"'
            raise ValueError(f"{chosen[0]}= asks for peaks and {other} for blocks. Leave one out.")

    def _check_ranges(self) -> None:
        months = "a month from 1 to 12"
        for name, value, expected, holds in (
            ("year_start", self.year_start, months, lambda v: v in range(1, 13)),
            ("min_coverage", self.min_coverage, "a fraction from 0 to 1", lambda v: 0 <= v <= 1),
            ("quantile", self.quantile, "between 0 and 1, such as 0.99", lambda v: 0 < v < 1),
            ("trough", self.trough, "between 0 and 1, such as 0.75", lambda v: 0 < v < 1),
            ("n_peaks", self.n_peaks, "a whole number above 0", lambda v: v >= 1 and v % 1 == 0),
            ("largest", self.largest, "a whole number from 1 to 100", lambda v: v in range(1, 101)),
            ("rate", self.rate, "a positive number of peaks a year", lambda v: 0 < v < np.inf),
            *(("months", m, months, lambda v: v in range(1, 13)) for m in self._listed_months),
        ):
            if value is not None and not (isinstance(value, Real) and holds(value)):
                raise ValueError(f"{name} must be {expected}, not {value!r}.")
        if self.months is not None and not self._listed_months:
            raise ValueError("months is empty. List the season's months, such as [12, 1, 2].")
        if self.years is not None and self.years.chunks is None and (self.years <= 0).any():
            raise ValueError("years must be positive: it is the length of record behind the peaks.")

    @cached_property
    def _listed_months(self) -> list[int]:
        if self.months is None:
            return []
        several = np.iterable(self.months) and not isinstance(self.months, str)
        months: list[int] = np.array(list(self.months) if several else [self.months]).tolist()
        return months

    @property
    def season(self) -> tuple[int, ...] | None:
        """The months that count, or None for all."""
        months = tuple(dict.fromkeys(int(month) for month in self._listed_months))
        return months if 0 < len(months) < 12 else None

    @property
    def first_month(self) -> int:
        """January, unless that would cut the season in two."""
        if self.year_start is not None:
            return int(self.year_start)
        if self.season is None:
            return int(next(iter(self._listed_months), 1))
        start = 13
        while 1 in self.season and start - 1 in self.season:
            start -= 1
        return 1 if start == 13 else start

    @property
    def chooser(self) -> str | None:
        """The option that sets the threshold."""
        return next((name for name in _CHOOSERS if getattr(self, name) is not None), None)

    @property
    def lower_tail(self) -> bool | None:
        """None where the user has not said."""
        if self.kind in ("maxima", "minima"):
            return self.kind == "minima"
        return None if self.tail is None else self.tail == "lower"


def _one_of(option: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        quoted = ", ".join(f'"{choice}"' for choice in choices)
        raise ValueError(f"{option} must be one of {quoted}, not {value!r}.")
