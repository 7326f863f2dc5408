"""Straight lines on logarithmic paper through figures of shape (samples, durations, periods)."""

import numpy as np
from scipy.special import ndtri

from evaaccess.core.arrays import Array, Mask, Parameters
from evaaccess.core.idf.duration_gev import gumbel_variate

POWER_LAW = ("A", "B", "mean_intensity", "sd_intensity", "standard_error", "mean_percent_error")


def between(known: Array, depths: Array, hours: Array) -> Array:
    """The depths at other durations, from the `known` one on each side; or else the nearest two."""
    after = np.clip(np.searchsorted(known, hours), 1, len(known) - 1)
    share = (np.log(hours / known[after - 1]) / np.log(known[after] / known[after - 1]))[:, None]
    short, long = depths[:, after - 1], depths[:, after]
    line = np.where(np.minimum(short, long) > 0, short ** (1 - share) * long**share, np.nan)
    return np.select([np.abs(share) < 1e-9, np.abs(share - 1) < 1e-9], [short, long], line)


def falls(depths: Array) -> Mask:
    """Marks the depths that are less than that of some shorter duration."""
    return depths < np.fmax.accumulate(depths, axis=1) * (1 - 1e-12)


def power_law(hours: Array, intensities: Array) -> Parameters:
    """Least squares for ln intensity = ln A + B·ln hours, with Environment Canada's statistics."""
    usable = intensities > 0
    count = usable.sum(axis=1, keepdims=True)

    def mean(values: Array) -> Array:
        found: Array = np.where(usable, values, 0).sum(axis=1, keepdims=True) / count
        return found

    x, y = np.log(hours)[:, None], np.log(intensities)
    exponent = mean((x - mean(x)) * y) / mean((x - mean(x)) ** 2)
    coefficient = np.exp(mean(y) - exponent * mean(x))
    residuals = intensities - coefficient * hours[:, None] ** exponent
    figures = (
        coefficient,
        exponent,
        mean(intensities),
        np.sqrt(mean((intensities - mean(intensities)) ** 2) * count / (count - 1)),
        np.sqrt(mean(residuals**2) * count / np.where(count > 2, count - 2, np.nan)),
        100 * mean(np.abs(residuals) / intensities),
    )
    return {name: figure[:, 0] for name, figure in zip(POWER_LAW, figures, strict=True)}


def gumbel_margin(scale: Array, n: Array, period: Array, tail: float) -> Array:
    """Half the normal interval of a Gumbel level by moments, with the constants of the agency."""
    factor = np.sqrt(6) / np.pi * (gumbel_variate(period) - np.euler_gamma)
    sd = scale * np.pi / np.sqrt(6)
    margin: Array = sd * np.sqrt((1 + 1.1396 * factor + 1.1 * factor**2) / np.maximum(n, 1))
    return margin * round(float(-ndtri(tail)), 3)
