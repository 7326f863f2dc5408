"""The words on axes, in titles and in legends."""

from __future__ import annotations

from evaaccess.analysis.diagnostics import samples, trends
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures import Regional
from evaaccess.analysis.sample.extremes import Extremes
from evaaccess.core.intervals import Request
from evaaccess.core.recipe import Recipe

_SHORT_NAMES = {
    "gev": "GEV",
    "gpd": "GPD",
    "gpd3": "3-parameter GPD",
    "exponential2": "2-parameter exponential",
    "lognormal3": "3-parameter log-normal",
    "weibull3": "3-parameter Weibull",
}
_METHODS = {
    **{name: name.upper() for name in ("ml", "gml", "ema", "blue", "blie", "clue")},
    "lmom": "L-moments",
    "mom": "moments",
    "point_process": "point process",
    "good": "Lieblein's good",
    "spaced": "spaced ranks",
    "gumbel_ls": "least squares",
    "bobee": "Bobée",
    "bobee_real": "Bobée (real space)",
    "ishihara_takase": "Ishihara-Takase",
}


def number(value: float) -> str:
    """Such as 0.5, 100 and 10,000, with a true minus sign."""
    return (f"{value:,.10g}" if abs(value) < 1e9 else f"{value:.4g}").replace("-", "−")


def percent(level: float) -> str:
    return f"{100 * level:.6g}%"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def with_units(text: str, units: str) -> str:
    return f"{text} ({units})" if units else text


def quantity(extremes: Extremes) -> str:
    """Such as "Sea level (m)"."""
    return with_units(samples.quantity(extremes) or "Value", extremes.units)


def period_axis(extremes: Extremes, view: View) -> str:
    of_year = view.annual and extremes.sampling.kind == "peaks"
    which = f" of the annual {'minimum' if extremes.sampling.lower_tail else 'maximum'}"
    return f"Return period{which if of_year else ''} ({extremes.sampling.unit})"


def period_name(extremes: Extremes, period: float) -> str:
    """Such as "100-year"."""
    return f"{number(period)}-{extremes.sampling.unit.removesuffix('s')}"


def family(recipe: Recipe) -> str:
    return _SHORT_NAMES.get(recipe.distribution) or capitalised(recipe.family.title)


def recipe(recipe: Recipe) -> str:
    """Such as "GEV, ML"."""
    method = _METHODS.get(recipe.method) or recipe.method.capitalize()
    power = {1.0: "", 2.0: " of x²"}.get(recipe.power, f" of x^{recipe.power:g}")
    return f"{family(recipe)}{power}, {method}"


def fitted(model: Model) -> str:
    """The `recipe`, and whether it was applied to a region."""
    return recipe(model.recipe) + ", pooled" * isinstance(model.structure, Regional)


def sample(extremes: Extremes) -> str:
    """The station or cell, unless the axis already says it."""
    title = samples.title(extremes)
    return "" if title == samples.quantity(extremes) else title


def heading(extremes: Extremes) -> str:
    """Such as "Lyon: annual maxima"."""
    name, description = samples.title(extremes), extremes.sampling.description
    return f"{name}: {description}" if name else capitalised(description)


def observations(model: Model) -> str:
    return f"Observed, carried to {trends.where(model)}" if model.terms else "Observed"


def interval(model: Model, view: View) -> str:
    request = view.request(model)
    assert request
    return f"{percent(request.level)} interval, {interval_method(request)}"


def interval_method(request: Request) -> str:
    return "EMA" if request.method == "ema" else request.method.replace("_", " ")
