"""A long table is laid out as pandas would pivot it."""

import numpy as np
import pandas as pd
import pytest

from evaaccess.accessors.containers.long_form import LongForm

STATIONS = ["b", None, "a", "b", "a", None]
YEARS = pd.Index([2001, 2000, 2001, 2000, 2002, 2002])


@pytest.mark.parametrize("dtype", [object, "category", pd.CategoricalDtype(["c", "b", "a"])])
def test_the_samples_are_the_groups_of_pandas_in_their_order(dtype):
    key, values = pd.Series(STATIONS, dtype=dtype, name="station"), np.arange(6.0)
    groups = pd.Series(values).groupby(key, dropna=False, observed=True).sum()
    form = LongForm.of([key], YEARS)
    pd.testing.assert_index_equal(form.samples, groups.index)
    np.testing.assert_array_equal(np.nansum(form.spread(values[None]), axis=1), groups)


def test_a_time_that_one_sample_holds_twice_has_two_steps_filled_from_the_last():
    form = LongForm.of([pd.Series(list("aaab"))], pd.Index([2000, 2000, 2001, 2000]))
    assert form.steps.tolist() == [2000, 2000, 2001]
    wide = form.spread(np.array([[1.0, 2, 3, 4]]))
    np.testing.assert_array_equal(wide, [[1, 2, 3], [np.nan, 4, np.nan]])
