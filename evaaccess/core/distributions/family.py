"""What a distribution family declares. Shared machinery does the rest."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from evaaccess.core.arrays import Array, Mask, Parameters

Formula = Callable[..., Array]
"""A function of one array and the parameters by name, all broadcast against each other."""


class Location(Enum):
    """How a family is tied to the origin: the threshold for peaks, else zero."""

    FREE = auto()
    """Estimated. Estimators see values that run from 0 to 1."""
    FIXED = auto()
    """`loc` is the origin. Estimators see scaled excesses, and return no `loc`."""
    TRUNCATED = auto()
    """Estimators see scaled excesses and return a `loc`. Formulas also take `origin`."""
    ABSENT = auto()
    """There is none, and zero matters. Estimators see scaled values."""


@dataclass(frozen=True)
class Estimator:
    """One way to fit a family.

    `fit(sample, **options)` gets standardised samples that are finite, not constant and long
    enough. It returns NaN where there is no solution. A search that ends at a bound returns
    where it ended, and 0 under the further key "converged".
    """

    fit: Callable[..., Parameters]
    title: str
    """The method in words, with its source."""
    minimum: int = 2
    """The fewest values it takes, where that is more than one a parameter."""
    options: tuple[str, ...] = ()
    grouped: bool = False
    """Takes a frequency table as it is. For the others it is written out in full."""
    shift_equivariant: bool = True
    """If not, the values are scaled without a shift."""
    consistent: bool = True
    positive: bool = False
    """It takes logarithms, so values must be above the origin, though the family allows more."""
    tiled: bool = False
    """Its passes keep within the cache by themselves, so it gains from larger blocks."""
    details: Callable[..., Parameters] | None = None
    """Further figures for the summary, from `(sample, **params)`, not standardised."""
    fewest: Callable[..., int] | None = None
    """The fewest values it takes with these `**options`. Raises `ValueError` for a bad option."""


def shift_and_scale(params: Parameters, shift: Array, factor: Array) -> Parameters:
    """The parameters of `shift + factor * x`, from those of x, going by their names."""

    def convert(name: str, value: Array) -> Array:
        if name in ("loc", "mean", "origin"):
            return shift + factor * value
        if name in ("scale", "sd"):
            return factor * value
        return value + np.log(factor) if name == "mu" else value

    return {name: convert(name, value) for name, value in params.items()}


@dataclass(frozen=True, kw_only=True, eq=False)
class Family:
    """A distribution's formulas and estimators.

    The formulas hold on the whole line: outside the range `logpdf` is −inf, and `cdf` and `sf`
    are 0 or 1. `quantile` and `isf` give the ends of the range at 0 and 1. NaN gives NaN.
    """

    name: str
    title: str
    parameters: tuple[str, ...]
    example: Mapping[str, float]
    """Typical parameters with the origin at zero, for the shared tests and simulations."""
    logpdf: Formula
    cdf: Formula
    sf: Formula
    quantile: Formula
    isf: Formula
    estimators: Mapping[str, Estimator]
    """By method name. The first is the default."""
    structured: Mapping[str, str] = field(default_factory=dict)
    """The titles of methods that need more than a sample, and so come with a `Structure`."""
    aliases: tuple[str, ...] = ()
    location: Location = Location.FREE
    needs_threshold: bool = False
    positive: bool = False
    """Values at the origin are invalid too, not only those below it."""
    mirrored: bool = False
    """Minima are fitted as the maxima of −x."""
    suits: tuple[str, ...] = ("maxima",)
    """The kinds of sample for which `compare` tries it: "maxima", "minima", "peaks"."""
    convention: str = ""
    """What a reader must know to use the printed parameters."""
    doubtful: Callable[..., Mask] | None = None
    """Marks parameters that make a fit suspect."""
    gev_shape: Formula | None = None
    """If an end of the range is estimated, the GEV shape with the same density near it: −1/k for a
    density like distance^(k − 1). From the parameters alone. Profiles stop short of −1."""
    rescale: Callable[[Parameters, Array, Array], Parameters] = shift_and_scale
    reduced_variates: tuple[Formula, ...] = ()
    """The MIKE reference's variates for SLSC1, SLSC2, …, as functions of x."""
    to_scipy: Callable[..., tuple[str, Parameters]] | None = None
    """The name of the `scipy.stats` distribution, and its keyword arguments."""
    to_mike: Callable[..., Parameters] = field(default=dict)
    """The MIKE reference's own parameters, named as there: xi, alpha, kappa, mu_y, sigma_y."""

    @property
    def methods(self) -> tuple[str, ...]:
        return (*self.estimators, *self.structured)

    def estimator(self, method: str) -> Estimator:
        """Of a structured method, one that has only its title."""
        if method in self.estimators:
            return self.estimators[method]

        def refuse(*_: object) -> Parameters:
            raise ValueError(
                f'This needs to fit bare samples, which "{method}" cannot. '
                f"Use one of: {', '.join(self.estimators)}."
            )

        return Estimator(refuse, self.structured[method])

    @property
    def estimated(self) -> tuple[str, ...]:
        fixed = ("loc",) if self.location is Location.FIXED else ()
        return tuple(name for name in self.parameters if name not in fixed)

    @property
    def has_shape(self) -> bool:
        """Whether a parameter is left when location and scale are set aside."""
        return bool({"shape", "skew", "sigma"} & set(self.parameters))
