"""Plotting positions, comparisons, plots and reports of censored and zero-inflated fits."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.special import ndtri

FLOWS = pd.Series(10 ** np.random.default_rng(1).normal(3, 0.2, 30), range(1981, 2011)).round()
HISTORY = {"historic": {1950: 5000, 1935: (4200, 4800)}, "perception": {(1931, 1980): 4000}}


def drawn(fit, kind, **options):
    ax = Figure().add_subplot()
    fit.plot(kind, ax=ax, **options)
    return ax, {artist.get_gid(): artist for artist in ax.get_children()}


def test_plotting_positions_are_peakfqs(peakfq, gauges):
    table = pd.concat(gauges, names=["gauge"]).eva.empirical(kind="censored", by="gauge")
    for gauge, site in peakfq.items():
        found, expected = table.loc[gauge][::-1], site["results"]["plotting_positions"]
        assert 1 - found["probability"].values == approx(expected["aep"], abs=1e-6)
        assert sorted(found["year"]) == sorted(expected["water_year"])


@pytest.mark.parametrize("positions", ["weibull", "gringorten", (0.3, 0.3)])
def test_exact_values_have_their_ordinary_positions(positions):
    found = pd.DataFrame({"lower": FLOWS, "upper": FLOWS}).eva.empirical(positions, kind="censored")
    columns = ["rank", "value", "probability", "return_period"]
    assert found[columns].values == approx(FLOWS.eva.empirical(positions)[columns].values)


def test_droughts_of_history_are_placed_as_floods_are():
    table = pd.DataFrame({"lower": [5.0, 3, 4, 1, 2, 2, 2], "upper": [5, 3, 4, 1, *[np.inf] * 3]})
    table["perception_upper"] = [np.inf] * 3 + [2] * 4
    found = table.eva.empirical(kind="censored", tail="lower")
    assert found["probability"].values == approx([1 / 14, *(1 / 7 + 6 / 7 * np.arange(1, 4) / 4)])


def test_families_are_compared_on_the_whole_record():
    table = FLOWS.eva.compare(["gev", "gumbel"], **HISTORY)
    for family in ("gev", "gumbel"):
        fit, row = FLOWS.eva.fit(family, **HISTORY), table.loc[f"{family} ml"]
        assert [row["return_level"], row["loglik"]] == approx([fit.return_level(100), fit.loglik])
    with pytest.raises(ValueError, match='compared by "ml"'):
        FLOWS.eva.compare(methods="lmom", **HISTORY)


def test_the_frequency_plot_shows_each_kind_of_year():
    fit = FLOWS.eva.fit("lp3", low_outliers=700, **HISTORY)
    ax, marks = drawn(fit, "frequency")
    assert (ax.get_xlabel(), ax.get_yscale()) == ("Annual exceedance probability (%)", "log")
    # Two floods passed the threshold in 80 years, and share out that chance in thirds.
    assert marks["historic"].get_xydata().ravel() == approx([-ndtri(2 / 80 / 3), 5000])
    assert marks["perception"].get_xydata().ravel() == approx([-ndtri(2 / 80), 4000])
    assert marks["intervals"].get_segments()[0][:, 1].tolist() == [4200, 4800]
    assert sorted(marks["low_outliers"].get_ydata()) == sorted(FLOWS[FLOWS < 700])
    assert marks["low_outlier_threshold"].get_ydata()[0] == 700


def test_the_record_shades_the_years_below_perception():
    _, marks = drawn(FLOWS.eva.fit(**HISTORY), "extremes")
    heights, edges, _ = marks["perception"].get_data()
    assert (edges[:-1][heights == 4000] + 0.5).tolist() == list(range(1931, 1981))


@pytest.mark.parametrize("kind", ["return_level", "gumbel", "lognormal", "qq", "exceedance"])
def test_the_ordinary_plots_take_a_censored_record(kind):
    _, marks = drawn(FLOWS.eva.fit("lp3", **HISTORY), kind, level=None)
    assert len(marks["observations"].get_xdata()) == 32


def test_the_histogram_of_a_zero_inflated_fit_has_the_area_of_its_density():
    ax, _ = drawn(FLOWS.mask(FLOWS.index < 1987, 0).eva.fit("gamma", zero_inflated=True), "density")
    assert sum(bar.get_width() * bar.get_height() for bar in ax.patches) == approx(0.8)


def test_a_report_has_what_peakfqs_has(gauges, peakfq, tmp_path):
    skew = {"regional_skew": -0.3785522, "regional_skew_mse": 0.4096}
    fit, expected = gauges["06177720"].eva.fit(**skew), peakfq["06177720"]["results"]
    page = fit.report(tmp_path / "study.html", level=0.9).read_text("utf-8")
    flood = expected["quantile"][expected["aep"].index(0.002)]
    for words in (
        f"{flood:,.0f}",
        f"{expected['station_skew']:.4f}",
        "3 low outliers below 6,",
        "Hirsch",
    ):
        assert words in page
    book = openpyxl.load_workbook(fit.report(tmp_path / "study.xlsx"))
    rows = {row[0]: row for row in book["Sample"].iter_rows(values_only=True)}
    assert ("historic flood" in rows["1972"], "below perception" in rows["1973"]) == (True, True)


def test_a_report_of_dry_years_says_what_was_tested(tmp_path):
    fit = FLOWS.mask(FLOWS.index < 1987, 0).eva.fit("lognormal", tail="lower", zero_inflated=True)
    book = openpyxl.load_workbook(fit.report(tmp_path / "low.xlsx"))
    text = str(list(book["Report"].iter_rows(values_only=True)))
    assert "zero_probability" in text
    assert "The tests are of the positive values" in text
