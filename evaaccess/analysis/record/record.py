"""The user's data as a labelled array, and what its time axis says that it is."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.analysis.batching import Dims
from evaaccess.analysis.record.lineage import Lineage
from evaaccess.analysis.record.timeline import Timeline
from evaaccess.core.arrays import Mask
from evaaccess.core.extraction.steps import DAY

STEP = "record_step"
NAME, UNITS = "sample_name", "sample_units"
"""Coordinates that tell apart the columns of a table, or the variables of a Dataset."""

MOST_A_YEAR = 1.5
"""A list of annual peaks by water year has two in some calendar years, and none in others."""


class Spacing(Enum):
    UNDATED = auto()
    ANNUAL = auto()
    REGULAR = auto()
    IRREGULAR = auto()


@dataclass(frozen=True, eq=False)
class Record:
    """Floats with the dims (samples..., pooled..., STEP), in time order."""

    data: xr.DataArray
    index: pd.Index
    """The label of each step, as the user had it."""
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

    @classmethod
    def of(
        cls,
        data: xr.DataArray,
        index: pd.Index,
        *,
        pooled: Dims = (),
        companions: Mapping[str, xr.DataArray] | None = None,
        lineage: Lineage | None = None,
        is_table: bool = False,
    ) -> Record:
        """Put an array with a STEP dim in order."""
        if not data.size:
            raise ValueError("There are no values: the object is empty. Check what selected them.")
        if index.hasnans:
            raise ValueError(
                f"{np.count_nonzero(index.isna())} of {len(index)} rows have no time (the first "
                f"is row {index.isna().argmax()}). Give them one, or remove them."
            )
        data = data.transpose(..., *pooled, STEP)
        companions, timeline, shuffled = dict(companions or {}), Timeline.of(index), False
        if timeline and (falls := timeline.gaps < 0).any():
            order = np.argsort(timeline.ticks, kind="stable")
            shuffled = bool((timeline.gaps[~falls] > 0).any())
            data, index, timeline = data.isel({STEP: order}), index[order], timeline.take(order)
            companions = {name: array.isel({STEP: order}) for name, array in companions.items()}
        if lineage and lineage.step and timeline and timeline.step < 0.85 * lineage.step:
            lineage = None  # Arithmetic with block maxima hands their attrs to the record itself.
        return cls(data, index, timeline, pooled, companions, lineage, is_table, shuffled)

    @property
    def lazy(self) -> bool:
        return self.data.chunks is not None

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
    def seen(self) -> Timeline | None:
        """The times of the fullest sample in a table, and the whole axis otherwise."""
        if self.timeline is None or not self.is_table:
            return self.timeline
        if not np.isnan(self.data.values.reshape(-1, self.length)[0]).any():
            return self.timeline
        fullest = self.present[np.count_nonzero(self.present, axis=1).argmax()]
        return self.timeline.take(fullest) if fullest.any() else self.timeline

    @cached_property
    def spacing(self) -> Spacing:
        if self.timeline is None or self.seen is None:
            return Spacing.UNDATED
        if self.seen.even and self.seen.step < 60 * DAY:
            return Spacing.REGULAR
        gaps = self.seen.gaps
        sparse = not gaps.any() or np.median(gaps[gaps > 0]) > 60 * DAY
        if sparse and _a_year(self.seen) <= MOST_A_YEAR:
            return Spacing.ANNUAL
        if self.timeline.years_only:
            return Spacing.IRREGULAR
        regular = self.seen.regular or (not sparse and self.timeline.regular)
        return Spacing.REGULAR if regular else Spacing.IRREGULAR

    @cached_property
    def present(self) -> Mask:
        """Where each sample of a table has a value. Any other record has one row: its axis."""
        if not self.is_table:
            return np.ones((1, self.length), dtype=bool)
        return np.asarray(~np.isnan(self.data.values.reshape(-1, self.length)))


def _a_year(timeline: Timeline) -> float:
    """The mean number of values in the years that have any."""
    return len(timeline.ticks) / (1 + np.count_nonzero(np.diff(timeline.years())))
