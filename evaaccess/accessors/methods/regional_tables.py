"""The accessor's tests of regions."""

from __future__ import annotations

from typing import Unpack

import pandas as pd
import xarray as xr

from evaaccess.accessors.inputs import AccessorBase
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.pandas_layouts import Many
from evaaccess.accessors.layouts.result_types import Fields, Values
from evaaccess.accessors.options.keywords import RegionOptions, spelled_out
from evaaccess.accessors.options.regions import as_regional
from evaaccess.analysis.answers import regional
from evaaccess.analysis.fit.region_checks import check_model
from evaaccess.analysis.sample.regions import Regions
from evaaccess.core.regional.sharing import Sharing


class RegionalTables(AccessorBase):
    @spelled_out
    def regional_tests(
        self, *, samples: int = 500, seed: int = 0, **options: Unpack[RegionOptions]
    ) -> Fields:
        """Hosking and Wallis's tests: whether sites may be pooled, and which family fits them.

        Parameters
        ----------
        samples : int
            The number of simulated regions.
        seed : int
            The same seed gives the same answer.
        **options
            Those of `fit` that choose the sample and the regions. By default all sites are one.

        Returns
        -------
        DataFrame or Dataset
            A row a region; with `nearest` or a window, a row a site. It has the numbers of `sites`
            and `values`, and the pooled ratios `t2` to `t4`. `H1` below 1 is acceptably
            homogeneous, and from 2 heterogeneous; `H2` and `H3` look at the higher ratios. A family
            fits if its `Z_glo`, `Z_gev`, ... is within ±1.64. `discordant` counts the sites whose
            `discordancy` is above `critical_discordancy`. Both H and Z assume independent sites.

        Examples
        --------
        >>> sites = pd.DataFrame({f"site {i}": chattanooga[i::3] for i in range(3)})
        >>> sites.eva.regional_tests()[["sites", "values", "t2"]].round(2)
                sites  values   t2
        region
        all         3      21  0.09
        """
        layout, data, regions, sharing = self._sites(options)
        found = regional.tests(data, regions, sharing, samples, seed)
        attrs = {"regions": regions.description, "samples": samples, "seed": seed}
        if isinstance(layout, Many) and not regions.overlap:
            layout = Many(pd.Index(regions.names, name=regional.OF_REGIONS))
        return layout.fields(found, attrs)

    @spelled_out
    def discordancy(self, **options: Unpack[RegionOptions]) -> Values:
        """How far each site's L-moment ratios lie from those of the others in its region.

        Parameters
        ----------
        **options
            As for `regional_tests`.

        Returns
        -------
        Series or DataArray
            Hosking and Wallis's D, whose mean is 1. Check the data of a site above 3, or in a
            region of under 15 sites, above the `critical_discordancy` of `regional_tests`. It is
            NaN in a region of under 5.

        Examples
        --------
        >>> sites = pd.DataFrame({i: chattanooga[i : i + 12] for i in range(8)})
        >>> round(float(sites.eva.discordancy().mean()), 6)
        1.0
        """
        layout, data, regions, sharing = self._sites(options)
        found = regional.discordancy(data, regions, sharing)
        return layout.result(found, "discordancy", {})

    def _sites(self, options: RegionOptions) -> tuple[Layout, xr.Dataset, Regions, Sharing]:
        inputs = self._inputs(options)
        extremes, structure = as_regional(
            self._source, inputs.layout, inputs.extremes, inputs.options
        )
        sharing = structure.sharing(inputs.recipe("gev", "lmom"))
        check_model(sharing, extremes)
        return inputs.layout, structure.summarised(extremes, sharing), structure.regions, sharing
