"""Classes and clusters. Any function of a fit is of its classes together by the option combined."""

from typing import Any

import pandas as pd

import evaaccess
from evaaccess import Fit
from excel_addin import _argument_help as arg
from excel_addin import _data_range, _ranges, _spills
from excel_addin._fits import SheetFit
from excel_addin._options_range import OptionsRange, setting
from excel_addin._udf import worksheet_function


@worksheet_function
def EVA_COMBINED(
    data: arg.Data,
    period: arg.Period,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of the levels of all sectors or seasons together, with their intervals. Give the
    option classes: season, month, or the header of a column of labels."""
    fit = SheetFit(data, distribution, method, options).combined()
    return fit.bounds(Fit.interval, period=period)


@worksheet_function
def EVA_SHARES(
    data: arg.Data,
    period: arg.Period,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of each class's share of the risk that the combined level is passed."""
    return _by_class(SheetFit(data, distribution, method, options), Fit.shares, period)


@worksheet_function
def EVA_CLASS_LEVELS(
    data: arg.Data,
    period: arg.Period,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table with a level for each class, such that one or other of them is passed once in the
    period. Each class's own level of that period would be passed far more often."""
    return _by_class(SheetFit(data, distribution, method, options), Fit.class_levels, period)


@worksheet_function
def EVA_SECTORS(degrees: arg.Degrees, count: arg.Sectors = None, first: arg.First = None) -> Any:
    """The sector of each direction, named by the degrees of its middle, for the option classes."""
    rows = _ranges.numbers(degrees, "degrees")
    given = {"count": setting(count, "count"), "first": setting(first, "first")}
    flat = pd.Series([each for row in rows for each in row], dtype=float)
    found = evaaccess.sectors(flat, **{k: v for k, v in given.items() if v is not None})
    return [list(map(_spills.cell, row)) for row in found.to_numpy().reshape(len(rows), -1)]


@worksheet_function
def EVA_EXTREMAL_INDEX(
    data: arg.Data, threshold: arg.Level = None, options: arg.Settings = None
) -> Any:
    """One over the mean number of exceedances in a cluster. The option method is intervals (the
    default), runs or k_gaps."""
    given = OptionsRange(options, threshold=setting(threshold, "threshold"))
    found = given.call(_data_range.record(data, given).eva.extremal_index)
    return _spills.table(found.to_frame()) if isinstance(found, pd.Series) else _spills.cell(found)


@worksheet_function
def EVA_EXTREMAL_INTERVAL(
    data: arg.Data, threshold: arg.Level = None, options: arg.Settings = None
) -> Any:
    """A table of the extremal index by the K-gaps likelihood, with its interval."""
    given = OptionsRange(options, threshold=setting(threshold, "threshold"))
    return _spills.fields(given.call(_data_range.record(data, given).eva.extremal_interval))


def _by_class(fit: SheetFit, answer: Any, period: object) -> _spills.Rows:
    found = fit.combined().ask(answer, period=_spills.asked(period, "period"))
    return _spills.table(found.unstack(sort=False) if found.ndim == 1 else found.T)
