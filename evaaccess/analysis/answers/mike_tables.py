"""The models that MIKE EVA offers: Tables 4.1 and 4.2 of its reference."""

from evaaccess.analysis.sample.extremes import Sampling
from evaaccess.core.distributions import family_named

_COLUMNS = ("mom", "lmom", "ml")

# Each row is our method for each of the columns, or None where the table has no cross.
_ANNUAL_SERIES = {
    "gumbel": _COLUMNS,
    "gev": _COLUMNS,
    "weibull3": ("bobee", "lmom", None),
    "frechet": ("kadoya", None, None),
    "gpd3": ("mom", "lmom", None),
    "pearson3": ("bobee", "lmom", None),
    "log_pearson3": ("bobee", "lmom", None),
    "lognormal": _COLUMNS,
    "lognormal3": ("bobee", None, "ml"),
    "sqrt_exponential": (None, None, "ml"),
}
_PARTIAL_SERIES = {
    **dict.fromkeys(("exponential", "gpd", "weibull", "gamma"), _COLUMNS),
    "exponential2": ("mom", "lmom", None),
    **{
        name: _ANNUAL_SERIES[name]
        for name in ("gpd3", "weibull3", "pearson3", "lognormal", "lognormal3", "log_pearson3")
    },
    "truncated_gumbel": (None, None, "ml"),
}


def mike_models(sampling: Sampling, columns: list[str]) -> list[tuple[str, str]]:
    """The (distribution, method) pairs for this kind of sample, of these columns or of all."""
    table = _PARTIAL_SERIES if sampling.kind == "peaks" else _ANNUAL_SERIES
    return [
        (name, method)
        for name, methods in table.items()
        if sampling.has_threshold or not family_named(name).needs_threshold
        for column, method in zip(_COLUMNS, methods, strict=True)
        if method and (not columns or column in columns or method in columns)
    ]
