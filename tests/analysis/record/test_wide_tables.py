"""attrs hold an entry for each column, so a copy of them for each column takes quadratic time."""

import numpy as np
import pandas as pd
import pytest


class Copies:
    count = 0

    def __deepcopy__(self, memo):
        self.count += 1
        return self


def maxima(width):
    values = np.random.default_rng(0).gumbel(30, 5, (40, width))
    return pd.DataFrame(values, pd.RangeIndex(1981, 2021, name="year")).add_prefix("gauge ")


def peaks(width):
    days = pd.date_range("2001", "2010-12-31")
    rain = pd.DataFrame(np.random.default_rng(0).gamma(0.5, 8, (len(days), width)), days)
    return rain.eva.peaks(rate=3)


def with_pint(width):
    pytest.importorskip("pint_pandas")
    return maxima(width).astype("pint[mm]")


def with_a_bound(width):
    table = maxima(width)
    table.attrs["qualified"] = {"gauge 0": f"1981 {table.iloc[0, 0]:g}=<"}
    return table


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
@pytest.mark.parametrize(
    ("make", "options"),
    [
        (maxima, {}),
        (maxima, {"covariates": {"loc": "year"}}),
        (peaks, {}),
        (with_pint, {}),
        (with_a_bound, {}),
        (with_a_bound, {"kind": "censored", "column": "gauge 0"}),
    ],
)
def test_attrs_are_copied_no_more_often_for_more_columns(make, options):
    def copies(width):
        table = make(width)
        table.attrs["copies"] = counter = Copies()
        table.eva.fit(**options)
        assert table.attrs["copies"] is counter
        return counter.count

    assert copies(30) == copies(3)
