import json

import pandas as pd
import pytest


@pytest.fixture(scope="session")
def pack(data):
    return data / "bulletin17c"


@pytest.fixture(scope="session")
def peakfq(pack):
    """What PeakFQ 7.5.1 gives at each gauge."""
    return json.loads((pack / "expected.json").read_text())["sites"]


@pytest.fixture(scope="session")
def gauges(pack, peakfq):
    """Each gauge's table of years."""
    return {
        gauge: pd.read_csv(pack / site["file"], index_col="water_year")
        for gauge, site in peakfq.items()
    }
