"""Confidence intervals and standard errors."""

from typing import Any

from evaaccess import Fit
from excel_addin import _argument_help as arg
from excel_addin import _spills
from excel_addin._fits import SheetFit
from excel_addin._udf import worksheet_function


@worksheet_function
def EVA_INTERVAL(
    data: arg.Data,
    period: arg.Period,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of return levels with their 95% confidence intervals. The options level and
    interval_method change the confidence and the kind of interval."""
    return SheetFit(data, distribution, method, options).bounds(Fit.interval, period=period)


@worksheet_function
def EVA_PERIOD_INTERVAL(
    data: arg.Data,
    value: arg.Value,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of the return periods of levels, with their 95% confidence intervals. The options
    level and interval_method change the confidence and the kind of interval."""
    return SheetFit(data, distribution, method, options).bounds(Fit.period_interval, value=value)


@worksheet_function
def EVA_PARAM_INTERVAL(
    data: arg.Data,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of the parameters with their 95% confidence intervals. A positive GEV or GPD shape
    is a heavy tail."""
    return SheetFit(data, distribution, method, options).bounds(Fit.param_interval)


@worksheet_function
def EVA_DRAWS(
    data: arg.Data,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of parameters that the record leaves possible, a row a draw, for a simulation of
    your own. The options count and seed change how many are drawn, and which."""
    return _spills.table(SheetFit(data, distribution, method, options).ask(Fit.draws))


@worksheet_function
def EVA_STANDARD_ERROR(
    data: arg.Data,
    period: arg.Period,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The exact standard error of a return level, for "gumbel" by one of Lieblein's linear
    methods, such as "blue"."""
    return SheetFit(data, distribution, method, options).each(Fit.standard_error, period=period)
