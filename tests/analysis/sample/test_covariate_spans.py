"""A covariate meets the block that it overlaps. A year's slip would turn a slope of 4 to 0."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evaaccess

WATER_YEARS = pd.RangeIndex(1971, 2021, name="year")
INDEX = pd.Series(np.random.default_rng(0).normal(size=50), WATER_YEARS, name="nao")
DAYS = pd.date_range("1970-10-01", "2020-09-30", name="time")
OF_DAY = INDEX[DAYS.year + (DAYS.month >= 10)].set_axis(DAYS)
RECORD = np.random.default_rng(1).gumbel(10, 2, len(DAYS)) + 4 * OF_DAY.rename("flow")

COVARIATES = {
    "years": INDEX,
    "water years": INDEX.set_axis(pd.period_range("1971", periods=50, freq="Y-SEP")),
    "december": INDEX.set_axis(pd.date_range("1970-12-01", periods=50, freq="YS-DEC")),
    "october": INDEX.set_axis(pd.date_range("1970-10-01", periods=50, freq="YS-OCT")),
    "september's end": INDEX.set_axis(pd.date_range("1971-09-30", periods=50, freq="YE-SEP")),
    "january": INDEX.set_axis(pd.date_range("1971-01-01", periods=50, freq="YS")),
    "monthly": OF_DAY.resample("MS").mean(),
}


def slope(data, covariate, **options):
    return float(data.eva.fit("gumbel", covariates={"loc": covariate}, **options).params["loc_nao"])


def paired_by_hand(months):
    kept = RECORD[DAYS.month.isin(months)]
    maxima = kept.groupby(kept.index.year + (kept.index.month >= 10)).max()
    table = pd.DataFrame({"flow": maxima.to_numpy(), "nao": INDEX.to_numpy()})
    found = slope(table, "nao", column="flow")
    assert found == approx(4, abs=3 * 0.3)  # Its standard error is about 2 / √50.
    return approx(found)


@pytest.mark.parametrize("covariate", COVARIATES)
@pytest.mark.parametrize("options", [{"year_start": 10}, {"months": [11, 12, 1, 2, 3]}])
def test_one_step_or_two_pair_alike(covariate, options):
    expected, given = paired_by_hand(options.get("months", range(1, 13))), COVARIATES[covariate]
    assert slope(RECORD, given, **options) == expected
    assert slope(RECORD.eva.block_maxima(**options), given) == expected
    assert slope(RECORD.to_xarray().eva.block_maxima(**options), given) == expected


@pytest.mark.parametrize("covariate", COVARIATES)
def test_water_year_periods_say_when_they_begin(covariate):
    maxima = RECORD.groupby(DAYS.to_period("Y-SEP")).max()
    assert slope(maxima, COVARIATES[covariate]) == paired_by_hand(range(1, 13))


def test_stamps_that_may_begin_a_water_year_are_asked_about():
    maxima = RECORD.resample("YS-OCT").max()
    assert slope(maxima, INDEX, year_start=10) == paired_by_hand(range(1, 13))
    with pytest.warns(evaaccess.EvaWarning, match="year_start=10"):
        slope(maxima[1:], INDEX)
