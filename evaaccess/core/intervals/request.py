"""Which interval is wanted, and which methods can give it."""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from evaaccess.core.arguments import MOST_SAMPLES, plain, whole_number
from evaaccess.core.intervals.standard_form import StandardForm
from evaaccess.core.likelihood import LIKELIHOOD_METHODS
from evaaccess.core.recipe import Recipe

METHODS = ("calibrated", *LIKELIHOOD_METHODS, "parametric", "monte_carlo", "jackknife", "bootstrap")
FIDUCIAL = "fiducial"
"""What the kappa family has in place of "calibrated"."""

_USUAL_DRAWS = {
    FIDUCIAL: 1024,
    "calibrated": 4096,
    "monte_carlo": 10_000,
    "bootstrap": 1000,
    "parametric": 10_000,
}
_MOST_DRAWS = 2**20
_MOST_KEPT = 100_000_000
_DRAWS_BEYOND_A_BOUND = 25


@dataclass(frozen=True)
class Request:
    """An interval's confidence level and method, and the seed and number of its draws."""

    level: float = 0.95
    method: str = "calibrated"
    seed: int = 0
    samples: int | None = None

    @property
    def tail(self) -> float:
        """The probability beyond each bound."""
        return (1 - self.level) / 2

    @property
    def draws(self) -> int:
        """As given; else the method's usual number, doubled until each tail holds enough."""
        if self.samples is not None:
            return self.samples
        draws = _USUAL_DRAWS[self.method]
        while self.method != "monte_carlo" and draws * self.tail < _DRAWS_BEYOND_A_BOUND:
            draws *= 2
        return min(draws, _MOST_DRAWS)


def columns(request: Request) -> tuple[str, ...]:
    moments = ("mean", "se") if request.method in ("monte_carlo", "jackknife") else ()
    return ("estimate", "lower", "upper", *moments, "failed")


def resolve(
    recipe: Recipe,
    method: str | None,
    *,
    level: float = 0.95,
    seed: int = 0,
    samples: int | None = None,
) -> Request:
    """Check what a user asked for, and name the method that will really be used."""
    if not (isinstance(level, Real) and 0 < level < 1):
        raise ValueError(f"level must lie between 0 and 1, such as 0.95 for 95%, not {level!r}.")
    offered = _applicable(recipe)
    name = _named(method or "calibrated")
    if name == "calibrated" and name not in offered:
        # Of the methods that always apply, "parametric" misses least.
        name = FIDUCIAL if FIDUCIAL in offered else "parametric"
    if name not in offered:
        cause = f"There is no interval method {method!r}."
        if name in METHODS:
            cause = f'{name} intervals need a fit by "ml", and this one is by "{recipe.method}".'
        raise ValueError(f"{cause} Use one of: {', '.join(offered)}.")
    count = None if samples is None else whole_number("samples", samples, 2, MOST_SAMPLES)
    request = Request(float(level), name, whole_number("seed", seed, 0), count)
    _check_draws(request)
    return request


def among(
    offered: tuple[str, ...], fit: str, method: str | None, samples: int | None = None, **more: Any
) -> Request:
    """As `resolve`, for a kind of `fit` whose methods draw nothing. The first is the default."""
    name = next((name for name in offered if plain(name) == plain(method or offered[0])), None)
    if name is None:
        raise ValueError(
            f"{fit} has no interval method {method!r}. Use one of: {', '.join(offered)}."
        )
    if samples is not None:
        raise ValueError(f"{name} intervals draw no samples. Leave samples= out.")
    return replace(resolve(Recipe("gev", "ml"), "delta", **more), method=name)


def check_room(draws: int, each: int, what: str) -> None:
    """Refuse draws that would not fit in memory, where every one keeps `each` numbers."""
    if draws * each > _MOST_KEPT:
        raise ValueError(
            f"{draws:,} draws for {what} would take too much memory. "
            f"Give samples={_MOST_KEPT // each} or fewer."
        )


def _applicable(recipe: Recipe) -> list[str]:
    invertible = _invertible(recipe) and _invertible(recipe.second_choice())
    likelihood = recipe.method == "ml" and StandardForm.of(recipe) is not None
    applies = {"calibrated": invertible} | dict.fromkeys(LIKELIHOOD_METHODS, likelihood)
    own = [FIDUCIAL] * (recipe.distribution == "kappa")
    return own + [name for name in METHODS if applies.get(name, True)]


def _invertible(recipe: Recipe) -> bool:
    """Whether the estimated shape depends on the true shape alone, and tracks it."""
    estimator = recipe.estimator
    equivariant = estimator.shift_equivariant or not recipe.family.has_shape
    return equivariant and estimator.consistent and StandardForm.of(recipe) is not None


def _named(method: str) -> str:
    return next((name for name in METHODS if plain(name) == plain(method)), plain(method))


def _check_draws(request: Request) -> None:
    if request.method not in _USUAL_DRAWS:
        if request.samples is not None:
            raise ValueError(
                f"{request.method} intervals draw no samples. Leave samples= out, "
                f"or use one of: {', '.join(_USUAL_DRAWS)}."
            )
    elif request.method != "monte_carlo" and request.draws * request.tail < 1 - 1e-9:
        raise ValueError(
            f"{request.draws:,} draws cannot place the bounds of level {request.level}. "
            f"Give samples={math.ceil(1 / request.tail - 1e-6)} or more, or a lower level."
        )
