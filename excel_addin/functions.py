"""The worksheet functions. Each converts its cells, calls the public API, and converts back.

Excel for Windows reaches them through the add-in, and xlwings Lite through an entry point. A
docstring here is the description that Excel shows, so it is plain ASCII of 255 characters at most.
"""

from functools import partial
from typing import Any
from warnings import catch_warnings

import pandas as pd

import evaaccess
from excel_addin import _argument_help as arg
from excel_addin import _data_range, _fits, _ranges, _spills
from excel_addin._options_range import OptionsRange, setting
from excel_addin._udf import worksheet_function

__all__ = [
    "EVA_BLOCK_MAXIMA",
    "EVA_COEFFICIENTS",
    "EVA_COMPARE",
    "EVA_DISTRIBUTIONS",
    "EVA_EMPIRICAL",
    "EVA_FIT",
    "EVA_GOF",
    "EVA_GOOD_WORKSHEET",
    "EVA_HOMOGENEITY",
    "EVA_INTERVAL",
    "EVA_LMOMENTS",
    "EVA_ORDER_MOMENTS",
    "EVA_PEAKS",
    "EVA_POSITIONS",
    "EVA_RETURN_LEVEL",
    "EVA_RETURN_PERIOD",
    "EVA_THRESHOLDS",
    "EVA_WORKSHEET",
]


