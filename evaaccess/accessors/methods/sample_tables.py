"""The accessor's tables: of the sample, of candidate models and of thresholds."""

from collections.abc import Sequence
from typing import Any, Unpack

import pandas as pd

from evaaccess.accessors.inputs import AccessorBase, Inputs
from evaaccess.accessors.layouts.result_types import Fields, Table
from evaaccess.accessors.options.keywords import (
    EstimatorOptions,
    HistoryOptions,
    SampleOptions,
    spelled_out,
)
from evaaccess.analysis.answers import comparison, sample_statistics
from evaaccess.analysis.answers.censored_positions import positions_of
from evaaccess.analysis.answers.comparison import Named
from evaaccess.analysis.answers.thresholds import threshold_table
from evaaccess.analysis.fit.explanations import announce
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.sample.extremes import Extremes


class SampleTables(AccessorBase):
    @spelled_out
    def moments(self, **options: Unpack[SampleOptions]) -> Fields:
        """The sample's `n`, `mean`, `sd`, `skew` (corrected for size), `raw_skew` and `kurtosis`.

        Parameters
        ----------
        **options
            As for `fit`.

        Returns
        -------
        Series, DataFrame or Dataset

        Examples
        --------
        >>> pd.Series([1, 2, 6]).eva.moments()[["n", "mean"]].to_dict()
        {'n': 3.0, 'mean': 3.0}
        """
        inputs = self._inputs(options)
        return inputs.layout.fields(sample_statistics.moments(_sample(inputs)), {})

    @spelled_out
    def lmoments(self, **options: Unpack[SampleOptions]) -> Fields:
        """The sample's `n`, its unbiased L-moments `l1` to `l4`, and the ratios `t2` to `t4`.

        Parameters
        ----------
        **options
            As for `fit`.

        Returns
        -------
        Series, DataFrame or Dataset

        Examples
        --------
        >>> pd.Series([1, 2, 3, 6]).eva.lmoments()[["l1", "l2"]].round(2).tolist()
        [3.0, 1.33]
        """
        inputs = self._inputs(options)
        return inputs.layout.fields(sample_statistics.lmoments(_sample(inputs)), {})

    @spelled_out
    def empirical(
        self,
        positions: Any = "median",
        level: float = 0.9,
        *,
        distribution: str = "gumbel",
        **options: Unpack[HistoryOptions],
    ) -> Table:
        """The ordered sample with its probabilities and return periods, and their exact bands.

        Parameters
        ----------
        positions, distribution
            As for `evaaccess.plotting_positions`. A censored record gets the positions of Hirsch
            and Stedinger, by default PeakFQ's; and in place of bands, each flood's `year`,
            `lower`, `upper` and `gauged`.
        level : float
            That of the bands.
        **options
            As for `fit`.

        Returns
        -------
        DataFrame or Dataset

        Examples
        --------
        >>> pd.Series([30, 10, 20]).eva.empirical("weibull")[["rank", "value", "return_period"]]
               rank  value  return_period
        order
        0         1   10.0       1.333333
        1         2   20.0       2.000000
        2         3   30.0       4.000000
        """
        inputs = Inputs.of(self._source, options, method="")
        if inputs.extremes.censored:
            table = positions_of(inputs.extremes, positions, sample_statistics.ORDER)
            return inputs.layout.table(table, {}, ("value", "lower", "upper"), needs="value")
        table = sample_statistics.empirical(_sample(inputs), positions, level, distribution)
        return inputs.layout.table(table, {"level": level}, measured=("value",), needs="value")

    @spelled_out
    def empirical_level(
        self, period: Any, level: float = 0.9, **options: Unpack[SampleOptions]
    ) -> Table:
        """The return level read straight from a long sample, with a distribution-free interval.

        The estimate is NaN, and a bound infinite, where the sample is too short to tell.

        Parameters
        ----------
        period : number or list of numbers
        level : float
            That of the interval.
        **options
            As for `fit`.

        Returns
        -------
        DataFrame or Dataset
            `estimate`, `lower` and `upper`.

        Examples
        --------
        >>> pd.Series(range(1, 100)).eva.empirical_level(2)["estimate"].round().tolist()
        [50.0]
        """
        inputs = self._inputs(options)
        periods = inputs.layout.argument(period, "return_period")
        table = sample_statistics.empirical_level(_sample(inputs), periods, level)
        return inputs.layout.table(table, {"level": level}, measured=("estimate", "lower", "upper"))

    @spelled_out
    def worksheet(self, method: str = "blue", **options: Unpack[EstimatorOptions]) -> Table:
        """A Gumbel fit laid out by `rank`, ending in the row "sum" of check sums.

        The first columns are the `value` as given and the `ordered` value x, both raised to any
        `power`. Lieblein's methods add the coefficients `a` and `b`, and the products `a_x` and
        `b_x`, whose sums are loc and scale. "harris" and "clue" give Harris's Table 2: the mean
        reduced variate `y`, the weight `w`, and the products `w_x`, `w_y`, `w_xy` and `w_xx`.

        Parameters
        ----------
        method : str
            "blue", "good", "spaced", "lieblein", "blie", "harris" or "clue".
        **options
            As for `fit`.

        Returns
        -------
        DataFrame or Dataset

        Examples
        --------
        >>> sheet = pd.Series([5.41, 3.70, 3.97, 4.39, 4.66, 3.62, 3.82, 3.62]).eva.worksheet()
        >>> sheet.loc["sum", ["a_x", "b_x"]].round(4).tolist()
        [3.8724, 0.4171]
        """
        inputs = self._inputs(options)
        recipe = inputs.recipe("gumbel", method)
        table = sample_statistics.worksheet(inputs.extremes, recipe)
        if inputs.extremes.single:
            announce(Model.fit(inputs.extremes, recipe))
        return inputs.layout.table(table, {"method": recipe.method}, needs="ordered")

    @spelled_out
    def homogeneity(self, split: Any = None, **options: Unpack[SampleOptions]) -> Table:
        """Test the sample for runs, a trend (Mann-Kendall) and a shift (Mann-Whitney).

        Parameters
        ----------
        split : year, date or int
            What begins Mann-Whitney's second part; for undated values, the size of the first.
            By default, the middle.
        **options
            As for `fit`.

        Returns
        -------
        DataFrame or Dataset
            A row a test, with `statistic`, `z`, `p_value`, and Sen's `slope` per year.

        Examples
        --------
        >>> list(pd.Series(chattanooga).eva.homogeneity().index)
        ['runs', 'mann_kendall', 'mann_whitney']
        """
        inputs = self._inputs(options)
        return inputs.layout.table(sample_statistics.homogeneity(_sample(inputs), split), {})

    @spelled_out
    def compare(
        self,
        distributions: Named = None,
        methods: Named = None,
        *,
        period: Any = 100,
        rank_by: str = "aic",
        annual: bool = False,
        power: float = 1,
        positions: Any = "median",
        **options: Unpack[HistoryOptions],
    ) -> Table:
        """Fit many models, and rank them with their return levels and statistics of fit.

        Parameters
        ----------
        distributions : name, or list of names and (distribution, method) pairs
            By default, each family that suits the kind of sample. "mike" stands for the models of
            MIKE EVA's Table 4.1, or for peaks its Table 4.2.
        methods : name or list of names
            By default, each family's first method, "ml", "lmom" and "mom". A censored record is
            fitted by "ml", and judged by its likelihood alone.
        period : number or list of numbers
            One gives the column `return_level`; a list gives `return_level_10` and so on.
        rank_by : str
            Any of the table's statistics.
        positions : str or (A, B)
            The plotting positions for `slsc` and `ppcc`, as in `Fit.gof`. With "clue", "gex" or
            "exact", those two are NaN for a family that has no such positions.
        annual : bool
            As for `Fit.return_level`.
        power, **options
            As for `fit`.

        Returns
        -------
        DataFrame or Dataset
            A row a model, for pandas the best first.

        Examples
        --------
        >>> table = pd.Series(chattanooga).eva.compare(["gumbel", "gev"], "ml")
        >>> table[["rank", "status"]]
                   rank status
        model
        gumbel ml     1     ok
        gev ml        2     ok
        """
        inputs = Inputs.of(self._source, options, method="")
        recipes = comparison.candidates(inputs.extremes, distributions, methods, power)
        periods = inputs.layout.argument(period, "period")
        found = comparison.compare(inputs.extremes, recipes, periods, rank_by, annual, positions)
        levels = tuple(str(name) for name in found if str(name).startswith("return_level"))
        attrs = {"return_period": periods.values.tolist(), "rank_by": rank_by}
        table = inputs.layout.table(found, attrs, measured=levels)
        return _best_first(table, len(recipes)) if isinstance(table, pd.DataFrame) else table

    @spelled_out
    def thresholds(
        self,
        thresholds: Sequence[float] | None = None,
        *,
        period: float = 100,
        **options: Unpack[SampleOptions],
    ) -> Table:
        """Evidence for choosing a threshold, a row for each one tried, with a GPD fitted by "ml".

        Above a good threshold, `mean_excess` is linear, `shape`, `modified_scale` and
        `return_level` are steady, and the `dispersion_index` of the yearly counts is near 1.
        `suggested` marks the choice of the rule in ``attrs["rule"]``, made from `p_value`.

        Parameters
        ----------
        thresholds : list of numbers
            By default twenty, from about twelve peaks a year to fifteen in all.
        period : number
            That of the column `return_level`.
        **options
            As for `fit`.

        Returns
        -------
        DataFrame or Dataset

        Examples
        --------
        >>> flow.eva.thresholds([50, 60, 70])["threshold"].tolist()
        [50.0, 60.0, 70.0]
        """
        inputs = self._inputs(options)
        table = threshold_table(inputs.record, inputs.selection, thresholds, period)
        measured = ("threshold", "mean_excess", "modified_scale", "return_level")
        return inputs.layout.table(table, table.attrs, measured)


def _sample(inputs: Inputs) -> Extremes:
    """The extremes. If a single sample has none, raise what `fit` would."""
    extremes = inputs.extremes
    if extremes.single and not extremes.values.count():
        announce(Model.fit(extremes, inputs.recipe("gumbel", "lmom")))
    return extremes


def _best_first(table: pd.DataFrame, models: int) -> pd.DataFrame:
    keys = pd.DataFrame(
        {"sample": pd.RangeIndex(len(table)) // models, "rank": table["rank"].array}
    )
    first = ["rank", "distribution", "method"]
    order = keys.sort_values(["sample", "rank"], kind="stable").index
    ranked = table.iloc[order][[*first, *table.columns.drop(first)]]
    return ranked.rename_axis([*table.index.names[:-1], "model"])
