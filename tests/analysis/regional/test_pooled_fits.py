"""The model, its uncertainty and its tests."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx
from scipy import stats

import evaaccess

FAMILIES = [name for name, row in evaaccess.distributions().iterrows() if "lmom" in row["methods"]]
pytestmark = pytest.mark.filterwarnings("ignore:.*need a look")


def as_regions(values):
    coords = {"year": range(1991, 1991 + values.shape[2]), "copy": range(len(values))}
    array = xr.DataArray(values, coords, ["copy", "site", "year"])
    return array, xr.ones_like(array.isel(copy=0, year=0, drop=True))


@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("family", FAMILIES)
def test_sites_that_differ_by_a_factor_are_each_fitted_as_alone(family, tail):
    values = stats.genextreme.ppf((np.arange(30) + 0.5) / 30, 0.1, 30, 5)
    table, options = pd.DataFrame({"a": values, "b": 3 * values[::-1]}), {"tail": tail}
    if family in ("gpd", "exponential"):
        threshold = pd.Series({"a": 1, "b": 3}) * (20 if tail == "upper" else 50)
        options |= {"kind": "peaks", "years": 10, "threshold": threshold}
    pooled = table.eva.fit(family, region=True, **options)
    alone = table.eva.fit(family, "lmom", **options)
    pd.testing.assert_frame_equal(pooled.params, alone.params, rtol=1e-7)
    level, index, base = (
        pooled.return_level(50),
        pooled.pooling()["index"],
        options.get("threshold", 0),
    )
    sign = -1 if tail == "lower" and "threshold" in options else 1
    grown = base + sign * index * pooled.growth_factor(50)
    assert grown.values == approx(level.values, nan_ok=True)
    bounds = pooled.interval(50, samples=64).dropna()
    assert len(bounds) == level.count()
    assert ((bounds["lower"] < bounds["estimate"]) & (bounds["estimate"] < bounds["upper"])).all()


def test_ratios_are_weighted_by_record_length(wide):
    own, found = wide.eva.lmoments(), wide.eva.fit("glo", region=True)
    assert found.params["shape"].values == approx(np.average(own["t3"], weights=own["n"]))
    assert found.pooling()["t2"].values == approx(np.average(own["t2"], weights=own["n"]))
    assert found.pooling()["index"].values == approx(wide.mean().values)


def test_sharing_the_shape_gives_the_same_in_any_scale_of_temperature(wide):
    celsius, fahrenheit = (
        x.eva.fit(region=True, share="shape") for x in (wide - 60, 1.8 * wide - 76)
    )
    assert fahrenheit.interval(100).values == approx(1.8 * celsius.interval(100).values + 32)
    spread = celsius.params["scale"] / wide.eva.lmoments()["l2"]
    assert spread.values == approx(spread["a"])
    with pytest.raises(ValueError, match="no growth factor"):
        celsius.growth_factor(100)
    tests = (wide - 60).eva.regional_tests(share="shape", samples=50).loc["all"]
    assert tests[["t2", "H1", "H2"]].isna().all()
    assert tests["H3"] == approx(wide.eva.regional_tests(samples=50).loc["all", "H3"])


def test_the_index_flood_needs_a_true_zero(wide, grid):
    with pytest.raises(ValueError, match=r'negative values.* Give share="shape"'):
        (wide - 60).eva.fit(region=True)
    with pytest.raises(ValueError, match="temperatures in degC"):
        grid.assign_attrs(units="degC").chunk().eva.fit(region=True)
    with pytest.warns(evaaccess.EvaWarning, match="no true zero"):
        (wide + 5000).eva.fit(region=True)
    with pytest.warns(evaaccess.EvaWarning, match="'level' suggests"):
        grid.rename("sea_level").eva.fit(region=True)
    assert grid.assign_attrs(units="K").eva.fit(region=True, share="ratios").status.min() == 0
    insisted = (wide - 60).eva.fit(region=True, share="ratios")
    assert "takes no negative values" in insisted.sel("a").notes[-1]
    assert (grid - 30).chunk().eva.fit(region=True).return_level(100).count() == 0


def test_copies_of_one_record_are_worth_one_record(wide):
    two, fifty = (pd.concat([wide["c"]] * k, axis=1, keys=range(k)).eva for k in (2, 50))
    assert fifty.fit(region=True).pooling()["independent_values"].values == approx(30, rel=1e-3)
    found = fifty.fit(region=True).sel(0).interval(100).values
    assert found == approx(two.fit(region=True).sel(0).interval(100).values, rel=1e-2)
    assert np.ptp(found) > np.ptp(wide["c"].eva.fit("gev", "lmom").interval(100).values) * 0.9


def test_the_correlation_is_found_despite_gaps_or_can_be_given(simulate):
    values = simulate(12, 150, 0.6)[0].T
    values[np.random.default_rng(0).random(values.shape) < 0.4] = np.nan
    with pytest.warns(UserWarning, match="undated.*too narrow"):
        fit = pd.DataFrame(values).eva.fit(region=True)
    assert fit.pooling()["correlation"].values == approx(0.6, abs=0.1)
    assert "undated" in fit.notes[-1]
    told = pd.DataFrame(values).eva.fit(region=True, correlation=0)
    assert told.pooling()["independent_values"].values == approx(np.isfinite(values).sum())
    assert not told.notes


def test_peaks_of_the_same_storms_count_once():
    days = pd.date_range("2001", "2020-12-31")
    rain = np.random.default_rng(0).exponential(size=(len(days), 6))
    same = pd.DataFrame({i: np.roll(rain[:, 0], i % 2) for i in range(6)}, days)
    shares = [
        table.eva.fit(rate=3, region=True).pooling().eval("independent_values / values")[0]
        for table in (same, pd.DataFrame(rain, days))
    ]
    assert shares[0] == approx(1 / 6, abs=0.03)
    assert shares[1] > 0.6


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_intervals_cover_and_predictive_levels_are_honest(simulate, correlation):
    array, labels = as_regions(simulate(10, 30, correlation, regions=600))
    fit, law = array.eva.fit(region=labels).sel(site=0), stats.genextreme(-0.1, 30, 8)
    found, truth = fit.interval(100), law.isf(0.01)
    assert float(((found["lower"] < truth) & (truth < found["upper"])).mean()) == approx(
        0.95, abs=0.025
    )
    predictive = fit.sel(copy=slice(0, 249)).return_level(100, predictive=True)
    assert law.sf(predictive).mean() == approx(0.01, rel=0.15)


def test_intervals_cover_low_flows_whose_l_cv_goes_with_the_regions_mean(simulate):
    flows = stats.weibull_min.ppf(
        stats.genextreme.cdf(simulate(25, 20, 0.4, regions=800), -0.1, 30, 8), 3
    )
    array, labels = as_regions(flows)
    found = array.eva.fit("weibull", tail="lower", region=labels).sel(site=0).interval(100)
    truth = stats.weibull_min.ppf(0.01, 3)
    assert ((found["lower"] < truth) & (truth < found["upper"])).mean() > 0.93


def test_the_period_at_a_bound_is_the_bound_of_the_period(wide):
    fit = wide.eva.fit(region=True).sel("c")
    upper = fit.interval(100)["upper"].item()
    assert fit.period_interval(upper)["lower"].item() == approx(100)
    assert fit.draws(4096)["shape"].quantile(0.975) == approx(
        fit.param_interval().loc["shape", "upper"], abs=0.01
    )


def test_a_heterogeneous_region_earns_a_note_and_wider_intervals(simulate):
    alike = pd.DataFrame(simulate(12, 40)[0].T, pd.Index(range(1981, 2021), name="year"))
    unlike = alike + np.tile([-12, 30], 6)
    fits = [table.eva.fit(region=True) for table in (alike, unlike)]
    assert not fits[0].notes
    assert "heterogeneous" in fits[1].notes[0]
    assert "heterogeneous" in fits[1].sel(3).notes[0]
    assert unlike.eva.regional_tests().loc["all", "H1"] > 2
    narrow, wider = (fit.interval(100).eval("upper / lower").mean() for fit in fits)
    assert wider > narrow + 0.2


def test_tests_have_a_row_a_region_in_pandas_and_xarray(wide, long):
    found = long.eva.regional_tests(column="flow", by="site", region="basin", samples=50)
    assert list(found.index) == ["east", "west"]
    west = wide[list("abcde")].eva.regional_tests(samples=50)
    assert found.loc["west"].values == approx(west.values[0])
    array = xr.DataArray(wide, dims=["year", "site"]).chunk(site=3)
    lazy = array.eva.regional_tests(region=long.groupby("site")["basin"].first(), samples=50)
    assert lazy["H1"].chunks
    assert lazy["H1"].values == approx(found["H1"].values)
    each = long.eva.regional_tests(column="flow", by="site", nearest=4, sites="x", samples=50)
    assert each.loc["a"].values == approx(west.values[0])


def test_hosking_and_wallis_by_name(wide, grid):
    fit = wide.eva.fit(region=True)
    named = fit.interval(100, 0.9, "hosking_wallis", samples=200)
    assert named.values == approx(fit.error_bounds(100, samples=200).values[:, :3])
    with pytest.raises(ValueError, match="only part of one"):
        fit.sel("a").error_bounds(100)
    nearest = grid.isel(lat=4).eva.fit(nearest=2, sites="lon").sel(lon=slice(0, 200))
    with pytest.raises(ValueError, match="only part of one"):
        nearest.error_bounds(100)
    with pytest.raises(ValueError, match="moving window"):
        grid.eva.fit(region={"lat": 3}).error_bounds(100)
    with pytest.raises(ValueError, match="regional, hosking_wallis"):
        fit.interval(100, method="bootstrap")
    with pytest.raises(ValueError, match="needs a regional fit"):
        wide.eva.fit().growth_factor(100)


@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_a_single_kappa_fit_has_the_uncertainty_of_a_pool_of_one(tail):
    values = stats.kappa4.ppf((np.arange(40) + 0.5) / 40, 0.4, -0.1, 30, 7)
    series = pd.Series(values if tail == "upper" else -values)
    alone = series.eva.fit("kappa", tail=tail)
    copies = pd.DataFrame({"a": series, "b": series})
    pooled = copies.eva.fit("kappa", tail=tail, region=True, share="shape", correlation=1).sel("a")
    assert alone.interval(100).attrs["interval_method"] == "fiducial"
    assert alone.interval(100).values == approx(pooled.interval(100).values, rel=1e-3)
    levels = [fit.return_level(100, predictive=True) for fit in (alone, pooled)]
    assert levels[0] == approx(levels[1], rel=1e-3)
