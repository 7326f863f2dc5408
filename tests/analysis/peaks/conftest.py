import json

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter


@pytest.fixture(scope="session")
def expected(data):
    """The reference records of one kind."""
    records = json.loads((data / "expected_models.json").read_text())
    return lambda kind: [record for record in records if record["kind"] == kind]


@pytest.fixture(scope="session")
def buoy():
    """Twenty years of daily waves that last, are higher in winter, and wander in direction."""
    days, generator = pd.date_range("2001-01-01", "2020-12-31"), np.random.default_rng(4)
    weather = lfilter([0.8], [1, -0.6], generator.normal(size=len(days)))
    winter = np.cos(2 * np.pi * days.day_of_year.to_numpy() / 365.25)
    direction = np.cumsum(generator.normal(0, 40, len(days))) % 360
    return pd.DataFrame(
        {"hs": np.exp(0.5 + 0.35 * weather + 0.15 * winter), "direction": direction}, days
    )


@pytest.fixture(scope="session")
def stormier(buoy):
    """With more than a year of the second decade missing."""
    hs = buoy["hs"] * np.where(buoy.index.year > 2010, 1.1, 1)
    return hs.where((hs.index < "2014-03-01") | (hs.index >= "2015-09-01"))
