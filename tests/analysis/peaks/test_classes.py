"""Classes of one record, apart and together."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import evaaccess
from evaaccess import EvaWarning, FitError

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")


@pytest.fixture(scope="module")
def sector(buoy):
    return evaaccess.sectors(buoy["direction"], 4)


@pytest.fixture(scope="module")
def seasons(buoy):
    return buoy["hs"].eva.fit(quantile=0.95, separation="2D", classes="season")


def events(count, classes, seed=0):
    """Peaks of one law over 2 m in 50 years, sorted into classes by chance."""
    generator = np.random.default_rng(seed)
    times = pd.Timestamp("1970") + pd.to_timedelta(generator.uniform(0, 50 * 365.25, count), "D")
    hs = stats.genpareto(-0.1, 2, 1).rvs(count, generator)
    return pd.DataFrame({"hs": hs, "kind": generator.integers(classes, size=count)}, times)


LISTED = {"column": "hs", "by": "kind", "kind": "peaks", "threshold": 2, "years": 50}


def test_classes_drawn_from_one_law_recover_it():
    both = events(40_000, 4).eva.fit("gpd", **LISTED).combined()
    law, periods = stats.genpareto(-0.1, 2, 1), np.array([0.01, 0.1, 1])
    assert both.rate == approx(800)
    assert both.return_level(periods).tolist() == approx(law.isf(1 / (800 * periods)), rel=0.01)
    table = both.interval(10)
    assert table["lower"].item() < law.isf(1 / 8000) < table["upper"].item()


@given(st.floats(0, 360), st.integers(2, 36), st.floats(0, 90))
def test_a_direction_lies_within_half_a_sector_of_its_middle(degrees, count, first):
    (middle,) = evaaccess.sectors(pd.Series([degrees]), count, first=first)
    assert abs((degrees - middle + 180) % 360 - 180) <= 180 / count + 1e-9


def test_a_storm_counts_once_in_the_class_of_its_peak(buoy, sector):
    options = {"threshold": 3, "separation": "2D"}
    peaks, whole = buoy["hs"].eva.peaks(**options), buoy["hs"].eva.fit(**options)
    fit = buoy["hs"].eva.fit(classes=sector, **options)
    assert fit.n.to_dict() == sector[peaks.index].value_counts().to_dict()
    assert fit.combined().rate == approx(whole.rate)
    assert peaks.eva.fit(classes=sector).rate.tolist() == approx(fit.rate.tolist())
    by = buoy.assign(sector=sector).eva.fit(column="hs", by="sector", **options)
    assert by.combined().return_level(100) == approx(fit.combined().return_level(100))


def test_the_hazards_add_up(seasons):
    both = seasons.combined()
    level = both.return_level(100)
    rates = 1 / seasons.return_period(level)
    assert rates.sum() == approx(0.01)
    assert both.shares(100).tolist() == approx((100 * rates).tolist())
    assert both.risk(level, 50) == approx(1 - (1 - seasons.risk(level, 50)).prod())
    assert both.design_level(both.risk(level, 50), 50) == approx(level)
    assert both.threshold == seasons.threshold.max()
    assert (both.cdf(both.threshold), both.quantile(0)) == approx((0, both.threshold))
    assert both.pdf(level) == approx((both.sf(level - 1e-4) - both.sf(level + 1e-4)) / 2e-4, 1e-5)
    with pytest.raises(ValueError, match="does not reach the threshold"):
        both.return_period(seasons.threshold.min())


def test_class_levels_together_meet_the_period_and_separate_ones_are_warned_of(seasons):
    levels = seasons.combined().class_levels(100)
    assert (1 / seasons.return_period(levels)).sum() == approx(0.01)
    with pytest.warns(EvaWarning, match="once in 25 years"):
        seasons.return_level(100)
    with pytest.warns(EvaWarning, match="each class alone"):
        seasons.design_level(0.1, 50)
    with pytest.warns(EvaWarning, match="each class alone"):
        seasons.interval(100)
    assert "each class alone" in seasons.notes[-1]
    assert "each class alone" not in str(seasons.combined().notes + seasons.sel("DJF").notes)


def test_annual_maxima_multiply(buoy):
    fit = buoy["hs"].eva.fit(
        "gumbel", classes={"cold": [10, 11, 12, 1, 2, 3], "warm": range(4, 10)}
    )
    both = fit.combined()
    assert both.cdf(5) == approx(fit.cdf(5).prod())
    assert both._model.values.values == approx(buoy["hs"].eva.block_maxima().to_numpy())
    members = buoy["hs"].rename_axis("time").to_xarray().expand_dims(member=3)
    assert members.eva.fit("gumbel", dim=["time", "member"], classes="season").combined().n == 60


def test_the_lower_tail_mirrors_the_upper(buoy, seasons):
    options = {"quantile": 0.05, "separation": "2D", "classes": "season", "tail": "lower"}
    low, high = (-buoy["hs"]).eva.fit(**options).combined(), seasons.combined()
    expected = high.interval(50).iloc[0][["estimate", "upper", "lower"]]
    assert low.interval(50).iloc[0].tolist() == approx((-expected).tolist(), rel=1e-3)


def test_the_interval_of_one_class_is_its_own_and_periods_invert_levels(seasons):
    one = seasons.sel(["DJF"])
    assert one.combined().interval(100).iloc[0].tolist() == approx(one.interval(100).iloc[0], 0.03)
    both = seasons.combined()
    _, lower, upper = both.interval(100).iloc[0]
    assert upper >= 0.97 * seasons.interval(100)["upper"].max()
    periods = both.period_interval([lower, upper])
    assert [periods["upper"].iloc[0], periods["lower"].iloc[1]] == approx([100, 100], rel=0.02)


def test_the_predictive_level_of_one_class_is_its_own_and_periods_invert_it(seasons):
    one, both = seasons.sel(["DJF"]), seasons.combined()
    own = one.return_level(100, predictive=True).item()
    assert one.combined().return_level(100, predictive=True) == approx(own, rel=0.01)
    levels = both.return_level([10, 100, 1000], predictive=True).tolist()
    assert both.return_period(levels, predictive=True).tolist() == approx([10, 100, 1000], 1e-3)


def test_the_predictive_level_of_many_classes_is_passed_about_as_often_as_it_says():
    law, count = stats.genpareto(-0.1, 2, 1), 30
    peaks = pd.concat([events(320, 8, seed).assign(site=seed) for seed in range(count)])
    fits = (rows.eva.fit("gpd", fallback="lmom", **LISTED) for _, rows in peaks.groupby("site"))
    levels = [fit.combined().return_level(100, predictive=True) for fit in fits]
    assert 0.4 < 100 * 320 / 50 * law.sf(levels).mean() < 2


def test_stations_grids_lazy_data_and_saved_fits_agree(buoy, sector, tmp_path):
    table = pd.DataFrame({"a": buoy["hs"], "b": 2 * buoy["hs"]}).rename_axis("time")
    grid, labels = table.to_xarray().to_dataarray("site"), sector.rename_axis("time").to_xarray()
    one = buoy["hs"].eva.fit(quantile=0.95, classes=sector).combined()
    for source, classes in (table, sector), (grid, labels), (grid.chunk(time=3000), labels):
        both = source.eva.fit(quantile=0.95, classes=classes).combined()
        both.save(tmp_path / "both.nc")
        for fit in both, evaaccess.load(tmp_path / "both.nc"):
            assert np.ravel(fit.return_level(100)) == approx(one.return_level(100) * np.r_[1, 2])
            assert np.asarray(fit.shares(100))[1] == approx(one.shares(100).to_numpy(), abs=1e-6)
    assert isinstance(both.class_levels([10, 100]), xr.DataArray)
    assert both.return_level(100).chunks


def test_a_class_with_too_few_peaks_is_never_dropped(buoy):
    calm = buoy["hs"].where(buoy.index.month != 7, 1.0)
    classes = {"July": [7], "rest": [*range(1, 7), *range(8, 13)]}
    fit = calm.eva.fit(threshold=3, classes=classes)
    with pytest.raises(FitError, match=r"July \(too_few, n = 0\).*sel"):
        fit.combined()
    table = pd.DataFrame({"calm": calm, "rough": buoy["hs"]})
    with pytest.warns(EvaWarning, match="1 too_few"):
        both = table.eva.fit("exponential", threshold=2.5, classes=classes).combined()
    assert both.return_level(100).isna().tolist() == [True, False]
    assert both.interval(100)["upper"].isna().tolist() == [True, False]
    assert "July is too_few" in " ".join(both.sel("calm").notes)


def test_what_is_not_classes_of_one_record_is_refused(buoy):
    hs = buoy["hs"]
    stations = pd.DataFrame({"a": hs, "b": 1.1 * hs})
    moved = pd.DataFrame({"old": hs[:"2010"], "new": hs["2011":]})
    for table in stations, moved:
        with pytest.raises(ValueError, match=r"not classes of one record.*classes="):
            table.eva.fit(threshold=3).combined()
    with pytest.raises(ValueError, match="each class of one record covers all of it"):
        events(300, 2).eva.fit(**LISTED | {"years": {0: 50, 1: 25}}).combined()
    causes = events(60, 2).reset_index(drop=True)
    with pytest.raises(ValueError, match=r"only some of the years|covers all of it|not classes of"):
        causes.assign(year=range(1950, 2010)).eva.fit(
            column="hs", by="kind", kind="maxima"
        ).combined()
    with pytest.raises(ValueError, match="as stations do"):
        events(300, 2).rename(columns={"kind": "site"}).eva.fit(
            **LISTED | {"by": "site"}
        ).combined()
    with pytest.raises(ValueError, match="nothing to combine"):
        hs.eva.fit().combined()


def test_classes_that_were_searched_apart_are_warned_of(buoy, sector):
    fit = buoy.assign(sector=sector).eva.fit(column="hs", by="sector", threshold=3, years=20)
    with pytest.warns(EvaWarning, match="counts in each"):
        fit.combined()


@pytest.mark.parametrize(
    ("classes", "words"),
    [({"a": [1, 2], "b": [2, 3]}, "exactly one"), ("direction", "sectors"), ("dir", "cannot use")],
)
def test_bad_classes_get_a_cure(buoy, classes, words):
    with pytest.raises(ValueError, match=words):
        buoy.eva.fit(column="hs", threshold=3, classes=classes)


def test_a_mark_among_the_directions_is_refused():
    with pytest.raises(ValueError, match="999"):
        evaaccess.sectors(pd.Series([10, 999]))


def test_a_combination_is_drawn_and_reported(buoy, tmp_path):
    both = buoy["hs"].eva.fit("exponential", threshold=3, classes="season").combined()
    page = both.report(tmp_path / "both.html", [100]).read_text(encoding="utf-8")
    assert "all 4 classes by season together" in page
    assert "scale_DJF" in page


def test_a_report_of_separate_classes_says_that_they_are_no_design(buoy, tmp_path):
    halves = {"early": range(1, 7), "late": range(7, 13)}
    fit = buoy["hs"].eva.fit("exponential", threshold=3, classes=halves)
    assert "each class alone" in fit.report(tmp_path / "a.html", [100]).read_text(encoding="utf-8")


def test_gaps_that_fall_in_one_season_are_warned_of():
    days = pd.date_range("1991", "2020-12-31")
    record = pd.Series(np.random.default_rng(0).gumbel(size=len(days)), days)
    lost = days.month.isin([12, 1, 2]) & (days.year % 3 == 0)
    # Two thirds of the winters are left, in eleven twelfths of the time.
    with pytest.warns(evaaccess.EvaWarning, match="about 27% too low"):
        record.mask(lost).eva.fit(threshold=3, classes="season")
