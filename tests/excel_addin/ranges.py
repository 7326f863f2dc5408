"""Some records, and the way from pandas to a range of cells and back."""

import numpy as np
import pandas as pd

EXAMPLE_1 = [5.41, 3.70, 3.97, 4.39, 4.66, 3.62, 3.82, 3.62]
RANDOM = np.random.default_rng(1)
MAXIMA = pd.Series(RANDOM.gumbel(50, 8, 40).round(1), pd.RangeIndex(1981, 2021, name="year"))
DAILY = pd.Series(RANDOM.gamma(2, 5, 4400).round(1), pd.date_range("2001-01-01", periods=4400))
STATIONS = pd.DataFrame(
    {
        "station": ["north", "south"] * 20,
        "year": np.repeat(np.arange(2001, 2021), 2),
        "gust": MAXIMA.to_numpy(),
        "index": RANDOM.normal(size=40).round(2),
        "count": RANDOM.integers(1, 5, 40),
    }
)


def cell(value):
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime()
    return value if isinstance(value, str | bool) else float(value)


def column(values):
    return [[cell(value)] for value in values]


def beside(series):
    return [[cell(time), cell(value)] for time, value in series.items()]


def sheet_of(frame):
    return [list(frame), *([cell(each) for each in row] for row in frame.itertuples(index=False))]


def options(**given):
    return [[name, cell(value)] for name, value in given.items()]


def assert_shows(rows, expected):
    """The table has exactly the columns of `expected`, with the same values."""
    shown = pd.DataFrame(rows[1:], columns=rows[0]).replace({"": np.nan, "infinite": np.inf})
    shown = shown.replace("-infinite", -np.inf).infer_objects()
    for name in shown.select_dtypes("datetimetz"):
        shown[name] = shown[name].dt.tz_localize(None).dt.as_unit(expected[name].dt.unit)
    assert list(shown) == list(expected)
    expected = expected.replace("", np.nan).reset_index(drop=True).set_axis(shown.columns, axis=1)
    pd.testing.assert_frame_equal(shown, expected, check_dtype=False, check_names=False, rtol=1e-12)
