"""The extremes of a record, and their statistics before any fit."""

from typing import Any

from excel_addin import _argument_help as arg
from excel_addin import _data_range, _spills
from excel_addin._options_range import OptionsRange, setting
from excel_addin._udf import worksheet_function


@worksheet_function
def EVA_BLOCK_MAXIMA(
    dates: arg.Dates, values: arg.Values, block: arg.Block = None, options: arg.Settings = None
) -> Any:
    """A table of each year's maximum, its date, and the share of the year that was observed. The
    value is blank where too little was. The option tail, set to lower, gives minima."""
    given = OptionsRange(options, block=setting(block, "block"))
    blocks = given.call(_data_range.dated_record(dates, values, given).eva.blocks)
    blocks = _data_range.in_time_unit(
        blocks.assign(value=blocks["value"].where(blocks["used"])), given
    )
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
    return _spills.table(_data_range.in_time_unit(peaks.to_frame("value"), given))


@worksheet_function
def EVA_THRESHOLDS(
    data: arg.Data, thresholds: arg.Thresholds = None, options: arg.Settings = None
) -> Any:
    """A table for choosing a threshold. Above a good one the mean excess is linear, and the shape
    and the return level are steady. The bounds are always 95% ones."""
    given = OptionsRange(options, thresholds=setting(thresholds, "thresholds"))
    return _spills.table(given.call(_data_range.record(data, given).eva.thresholds), "candidate")


@worksheet_function
def EVA_HOMOGENEITY(data: arg.Data, split: arg.Split = None, options: arg.Settings = None) -> Any:
    """A table of tests of the extremes for runs, a trend (Mann-Kendall) and a shift
    (Mann-Whitney). A small p-value is evidence against one steady climate."""
    given = OptionsRange(options, split=setting(split, "split"))
    return _spills.table(given.call(_data_range.record(data, given).eva.homogeneity))


@worksheet_function
def EVA_MOMENTS(data: arg.Data, options: arg.Settings = None) -> Any:
    """A table of the extremes' mean, standard deviation, skew and kurtosis."""
    given = OptionsRange(options)
    return _spills.fields(given.call(_data_range.record(data, given).eva.moments))


@worksheet_function
def EVA_LMOMENTS(data: arg.Data, options: arg.Settings = None) -> Any:
    """A table of the extremes' first four L-moments, and their ratios."""
    given = OptionsRange(options)
    return _spills.fields(given.call(_data_range.record(data, given).eva.lmoments))


@worksheet_function
def EVA_EMPIRICAL(
    data: arg.Data, positions: arg.Positions = None, options: arg.Settings = None
) -> Any:
    """A table of the ordered extremes with their observed probabilities and return periods, and
    exact 90% bands for both."""
    given = OptionsRange(options, positions=setting(positions, "positions"))
    return _spills.table(given.call(_data_range.record(data, given).eva.empirical), "order")


@worksheet_function
def EVA_EMPIRICAL_LEVEL(data: arg.Data, period: arg.Period, options: arg.Settings = None) -> Any:
    """A table of return levels read straight from a long sample, with no distribution fitted, and
    their 90% intervals."""
    given = OptionsRange(options, period=_spills.asked(period, "period"))
    levels = given.call(_data_range.record(data, given).eva.empirical_level)
    return _spills.table(levels.astype(object).where(levels.notna(), "beyond the sample"))
