"""A note for a fit that gives negative levels, though no value is negative."""

from __future__ import annotations

import numpy as np

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.sample.extremes import EXTREME, covariate_key
from evaaccess.core.fitted import Fitted

_LONGEST = 1000
"""Of the lower tail's levels, this is the rarest that counts."""
_SHORTEST = 1.25
"""Of the upper tail's, this is the commonest."""


def below_zero(model: Model) -> str:
    """With covariates, the fit is held at their means. A lazy one keeps quiet."""
    if model.lazy or (model.recipe.peaks and not model.recipe.lower_tail):
        return ""
    least = model.values.min(EXTREME)
    if not (least >= 0).any():
        return ""
    if model.terms:
        means = {name: model.data[covariate_key(name)].mean(EXTREME) for name in model.terms.names}
        model = model.at(means)
    lower, unit = model.recipe.lower_tail, model.sampling.unit
    period = model.apply(_period_of_zero, {"period": ()}, observations=False)["period"]
    negative = (least >= 0) & (period < _LONGEST if lower else period > _SHORTEST)
    if not negative.any():
        return ""
    cure = '"weibull" or "lognormal"' + (" to block minima" if lower else "")
    cure += ", with zero_inflated=True" if (least == 0).any() and not model.censored else ""
    if not model.single:
        return (
            f"{int(negative.sum()):,} of {negative.size:,} samples have no negative value, but a "
            f"fit with levels below zero. If that cannot be, fit {cure}."
        )
    values = "Every value is positive" if least > 0 else "No value is negative"
    when = "once in" if lower else "for periods under"
    return (
        f"{values}, but the fit is below zero {when} {float(period):.3g} {unit}. "
        f"If that cannot be, fit {cure}."
    )


def _period_of_zero(fitted: Fitted, _: Batch) -> Batch:
    just_below = np.full(1, -np.finfo(float).tiny)
    return {"period": fitted.return_period(just_below)}
