"""Levels, periods, risks and probabilities of a fit: a number for each cell that asks."""

from typing import Any

from evaaccess import Fit
from excel_addin import _argument_help as arg
from excel_addin import _ranges
from excel_addin._fits import SheetFit
from excel_addin._udf import worksheet_function


@worksheet_function
def EVA_RETURN_LEVEL(
    data: arg.Data,
    period: arg.Period,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The level that is passed once in a return period, on average."""
    return SheetFit(data, distribution, method, options).each(Fit.return_level, period=period)


@worksheet_function
def EVA_RETURN_PERIOD(
    data: arg.Data,
    value: arg.Value,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The mean number of years between events that pass a level."""
    return SheetFit(data, distribution, method, options).each(Fit.return_period, value=value)


@worksheet_function
def EVA_RISK(
    data: arg.Data,
    value: arg.Value,
    years: arg.Life,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The chance that a level is passed at least once in a design life."""
    fit = SheetFit(data, distribution, method, options)
    return fit.each(Fit.risk, value=value, years=years)


@worksheet_function
def EVA_DESIGN_LEVEL(
    data: arg.Data,
    risk: arg.Risk,
    years: arg.Life,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The level that has a given chance of being passed at least once in a design life."""
    fit = SheetFit(data, distribution, method, options)
    return fit.each(Fit.design_level, risk=risk, years=years)


@worksheet_function
def EVA_EXPECTED_PEAK(
    data: arg.Data,
    epochs: arg.Epochs = None,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The mean peak of a duration that is a number of times as long as one block."""
    fit = SheetFit(data, distribution, method, options)
    return fit.each(Fit.expected_peak, epochs=_ranges.or_default(epochs, 1))


@worksheet_function
def EVA_PEAK_QUANTILE(
    data: arg.Data,
    probability: arg.Probability,
    epochs: arg.Epochs = None,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The level that the peak of a number of blocks does not pass, with a given probability."""
    fit = SheetFit(data, distribution, method, options)
    return fit.each(
        Fit.peak_quantile, probability=probability, epochs=_ranges.or_default(epochs, 1)
    )


@worksheet_function
def EVA_CDF(
    data: arg.Data,
    value: arg.Value,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The probability that one event, a block's extreme or a peak, is at most a level."""
    return SheetFit(data, distribution, method, options).each(Fit.cdf, value=value)


@worksheet_function
def EVA_SF(
    data: arg.Data,
    value: arg.Value,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The probability that one event is above a level. Unlike 1 - EVA_CDF, it keeps its digits in
    the far tail."""
    return SheetFit(data, distribution, method, options).each(Fit.sf, value=value)


@worksheet_function
def EVA_PDF(
    data: arg.Data,
    value: arg.Value,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The probability density of one event at a level, per unit of the data."""
    return SheetFit(data, distribution, method, options).each(Fit.pdf, value=value)


@worksheet_function
def EVA_QUANTILE(
    data: arg.Data,
    probability: arg.Probability,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The level that one event does not exceed, with a given probability: the inverse of
    EVA_CDF."""
    return SheetFit(data, distribution, method, options).each(Fit.quantile, probability=probability)