@worksheet_function
def EVA_RETURN_LEVEL(
    data: arg.Data,
    period: arg.Period,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The level that is passed once in a return period, on average."""
    given = OptionsRange(options)
    fit = _fits.fit(data, distribution, method, given)
    levels = partial(fit.return_level, **given.of(evaaccess.Fit.return_level, "period"))
    return _spills.in_shape_of(period, "period", fit, levels)


@worksheet_function
def EVA_RETURN_PERIOD(
    data: arg.Data,
    value: arg.Value,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """The mean number of years between events that pass a level."""
    given = OptionsRange(options)
    fit = _fits.fit(data, distribution, method, given)
    periods = partial(fit.return_period, **given.of(evaaccess.Fit.return_period, "value"))
    return _spills.in_shape_of(value, "value", fit, periods)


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
    given = OptionsRange(options)
    fit = _fits.fit(data, distribution, method, given)
    periods = _spills.asked(period, "period")
    with catch_warnings(record=True, action="always", category=evaaccess.EvaWarning) as cautions:
        found = fit.interval(periods, **given.of(evaaccess.Fit.interval, "period"))
    return _spills.interval(found, [str(each.message) for each in cautions])


@worksheet_function
def EVA_FIT(
    data: arg.Data,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of what was fitted, its status and its parameters. If the status is suspect, a note
    says why. A positive GEV or GPD shape is a heavy tail."""
    fit = _fits.fit(data, distribution, method, OptionsRange(options))
    return _spills.fields(fit.summary(), fit.notes)


@worksheet_function
def EVA_GOF(
    data: arg.Data,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of goodness of fit: chi-square, Kolmogorov-Smirnov, Anderson-Darling, AIC and more.
    The option samples, say 1000, gives true p-values by simulation."""
    given = OptionsRange(options)
    fit = _fits.fit(data, distribution, method, given)
    return _spills.table(fit.gof(**given.of(evaaccess.Fit.gof)))


@worksheet_function
def EVA_WORKSHEET(
    data: arg.Data, method: arg.LinearMethod = None, options: arg.Settings = None
) -> Any:
    """Lieblein's worksheet for a Gumbel fit: the ordered values, their coefficients, the check
    sums, and the estimates of location u and scale b."""
    given = OptionsRange(options, method=_ranges.text(method, "method"))
    return _spills.worksheet(given.call(_data_range.record(data, given).eva.worksheet))


@worksheet_function
def EVA_COEFFICIENTS(
    n: arg.Size, method: arg.LinearMethod = None, options: arg.LinearSettings = None
) -> Any:
    """Lieblein's coefficients a and b, which turn n ascending values into the Gumbel location and
    scale."""
    given = OptionsRange(options, n=_ranges.count(n, "n"), method=_ranges.text(method, "method"))
    return _spills.table(given.call(evaaccess.coefficients))


@worksheet_function
def EVA_GOOD_WORKSHEET(n: arg.Size, m: arg.Subgroup) -> Any:
    """Lieblein's Table 2: how the good coefficients for n values follow from the best ones for
    subgroups of m."""
    frame = evaaccess.good_worksheet(_ranges.count(n, "n"), _ranges.count(m, "m"))
    return _spills.good_worksheet(frame)


@worksheet_function
def EVA_BLOCK_MAXIMA(
    dates: arg.Dates, values: arg.Values, block: arg.Block = None, options: arg.Settings = None
) -> Any:
    """A table of each year's maximum, its date, and the share of the year that was observed. The
    value is blank where too little was. The option tail, set to lower, gives minima."""
    given = OptionsRange(options, block=setting(block, "block"))
    blocks = given.call(_data_range.dated_record(dates, values, given).eva.blocks)
    blocks = blocks.assign(value=blocks["value"].where(blocks["used"]))
    return _spills.table(blocks.rename_axis("year" if blocks.index.name == "year" else "block"))


@worksheet_function
def EVA_PEAKS(
    dates: arg.Dates,
    values: arg.Values,
    threshold: arg.Threshold = None,
    separation: arg.Separation = None,
    options: arg.Settings = None,
) -> Any:
    """A table of the independent peaks over a threshold, at their dates."""
    chosen = {"threshold": threshold, "separation": separation}
    given = OptionsRange(options, **{name: setting(each, name) for name, each in chosen.items()})
    peaks = given.call(_data_range.dated_record(dates, values, given).eva.peaks)
    return _spills.table(peaks.to_frame("value"))


@worksheet_function
def EVA_EMPIRICAL(
    data: arg.Data, positions: arg.Positions = None, options: arg.Settings = None
) -> Any:
    """A table of the ordered extremes with their observed probabilities and return periods, and
    exact 90% bands for both."""
    given = OptionsRange(options, positions=setting(positions, "positions"))
    return _spills.table(given.call(_data_range.record(data, given).eva.empirical), "order")


@worksheet_function
def EVA_POSITIONS(
    n: arg.Size, positions: arg.Positions = None, distribution: arg.Paper = None
) -> Any:
    """A table of plotting positions: the probability of not exceeding each of n ascending
    values."""
    given = OptionsRange(
        None,
        n=_ranges.count(n, "n"),
        positions=setting(positions, "positions"),
        distribution=_ranges.text(distribution, "distribution"),
    )
    probabilities = given.call(evaaccess.plotting_positions)
    ranks = pd.RangeIndex(1, len(probabilities) + 1, name="rank")
    return _spills.table(pd.DataFrame({"probability": probabilities}, ranks))


@worksheet_function
def EVA_ORDER_MOMENTS(n: arg.Size, distribution: arg.Paper = None) -> Any:
    """A table of the exact mean and standard deviation of the reduced variate, for each of n
    ascending values."""
    paper = _ranges.text(distribution, "distribution")
    given = OptionsRange(None, n=_ranges.count(n, "n"), distribution=paper)
    return _spills.table(given.call(evaaccess.order_moments))


@worksheet_function
def EVA_LMOMENTS(data: arg.Data, options: arg.Settings = None) -> Any:
    """A table of the extremes' first four L-moments, and their ratios."""
    given = OptionsRange(options)
    return _spills.fields(given.call(_data_range.record(data, given).eva.lmoments))


@worksheet_function
def EVA_HOMOGENEITY(data: arg.Data, split: arg.Split = None, options: arg.Settings = None) -> Any:
    """A table of tests of the extremes for runs, a trend (Mann-Kendall) and a shift
    (Mann-Whitney). A small p-value is evidence against one steady climate."""
    given = OptionsRange(options, split=setting(split, "split"))
    return _spills.table(given.call(_data_range.record(data, given).eva.homogeneity))


@worksheet_function
def EVA_COMPARE(
    data: arg.Data,
    period: arg.ComparedPeriod = None,
    distributions: arg.Distributions = None,
    methods: arg.Methods = None,
    options: arg.Settings = None,
) -> Any:
    """A table of many distributions and methods fitted to the same extremes, best AIC first, with
    their return levels and statistics of fit."""
    chosen = {"period": period, "distributions": distributions, "methods": methods}
    given = OptionsRange(options, **{name: setting(each, name) for name, each in chosen.items()})
    return _spills.table(given.call(_data_range.record(data, given).eva.compare), "model")


@worksheet_function
def EVA_THRESHOLDS(
    data: arg.Data, thresholds: arg.Thresholds = None, options: arg.Settings = None
) -> Any:
    """A table for choosing a threshold. Above a good one the mean excess is linear, and the shape
    and the return level are steady. The bounds are always 95% ones."""
    given = OptionsRange(options, thresholds=setting(thresholds, "thresholds"))
    return _spills.table(given.call(_data_range.record(data, given).eva.thresholds), "candidate")


@worksheet_function
def EVA_DISTRIBUTIONS() -> Any:
    """A table of the distributions, with their parameters and methods. The first method is the
    default."""
    return _spills.table(evaaccess.distributions())
