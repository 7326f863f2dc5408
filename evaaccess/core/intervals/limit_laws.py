"""Coordinates that reach the limit of a family, where a level's profile bound often lies.

A three-parameter log-normal law tends to the normal as σ falls to zero, and a truncated Gumbel law
to the exponential as e^(loc/scale) does. Call either the *departure*. In its logarithm the limit
is infinitely far, over ground so level that a search follows its rounding errors. So the
departure is taken as θ²·e^(θ²), which makes the limit an ordinary turning point at θ = 0.

There the q of r* vanishes, so `modified_profile` takes its widest correction.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import wrightomega

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.distributions.gno import GNO
from evaaccess.core.intervals.family_likelihood import FamilyLikelihood, QuantileCoordinates

_LEAST_DEPARTURE = 1e-30


def reaching_limit(likelihood: FamilyLikelihood) -> FamilyLikelihood:
    """The same likelihood, for a quantity that does not read the parameters by name."""
    axes = likelihood.coordinates
    form, reference = axes.form, axes.reference.copy()
    if not form.has_limit:
        return likelihood
    shape = form.shape_at(axes.position(reference.T))
    reference[:, -1] = np.sqrt(wrightomega(np.log(shape) if form.positive_shape else shape))
    if form.positive_shape:  # The same laws, without a loc and an e^mu that cancel.
        form = replace(form, family=GNO, shape_name="shape")
    folded = _Folded(**vars(replace(axes, form=form, reference=reference)))
    return replace(likelihood, coordinates=folded)


@dataclass(frozen=True)
class _Folded(QuantileCoordinates):
    def standard_law(self, theta: Array) -> Parameters:
        form, square = self.form, theta[self.reference.shape[1] - 1] ** 2 + _LEAST_DEPARTURE
        log_departure = square + np.log(square)
        shape = np.exp(log_departure) if form.positive_shape else log_departure
        return form.standard(np.zeros_like(shape)) | {str(form.shape_name): shape}
