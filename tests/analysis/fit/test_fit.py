import numpy as np
import pandas as pd
import pytest
import scipy.stats
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import evaaccess

PAIRS = [(name, m) for name, row in evaaccess.distributions().iterrows() for m in row["methods"]]


def test_one_sample_answers_in_numbers_and_series(annual):
    fit = annual.eva.fit()
    assert (fit.distribution, fit.method, fit.n, fit.status) == ("gev", "ml", 50, "ok")
    assert list(fit.params.index) == ["loc", "scale", "shape"]
    assert type(fit.return_level(100)) is float
    assert fit.return_level([10, 100]).index.name == "return_period"
    for periods in (100, [100]):
        table = fit.interval(periods, method="delta")
        assert list(table) == ["estimate", "lower", "upper"]
        assert table.loc[100, "estimate"] == approx(fit.return_level(100))
        assert table.attrs["interval_method"] == "delta"


def test_a_table_answers_by_sample_even_with_one_column(annual):
    fit = annual.to_frame().eva.fit()
    assert fit.status.to_dict() == {"gust": "ok"}
    assert fit.return_level(100).to_dict() == {"gust": annual.eva.return_level(100)}
    assert list(fit.return_level([10, 100])) == [10, 100]
    assert fit.interval(100, method="delta").index.tolist() == [("gust", 100)]
    assert fit.param_interval(method="delta").index[2] == ("gust", "shape")
    assert isinstance(annual.to_frame().eva.return_level(100, column="gust"), float)


def test_a_grid_keeps_its_coordinates_and_says_how_it_was_made(grid):
    fit = grid.eva.fit()
    levels = fit.return_level([10, 100])
    assert levels.dims == ("lat", "lon", "return_period")
    assert levels["lon"].equals(grid["lon"])
    assert {"units": "mm", "distribution": "gev", "method": "ml"}.items() <= levels.attrs.items()
    assert fit.params["loc"].attrs["units"] == "mm"
    assert "units" not in fit.params["shape"].attrs
    assert fit.status.attrs["flag_meanings"].split()[int(fit.status[0, 0])] == "empty"
    assert fit.interval(100, method="delta")["upper"].attrs["units"] == "mm"
    assert float(levels[1, 1, 1]) == approx(grid[:, 1, 1].to_series().eva.return_level(100))


def test_each_sample_may_be_asked_about_its_own_value(stations, grid):
    for fit in (stations.eva.fit(), grid[:, 1].eva.fit()):
        np.testing.assert_allclose(fit.return_period(fit.return_level(50)), 50)
    periods = grid.eva.fit().return_period(grid.eva.block_maxima())
    assert set(periods.dims) == {"year", "lat", "lon"}


def test_a_dataset_gives_levels_by_variable(grid):
    dataset = xr.Dataset(
        {"rain": grid, "line": grid[:, 1].drop_vars("lat").assign_attrs(units="K")}
    )
    levels = dataset.eva.return_level(100)
    assert (levels["line"].dims, levels["line"].attrs["units"]) == (("lon",), "K")
    np.testing.assert_allclose(levels["rain"], grid.eva.return_level(100))
    assert dataset.eva.return_period(60)["rain"].attrs["units"] == "years"
    assert "variable" in dataset.eva.fit().params.dims
    assert dataset.eva.fit().sel(variable="line").return_level(10).attrs["units"] == "K"
    assert dataset.eva.block_maxima()["line"].dims == ("year", "lon")


def test_sel_picks_samples(stations, grid):
    fit = stations.eva.fit()
    assert fit.sel("south").return_level(10) == fit.return_level(10)["south"]
    assert list(fit.sel(["south"]).params.index) == ["south"]
    with pytest.raises(KeyError, match="'north', 'south'"):
        fit.sel("east")
    long = stations.melt(ignore_index=False, var_name="site")
    assert long.eva.fit(by="site").sel(site="south").n == 30
    cell = grid.eva.fit().sel(lat=19, lon=2, method="nearest")
    assert "1991" in repr(cell)


