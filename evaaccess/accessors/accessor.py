"""`.eva`: the same methods on Series, DataFrames, DataArrays and Datasets."""

from typing import Any, Unpack

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.fit import Fit
from evaaccess.accessors.fit.state import At
from evaaccess.accessors.idf.accessor import IdfFitting
from evaaccess.accessors.inputs import Inputs
from evaaccess.accessors.layouts.result_types import Values
from evaaccess.accessors.methods.blocks_and_peaks import BlocksAndPeaks
from evaaccess.accessors.methods.clustering import Clustering
from evaaccess.accessors.methods.plotting import Plotting
from evaaccess.accessors.methods.regional_tables import RegionalTables
from evaaccess.accessors.methods.sample_tables import SampleTables
from evaaccess.accessors.options.floods import with_flood_defaults
from evaaccess.accessors.options.keywords import FitOptions, spelled_out
from evaaccess.analysis.fit.explanations import announce


class Accessor(BlocksAndPeaks, SampleTables, Clustering, Plotting, RegionalTables, IdfFitting):
    """Extreme value analysis of this object. Begin with `fit`."""

    @spelled_out
    def fit(
        self,
        distribution: str | None = None,
        method: str | None = None,
        **options: Unpack[FitOptions],
    ) -> Fit:
        """Fit a distribution to the extremes of each sample.

        From a dated record, annual maxima are taken first, or peaks if a threshold is given.
        Undated values, and about one a year, are fitted as they are. The `Fit` prints which.

        Parameters
        ----------
        distribution, method : str
            See `evaaccess.distributions`. The default is "gev" for maxima and "gpd" for peaks,
            by the family's first method.
        column, by, time : column names
            For a DataFrame: the values, the station of each row in long form, and the times.
            Without `column`, each numeric column is a sample.
        dim : str or list of str
            For xarray: the time dim, where that is unclear, and any dims to pool with it.
        kind : {"maxima", "minima", "peaks", "censored"}
            Says that the values are the sample already. "censored" takes a row a year, with
            `lower` and `upper`, and perhaps `perception_lower`, `perception_upper` and `gauged`;
            or values such as "<12"; or USGS peaks with their codes.
        tail : {"upper", "lower"}
            "lower" is for minima, or peaks below a threshold.
        window : duration or number of steps
            Take the extremes of the sums or means over this sliding window, such as "7D". A window
            with a gap is missing, and one belongs to the block of its last value.
        aggregate : {"sum", "mean"}
            What a `window` gives. There is no default.
        absent : {"missing", "zero"}
            What a time with no row is. "zero" is for a logger that lists only the wet steps.
        block : str or int
            "year", "season", "month", "5Y", a duration such as "7D", or a number of observations.
        year_start : int
            The month in which a year begins: 10 for a water year.
        months : list of int
            The season. ``[12, 1, 2]`` keeps each winter whole.
        min_coverage : float
            The share of a block that must have been observed.
        threshold, quantile : number
            Peaks exceed this strictly. A threshold may be given for each sample, or as a
            Series or DataArray in time.
        n_peaks, rate : number
            Take this many peaks in all, or a year; the threshold follows.
        separation : duration or number of steps
            Exceedances that are no further apart belong to one event. "auto" takes it from the
            `extremal_index`.
        trough : float
            Between two events the level must fall below this fraction of the lower peak.
        years : number
            The length of record behind the peaks, where the dates do not tell it. For pooled
            members, that is their total.
        classes : "season", "month", a dict of months, or a label for each value
            Fit each class of the record apart, for `Fit.combined`. See `evaaccess.sectors`. A
            storm counts once, in the class of its peak.
        largest : int
            Fit this many independent values of each block. With ``kind="largest"``, a table has a
            row for each block and a column for each rank.
        frequencies : column name or array
            How often each value was seen.
        power : float
            Fit x to this power, and answer in the units of x.
        subgroup, points : int
            For the methods "good" and "spaced".
        fallback : str
            The method to use for a sample on which `method` has no solution.
        covariates : dict
            What "loc", "scale" or "loc_scale" follows: a column's name, a named Series or
            DataArray by year, or a list of them. The "rate" of peaks may follow them too. "season"
            stands for the annual harmonics "sin1" and "cos1"; "sin2" and so on are the next.
        prior : str or dict
            For "bayes", which it implies: "flat" (the default), "martins_stedinger", or frozen
            SciPy laws by parameter, such as ``{"shape": scipy.stats.norm(0.1, 0.15)}``.
        region : True, labels or a window
            Pool the sites' L-moment ratios: over all of them; within the labels of a column, a
            Series or a DataArray; or on a grid in a moving window, as ``{"lat": 15, "lon": 15}``.
        nearest : int
            Pool each site with this many nearest ones, within any labels of `region`.
        sites : DataFrame or list of names
            Their positions: a row a site and a column a coordinate, or the coordinates' names.
        share : {"ratios", "shape"}
            "ratios" is the index flood. "shape" is for values with no true zero, as temperatures.
        correlation : float
            The mean correlation between a region's sites, where their dates cannot tell it.
        zero_inflated : bool
            Give zeros a probability of their own, and fit the distribution to the rest.
        historic, perception : dict
            Floods from outside the record, ``{1921: 90_000}`` or ``{1921: (80_000, 103_000)}``;
            and the least flood that would have been noticed, ``{(1864, 1930): 40_000}``. For many
            gauges, a dict of such dicts by their labels.
        low_outliers : "mgbt", a flow, or False
            Floods below it count only as less than it. For "ema" the default is "mgbt", the
            multiple Grubbs-Beck test.
        regulated : bool
            Keep the USGS peaks with code 6 or C.
        regional_skew, regional_skew_mse : number
            For "ema". These two, `low_outliers` and `skew_weighting` may be given for each sample.
        skew_weighting : {"hwn", "inverse", "regional", "station"}
            As PeakFQ 7.5.1 weights the two skews, as 7.4 did, or one of them alone.

        Returns
        -------
        Fit

        Raises
        ------
        FitError
            If a single sample gives no estimate. Of many, such a one gives NaN and its status.

        Examples
        --------
        >>> winds = pd.DataFrame({"chattanooga": chattanooga})
        >>> winds.eva.fit("gumbel").return_level([10, 50]).round(1)
        return_period    10    50
        chattanooga    63.7  75.4
        """
        return self._fit(distribution, method, options, fleeting=False)

    def _fit(
        self, distribution: str | None, method: str | None, options: FitOptions, *, fleeting: bool
    ) -> Fit:
        distribution, method, given = with_flood_defaults(
            self._source, distribution, method, options
        )
        inputs = Inputs.of(self._source, given, method or "", fleeting)
        model = inputs.model(distribution, method)
        announce(model)
        return Fit(model, inputs.layout)

    @spelled_out
    def return_level(
        self,
        period: Any,
        distribution: str | None = None,
        method: str | None = None,
        *,
        annual: bool = False,
        at: At = None,
        predictive: bool = False,
        **options: Unpack[FitOptions],
    ) -> Values:
        """Short for ``fit(distribution, method, **options).return_level(period)``.

        Parameters
        ----------
        period, annual, at, predictive
            As for `Fit.return_level`.
        distribution, method, **options
            As for `fit`.

        Returns
        -------
        float, Series, DataFrame or DataArray

        Examples
        --------
        >>> round(pd.Series(chattanooga).eva.return_level(50, "gumbel"), 1)
        75.4
        """
        fit = self._fit(distribution, method, options, fleeting=True)
        return fit.return_level(period, annual=annual, at=at, predictive=predictive)

    @spelled_out
    def return_period(
        self,
        value: Any,
        distribution: str | None = None,
        method: str | None = None,
        *,
        annual: bool = False,
        at: At = None,
        predictive: bool = False,
        **options: Unpack[FitOptions],
    ) -> Values:
        """Short for ``fit(distribution, method, **options).return_period(value)``.

        Parameters
        ----------
        value, annual, at, predictive
            As for `Fit.return_period`.
        distribution, method, **options
            As for `fit`.

        Returns
        -------
        float, Series, DataFrame or DataArray

        Examples
        --------
        >>> round(pd.Series(chattanooga).eva.return_period(67, "gumbel"), 1)
        15.6
        """
        fit = self._fit(distribution, method, options, fleeting=True)
        return fit.return_period(value, annual=annual, at=at, predictive=predictive)


