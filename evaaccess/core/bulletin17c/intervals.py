"""PeakFQ's confidence limits for a batch of studies: of levels, return periods and parameters."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.bulletin17c.limits import Information, Quadrature
from evaaccess.core.bulletin17c.study import Choices, found_by_test, perception_of
from evaaccess.core.censoring.years import CensoredYears
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals.estimands import Bounds
from evaaccess.core.parallel import in_blocks
from evaaccess.core.solvers.together import solve_together

_COMMONEST, _RAREST = 6.0, -11.0
"""The normal variates between which a return period is sought."""
_WORK = 700
"""How many values a study's quadrature holds at once."""


@dataclass(frozen=True)
class Studies:
    fitted: Fitted
    years: CensoredYears
    choices: Choices
    figures: Parameters
    tail: float

    def level_interval(self, period: Array) -> Bounds:
        exceedance = self.fitted.recurrence.exceedance(period)
        return self._bounds(
            self.fitted.law.level(exceedance),
            lambda quadrature, rows: 10 ** quadrature.level_limits(exceedance[rows], self.tail),
        )

    def period_interval(self, value: Array) -> Bounds:
        """The periods at which the limits of the level pass through the value."""
        estimate = self.fitted.return_period(value)
        logs = np.log10(np.maximum(value, 0)) * np.ones(estimate.shape)

        def limits(quadrature: Quadrature, rows: Integers) -> Array:
            own = logs[rows]

            def excess(variate: Array) -> Array:
                exceedance = np.hstack(list(ndtr(np.nan_to_num(variate))))
                lower, upper = quadrature.level_limits(exceedance, self.tail)
                return np.array([np.hsplit(upper, 2)[0] - own, np.hsplit(lower, 2)[1] - own])

            common, rare = (np.full((2, *own.shape), end) for end in (_COMMONEST, _RAREST))
            variate = solve_together(excess, common, rare, tolerance=1e-7)
            variate = np.where(np.isnan(variate), np.inf * excess(common), variate)
            return self.fitted.take(rows).recurrence.period(ndtr(variate))

        return self._bounds(estimate, limits)

    def parameter_interval(self) -> Bounds:
        def shown(theta: Array) -> Array:
            return np.stack([theta[0], np.sqrt(theta[1]), theta[2]], axis=-1)

        return self._bounds(
            shown(self._theta), lambda quadrature, _: quadrature.limits(shown, self.tail)
        )

    @property
    def _theta(self) -> Array:
        params = self.fitted.params
        return np.array([params["mean"], params["sd"] ** 2, params["skew"]])

    def _bounds(self, estimate: Array, limits: Callable[[Quadrature, Integers], Array]) -> Bounds:
        """A covariance, of the nine, has failed if the delta method's had to do."""
        theta = self._theta
        solved = np.flatnonzero(~np.isnan(theta[0]))
        found = {name: np.full(estimate.shape, np.nan) for name in ("lower", "upper", "failed")}

        def work(block: slice) -> Bounds:
            rows = solved[block]
            quadrature = Quadrature.about(self._information(rows), theta[:, rows])
            lower, upper = limits(quadrature, rows)
            return Bounds(lower=lower, upper=upper, failed=quadrature.unsolved[:, None] * 1.0)

        if len(solved):
            for name, value in in_blocks(work, len(solved), _WORK + 20 * estimate.shape[1]).items():
                found[name][solved] = value
        return found | {"estimate": estimate}

    def _information(self, rows: Integers) -> Information:
        choices, regional = self.choices.take(rows), self.choices.weighted | self.choices.regional
        return Information(
            perception_of(self.years.take(rows), self.figures["low_outlier_cut"][rows]),
            np.where(regional[rows], choices.regional_skew_mse, np.nan),
            choices.regional,
            found_by_test(choices, self.figures["low_outlier_count"][rows]),
        )
