"""The user's data as a labelled array, and what its time axis says that it is."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.analysis.batching import Dims, is_lazy
from evaaccess.analysis.record.axes import Bounds, timeline_of
from evaaccess.analysis.record.lineage import Lineage
from evaaccess.analysis.record.repeats import copies, many_repeat
from evaaccess.analysis.record.spans import Spans, names_calendar_years
from evaaccess.analysis.record.timeline import Timeline
from evaaccess.analysis.record.unreal import screened
from evaaccess.core.arrays import Integers, Mask
from evaaccess.core.extraction.spacing import years_apart
from evaaccess.core.extraction.steps import DAY

STEP = "record_step"
NAME, UNITS = "sample_name", "sample_units"
"""Coordinates that tell apart the columns of a table, or the variables of a Dataset."""

MOST_A_YEAR = 1.5
"""A list of annual peaks by water year has two in some calendar years, and none in others."""
_SPARSE = 0.2
"""A grid whose fullest cell has less than this share of its axis is masked to some extremes."""


class Spacing(Enum):
    UNDATED = auto()
    ANNUAL = auto()
    """About one value a year, or fewer."""
    REGULAR = auto()
    IRREGULAR = auto()


@dataclass(frozen=True, eq=False)
class Axis:
    """The time axis, as the user's object has it."""

    index: pd.Index
    units: str = ""
    bounds: Bounds | None = None
    lost_bounds: bool = False
    """The axis names CF bounds that did not come with it."""
    restarts: bool = False
    """Its elapsed times repeat, as those of several runs under one another do."""


@dataclass(frozen=True)
class Window:
    """Each value gives way to the sum or the mean of the `steps` values that end with it."""

    steps: int
    mean: bool = False
    title: str = ""
    """Such as "7-day means"."""
    applied: bool = False


