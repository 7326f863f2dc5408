"""The interval methods of a fit with covariates."""

from dataclasses import replace

from evaaccess.core.intervals.request import Request, resolve
from evaaccess.core.likelihood import LIKELIHOOD_METHODS
from evaaccess.core.recipe import Recipe

TREND_METHODS = LIKELIHOOD_METHODS


def resolve_trend(
    method: str | None, *, level: float = 0.95, seed: int = 0, samples: int | None = None
) -> Request:
    """Check what a user asked for, and name the method."""
    name = TREND_METHODS[0] if method is None else str(method).lower()
    name = name.replace(" ", "_").replace("-", "_")
    if name not in TREND_METHODS:
        raise ValueError(
            f"A fit with covariates has no interval method {method!r}. "
            f"Use one of: {', '.join(TREND_METHODS)}."
        )
    if samples is not None:
        raise ValueError(f"{name} intervals draw no samples. Leave samples= out.")
    # The level and the seed are checked as they are for a stationary fit.
    return replace(resolve(Recipe("gev", "ml"), "delta", level=level, seed=seed), method=name)
