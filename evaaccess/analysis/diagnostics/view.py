"""What a user may choose about a plot or a report, checked once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import xarray as xr

from evaaccess.analysis.answers import intervals, levels, predictive
from evaaccess.analysis.fit.model import Model
from evaaccess.core.arguments import tail_share
from evaaccess.core.arrays import Array
from evaaccess.core.intervals import Request
from evaaccess.core.order_statistics.positions import BY_DISTRIBUTION, Positions, checked

PERIOD = "return_period"


@dataclass(frozen=True, kw_only=True)
class View:
    """See `Fit.plot` for the meaning of each."""

    periods: tuple[float, ...] = ()
    annual: bool = False
    level: float | None = 0.95
    interval_method: str | None = None
    seed: int = 0
    samples: int | None = None
    positions: Positions = "median"
    band_level: float | None = 0.9
    orientation: str | None = None
    covariate: str | None = None
    predictive: bool = False

    def __post_init__(self) -> None:
        checked(self.positions)
        if self.band_level is not None:
            tail_share(self.band_level)
        if not np.isfinite(self.periods).all():
            raise ValueError(f"A return period must be a finite number, not {self.periods}.")
        if self.orientation not in (None, "classic", "harris"):
            raise ValueError(
                f'orientation must be "classic" or "harris", not {self.orientation!r}.'
            )

    @property
    def common_positions(self) -> Positions:
        """For statistics of fit: the view's own, unless they suit only some families."""
        return "median" if checked(self.positions) in BY_DISTRIBUTION else self.positions

    def request(self, model: Model) -> Request | None:
        if self.level is None:
            return None
        method, seed = self.interval_method, self.seed
        return intervals.request_for(model, self.level, method, seed, self.samples)

    def levels(self, model: Model, periods: Array | tuple[float, ...]) -> xr.Dataset:
        """Along PERIOD: "estimate"; and if wanted "lower", "upper", "failed" and "predictive"."""
        along, request = along_periods(periods), self.request(model)
        if request is None:
            found = xr.Dataset({"estimate": levels.return_level(model, along, self.annual)})
        else:
            found = intervals.level_interval(model, along, request, self.annual)
        if self.predictive:
            found["predictive"] = predictive.return_level(model, along, self.annual)
        return found


def along_periods(periods: Array | tuple[float, ...]) -> xr.DataArray:
    values = np.array(periods, dtype=float)
    return xr.DataArray(values, coords={PERIOD: values}, dims=PERIOD)
