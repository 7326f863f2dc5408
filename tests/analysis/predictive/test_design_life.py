"""`along=`, against the product of each year's chance by SciPy."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats

YEARS = pd.RangeIndex(1971, 2021, name="year")
GMST = pd.Series(np.linspace(0, 1, 50) ** 2, YEARS, name="gmst")
FLOW = pd.Series(stats.genextreme(-0.1, 10 + 2 * GMST, 2).rvs(50, random_state=4), YEARS)
PATH = pd.Series(np.linspace(1, 3, 20), range(2030, 2050))


@pytest.fixture(scope="module")
def fit():
    return FLOW.eva.fit(covariates={"loc": GMST, "scale": "year"})


def risks(params, value, year):
    p = {name: np.reshape(np.asarray(each), (-1, 1)) for name, each in params.items()}
    loc, scale = p["loc"] + p["loc_gmst"] * PATH.values, p["scale"] * np.exp(p["scale_year"] * year)
    return 1 - stats.genextreme.cdf(value, -p["shape"], loc, scale).prod(axis=1)


def test_the_risk_compounds_the_years_and_the_level_inverts_it(fit):
    along = {"gmst": PATH, "year": PATH.index}
    level = fit.design_level(0.1, along=along)
    assert risks(fit.params, level, PATH.index.values) == approx(0.1)
    assert fit.risk([level, 30], 20, along=along).iloc[0] == approx(0.1)
    held = fit.risk(30, along={"gmst": PATH}, at={"year": 2020})
    assert held == approx(risks(fit.params, 30, 2020)[0])


def test_the_predictive_risk_is_the_mean_of_the_draws_risks(fit):
    where = {"along": {"gmst": PATH}, "at": {"year": 2020}, "predictive": True}
    level = fit.design_level(0.1, **where)
    assert risks(fit.draws(10_000), level, 2020).mean() == approx(0.1, rel=0.02)


def test_a_steady_path_of_peaks_is_a_point():
    peaks = pd.DataFrame({"size": 8 + stats.expon.rvs(size=50, random_state=0), "x": GMST.values})
    options = {"kind": "peaks", "threshold": 8, "years": 20, "covariates": {"scale": "x"}}
    fit = peaks.eva.fit("gpd", column="size", **options)
    assert fit.design_level(0.1, along={"x": [1.0] * 7}) == approx(
        fit.design_level(0.1, 7, at={"x": 1})
    )


def test_each_sample_may_have_its_own_path():
    one = FLOW.eva.fit(covariates={"loc": GMST})
    expected = [one.design_level(0.1, along={"gmst": PATH + step}) for step in (0, 1)]
    table, paths = pd.DataFrame({"a": FLOW, "b": FLOW}), pd.DataFrame({"b": PATH + 1, "a": PATH})
    many = table.eva.fit(covariates={"loc": GMST})
    assert_allclose(many.design_level(0.1, along={"gmst": paths}), expected)
    grid, paths = (xr.DataArray(each, dims=("year", "site")) for each in (table, paths))
    lazy = grid.chunk(site=1).eva.fit(covariates={"loc": GMST.to_xarray()})
    level = lazy.design_level([0.1], along={"gmst": paths.chunk(year=5)})
    assert level.chunks
    assert_allclose(level.sel(risk=0.1), expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"along": {"gmst": PATH}}, "changes with 'gmst' and 'year'"),
        ({"along": {"gmst": PATH, "year": range(5)}}, "cover different years"),
        ({"along": {"gmst": PATH, "year": PATH.rename(lambda y: y + 1)}}, "cover different years"),
        ({"along": {"gmst": PATH[::5]}}, "does not go year by year"),
        ({"along": {"gmst": [1, np.nan]}}, "lacks values"),
        ({"along": {"gmst": 1.5}}, "is one number"),
        ({"along": [1, 2]}, "along must be a dict"),
        ({"along": {"gmst": PATH}, "at": {"gmst": 1}}, "in both at= and along="),
        ({"along": {"gmst": PATH}, "years": 50}, "covers 20 years"),
    ],
)
def test_refusals(fit, options, message):
    with pytest.raises(ValueError, match=message):
        fit.design_level(0.1, **options)


def test_a_stationary_fit_has_no_path():
    with pytest.raises(ValueError, match="this fit has none"):
        FLOW.eva.fit().risk(30, along={"gmst": PATH})


DATES = pd.date_range("2030", periods=3, freq="YS")


@pytest.mark.parametrize(
    "dates", [DATES, list(DATES.values), xr.DataArray(DATES), DATES - DATES[0]]
)
@pytest.mark.parametrize("flow", [FLOW, FLOW.to_xarray()])
def test_dates_are_not_taken_for_numbers(flow, dates):
    trend = flow.eva.fit("gumbel", covariates={"loc": "year"})
    for where in {"along": {"year": dates}}, {"years": 10, "at": {"year": dates}}:
        with pytest.raises(ValueError, match="not dates or durations"):
            trend.risk(30, **where)
