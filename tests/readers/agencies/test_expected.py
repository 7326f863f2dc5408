"""Downloads against the figures that a separate parser took from each, by its documentation."""

import json

import pandas as pd
import pytest

from evaaccess.readers import read


@pytest.mark.parametrize("number", range(10))
def test_a_download_gives_its_expected_figures(data, number):
    expected = json.loads((data / "expected_agency.json").read_text())[number]
    frame = read(data / "agency" / expected["file"])
    (name,) = (name for name in frame if name.startswith(expected["column"]))
    values = frame[name].dropna()
    times = [pd.Timestamp(expected[key]) for key in ("first_time", "last_time", "time_of_max")]
    assert len(values) == expected["n_valid"]
    assert [values.index[0], values.index[-1], values.idxmax()] == times
    assert (values.min(), values.max()) == (expected["min"], expected["max"])
    if "units" in expected:
        assert frame.attrs["units"][name] == expected["units"]
    assert frame[expected.get("no_values_in", [])].isna().all(axis=None)
