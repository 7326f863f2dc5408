import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure
from pytest import approx

import evaaccess
from evaaccess import EvaWarning, FitError
from evaaccess.analysis.idf.durations import named_hours

MODELS = [{}, {"distribution": "gumbel", "method": "lmom"}, {"model": "eccc"}]


@pytest.fixture(scope="module")
def grid(storms):
    factors = xr.DataArray([1, 2, np.nan], {"x": [10, 20, 30]})
    return (storms.to_xarray().to_dataarray("duration") * factors).assign_attrs(units="mm")


@pytest.fixture(scope="module")
def hourly():
    hours, generator = pd.date_range("2000", "2011-12-31 23:00", freq="h"), np.random.default_rng(1)
    wet = np.repeat(generator.random(len(hours) // 4) < 0.08, 4)
    return pd.Series(wet * generator.gamma(0.6, 3, len(hours)), hours.rename("time"))


@pytest.mark.parametrize(
    ("name", "hours"),
    [
        *[("5 min", 1 / 12), ("min60", 1), ("1,5 h", 1.5), ("P_24hr", 24), ("2-day", 48)],
        *[("15m", 0.25), ("1h (mm)", 1), (pd.Timedelta("3h"), 3), (np.timedelta64(2, "D"), 48)],
        *[(name, None) for name in ("D60", "1h30", "2 months", "gust_10m", "year", 60, "0h")],
    ],
)
def test_the_duration_that_a_column_names(name, hours):
    assert named_hours(name) == (hours and approx(hours))


def test_the_call_decides_the_type(storms):
    idf = storms.eva.idf()
    table = idf.intensity(["2h", "30min"], [100, 10])
    assert (list(table.index), list(table.columns)) == (["2h", "30min"], [100, 10])
    assert table.attrs["units"] == "mm/h"
    assert table.loc["30min", 10] == approx(2 * idf.depth(pd.Timedelta("30min"), 10))
    assert idf.depth("2h", [100, 10]).tolist() == approx((2 * table.loc["2h"]).tolist())
    assert idf.interval("2h", 100)["estimate"].item() == approx(idf.depth("2h", 100))


@pytest.mark.parametrize("options", MODELS)
def test_stations_grids_and_lazy_grids_agree_with_one_table(storms, grid, options, tmp_path):
    one = storms.eva.idf(**options).interval(["45min", "6h"], 50).to_numpy()
    long = pd.concat({"a": storms, "b": 2 * storms.iloc[:, ::-1]}, names=["site"]).reset_index()
    lazy = grid.chunk(x=1, year=7, duration=3).eva.idf(**options)
    assert lazy.depth().chunks
    for number, idf in enumerate([long.eva.idf(by="site", **options), lazy]):
        idf.save(path := tmp_path / f"{number}.nc")
        for each in (idf, evaaccess.load(path)):
            second = each.sel(x=20) if number else each.sel("b")
            found = second.interval(["45min", "6h"], 50)
            found = found.to_dataarray().T if number else found
            np.testing.assert_allclose(found, 2 * one, rtol=1e-5)
        assert repr(evaaccess.load(path)) == repr(idf.compute())
    assert lazy.status.values.tolist() == [0, 0, 3]
    assert lazy.intensity("1h", 2).attrs["units"] == "mm/h"


def test_separate_fits_are_joined_by_straight_lines_on_log_paper(storms):
    idf = storms.eva.idf(distribution="gumbel")
    short, long = (storms[name].eva.return_level(20, "gumbel") for name in ("6 h", "24 h"))
    assert idf.depth(["6h", "12h", "1D"], 20).tolist() == approx(
        [short, np.sqrt(short * long), long]
    )


def test_a_duration_beyond_a_samples_own_is_warned_of(storms):
    with pytest.warns(EvaWarning, match="2D is beyond .* 10min to 24h"):
        storms.eva.idf().depth("2D", 10)
    long = pd.concat({"a": storms, "b": storms.iloc[:, 1:]}, names=["site"])
    with pytest.warns(EvaWarning, match="30min is beyond .* in some samples"):
        long.eva.idf(by="site").depth("30min", 10)


def test_a_record_gives_the_maxima_of_rolling_sums_in_memory_and_in_chunks(hourly):
    record, options = hourly.drop(hourly.index[500:9000]), {"year_start": 10}
    expected = [
        hourly.where(record.notna()).rolling(n).sum().eva.block_maxima(**options)
        for n in (1, 2, 6, 12, 24)
    ]
    for source in (record, record.to_xarray().chunk(time=30_000)):
        found = np.asarray(source.eva.idf(**options).maxima)
        np.testing.assert_allclose(found if source is record else found.T, np.transpose(expected))


def test_a_rate_becomes_a_depth(hourly):
    flux = (hourly / 3600).to_xarray().assign_attrs(units="kg m-2 s-1")
    found = flux.eva.idf().depth("3h", 10)
    assert (found.item(), found.units) == (approx(hourly.eva.idf().depth("3h", 10)), "mm")
    assert "multiplied by 3600 to make depths" in flux.eva.idf().notes[0]
    assert not hourly.eva.idf().notes


def test_the_clock_correction_is_weisss_or_ones_own(hourly):
    plain = hourly.eva.idf(["1h", "2h"]).maxima
    for given, factors in ((True, [8 / 7, 16 / 15]), ({"60min": 1.13}, [1.13, 1])):
        found = hourly.eva.idf(["1h", "2h"], clock_correction=given).maxima
        np.testing.assert_allclose(found, plain * factors)


def test_a_duration_that_the_curves_miss_is_named(storms):
    assert storms.eva.idf().notes == ()
    assert "too low at 6h" in storms.assign(**{"6 h": storms["24 h"]}).eva.idf().notes[0]


def test_intensities_are_not_taken_for_depths(storms, grid):
    hours = np.array([1 / 6, 1, 6, 24])
    with pytest.raises(ValueError, match=r"they are intensities.* Multiply"):
        (storms / hours).eva.idf()
    with pytest.raises(ValueError, match="they are intensities"):
        (grid / xr.DataArray(hours, dims="duration")).chunk().eva.idf().compute()


def test_a_column_that_names_no_duration_is_not_dropped_in_silence(storms):
    with pytest.warns(EvaWarning, match="'2 horas' was left out"):
        storms.assign(**{"2 horas": 30.0}).eva.idf()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: t.eva.idf(["1h"]), "two or more durations"),
        (lambda t: t.eva.idf(["1h", "2h"]), "no duration 2h"),
        (lambda t: t.eva.idf([60, 360]), "60 is not a duration"),
        (lambda t: t.eva.idf(model="best"), "model must be one of"),
        (lambda t: t.eva.idf(None, "gumbel", model="duration_gev"), 'use model="separate"'),
        (lambda t: t.eva.idf(None, "gev", model="eccc"), "always Gumbel"),
        (lambda t: t.eva.idf(None, "gev", "bayes"), "does not take method"),
        (lambda t: t.eva.idf(model="eccc", theta=0), "theta= is for"),
        (lambda t: t.eva.idf(theta=-1), "0 or more hours"),
        (lambda t: t.eva.idf(clock_correction=True), "at what interval"),
        (lambda t: t.eva.idf(clock_correction="1h"), "longer than the duration 10min"),
        (lambda t: t.eva.idf(clock_correction={"1h": 13}), "factor from 1 to 2"),
        (lambda t: t.assign(min60=1.0).eva.idf(), "name the same duration"),
        (lambda t: t.set_axis([10, 60, 360, 1440], axis=1).eva.idf(), 'named like "5 min"'),
        (lambda t: t.eva.idf().depth("1h", 1), "more than 1"),
        (lambda t: t.eva.idf().depth("-1h", 10), "not a duration"),
        (lambda t: t.eva.idf().interval(method="bootstrap"), "profile, sandwich"),
        (lambda t: t.eva.idf().plot("qq"), '"intensity" or "depth"'),
    ],
)
def test_bad_input_gets_cause_and_cure(storms, call, message):
    with pytest.raises(ValueError, match=message):
        call(storms)


