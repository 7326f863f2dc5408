"""Questions that only a fit with covariates can answer."""

from typing import Any

from evaaccess import Fit
from excel_addin import _argument_help as arg
from excel_addin import _spills
from excel_addin._fits import SheetFit
from excel_addin._udf import worksheet_function


@worksheet_function
def EVA_PROBABILITY_RATIO(
    data: arg.Data,
    value: arg.Value,
    at: arg.At = None,
    versus: arg.Versus = None,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """How many times as likely a level is to be passed at some values of the covariates as at
    others. Name the covariates in the options, such as covariates.loc year."""
    fit = SheetFit(data, distribution, method, options, at=at, versus=versus)
    return fit.each(Fit.probability_ratio, value=value)


@worksheet_function
def EVA_RATIO_INTERVAL(
    data: arg.Data,
    value: arg.Value,
    at: arg.At = None,
    versus: arg.Versus = None,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of probability ratios with their 95% confidence intervals. Name the covariates in
    the options, such as covariates.loc year."""
    fit = SheetFit(data, distribution, method, options, at=at, versus=versus)
    return fit.bounds(Fit.ratio_interval, value=value)


@worksheet_function
def EVA_LIKELIHOOD_RATIO(
    data: arg.Data,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of the test of a fit with covariates against one without. A small p-value is
    evidence that the covariates matter."""
    return _spills.fields(SheetFit(data, distribution, method, options).ask(Fit.likelihood_ratio))