@spelled_out
def fit(
    values: Any,
    distribution: str | None = None,
    method: str | None = None,
    **options: Unpack[FitOptions],
) -> Fit:
    """Fit a list or an array of one sample, or any object that has ``.eva``.

    Parameters
    ----------
    values : list, array, Series, DataFrame, DataArray or Dataset
    distribution, method, **options
        As for ``.eva.fit``.

    Returns
    -------
    Fit

    Examples
    --------
    >>> fit([5.41, 3.70, 3.97, 4.39, 4.66, 3.62, 3.82, 3.62], "gumbel").params.round(4).to_dict()
    {'loc': 3.8724, 'scale': 0.4171}
    """
    if not isinstance(values, pd.Series | pd.DataFrame | xr.DataArray | xr.Dataset):
        values = _as_series(values)
    return Accessor(values).fit(distribution, method, **options)


def register() -> None:
    pd.api.extensions.register_series_accessor("eva")(Accessor)
    pd.api.extensions.register_dataframe_accessor("eva")(Accessor)
    xr.register_dataarray_accessor("eva")(Accessor)
    xr.register_dataset_accessor("eva")(Accessor)


def _as_series(values: Any) -> "pd.Series[Any]":
    if isinstance(values, str) or not np.iterable(values):
        raise ValueError(f"Give a list or an array, not {values!r}. For a file use evaaccess.read.")
    if isinstance(values, dict):
        return pd.Series(values)
    array = values if isinstance(values, np.ndarray) else np.array(list(values), dtype=object)
    if sum(size > 1 for size in array.shape) > 1:
        raise ValueError(
            f"An array of shape {array.shape} does not say which way its samples run. Use "
            "pd.DataFrame(values).eva.fit() for a sample a column, or a DataArray with dim=."
        )
    return pd.Series(array.ravel()).infer_objects()