def test_a_short_record_is_refused_or_doubted(storms, hourly):
    with pytest.raises(FitError, match="5 complete years"):
        storms.iloc[:4].eva.idf()
    with pytest.warns(EvaWarning, match="only 8 years"):
        storms.iloc[:8].eva.idf()
    with pytest.raises(ValueError, match="duration of 10min is shorter than the record's step"):
        hourly.eva.idf(["10min", "1h"])


def test_the_plot_draws_the_answers_on_logarithmic_axes(storms):
    idf = storms.eva.idf()
    ax = idf.plot(period=[10, 100], level=0.9, ax=Figure().add_subplot())
    assert (ax.get_xscale(), ax.get_yscale(), ax.get_ylabel()) == ("log", "log", "Intensity (mm/h)")
    assert ax.lines[0].get_ydata()[-1] == approx(idf.intensity("24h", 100))


def test_a_station_without_a_fit_keeps_its_panel_and_says_why(storms):
    long = pd.concat({"open": storms, "shut": storms * np.nan}, names=["site"])
    drawn, blank = long.eva.idf(by="site").plot()
    assert (blank.get_title(), blank.texts[0].get_text()) == ("shut", "No estimate: empty")
    assert drawn.lines
    assert not len(blank.get_yticks())


def test_a_report_holds_the_table_and_keeps_names_as_text(storms, tmp_path):
    long = pd.concat({"=1+1": storms, "<b>": 2 * storms}, names=["site"])
    idf = long.eva.idf(by="site", model="eccc")
    page = idf.report(tmp_path / "idf.html", "2h", 100).read_text("utf-8")
    assert f">{idf.depth('2h', 100)['=1+1']:.1f}<" in page
    assert "<b>" not in page
    assert "more than twice the record" in page
    sheet = openpyxl.load_workbook(idf.report(tmp_path / "idf.xlsx", ["2h", "3h"], 100)).active
    cells = [cell for row in sheet.iter_rows() for cell in row]
    assert approx(idf.depth("2h", 100)["<b>"]) in [cell.value for cell in cells]
    assert all(cell.data_type != "f" for cell in cells)
    assert len(sheet._charts) == 2