def test_a_fit_is_immutable(annual):
    fit = annual.eva.fit()
    with pytest.raises(AttributeError):
        fit.method = "lmom"
    for fit in (annual.to_frame().eva.fit(), annual.to_xarray().expand_dims(x=1).eva.fit()):
        before = np.ravel(fit.return_level(10))[0]
        params, counts = fit.params, fit.n
        params["loc"] *= 0
        counts *= 0
        assert (np.ravel(fit.return_level(10))[0], np.ravel(fit.n)[0]) == (before, 50)


@given(st.floats(1.01, 1e12), st.sampled_from(["upper", "lower"]), st.sampled_from([1, 2]))
def test_periods_and_levels_are_inverses(period, tail, power):
    values = 1000 + np.random.default_rng(0).gumbel(size=30)
    fit = evaaccess.fit(values, "gumbel", tail=tail, power=power)
    level = fit.return_level(period)
    assert fit.return_period(level) == approx(period, rel=1e-8)
    assert fit.risk(level, 50) == approx(-np.expm1(50 * np.log1p(-1 / period)), rel=1e-8)
    assert fit.design_level(fit.risk(level, 2), 2) == approx(level)


@pytest.mark.parametrize(
    ("family", "tail"),
    [("gev", "upper"), ("gumbel", "lower"), ("weibull", "lower"), ("pearson3", "upper")],
)
def test_scipy_agrees(annual, family, tail):
    fit = annual.eva.fit(family, tail=tail)
    frozen, values = fit.to_scipy(), [28.0, 35.0]
    for name in ("cdf", "sf", "pdf"):
        assert getattr(fit, name)(values).tolist() == approx(getattr(frozen, name)(values))
    assert fit.quantile(0.3) == approx(frozen.ppf(0.3))
    assert fit.loglik == approx(frozen.logpdf(annual).sum())


@pytest.mark.filterwarnings("ignore:Distrust")
def test_other_tools_have_the_other_sign(annual):
    fit = annual.eva.fit()
    assert fit.params_as("scipy")["c"] == fit.params_as("mike")["kappa"] == -fit.params["shape"]
    for inexact in (annual.eva.fit(power=2), annual.eva.fit(tail="lower"), annual.eva.fit("lp3")):
        with pytest.raises(ValueError, match="no exact form"):
            inexact.to_scipy()


def test_the_expected_peak_of_other_durations(annual):
    gumbel, gev = annual.eva.fit("gumbel"), annual.eva.fit("gev")
    loc, scale = gumbel.params
    assert gumbel.expected_peak(16) == approx(loc + scale * (np.euler_gamma + np.log(16)), rel=1e-9)
    assert gumbel.peak_quantile(0.78, 16) == approx(loc + scale * np.log(16 / -np.log(0.78)))
    assert gev.expected_peak() == approx(gev.to_scipy().mean(), rel=1e-9)
    assert (-annual).eva.fit("gumbel", tail="lower").expected_peak(16) == approx(
        -gumbel.expected_peak(16)
    )


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
@pytest.mark.parametrize("shape", [0.4, 0.8, 1.3])
def test_the_expected_peak_of_a_heavy_tail(shape):
    fit = evaaccess.fit(scipy.stats.genextreme(-shape).ppf(np.linspace(0.002, 0.998, 300)))
    expected = fit.to_scipy().mean() if shape < 1 else np.inf
    assert fit.expected_peak() == approx(expected, rel=1e-6)


def test_one_bad_sample_never_stops_the_others(annual):
    table = pd.DataFrame(
        {
            "good": annual,
            "masked": np.nan,
            "short": annual[:2],
            "flat": 3.3,
            "infinite": annual.where(annual.index != 1980, np.inf),
        }
    )
    with pytest.warns(evaaccess.EvaWarning, match="3 of 5") as caught:
        fit = table.eva.fit()
    assert len(caught) == 1
    assert fit.status.tolist() == ["ok", "empty", "too_few", "constant", "invalid"]
    for answer in (fit.return_level(10), fit.loglik, fit.interval(10, method="delta")["upper"]):
        assert answer.isna().tolist() == [False, True, True, True, True]
    causes = {"masked": "missing", "short": "too few", "flat": "are 3.3", "infinite": "in 1980"}
    for column, cause in causes.items():
        with pytest.raises(evaaccess.FitError, match=cause):
            table.eva.fit(column=column)


