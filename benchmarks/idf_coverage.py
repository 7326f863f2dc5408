"""How often the 95% intervals of `eva.idf` hold the true depth, where durations are dependent.

Each duration's maxima are exactly the model's GEV. `python benchmarks/idf_coverage.py 500` sets
the number of records in a row.
"""

import sys
import warnings

import numpy as np
import xarray as xr
from scipy.stats import genextreme, norm

import evaaccess  # noqa: F401

MINUTES = np.array([5, 10, 15, 30, 60, 120, 360, 720, 1440])
ASKED, PERIODS = np.array([5, 60, 1440]), np.array([2, 10, 100])
CASES = (  # dependence, its reach in log duration, years, shape, theta
    ("storms", 1.2, 15, 0.1, 0.08),
    ("storms", 1.2, 30, 0.1, 0.08),
    ("storms", 1.2, 80, 0.1, 0.08),
    ("storms", 3.0, 30, -0.05, 0.08),
    ("storms", 1.2, 30, 0.25, 0.0),
    ("normal", 3.0, 30, 0.1, 0.08),
    ("normal", 8.0, 50, 0.05, 0.08),
)


def storms(generator: np.random.Generator, reach: float, size: tuple[int, int]) -> np.ndarray:
    """A year's storms have 30 lengths, and each counts most toward the durations near its own."""
    lengths = np.linspace(np.log(5) - 3 * reach, np.log(1440) + 3 * reach, 30)
    weights = norm.pdf(np.log(MINUTES)[:, None], lengths, reach)
    weights /= weights.sum(axis=1, keepdims=True)
    strengths = 1 / generator.exponential(size=(*size, 1, len(lengths)))
    return np.exp(-1 / (weights * strengths).max(axis=-1))


def normal(generator: np.random.Generator, reach: float, size: tuple[int, int]) -> np.ndarray:
    """A Gaussian copula, in which the greatest maxima are less alike than the rest."""
    correlation = np.exp(-np.abs(np.log(MINUTES[:, None] / MINUTES)) / reach)
    return norm.cdf(generator.multivariate_normal(np.zeros(len(MINUTES)), correlation, size))


def depth(probability: np.ndarray, minutes: np.ndarray, shape: float, theta: float) -> np.ndarray:
    hours = minutes / 60
    return hours * 5.8 / (hours + theta) ** 0.75 * genextreme.ppf(probability, -shape, 3.2)


def main(count: int) -> None:
    print(
        "| Dependence | Years | Shape | Method | 2 years | 10 years | 100 years |\n"
        + "|---" * 7
        + "|"
    )
    for seed, (kind, reach, years, shape, theta) in enumerate(CASES, 100):
        draw = {"storms": storms, "normal": normal}[kind]
        depths = depth(
            draw(np.random.default_rng(seed), reach, (count, years)), MINUTES, shape, theta
        )
        durations = ("duration", MINUTES, {"units": "min"})
        idf = xr.DataArray(
            depths, {"duration": durations}, ("record", "block", "duration")
        ).eva.idf()
        truth = depth(1 - 1 / PERIODS, ASKED[:, None], shape, theta)
        for method in ("profile", "sandwich"):
            found = idf.interval([f"{each}min" for each in ASKED], PERIODS, method=method)
            held = (found["lower"].values <= truth) & (truth <= found["upper"].values)
            shares = 100 * held[found["estimate"].notnull().values[:, 0, 0]].mean(axis=0)
            cells = " | ".join(f"{each.min():.1f} to {each.max():.1f}" for each in shares.T)
            name = f"{kind} {reach:g}" + ", theta 0" * (theta == 0)
            print(f"| {name} | {years} | {shape:g} | `{method}` | {cells} |", flush=True)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", ".* samples need a look")
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1500)
