import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.stats import gumbel_r


@pytest.fixture
def daily():
    """Thirty whole years of daily values."""
    days = pd.date_range("1990-01-01", "2019-12-31", name="date")
    return pd.Series(np.random.default_rng(1).gamma(2, 5, len(days)), days, name="flow")


@pytest.fixture
def annual():
    years = pd.RangeIndex(1971, 2021, name="year")
    return pd.Series(np.random.default_rng(2).gumbel(30, 4, len(years)), years, name="gust")


@pytest.fixture
def stations(daily):
    other = np.random.default_rng(3).gamma(3, 4, len(daily))
    return pd.DataFrame({"north": daily, "south": other})


@pytest.fixture
def grid(daily):
    """Daily values on 2 × 3 cells, one of them masked and one with a gap."""
    values = np.random.default_rng(4).gamma(2, 5, (len(daily), 2, 3))
    values[:, 0, 0] = values[400:700, 1, 1] = np.nan
    coords = {"time": daily.index.rename("time"), "lat": [10.0, 20.0], "lon": [1.0, 2.0, 3.0]}
    return xr.DataArray(values, coords, name="rain", attrs={"units": "mm"})


@pytest.fixture(scope="session")
def moose(data):
    path = data / "series" / "moose_river_daily_flow.csv"
    return pd.read_csv(path, index_col="date", parse_dates=True)["flow_cfs"]


@pytest.fixture(scope="session")
def waves(data):
    path = data / "series" / "ndbc_44007_hourly_waves.csv.gz"
    return pd.read_csv(path, index_col="time", parse_dates=True)["hs_m"]


@pytest.fixture
def gumbel_level():
    """SciPy's 100-year level of the Gumbel law that fits some maxima, so many a year."""

    def level(maxima, per_year=1):
        values = np.ravel(maxima)
        law = gumbel_r(*gumbel_r.fit(values[~np.isnan(values)]))
        return pytest.approx(law.ppf(0.99 ** (1 / per_year)), rel=1e-5)

    return level
