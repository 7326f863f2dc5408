"""A fit's plots and reports. matplotlib, Jinja and XlsxWriter are imported at first use."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from evaaccess.accessors.fit.state import At, FitState
from evaaccess.accessors.layouts.result_types import Drawing
from evaaccess.analysis.answers.predictive import offered
from evaaccess.analysis.diagnostics.view import View


class FitPresentation(FitState):
    def plot(
        self,
        kind: str | None = None,
        *,
        ax: Any = None,
        path: str | PathLike[str] | None = None,
        period: Any = None,
        annual: bool = False,
        level: float | None = 0.95,
        interval_method: str | None = None,
        seed: int = 0,
        samples: int | None = None,
        positions: Any = "median",
        band_level: float | None = 0.9,
        orientation: Literal["classic", "harris"] | None = None,
        at: At = None,
        covariate: str | None = None,
        predictive: bool = False,
    ) -> Drawing:
        """Draw the fit against its sample.

        Parameters
        ----------
        kind : str
            "return_level", "exceedance", "probability", "qq" or "density"; the papers "gumbel",
            "lognormal", "semilog" and "weibull"; "frequency", on log-probability paper;
            "extremes", the sample in time; "covariate";
            "lmoments", the ratio diagram, which shows the pooled ratios of a regional fit;
            and for many samples, "levels" and "map". By default, one sample gets four panels, a
            few get a return-level plot each, more get "levels", and a grid gets its map.
        ax : Axes, or an array with one for each panel
        path : str or Path
            Write a .png, .svg or .pdf file. That needs no display, and opens no figure.
        period : number or list of numbers
            Where a curve ends; which level a map shows; which levels follow a covariate.
        level, interval_method, seed, samples
            The fit's interval, as for `interval`. ``level=None`` leaves it out.
        positions : str or (A, B)
            See `evaaccess.plotting_positions`.
        band_level : float
            That of each observation's exact band. None leaves out those, and a paper's ±σ bars.
        orientation : {"classic", "harris"}
            "harris" puts a paper's reduced variate on the upright axis, as is usual for "weibull".
        annual, at
            As for `return_level`. Without `at`, the tests of fit are drawn at the mean covariates.
        covariate : str
            Which one to draw the levels against. By default, the first.
        predictive : bool
            Add the predictive levels. A map shows them in place of the fitted ones.

        Returns
        -------
        Figure, Axes, or array of Axes
            The Figure if neither `kind` nor `ax` is given; an array for a panel a sample.

        Examples
        --------
        >>> ax = evaaccess.fit(chattanooga, "gumbel").plot("return_level")
        >>> ax.get_xlabel()
        'Return period (years)'
        """
        from evaaccess.plots.canvas import Canvas
        from evaaccess.plots.fit import plot

        view = View(
            periods=self._listed(period),
            annual=annual,
            level=level,
            interval_method=interval_method,
            seed=seed,
            samples=samples,
            positions=positions,
            band_level=band_level,
            orientation=orientation,
            covariate=covariate,
            predictive=predictive,
        )
        drawing: Drawing = plot(
            self._model if at is None else self._at(at), kind, view, Canvas(ax, path)
        )
        return drawing

    def report(
        self,
        path: str | PathLike[str],
        period: Any = None,
        *,
        annual: bool = False,
        level: float = 0.95,
        interval_method: str | None = None,
        seed: int = 0,
        samples: int | None = None,
        positions: Any = "median",
        at: At = None,
        title: str | None = None,
        notes: str | Sequence[str] = (),
        command: str | None = None,
        predictive: bool | None = None,
    ) -> Path:
        """Write the design values, with all that a checker needs, and give the file's path.

        An old file is replaced only once the new one is whole.

        Parameters
        ----------
        path : str or Path
            Ends in .html, for one self-contained page, or .xlsx, for a workbook.
        period : number or list of numbers
            Of the design values. By default 2, 5, 10, 20, 50 and 100.
        annual, level, interval_method, seed, samples, positions, at
            As for `plot`. A fit with covariates needs `at`.
        title : str
            The report's heading.
        notes : list of str
            Remarks on the data, such as their source or what was corrected.
        command : str
            What made the report, such as a command line, to be printed beside the Python call.
        predictive : bool
            Whether to give predictive levels beside the fitted ones. By default, if it has any.

        Returns
        -------
        Path

        Examples
        --------
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     evaaccess.fit(chattanooga, "gumbel").report(f"{folder}/winds.xlsx", [10, 50]).name
        'winds.xlsx'
        """
        from evaaccess.reports import write
        from evaaccess.reports.contents import Additions

        view = View(
            periods=self._listed(period),
            annual=annual,
            level=level,
            interval_method=interval_method,
            seed=seed,
            samples=samples,
            positions=positions,
            predictive=offered(self._model) if predictive is None else predictive,
        )
        remarks = [notes] if isinstance(notes, str) else list(notes)
        return write(self._at(at), path, view, Additions(title, remarks, command))

    def _listed(self, period: Any) -> tuple[float, ...]:
        if period is None:
            return ()
        periods = self._layout.argument(period, "period").values.astype(float)
        return tuple(sorted(set(periods.ravel().tolist())))
