"""The accessor's measures of how much the extremes cluster."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal, Unpack

from evaaccess.accessors.inputs import AccessorBase
from evaaccess.accessors.layouts.result_types import Fields, Values
from evaaccess.accessors.methods.blocks_and_peaks import Duration
from evaaccess.accessors.options.keywords import DataOptions, spelled_out
from evaaccess.analysis.answers import clustering


class Clustering(AccessorBase):
    @spelled_out
    def extremal_index(
        self,
        threshold: Any = None,
        method: Literal["intervals", "runs", "k_gaps"] = "intervals",
        *,
        quantile: float | None = None,
        separation: Duration | None = None,
        months: Iterable[int] | None = None,
        tail: Literal["upper", "lower"] = "upper",
        **options: Unpack[DataOptions],
    ) -> Values:
        """One over the mean number of exceedances in a cluster: 1 if they come alone.

        Parameters
        ----------
        threshold, quantile, months, tail
            As for `fit`.
        method : {"intervals", "runs", "k_gaps"}
            "intervals" (Ferro and Segers 2003) needs no separation. "runs" counts the clusters,
            and "k_gaps" (Süveges and Davison 2010) is by likelihood.
        separation : duration or number of steps
            For "runs" and "k_gaps": exceedances that are no further apart are of one cluster.
            The default is one step.

        Returns
        -------
        float, Series or DataArray
            NaN for a sample with fewer than two exceedances.

        Examples
        --------
        >>> pd.Series([1, 5, 7, 2, 1, 6, 8, 1]).eva.extremal_index(4, "runs")
        0.5
        """
        chosen = {"threshold": threshold, "quantile": quantile, "separation": separation}
        inputs = self._inputs(options, **chosen, months=months, tail=tail)
        found = clustering.extremal_index(inputs.record, inputs.selection, method)
        return inputs.layout.result(found, "extremal_index", {"method": method})

    @spelled_out
    def extremal_interval(
        self,
        threshold: Any = None,
        level: float = 0.95,
        *,
        quantile: float | None = None,
        separation: Duration | None = None,
        months: Iterable[int] | None = None,
        tail: Literal["upper", "lower"] = "upper",
        **options: Unpack[DataOptions],
    ) -> Fields:
        """The extremal index by "k_gaps", with its likelihood interval.

        Parameters
        ----------
        threshold, quantile, separation, months, tail
            As for `extremal_index`.
        level : float
            The confidence level.

        Returns
        -------
        Series, DataFrame or Dataset
            `estimate`, `lower`, `upper`, and the standard error `se`.

        Examples
        --------
        >>> list(pd.Series([1, 5, 7, 2, 1, 6, 8, 1]).eva.extremal_interval(4).index)
        ['estimate', 'lower', 'upper', 'se']
        """
        chosen = {"threshold": threshold, "quantile": quantile, "separation": separation}
        inputs = self._inputs(options, **chosen, months=months, tail=tail)
        found = clustering.extremal_interval(inputs.record, inputs.selection, level)
        return inputs.layout.fields(found, {"method": "k_gaps", "level": level})
