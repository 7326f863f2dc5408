"""Lieblein's linear estimators, and the sampling properties of each rank."""

from typing import Any

import pandas as pd

import evaaccess
from excel_addin import _argument_help as arg
from excel_addin import _data_range, _ranges, _spills
from excel_addin._options_range import OptionsRange, setting
from excel_addin._udf import worksheet_function


@worksheet_function
def EVA_WORKSHEET(
    data: arg.Data, method: arg.WorksheetMethod = None, options: arg.Settings = None
) -> Any:
    """Lieblein's or Harris's worksheet for a Gumbel fit: the ordered values, their weights, the
    check sums, and the estimates of location u and scale b."""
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
def EVA_EFFICIENCY(
    n: arg.Size, method: arg.LinearMethod = None, options: arg.LinearSettings = None
) -> Any:
    """A table of the variances, biases and Cramer-Rao efficiencies of Lieblein's estimators for n
    values, for a Gumbel scale of 1."""
    given = OptionsRange(options, n=_ranges.count(n, "n"), method=_ranges.text(method, "method"))
    return _spills.fields(given.call(evaaccess.efficiency))


@worksheet_function
def EVA_GOOD_WORKSHEET(n: arg.Size, m: arg.Subgroup) -> Any:
    """Lieblein's Table 2: how the good coefficients for n values follow from the best ones for
    subgroups of m."""
    frame = evaaccess.good_worksheet(_ranges.count(n, "n"), _ranges.count(m, "m"))
    return _spills.good_worksheet(frame)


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
def EVA_ORDER_MOMENTS(
    n: arg.Size, distribution: arg.Paper = None, method: arg.MomentsMethod = None
) -> Any:
    """A table of the mean and standard deviation of the reduced variate, for each of n
    ascending values."""
    paper = _ranges.text(distribution, "distribution")
    given = OptionsRange(
        None, n=_ranges.count(n, "n"), distribution=paper, method=_ranges.text(method, "method")
    )
    return _spills.table(given.call(evaaccess.order_moments))


@worksheet_function
def EVA_RANK_STATISTICS(n: arg.Size, quantiles: arg.Quantiles = None) -> Any:
    """A table of the mean, mode and quantiles of the probability and of the return period, for
    each of n ascending values."""
    given = OptionsRange(None, n=_ranges.count(n, "n"), quantiles=setting(quantiles, "quantiles"))
    return _spills.table(given.call(evaaccess.rank_statistics))


@worksheet_function
def EVA_BAND_WIDTH(n: arg.Size, level: arg.BandLevel = None, options: arg.Tail = None) -> Any:
    """A table of the width of the confidence band of each of n ascending values: in the logarithm
    of the return period, and in the variable for a generalised Pareto tail."""
    given = OptionsRange(
        options, n=_ranges.count(n, "n"), level=_ranges.optional_number(level, "level")
    )
    return _spills.table(given.call(evaaccess.band_width))


@worksheet_function
def EVA_REQUIRED_SAMPLE_SIZE(
    period: arg.Events,
    band_width: arg.BandWidth,
    level: arg.BandLevel = None,
    options: arg.Tail = None,
) -> Any:
    """The fewest values for which the confidence band at a return period is no wider than you
    ask."""
    given = OptionsRange(
        options,
        period=_ranges.number(period, "period"),
        width=_ranges.number(band_width, "band_width"),
        level=_ranges.optional_number(level, "level"),
    )
    return _spills.cell(given.call(evaaccess.required_sample_size))
