"""What a regional fit adds."""

from __future__ import annotations

from typing import Any

from evaaccess.accessors.fit.levels import FitLevels
from evaaccess.accessors.layouts.result_types import Fields, Table, Values
from evaaccess.analysis.answers import regional
from evaaccess.analysis.fit.description import provenance


class FitRegional(FitLevels):
    def growth_factor(self, period: Any, *, annual: bool = False) -> Values:
        """A site's return level over its index, which is the same throughout its region.

        An ungauged site's level is its own index times this. The index is the mean; for
        "lognormal" and "lp3" the geometric mean. For peaks both are counted from the threshold, and
        the factor depends on the site's rate of peaks too.

        Parameters
        ----------
        period, annual
            As for `return_level`.

        Returns
        -------
        As `return_level`
            A site with too few values, or none, gets the factor of its region too.

        Examples
        --------
        >>> sites = pd.DataFrame({f"site {i}": chattanooga[i::3] for i in range(3)})
        >>> sites.eva.fit("gumbel", region=True).growth_factor(50).round(1).tolist()
        [1.4, 1.4, 1.4]
        """
        found = regional.growth_factor(self._model, self._periods(period), annual)
        return self._layout.result(found, "growth_factor", provenance(self._model))

    def pooling(self) -> Fields:
        """What each site's fit rests on.

        Returns
        -------
        DataFrame or Dataset
            The site's own `index`; its region's numbers of `sites` and `values`; how many
            `independent_values` those are worth, given the `correlation` between the sites; the
            pooled ratios `t2` to `t4`; and an `H1` that is read from tables, so that a grid can
            afford it. With ``share="shape"`` that measures the spread of `t3`.

        Examples
        --------
        >>> sites = pd.DataFrame({"here": chattanooga, "next door": chattanooga})
        >>> sites.eva.fit(region=True).pooling()[["values", "independent_values"]].round()
                   values  independent_values
        here           42                21.0
        next door      42                21.0
        """
        return self._layout.fields(regional.pools(self._model), provenance(self._model))

    def error_bounds(
        self,
        period: Any,
        level: float = 0.9,
        *,
        lcv_range: float = 0.0,
        samples: int = 10_000,
        seed: int = 0,
    ) -> Table:
        """Hosking and Wallis's simulation of the errors of the growth curve and the levels.

        It takes the fitted law for the truth, so its bounds are narrower than those of `interval`.
        The simulated sites have the `correlation` of `pooling`, which `fit` can be given.

        Parameters
        ----------
        period, level, seed
            As for `interval`.
        lcv_range : float
            The true L-CVs of the simulated sites are spread evenly over this range.
        samples : int
            The number of simulated regions.

        Returns
        -------
        DataFrame or Dataset
            `estimate`, `lower`, `upper` and `rmse` of each site's level; and `growth`,
            `growth_lower`, `growth_upper` and `growth_rmse`.

        Examples
        --------
        >>> sites = pd.DataFrame({f"site {i}": chattanooga[i::3] for i in range(3)})
        >>> list(sites.eva.fit("gumbel", region=True).error_bounds(50, samples=1000))[:5]
        ['estimate', 'lower', 'upper', 'rmse', 'growth']
        """
        model, periods = self._model, self._periods(period)
        found = regional.error_bounds(model, periods, lcv_range, level, seed, samples)
        measured = ("estimate", "lower", "upper", "rmse")
        return self._layout.table(found, provenance(model) | found.attrs, measured)
