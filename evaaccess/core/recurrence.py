"""Between the probability of one event and return periods, risks and design lives."""

from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array


@dataclass(frozen=True)
class Recurrence:
    """How often events come: a fixed number of blocks a year, or peaks as a Poisson process.

    Both go through the *hazard*: minus the logarithm of the chance that a year has no exceedance.
    """

    per_year: Array
    poisson: bool

    def exceedance(self, period: Array, annual: bool = False) -> Array:
        """The probability that one event exceeds the level of this return period."""
        # 1 - 1/period loses every digit past 1e16, so stay with the exceedance probability.
        hazard = 1 / period if self.poisson and not annual else -np.log1p(-1 / period)
        return self.exceedance_at_hazard(hazard)

    def period(self, exceedance: Array, annual: bool = False) -> Array:
        hazard = self.hazard(exceedance)
        return 1 / hazard if self.poisson and not annual else 1 / np.abs(np.expm1(-hazard))

    def risk(self, exceedance: Array, years: Array) -> Array:
        """The chance of at least one exceedance in `years`."""
        return np.abs(np.expm1(-self.hazard(exceedance) * years))

    def exceedance_at_risk(self, risk: Array, years: Array) -> Array:
        return self.exceedance_at_hazard(-np.log1p(-risk) / years)

    def hazard(self, exceedance: Array) -> Array:
        return self.per_year * (exceedance if self.poisson else -np.log1p(-exceedance))

    def exceedance_at_hazard(self, hazard: Array) -> Array:
        share = hazard / self.per_year
        if self.poisson:  # A level that comes more often than the peaks lies below the threshold.
            return np.where(share <= 1 + 1e-12, np.minimum(share, 1), np.nan)
        return -np.expm1(-share)
