"""The accessor's plots. matplotlib is imported at first use."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Literal, Unpack

from evaaccess.accessors.inputs import AccessorBase
from evaaccess.accessors.layouts.result_types import Drawing
from evaaccess.accessors.options.keywords import SampleOptions, spelled_out
from evaaccess.analysis.answers import comparison
from evaaccess.analysis.answers.comparison import Named
from evaaccess.analysis.diagnostics.view import View

Target = str | PathLike[str] | None


class Plotting(AccessorBase):
    @spelled_out
    def plot_record(
        self, *, ax: Any = None, path: Target = None, **options: Unpack[SampleOptions]
    ) -> Drawing:
        """The record, with the maxima or peaks that `fit` would take, and unused blocks shaded.

        Parameters
        ----------
        ax, path
            As for `Fit.plot`.
        **options
            As for `fit`.

        Returns
        -------
        Axes, or for many samples an array of them

        Examples
        --------
        >>> days = pd.date_range("2001-01-01", "2005-03-01")
        >>> pd.Series(days.day, days, name="Flow").eva.plot_record().get_ylabel()
        'Flow'
        """
        from evaaccess.plots import sample
        from evaaccess.plots.canvas import Canvas

        inputs = self._inputs(options)
        canvas = Canvas(ax, path)
        axes: Drawing = sample.record(inputs.record, inputs.selection, inputs.extremes, canvas)
        return axes

    @spelled_out
    def plot_thresholds(
        self,
        thresholds: Sequence[float] | None = None,
        *,
        period: float = 100,
        ax: Any = None,
        path: Target = None,
        **options: Unpack[SampleOptions],
    ) -> Drawing:
        """One sample's `thresholds` table in six panels.

        Parameters
        ----------
        thresholds, period
            As for `thresholds`.
        ax, path
            As for `Fit.plot`, with Axes for each panel.
        **options
            As for `fit`.

        Returns
        -------
        Figure

        Examples
        --------
        >>> flow.eva.plot_thresholds(path=folder / "thresholds.png")
        <Figure ...>
        """
        from evaaccess.plots import sample
        from evaaccess.plots.canvas import Canvas

        inputs = self._inputs(options)
        return sample.thresholds(
            inputs.record, inputs.selection, thresholds, period, Canvas(ax, path)
        )

    @spelled_out
    def plot_comparison(
        self,
        distributions: Named = None,
        methods: Named = None,
        *,
        on: str = "return_level",
        period: float | None = None,
        rank_by: str = "aic",
        annual: bool = False,
        power: float = 1,
        positions: Any = "median",
        band_level: float | None = 0.9,
        orientation: Literal["classic", "harris"] | None = None,
        ax: Any = None,
        path: Target = None,
        **options: Unpack[SampleOptions],
    ) -> Drawing:
        """The models of `compare` on one sample's plot, best first.

        Parameters
        ----------
        distributions, methods, rank_by, annual, power, positions
            As for `compare`. Without `methods`, each family stands by its best one. Without
            `distributions`, the five best models are drawn.
        on : str
            "return_level"; a paper, "gumbel", "lognormal", "semilog" or "weibull"; or "density".
        period, band_level, orientation, ax, path
            As for `Fit.plot`.
        **options
            As for `fit`.

        Returns
        -------
        Axes

        Examples
        --------
        >>> ax = pd.Series(chattanooga).eva.plot_comparison(["gumbel", "gev"], "ml")
        >>> [line.get_label() for line in ax.lines]
        ['Observed', 'Gumbel, ML (AIC ...)', 'GEV, ML (AIC ...)']
        """
        from evaaccess.plots import sample
        from evaaccess.plots.canvas import Canvas

        inputs = self._inputs(options)
        recipes = comparison.candidates(inputs.extremes, distributions, methods, power)
        periods = () if period is None else inputs.layout.argument(period, "period").values.ravel()
        view = View(
            periods=tuple(periods),
            annual=annual,
            positions=positions,
            band_level=band_level,
            orientation=orientation,
        )
        named = distributions is not None
        every_method = methods is not None or (named and not _only_names(distributions))
        choice = sample.Shortlist(recipes, rank_by, not every_method, None if named else 5)
        return sample.comparison(inputs.extremes, choice, view, Canvas(ax, path), on)

    @spelled_out
    def plot_lmoments(
        self, *, ax: Any = None, path: Target = None, **options: Unpack[SampleOptions]
    ) -> Drawing:
        """The L-moment ratio diagram: each sample among the families' curves.

        Parameters
        ----------
        ax, path
            As for `Fit.plot`.
        **options
            As for `fit`.

        Returns
        -------
        Axes

        Examples
        --------
        >>> flow.eva.plot_lmoments(path=folder / "lmoments.png")
        <Axes: ...>
        """
        from evaaccess.plots import sample
        from evaaccess.plots.canvas import Canvas

        return sample.lmoments(self._inputs(options).extremes, Canvas(ax, path))


def _only_names(distributions: Named) -> bool:
    return all(isinstance(entry, str) for entry in distributions or ())