def test_zeros_under_a_logarithm(data):
    peaks = pd.read_csv(data / "floods" / "orestimba_creek_peaks.csv")
    with pytest.raises(evaaccess.FitError, match=r"12 of 82 are zero \(the first in 1947\)"):
        peaks.eva.fit("log_pearson3", column="peak_cfs")


def test_fallback_is_used_and_said():
    tied = [1.0] * 6 + [1.1, 1.2, 1.5, 2, 3, 4, 6]
    with pytest.raises(evaaccess.FitError, match='fallback="lmom"'):
        evaaccess.fit(tied)
    with pytest.warns(evaaccess.EvaWarning):
        fit, direct = evaaccess.fit(tied, fallback="lmom"), evaaccess.fit(tied, method="lmom")
    assert fit.status == "fallback"
    assert fit.params.equals(direct.params)


def test_a_suspect_fit_says_why():
    with pytest.warns(evaaccess.EvaWarning, match="only 3 values"):
        assert evaaccess.fit([1, 2, 4], "gumbel").status == "suspect"


def test_negative_low_flows_earn_a_note(moose):
    assert "below zero" in moose.eva.fit("gumbel", tail="lower").notes[0]
    assert moose.eva.fit("weibull", tail="lower").notes == ()


def test_harris_figures_of_minima_are_mirrored(annual):
    summary = annual.eva.fit("gumbel", "harris", tail="lower").summary()
    assert summary["mode"] == summary["loc"]
    assert summary["characteristic_product"] == approx(summary["mode"] * summary["alpha"])


def test_honington_in_the_summary():
    knots = [27, 28, 28, 30, 31, 31, 32, 32, 33, 33, 33, 33, 34, 35, 36, 37, 38, 38, 38, 40, 48]
    fit = evaaccess.fit(0.51477 * np.array(knots), "gumbel", "harris", power=2)
    figures = fit.summary()[["mode", "alpha", "characteristic_product", "residual_sd"]]
    assert figures.tolist() == approx([271.57, 0.014371, 3.9028, 0.16862], rel=5e-5)
    assert fit.return_level(50) == approx(23.304, abs=5e-4)


def test_names_stay_text_in_a_notebook(annual):
    assert "<script>" not in annual.rename("<script>").eva.fit()._repr_html_()


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
@pytest.mark.parametrize(("family", "method"), PAIRS)
def test_pandas_xarray_and_dask_agree(family, method):
    values = 20 + np.random.default_rng(5).gamma(2, 5, (40, 2))
    options = (
        {"threshold": 20, "years": 10}
        if evaaccess.distributions()["needs_threshold"][family] or method == "point_process"
        else {}
    )
    array = xr.DataArray(values, dims=["time", "site"])
    fits = [
        source.eva.fit(family, method, **options)
        for source in (pd.DataFrame(values), array, array.chunk(time=7, site=1))
    ]
    for fit in fits:
        np.testing.assert_allclose(fit.return_level(50), fits[0].return_level(50), rtol=1e-9)
        repr(fit).encode("cp1252")  # A Windows pipe can print it.
    assert np.isfinite(fits[0].return_level(50)).any()
    assert list(fits[0].summary()["n"]) == [40, 40]
    assert len(fits[0].params_as("mike")) == 2


def test_levels_go_back_in_as_values(stations, grid):
    numbered = stations.set_axis(pd.RangeIndex(2), axis=1).eva.fit()
    assert numbered.return_period(numbered.return_level(50)).tolist() == approx([50, 50])
    with pytest.raises(ValueError, match="no entry for 'south'"):
        stations.eva.fit().return_period(stations.max()[:1])
    fit = grid[:, 1].to_dataset().eva.fit()
    np.testing.assert_allclose(fit.return_period(fit.return_level(50))["rain"], 50)
    assert fit.interval(50, method="delta")["units"].item() == "mm"


def test_an_interval_that_is_not_calibrated_says_so(annual):
    with pytest.warns(evaaccess.EvaWarning, match="too narrow"):
        table = annual.eva.fit("log_pearson3", "bobee_real").interval(100, samples=200)
    assert table.attrs["interval_method"] == "parametric"
