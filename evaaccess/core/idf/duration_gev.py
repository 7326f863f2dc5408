"""The duration-dependent GEV of Koutsoyiannis, Kozonis and Manetas (1998).

The annual maximum intensity over d hours is a GEV with one shape, and with

    scale = scale0 / (d + theta)^eta,    loc = loc_ratio · scale.

With theta ≥ 0 and 0 < eta ≤ 1, depth rises and intensity falls with d at every return period.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evaaccess.core.arrays import Array, Integers, Parameters
from evaaccess.core.idf.likelihood import DurationLikelihood
from evaaccess.core.likelihood import maximise
from evaaccess.core.likelihood.reduced import unreduced
from evaaccess.core.parallel import in_blocks
from evaaccess.core.status import Status

PARAMETERS = ("loc_ratio", "scale0", "shape", "theta", "eta")
FEWEST_YEARS, CREDIBLE_YEARS = 5, 10
CREDIBLE_SHAPE = 0.5


def gumbel_variate(period: Array) -> Array:
    return -np.log(-np.log1p(-1 / period))


def depth(params: Parameters, hours: Array, period: Array) -> Array:
    """All arguments broadcast."""
    scale = params["scale0"] / (hours + params["theta"]) ** params["eta"]
    growth = unreduced(gumbel_variate(period), params["loc_ratio"], 1, params["shape"])
    return hours * scale * growth


def estimate(depths: Array, hours: Array, theta: float | None = None) -> dict[str, NDArray[Any]]:
    """Fit depths (samples, durations, years): the parameters, "loglik", "status" and "n"."""
    return in_blocks(
        lambda rows: _estimate_block(np.asarray(depths[rows], dtype=float), hours, theta),
        len(depths),
        3 * depths.shape[1] * depths.shape[2],
    )


def held_theta(depths: Array, theta: float | None) -> Array:
    """Two durations cannot tell theta from eta, so there it is 0 unless it is given."""
    durations = (~np.isnan(depths)).any(axis=2).sum(axis=1)
    return (
        np.where(durations < 3, 0, np.nan) if theta is None else np.full(len(depths), theta * 1.0)
    )


def _estimate_block(depths: Array, hours: Array, theta: float | None) -> dict[str, NDArray[Any]]:
    years = (~np.isnan(depths)).any(axis=1).sum(axis=1)
    status = _screen(depths, years)
    found = {name: np.full(len(depths), np.nan) for name in (*PARAMETERS, "loglik")}
    rows = np.flatnonzero(status == Status.OK)
    if len(rows):
        for name, value in _within_bounds(depths[rows], hours, theta).items():
            found[name][rows] = value
        doubtful = (np.abs(found["shape"]) > CREDIBLE_SHAPE) | (years < CREDIBLE_YEARS)
        outcomes = np.select(
            [np.isnan(found["shape"]), doubtful], [Status.NO_SOLUTION, Status.SUSPECT]
        )
        status[rows] = outcomes[rows]
    return found | {"status": status, "n": years}


def _screen(depths: Array, years: Integers) -> Integers:
    counts = (~np.isnan(depths)).sum(axis=2)
    varies = np.fmax.reduce(depths, axis=2) > np.fmin.reduce(depths, axis=2)
    causes = {
        Status.EMPTY: years == 0,
        Status.TOO_FEW: (counts >= FEWEST_YEARS).sum(axis=1) < 2,
        Status.CONSTANT: ~varies.any(axis=1),
        Status.INVALID: (np.isinf(depths) | (depths < 0)).any(axis=(1, 2)),
    }
    return np.select(list(causes.values()), list(causes), Status.OK).astype(np.int8)


def _within_bounds(depths: Array, hours: Array, theta: float | None) -> Parameters:
    """The peak; or, where that lies beyond theta = 0 or eta = 1, the best point on those edges."""
    given = held_theta(depths, theta)
    free = DurationLikelihood.of(depths, hours, np.stack([given, np.nan * given], axis=1))
    best = _search(free)
    rows = np.flatnonzero(np.isnan(best["loglik"]))
    if len(rows):
        beyond, ones = free.take(rows), np.ones(len(rows))
        at_zero, unheld = np.nan_to_num(given[rows]), np.nan * ones
        for held in ((at_zero, unheld), (given[rows], ones), (at_zero, ones)):
            edge = replace(beyond.coordinates, held=np.stack(held, axis=1))
            trial = _search(replace(beyond, coordinates=edge))
            better = trial["loglik"] > np.nan_to_num(best["loglik"][rows], nan=-np.inf)
            for name, value in trial.items():
                best[name][rows[better]] = value[better]
    return best


def _search(likelihood: DurationLikelihood) -> Parameters:
    """The parameters and "loglik"; NaN unless they are a peak within the bounds."""
    point, converged = maximise(likelihood, likelihood.coordinates.point(_guess(likelihood)))
    found = likelihood.coordinates.params(point) | {"loglik": -likelihood.cost(point)}
    allowed = converged & (found["theta"] >= 0) & (found["eta"] > 0) & (found["eta"] <= 1)
    return {name: np.where(allowed, value, np.nan) for name, value in found.items()}


def _guess(likelihood: DurationLikelihood) -> Parameters:
    """A line through the mean intensities, and Gumbel's moments of what is left."""
    (theta, eta), hours = likelihood.coordinates.held.T, np.array(likelihood.coordinates.hours)
    theta = np.where(np.isnan(theta), hours[0] / 2, theta)
    intensities = likelihood.intensities / likelihood.present
    log_mean, shifted = np.log(_mean(intensities)), hours + theta[:, None]
    x = np.where(np.isfinite(log_mean), np.log(shifted), np.nan)
    x -= _mean(x)[:, None]
    eta = np.where(np.isnan(eta), -_mean(x * log_mean) / _mean(x * x), eta)
    scaled = (intensities * (shifted ** eta[:, None])[..., None]).reshape(len(eta), -1)
    mean = _mean(scaled)
    scale = np.sqrt(6 * _mean((scaled - mean[:, None]) ** 2)) / np.pi
    ratio = mean / scale - np.euler_gamma
    return Parameters(loc_ratio=ratio, scale0=scale, shape=0 * eta, theta=theta, eta=eta)


def _mean(values: Array) -> Array:
    """Of the finite values along the last axis."""
    finite = np.isfinite(values)
    mean: Array = np.where(finite, values, 0).sum(axis=-1) / finite.sum(axis=-1)
    return mean
