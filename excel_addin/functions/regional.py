"""Regional analysis. A fit is regional by its option region or nearest, in any function."""

from typing import Any

from evaaccess import Fit
from excel_addin import _argument_help as arg
from excel_addin import _data_range, _spills
from excel_addin._fits import SheetFit
from excel_addin._options_range import OptionsRange
from excel_addin._udf import worksheet_function


@worksheet_function
def EVA_REGIONAL_TESTS(data: arg.Data, options: arg.Settings = None) -> Any:
    """A table of Hosking and Wallis's tests, a row a region. H1 from 2 is heterogeneous, and a
    family fits if its Z is within 1.64 of zero. Name the sites' column with the option by."""
    given = OptionsRange(options)
    return _spills.table(given.call(_data_range.record(data, given).eva.regional_tests))


@worksheet_function
def EVA_DISCORDANCY(data: arg.Data, options: arg.Settings = None) -> Any:
    """A table of how far each site's L-moment ratios lie from the others' in its region. Check the
    data of a site above 3. Name the sites' column with the option by."""
    given = OptionsRange(options)
    return _spills.table(given.call(_data_range.record(data, given).eva.discordancy).to_frame())


@worksheet_function
def EVA_GROWTH_FACTOR(
    data: arg.Data,
    period: arg.Period,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A site's return level over its mean, for a fit with the option region or nearest. An
    ungauged site's level is its own mean times this."""
    return SheetFit(data, distribution, method, options).each(Fit.growth_factor, period=period)


@worksheet_function
def EVA_POOLING(
    data: arg.Data,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of what each site's regional fit rests on: its index, its region's size and ratios,
    and how many independent values the region is worth. Any notes on the regions follow."""
    fit = SheetFit(data, distribution, method, options).fit()
    return _spills.fields(fit.pooling(), fit.notes)


@worksheet_function
def EVA_ERROR_BOUNDS(
    data: arg.Data,
    period: arg.Period,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of Hosking and Wallis's simulated 90% bounds and RMSE, for each site's level and the
    growth curve. The options level, correlation and lcv_range change the simulation."""
    return SheetFit(data, distribution, method, options).bounds(Fit.error_bounds, period=period)
