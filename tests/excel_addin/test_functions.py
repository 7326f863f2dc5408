"""Every function, called through xlwings' own server code, agrees with the accessor."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evaaccess
from excel_addin import functions
from tests.excel_addin.ranges import (
    DAILY,
    EXAMPLE_1,
    MAXIMA,
    STATIONS,
    assert_shows,
    beside,
    column,
    options,
    sheet_of,
)

TABLES = {
    "EVA_INTERVAL": (
        [column(MAXIMA), [[10.0], [None], [100.0]], "gumbel", "lmom"],
        lambda: MAXIMA.eva.fit("gumbel", "lmom").interval([10, 100]).reset_index(),
    ),
    "EVA_GOF": ([column(MAXIMA), "gev"], lambda: MAXIMA.eva.fit("gev").gof().reset_index()),
    "EVA_COEFFICIENTS": (
        [21.0, "good", options(subgroup=6)],
        lambda: evaaccess.coefficients(21, "good", subgroup=6).reset_index(),
    ),
    "EVA_BLOCK_MAXIMA": (
        [column(DAILY.index), column(DAILY), None, options(year_start=10)],
        lambda: (
            DAILY.eva.blocks(year_start=10)
            .assign(value=DAILY.eva.block_maxima(year_start=10))
            .reset_index()
        ),
    ),
    "EVA_PEAKS": (
        [column(DAILY.index), column(DAILY), 30.0, "72h"],
        lambda: DAILY.eva.peaks(30, separation="72h").rename_axis("time").reset_index(name="value"),
    ),
    "EVA_EMPIRICAL": (
        [beside(MAXIMA), "gringorten", options(level=0.8)],
        lambda: MAXIMA.eva.empirical("gringorten", 0.8),
    ),
    "EVA_POSITIONS": (
        [3.0, (0.0, 0.0)],
        lambda: pd.DataFrame({"rank": [1, 2, 3], "probability": [0.25, 0.5, 0.75]}),
    ),
    "EVA_ORDER_MOMENTS": (
        [21.0, "exponential"],
        lambda: evaaccess.order_moments(21, "exponential").reset_index(),
    ),
    "EVA_LMOMENTS": (
        [beside(DAILY)],
        lambda: DAILY.eva.lmoments().rename_axis("quantity").reset_index(name="value"),
    ),
    "EVA_HOMOGENEITY": (
        [beside(MAXIMA), 1995.0],
        lambda: MAXIMA.eva.homogeneity(1995).reset_index(),
    ),
    "EVA_COMPARE": (
        [column(MAXIMA), (10.0, 50.0), [["gumbel"], ["gev"]], "lmom"],
        lambda: MAXIMA.eva.compare(["gumbel", "gev"], "lmom", period=[10, 50]),
    ),
    "EVA_THRESHOLDS": (
        [beside(DAILY), [[25.0], [30.0]], options(period=50, separation=2)],
        lambda: DAILY.eva.thresholds([25, 30], period=50, separation=2),
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_the_accessors(excel, name):
    arguments, expected = TABLES[name]
    assert_shows(getattr(excel, name)(*arguments), expected())


def test_one_period_gives_one_number_and_a_range_its_own_shape(excel):
    level = MAXIMA.eva.fit().return_level
    data = column(MAXIMA)
    assert excel.EVA_RETURN_LEVEL(data, 50.0) == level(50)
    assert excel.EVA_RETURN_LEVEL(data, [[10.0], [50.0]]) == [[level(10)], [level(50)]]
    assert excel.EVA_RETURN_LEVEL(data, [[10.0, 50.0]]) == [level(10), level(50)]
    square = excel.EVA_RETURN_LEVEL(data, [[10.0, None], ["50", 10.0]])
    assert square == [[level(10), ""], [level(50), level(10)]]


def test_return_period_is_infinite_past_the_upper_bound(excel):
    bounded = 100 - np.sqrt(np.arange(1.0, 41))
    fit = evaaccess.fit(bounded, "gev", "lmom")
    assert fit.params["shape"] < 0
    shown = excel.EVA_RETURN_PERIOD(column(bounded), [[97.0], [1e6]], "gev", "lmom")
    assert shown == [[fit.return_period(97)], ["infinite"]]


def test_fit_shows_the_summary(excel):
    header, *rows = excel.EVA_FIT(beside(DAILY), None, None, options(quantile=0.99))
    assert header == ["quantity", "value"]
    assert dict(rows) == DAILY.eva.fit(quantile=0.99).summary().to_dict()


def test_a_suspect_fit_is_visible_with_its_reason(excel):
    shown = dict(excel.EVA_FIT(column(EXAMPLE_1[:4]), "gumbel"))
    assert shown["status"] == "suspect"
    assert "4 values" in shown["note"]


def test_a_status_is_shown_and_not_refused(excel):
    steep = column([1, 8, 9, 9.5, 9.8, 9.9, 9.95, 10, 10, 10, 10])
    assert dict(excel.EVA_FIT(steep, "gev", "ml", options(fallback="lmom")))["status"] == "fallback"
    table = [["site", "x"], *(["a", each] for each in EXAMPLE_1), ["b", 1.0]]
    shown = excel.EVA_RETURN_LEVEL(table, 50.0, "gumbel", None, options(column="x", by="site"))
    assert [row[-1] for row in shown] == ["status", "ok", "too_few"]


def test_a_doubt_about_an_interval_is_a_note_under_it(excel):
    with pytest.warns(evaaccess.EvaWarning, match="calibrated") as doubts:
        expected = MAXIMA.eva.fit("lognormal3", "iwai").interval(50)
    for _recalculation in range(2):
        *rows, note = excel.EVA_INTERVAL(column(MAXIMA), 50.0, "lognormal3", "iwai")
        assert note[:2] == ["note", str(doubts[0].message)]
        assert_shows(rows, expected.reset_index())


def test_the_worksheet_is_liebleins_first_example(excel):
    header, *body, sums, u, b = excel.EVA_WORKSHEET(column(EXAMPLE_1))
    assert header == ["i", "unordered", "ordered", "a", "b", "a·x", "b·x"]
    assert body[0][:5] == approx([1, 5.41, 3.62, 0.273535, -0.394187], abs=2e-6)
    assert sums[:5] == ["check sum", approx(33.19), approx(33.19), approx(1), approx(0)]
    assert u[:2] + b[:2] == ["û", approx(3.8724, abs=5e-5), "b̂", approx(0.4171, abs=5e-5)]
    expected = pd.Series(EXAMPLE_1).eva.worksheet().iloc[:-1].to_numpy()
    assert np.array(body)[:, 1:] == approx(expected, rel=1e-12)


def test_the_good_worksheet_is_liebleins_table_2(excel):
    rows = excel.EVA_GOOD_WORKSHEET(6.0, 4.0)
    sums = np.array([row[2:] for row in rows if row[1] == "check sum"])
    assert sums[1, :5] == approx([1, 0, 5, 0.933333, 0.666667], abs=1e-6)
    assert sums[:, 5] == approx(
        [0.340666, 0.241844, 0.170380, 0.119019, 0.080507, 0.047587], abs=2e-6
    )
    assert sums[:, 6] == approx(evaaccess.coefficients(6, "good", subgroup=4)["b"].to_numpy())


def test_distributions_lists_the_registry(excel):
    header, *rows = excel.EVA_DISTRIBUTIONS()
    methods = {row[0]: tuple(row[header.index("methods")].split(", ")) for row in rows}
    assert methods == evaaccess.distributions()["methods"].to_dict()


def test_the_maxima_can_be_fitted_in_a_second_step(excel):
    maxima = excel.EVA_BLOCK_MAXIMA(column(DAILY.index), column(DAILY))
    assert maxima[-1][:2] == [2013, ""]
    level = excel.EVA_RETURN_LEVEL([row[:2] for row in maxima], 50.0, "gumbel")
    assert level == approx(DAILY.eva.return_level(50, "gumbel"), rel=1e-12)


def test_dates_that_excel_cannot_hold_travel_as_text(excel):
    days = pd.date_range("1899-12-30", periods=70)
    dates = column(days.strftime("%Y-%m-%d"))
    _, early, late = excel.EVA_PEAKS(dates, column([0, 9, *[0] * 66, 8, 0]), 5.0)
    assert early == ["1899-12-31", 9]
    assert late == [dt.datetime(1900, 3, 8, tzinfo=dt.UTC), 8]


@pytest.mark.parametrize("time", [{}, {"time": "year"}])
def test_many_stations_give_a_table_with_statuses(excel, time):
    given = {"column": "gust", "by": "station", **time}
    fit = STATIONS.eva.fit("gumbel", **given)
    shown = excel.EVA_RETURN_LEVEL(
        sheet_of(STATIONS), (10.0, 50.0), "gumbel", None, options(**given)
    )
    assert_shows(shown, fit.return_level([10, 50]).assign(status=fit.status).reset_index())
    shown = excel.EVA_FIT(sheet_of(STATIONS), "gumbel", None, options(**given))
    assert_shows(shown, fit.summary().reset_index())


def test_recalculation_changes_nothing(excel):
    arguments = [column(MAXIMA), 50.0, "gumbel", "ml", options(interval_method="bootstrap")]
    assert excel.EVA_INTERVAL(*arguments) == excel.EVA_INTERVAL(*arguments)
    assert excel.EVA_INTERVAL(*arguments) == functions.EVA_INTERVAL(*arguments)


def test_a_list_of_peaks_needs_its_threshold_and_years(excel):
    peaks = excel.EVA_PEAKS(column(DAILY.index), column(DAILY), 30.0)
    assert excel.EVA_RETURN_LEVEL(peaks, 50.0).startswith("#EVA: ")
    given = options(threshold=30, years=len(DAILY) / 365.25)
    expected = DAILY.eva.return_level(50, threshold=30)
    assert excel.EVA_RETURN_LEVEL(peaks, 50.0, None, None, given) == approx(expected, rel=1e-5)
