import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats


@pytest.fixture(scope="session")
def simulate():
    def simulate(sites, years, correlation=0.0, seed=0, regions=1):
        """(regions, sites, years) of a GEV with location 30, scale 8 and shape 0.1."""
        generator = np.random.default_rng(seed)
        z = np.sqrt(1 - correlation) * generator.normal(size=(regions, sites, years))
        z += np.sqrt(correlation) * generator.normal(size=(regions, 1, years))
        return stats.genextreme.ppf(stats.norm.cdf(z), -0.1, 30, 8)

    return simulate


@pytest.fixture
def wide(simulate):
    """Eight sites with different means and lengths of record."""
    values = simulate(8, 30, 0.3)[0].T * np.arange(1, 9)
    values[:4, 0] = values[-3:, 1] = np.nan
    return pd.DataFrame(values, pd.Index(range(1991, 2021), name="year"), list("abcdefgh"))


@pytest.fixture
def long(wide):
    table = wide.rename_axis(columns="site").stack().dropna().rename("flow").reset_index()
    place = table["site"].map(ord) - ord("a")
    return table.assign(basin=np.where(place < 5, "west", "east"), x=place**2.0)


@pytest.fixture
def grid(simulate):
    """It goes round the globe, and has two masked cells."""
    values = simulate(72, 30, 0.3)[0].reshape(6, 12, 30)
    values[2, 3] = values[0, 0] = np.nan
    coords = {"lat": np.arange(6.0), "lon": np.arange(0, 360, 30.0), "year": range(1991, 2021)}
    return xr.DataArray(values, coords, name="rain", attrs={"units": "mm"}).transpose("year", ...)
