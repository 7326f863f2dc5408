"""`Idf`: fitted curves, paired with the way back to the caller's types."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from evaaccess.accessors.idf.answers import Durations, IdfAnswers, Periods, Question
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.pandas_layouts import SAMPLE
from evaaccess.accessors.layouts.result_types import Drawing, Extracted, Fields, Statuses, Values
from evaaccess.accessors.layouts.xarray_layouts import Grid
from evaaccess.accessors.options.calls import as_code
from evaaccess.analysis.fit import storage
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.idf import KINDS
from evaaccess.analysis.idf.curves import DURATION
from evaaccess.analysis.idf.durations import label
from evaaccess.analysis.sample.extremes import EXTREME, YEAR


class Idf(IdfAnswers):
    """Intensity-duration-frequency curves of one sample or of many. Get them from ``.eva.idf``.

    It is immutable, and answers in the types of what was fitted.

    Examples
    --------
    >>> idf = storms.eva.idf()
    >>> idf.depth("30min", 100) < idf.depth("2h", 100)
    True
    """

    @property
    def model(self) -> str:
        """Which of "duration_gev", "separate" and "eccc" was fitted.

        Returns
        -------
        str

        Examples
        --------
        >>> storms.eva.idf().model
        'duration_gev'
        """
        return self._curves.name

    @property
    def durations(self) -> tuple[str, ...]:
        """The durations that were fitted.

        Returns
        -------
        tuple of str

        Examples
        --------
        >>> storms.eva.idf().durations[-1]
        '24h'
        """
        return tuple(map(label, self._curves.hours))

    @property
    def maxima(self) -> Extracted:
        """The annual maximum depths that were fitted: a row a year, and a column a duration.

        Returns
        -------
        DataFrame or DataArray

        Examples
        --------
        >>> storms.eva.idf().maxima.shape
        (30, 4)
        """
        model, units = self._curves.model, self._units("depth")
        years = model.data[YEAR].values
        dim = "year" if model.sampling.dated else "block"
        labels = years.astype(int) if model.sampling.dated else np.arange(1, len(years) + 1)
        found = self._by_duration(model.values).rename({EXTREME: dim}).assign_coords({dim: labels})
        if isinstance(self._layout, Grid):
            array: xr.DataArray = self._layout.result(found, "maxima", units)
            return array
        table = self._layout.table(found.to_dataset(DURATION), units)
        assert isinstance(table, pd.DataFrame)
        return table.dropna(how="all") if SAMPLE in found.dims else table

    @property
    def params(self) -> Fields:
        """`loc_ratio`, `scale0`, `shape`, `theta` and `eta`; or else a row a duration.

        Returns
        -------
        Series, DataFrame or Dataset

        Examples
        --------
        >>> storms.eva.idf().params.index.tolist()
        ['loc_ratio', 'scale0', 'shape', 'theta', 'eta']
        """
        params = self._by_duration(self._curves.params)
        shown = self._layout.table if DURATION in params.dims else self._layout.fields
        return shown(params, self._curves.provenance)

    @property
    def n(self) -> Values:
        """The number of years that have a maximum.

        Returns
        -------
        int, Series or DataArray

        Examples
        --------
        >>> storms.eva.idf().n
        30
        """
        return self._layout.result(self._curves.n, "n", {})

    @property
    def status(self) -> Statuses:
        """As `Fit.status`. Separate fits of which only some failed are "suspect".

        Returns
        -------
        str, Series or DataArray

        Examples
        --------
        >>> storms.eva.idf().status
        'ok'
        """
        return self._layout.status(self._curves.status)

    @property
    def loglik(self) -> Values:
        """As if durations were independent: of intensities for "duration_gev", else of depths.

        Returns
        -------
        float, Series or DataArray

        Examples
        --------
        >>> storms.eva.idf().loglik >= storms.eva.idf(theta=0).loglik
        True
        """
        return self._layout.result(self._curves.loglik(), "loglik", {})

    @property
    def notes(self) -> tuple[str, ...]:
        """What was noticed about the sample and, for a single one, why it is not "ok".

        Returns
        -------
        tuple of str

        Examples
        --------
        >>> storms.eva.idf().notes
        ()
        """
        return self._curves.notes

    def plot(
        self,
        kind: Literal["intensity", "depth"] = "intensity",
        *,
        period: Periods | None = None,
        level: float | None = None,
        ax: Any = None,
        path: str | PathLike[str] | None = None,
    ) -> Drawing:
        """Draw a curve for each period on logarithmic axes, over the annual maxima.

        Parameters
        ----------
        kind : {"intensity", "depth"}
        period : number or list of numbers
            By default 2, 5, 10, 25, 50 and 100.
        level : float
            Shade each curve's interval of this confidence level.
        ax, path
            As for `Fit.plot`.

        Returns
        -------
        Axes, or an array with one for each of up to 12 samples

        Examples
        --------
        >>> storms.eva.idf().plot().get_xlabel()
        'Duration'
        """
        from evaaccess.plots.canvas import Canvas
        from evaaccess.plots.idf import plot

        return plot(self._curves, kind, self._periods(period).years, level, Canvas(ax, path))

    def report(
        self,
        path: str | PathLike[str],
        duration: Durations | None = None,
        period: Periods | None = None,
        *,
        level: float = 0.95,
        interval_method: str | None = None,
        seed: int = 0,
        title: str | None = None,
        notes: str | Sequence[str] = (),
        command: str | None = None,
    ) -> Path:
        """Write the tables of depth and intensity, with the intervals, the plot and the maxima.

        Parameters
        ----------
        path : str or Path
            Ends in .html, for one self-contained page, or .xlsx, for a workbook.
        duration, period
            As for `depth`.
        level, interval_method, seed
            As for `interval`.
        title, notes, command
            As for `Fit.report`.

        Returns
        -------
        Path

        Examples
        --------
        >>> storms.eva.idf().report(folder / "idf.xlsx", period=[10, 100]).name
        'idf.xlsx'
        """
        from evaaccess.reports import publish
        from evaaccess.reports.contents import Additions
        from evaaccess.reports.idf import Asked, report_of

        question = Question.of(self._curves, duration, period)
        request = self._curves.request(interval_method, level, seed)
        asked = Asked(np.unique(question.hours), np.unique(question.years), request)
        additions = Additions(title, [notes] if isinstance(notes, str) else list(notes), command)
        return publish(lambda: report_of(self._curves, asked, additions), path)

    def sel(self, label: Any = None, /, **indexers: Any) -> Idf:
        """The curves of some of the samples.

        Parameters
        ----------
        label, **indexers
            As for `Fit.sel`.

        Returns
        -------
        Idf

        Examples
        --------
        >>> both = pd.concat({"a": storms, "b": 2 * storms}, names=["site"])
        >>> both.eva.idf(by="site").sel("b").status
        'ok'
        """
        model = self._curves.model
        data, layout = self._layout.select(model.data, label, indexers)
        given = [as_code(label)] * (label is not None)
        given += [f"{name}={as_code(value)}" for name, value in indexers.items()]
        call = f"{model.call}.sel({', '.join(given)})"
        return Idf(replace(self._curves, model=replace(model, data=data, call=call)), layout)

    def compute(self, **dask_options: Any) -> Idf:
        """Lazy curves, fitted and held in memory, so that later answers do not fit again.

        Parameters
        ----------
        **dask_options
            For `dask.compute`.

        Returns
        -------
        Idf

        Examples
        --------
        >>> storms.to_xarray().chunk().eva.idf().compute().depth("1h", 10).chunks is None
        True
        """
        curves = self._curves.with_data(self._curves.model.data.compute(**dask_options))
        if self._curves.model.lazy:
            curves.announce()
        return Idf(curves, self._layout)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the curves and their maxima, for `evaaccess.load`.

        Parameters
        ----------
        path : str or Path
            A ``.nc`` file or a ``.zarr`` store.

        Returns
        -------
        None

        Examples
        --------
        >>> storms.eva.idf().save(folder / "idf.nc")
        >>> evaaccess.load(folder / "idf.nc").model
        'duration_gev'
        """
        curves = {"name": self.model, "theta": self._curves.theta}
        storage.save(self._curves.model, self._layout.to_json() | {"idf": curves}, path)

    def __repr__(self) -> str:
        return str(self._curves)

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{escape(repr(self))}</pre>'


def reopened(model: Model, layout: Layout, saved: Mapping[str, Any]) -> Idf:
    """From what `Idf.save` wrote."""
    return Idf(KINDS[saved["name"]](model, saved["theta"]), layout)
