"""What was fitted, how well it fits, and what else could be."""

from typing import Any

import evaaccess
from evaaccess import Fit
from excel_addin import _argument_help as arg
from excel_addin import _data_range, _ranges, _spills
from excel_addin._fits import SheetFit
from excel_addin._options_range import OptionsRange, setting
from excel_addin._udf import worksheet_function


@worksheet_function
def EVA_FIT(
    data: arg.Data,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of what was fitted, its status and its parameters. If the status is suspect, a note
    says why. A positive GEV or GPD shape is a heavy tail."""
    return _spills.summary(SheetFit(data, distribution, method, options).fit())


@worksheet_function
def EVA_PARAMS_AS(
    data: arg.Data,
    tool: arg.Tool,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of the parameters as SciPy or MIKE has them. Both give the shape of the GEV the
    other sign."""
    fit = SheetFit(data, distribution, method, options)
    return _spills.fields(fit.ask(Fit.params_as, tool=_ranges.required_text(tool, "tool").lower()))


@worksheet_function
def EVA_GOF(
    data: arg.Data,
    distribution: arg.Distribution = None,
    method: arg.Method = None,
    options: arg.Settings = None,
) -> Any:
    """A table of goodness of fit: chi-square, Kolmogorov-Smirnov, Anderson-Darling, AIC and more.
    The option samples, say 1000, gives true p-values by simulation."""
    return _spills.table(SheetFit(data, distribution, method, options).ask(Fit.gof))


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
def EVA_DISTRIBUTIONS() -> Any:
    """A table of the distributions, with their parameters and methods. The first method is the
    default."""
    return _spills.table(evaaccess.distributions())
