"""What a fitted model says: levels, periods, risks and probabilities."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, Dims, is_lazy
from evaaccess.analysis.errors import warn
from evaaccess.analysis.fit.model import Model, Point
from evaaccess.analysis.fit.structures.nonstationary import point_of
from evaaccess.core import durations
from evaaccess.core.arrays import Array, Mask
from evaaccess.core.covariates import Trend
from evaaccess.core.fitted import Fitted
from evaaccess.core.order_statistics import standard_errors
from evaaccess.core.status import Status


def return_level(model: Model, period: xr.DataArray, annual: bool = False) -> xr.DataArray:
    check_periods(model, period, annual)
    return _answer(model, lambda fitted, period: fitted.return_level(period, annual), period)


def return_period(model: Model, value: xr.DataArray, annual: bool = False) -> xr.DataArray:
    check_values(model, value)
    return _answer(model, lambda fitted, value: fitted.return_period(value, annual), value)


def risk(model: Model, value: xr.DataArray, years: xr.DataArray) -> xr.DataArray:
    check_values(model, value)
    check_life(years)
    return _answer(model, lambda f, x, t: f.recurrence.risk(f.exceedance(x), t), value, years)


def design_level(model: Model, risk: xr.DataArray, years: xr.DataArray) -> xr.DataArray:
    check_risk(model, risk, years)
    return _answer(
        model, lambda f, r, t: f.law.level(f.recurrence.exceedance_at_risk(r, t)), risk, years
    )


def cdf(model: Model, value: xr.DataArray) -> xr.DataArray:
    return _answer(model, lambda fitted, value: fitted.law.cdf(value), value)


def sf(model: Model, value: xr.DataArray) -> xr.DataArray:
    return _answer(model, lambda fitted, value: fitted.law.sf(value), value)


def pdf(model: Model, value: xr.DataArray) -> xr.DataArray:
    return _answer(model, lambda fitted, value: np.exp(fitted.law.logpdf(value)), value)


def quantile(model: Model, probability: xr.DataArray) -> xr.DataArray:
    chance = probability.data
    _require((chance >= 0) & (chance <= 1), "A probability must lie from 0 to 1.")
    return _answer(model, lambda fitted, probability: fitted.law.quantile(probability), probability)


def expected_peak(model: Model, epochs: xr.DataArray) -> xr.DataArray:
    _check_epochs(model, epochs)
    return _answer(model, durations.expected_peak, epochs)


def peak_quantile(model: Model, probability: xr.DataArray, epochs: xr.DataArray) -> xr.DataArray:
    _check_epochs(model, epochs)
    chance = probability.data
    _require((chance > 0) & (chance < 1), "A probability must lie between 0 and 1.")
    return _answer(model, durations.peak_quantile, probability, epochs)


def standard_error(model: Model, period: xr.DataArray, annual: bool = False) -> xr.DataArray:
    if not model.plain or not standard_errors.has_standard_error(model.recipe):
        raise ValueError(
            'An exact standard error exists for the linear estimators ("blue", "good", "spaced", '
            f'"lieblein", "blie"), not for {model.recipe.method}. Use interval(period), or '
            'interval(period, method="jackknife"), which has a column "se".'
        )
    check_periods(model, period, annual)
    return _answer(
        model, lambda f, period: standard_errors.standard_error(f, period, annual), period
    )


def likelihood_ratio(model: Model) -> xr.Dataset:
    if model.terms and model.recipe.method == "bayes":
        raise ValueError(
            'The likelihood ratio test needs a fit by "ml". For "bayes", see whether '
            "param_interval() of the slopes holds 0."
        )
    outputs: dict[str, Dims] = {"statistic": (), "df": (), "p_value": ()}
    return model.apply_to_trend(lambda trend, _: trend.likelihood_ratio(), outputs)


def probability_ratio(model: Model, value: xr.DataArray, versus: Point) -> xr.DataArray:
    def work(trend: Trend, batch: Batch) -> Batch:
        points = point_of(batch, trend.terms), point_of(batch, trend.terms, "versus")
        return {"ratio": trend.probability_ratio(as_columns(batch["value"]), *points)}

    check_values(model, value)
    arguments = {"value": value} | baseline(model, versus)
    return model.apply_to_trend(work, {"ratio": model.own_dims(value)}, arguments)["ratio"]


def baseline(model: Model, versus: Point) -> dict[str, xr.DataArray]:
    """The covariates to compare with, as arguments."""
    model.at(versus)
    if model.own_dims(*versus.values()):
        raise ValueError("versus= takes one value for each covariate, or one for each sample.")
    return {f"versus_{name}": array for name, array in versus.items()}


def as_columns(argument: Array) -> Array:
    return argument if argument.ndim == 2 else argument[:, None]


def check_periods(model: Model, period: xr.DataArray, annual: bool) -> None:
    if not model.recipe.peaks or annual:
        _require(
            period.data > 1,
            f"A return period must be more than 1: the level of period T is passed in 1 of T "
            f"{model.sampling.unit}. For more frequent levels, fit peaks over a threshold.",
        )
        if not model.recipe.peaks:
            _warn_short_of_the_peaks(model, period)
            return
    _require(period.data > 0, "A return period must be positive.")
    if not model.lazy:
        rate = model.data.variables["per_year"]
        with np.errstate(divide="ignore"):
            shortest = -1 / xr.apply_ufunc(np.expm1, -rate) if annual else 1 / rate
        _beyond_the_peaks(
            model,
            period.variable < shortest * (1 - 1e-12),
            "A return period is shorter than the mean time between peaks"
            + (
                f", {float(shortest):.3g} {model.sampling.unit}"
                if model.single and not shortest.ndim
                else ""
            ),
            "Ask for a longer one, or use a threshold that gives more peaks.",
        )


def _warn_short_of_the_peaks(model: Model, period: xr.DataArray) -> None:
    """A point process has a level for any period, but no data short of its threshold."""
    if model.sampling.has_threshold and not model.lazy and not is_lazy(period):
        chance = -xr.apply_ufunc(np.expm1, -model.data.variables["per_year"])
        if ((period.variable * chance < 1) & (model.status.variable <= Status.FALLBACK)).any():
            warn(
                "A return period is so short that its level does not reach the threshold, and the "
                "peaks tell nothing of it. Use a threshold that gives more peaks."
            )


def check_life(years: xr.DataArray) -> None:
    _require(years.data > 0, "years, the design life, must be positive.")


def check_risk(model: Model, risk: xr.DataArray, years: xr.DataArray) -> None:
    chance = risk.data
    _require((chance > 0) & (chance < 1), "risk must lie between 0 and 1, such as 0.1 for 10%.")
    check_life(years)
    if model.recipe.peaks:
        check_periods(model, -years / xr.apply_ufunc(np.log1p, -risk), annual=False)


def check_values(model: Model, value: xr.DataArray) -> None:
    if model.sampling.has_threshold and not model.lazy and value.chunks is None:
        threshold, asked = model.data.variables["threshold"], value.variable
        _beyond_the_peaks(
            model,
            asked > threshold if model.sampling.lower_tail else asked < threshold,
            "A value does not reach the threshold"
            + (f", {float(threshold):g}" if model.single and not threshold.ndim else ""),
            "The peaks tell nothing of it: use a threshold that it passes.",
        )


def _beyond_the_peaks(model: Model, beyond: xr.Variable, cause: str, cure: str) -> None:
    if (beyond & (model.status.variable <= Status.FALLBACK)).any():
        if model.single:
            raise ValueError(f"{cause}. {cure}")
        warn(f"{cause} in some samples, which give NaN. {cure}")


def _check_epochs(model: Model, epochs: xr.DataArray) -> None:
    if model.recipe.peaks:
        raise ValueError("This is for block extremes. For peaks use design_level(risk, years).")
    _require(epochs.data > 0, "epochs, the duration over that of one block, must be positive.")


def _require(holds: Mask, message: str) -> None:
    """Lazy arguments are not looked at."""
    if isinstance(holds, np.ndarray | np.bool_) and not holds.all():
        raise ValueError(message)


def _answer(model: Model, formula: Callable[..., Array], *arguments: xr.DataArray) -> xr.DataArray:
    """Evaluate `formula(fitted, *arguments)` for every sample and every argument."""
    together = xr.broadcast(*arguments) if len(arguments) > 1 else arguments
    named = {f"argument_{index}": array for index, array in enumerate(together)}
    work = partial(_evaluate, formula, tuple(named))
    outputs = {"answer": model.own_dims(*together)}
    return model.apply(work, outputs, named, observations=False)["answer"]


def _evaluate(
    formula: Callable[..., Array], names: tuple[str, ...], fitted: Fitted, batch: Batch
) -> Batch:
    return {"answer": formula(fitted, *(as_columns(batch[name]).astype(float) for name in names))}