@dataclass(frozen=True, eq=False)
class Record:
    """Floats with the dims (samples..., pooled..., STEP), in time order."""

    data: xr.DataArray
    axis: Axis
    timeline: Timeline | None
    pooled: Dims = ()
    """Dims, such as ensemble members, whose extremes make up one sample together."""
    companions: Mapping[str, xr.DataArray] = field(default_factory=dict)
    """Frequencies and covariates that came in the same rows."""
    lineage: Lineage | None = None
    """What `peaks` or `block_maxima` left on their result."""
    is_table: bool = False
    """Samples were joined on their times, so NaN may stand for a row that was never there."""
    was_shuffled: bool = False
    doubts: xr.DataArray | None = None
    """Each sample's `Doubt`."""
    notes: tuple[str, ...] = ()
    window: Window | None = None

    @classmethod
    def of(
        cls,
        data: xr.DataArray,
        axis: Axis,
        *,
        pooled: Dims = (),
        companions: Mapping[str, xr.DataArray] | None = None,
        lineage: Lineage | None = None,
        is_table: bool = False,
    ) -> Record:
        """Put an array with a STEP dim in order, without its unreal values and repeated rows."""
        index = axis.index
        if not data.size:
            raise ValueError("There are no values: the object is empty. Check what selected them.")
        if index.hasnans:
            raise ValueError(
                f"{np.count_nonzero(index.isna())} of {len(index)} rows have no time (the first "
                f"is row {index.isna().argmax()}). Give them one, or remove them."
            )
        if pooled or data.dims[-1] != STEP:
            data = data.transpose(..., *pooled, STEP)
        timeline = timeline_of(index, axis.units, axis.bounds)
        given = cls(data, axis, timeline, pooled, companions or {}, lineage, is_table)
        record = given._in_order()._without_copies()
        if record.timeline and record.timeline.elapsed and many_repeat(record.timeline):
            record = replace(given, axis=replace(axis, restarts=True), timeline=None)
        if (
            lineage
            and lineage.step
            and record.timeline
            and record.timeline.step < 0.85 * lineage.step
        ):
            # Arithmetic with block maxima hands their attrs to the record itself.
            record = replace(record, lineage=None)
        if record.holds_peaks:  # They were screened, and must stay the very array that was marked.
            return record
        data, doubts = screened(record.data, record.core_dims)
        return replace(record, data=data, doubts=doubts)

    def _in_order(self) -> Record:
        if self.timeline is None or not (falls := self.timeline.gaps < 0).any():
            return self
        shuffled = bool((self.timeline.gaps[~falls] > 0).any())
        order = np.argsort(self.timeline.ticks, kind="stable")
        return replace(self._take(order), was_shuffled=shuffled)

    def _without_copies(self) -> Record:
        if self.timeline is None:
            return self
        again = copies(self.timeline, {"": self.data, **self.companions}, STEP)
        if not len(again):
            return self
        note = f"Rows that repeat another, time and value, count once: {len(again):,} were dropped."
        return replace(self._take(np.delete(np.arange(self.length), again)), notes=(note,))

    def _take(self, rows: Integers) -> Record:
        return replace(
            self,
            data=self.data.isel({STEP: rows}),
            axis=replace(self.axis, index=self.index[rows], bounds=None),
            timeline=self.timeline and self.timeline.take(rows),
            companions={name: array.isel({STEP: rows}) for name, array in self.companions.items()},
        )

    @property
    def index(self) -> pd.Index:
        """The label of each step, as the user had it."""
        return self.axis.index

    @property
    def dates(self) -> Timeline | None:
        """The timeline, if it has years."""
        return self.timeline if self.timeline and self.timeline.has_years else None

    @property
    def lazy(self) -> bool:
        return is_lazy(self.data)

    @property
    def length(self) -> int:
        return len(self.index)

    @property
    def core_dims(self) -> tuple[Hashable, ...]:
        return (*self.pooled, STEP)

    @property
    def lower_tail(self) -> bool:
        """Whether the values are known to be minima, or peaks below a threshold."""
        return bool(self.lineage and self.lineage.lower_tail)

    @property
    def holds_peaks(self) -> bool:
        return bool(self.lineage and self.lineage.kind == "peaks")

    @property
    def holds_block_extremes(self) -> bool:
        """Whether this is the result of `block_maxima`, and was not resampled since."""
        lineage, timeline = self.lineage, self.timeline
        if not lineage or self.holds_peaks:
            return False
        return not (lineage.step and timeline) or timeline.step < 1.15 * lineage.step

    @cached_property
    def present(self) -> Mask:
        """Where each sample of a table has a value. A grid has one row: its fullest cell."""
        if self.is_table:
            return np.asarray(~np.isnan(self.data.values.reshape(-1, self.length)))
        whole = np.ones((1, self.length), dtype=bool)
        if self.lazy or self._first_is_whole:
            return whole
        values = self.data.values
        if (~np.isnan(values[..., :: -(-self.length // 37)])).mean(axis=-1).max() > 2 * _SPARSE:
            return whole
        counts = np.count_nonzero(~np.isnan(values), axis=-1)
        fullest = ~np.isnan(values[np.unravel_index(np.argmax(counts), np.shape(counts))])
        return fullest[None] if 0 < fullest.mean() <= _SPARSE else whole

    @cached_property
    def seen(self) -> Timeline | None:
        """The times of the fullest sample."""
        if self.timeline is None or self.lazy or self._first_is_whole:
            return self.timeline
        fullest = self.present[np.count_nonzero(self.present, axis=1).argmax()]
        return self.timeline.take(fullest) if 0 < fullest.mean() < 1 else self.timeline

    @property
    def _first_is_whole(self) -> bool:
        return not np.isnan(self.data.values[(0,) * (self.data.ndim - 1)]).any()

    @cached_property
    def spacing(self) -> Spacing:
        steady = self.timeline and self.timeline.even and self.timeline.step < 60 * DAY
        if steady and (self.lazy or self._first_is_whole or self.present[0].mean() > 0.7):
            return Spacing.REGULAR  # Most gaps are then the step, wherever the blanks lie.
        if self.timeline is None or self.seen is None:
            return Spacing.UNDATED
        if self.seen.even and self.seen.step < 60 * DAY:
            return Spacing.REGULAR
        gaps = self.seen.gaps[self.seen.gaps > 0]
        sparse = not len(gaps) or gaps.min() > 60 * DAY or np.median(gaps) > 60 * DAY
        if sparse and self.dates and _a_year(self.seen) <= MOST_A_YEAR:
            return Spacing.ANNUAL
        if self.timeline.years_only:
            return Spacing.IRREGULAR
        regular = self.seen.regular or (not sparse and self.timeline.regular)
        return Spacing.REGULAR if regular else Spacing.IRREGULAR

    @cached_property
    def years_each(self) -> int:
        """How many years each value of an `ANNUAL` record stands for."""
        assert self.seen
        if self.lineage and self.lineage.per_year and self.holds_block_extremes:
            return max(round(1 / self.lineage.per_year), 1)
        if self.seen.bounds is not None:
            return max(round(Spans.of_steps(self.seen).length / 12), 1)
        return years_apart(self.seen.years())

    @cached_property
    def year_start(self) -> int | None:
        """The month in which the record's own years begin, where it says."""
        if self.lineage and (self.holds_peaks or self.holds_block_extremes):
            return self.lineage.year_start
        timeline = self.timeline
        if timeline is None or timeline.bounds is None or self.spacing is not Spacing.ANNUAL:
            return None
        start, end = np.round(timeline.in_months(timeline.bounds[0])).astype(int).tolist()
        return start % 12 + 1 if start // 12 < (end - 1) // 12 else None

    def described(self, extremes: str) -> str:
        """Such as "annual minima of 7-day means"."""
        comma = "," * ("," in extremes)
        return f"{extremes}{comma} of {self.window.title}" if self.window else extremes

    def spans(self, year_start: int) -> Spans:
        """The time that each value stands for. An annual one stands for its year, or its season."""
        timeline = self.dates
        assert timeline
        if timeline.bounds is not None or self.spacing is not Spacing.ANNUAL:
            return Spans.of_steps(timeline)
        ours = self.lineage if self.holds_block_extremes else None
        season, count = (ours.season, self.years_each) if ours else (None, 1)
        spans = Spans.of_years(timeline.years(year_start), year_start, season, count)
        if timeline.years_only or names_calendar_years(timeline):
            return spans
        return spans.at(timeline.in_months(timeline.ticks))


def units_of(data: xr.DataArray) -> dict[str, str]:
    """By the name of each column or variable."""
    if UNITS not in data.coords:
        return {"": str(data.attrs.get("units", ""))}
    names, units = (data.coords.variables[key].values.ravel() for key in (NAME, UNITS))
    return dict(zip(map(str, names), map(str, units), strict=True))


def _a_year(timeline: Timeline) -> float:
    """The mean number of values in the years that have any."""
    return len(timeline.ticks) / (1 + np.count_nonzero(np.diff(timeline.years())))
