"""Every function, called through xlwings' own server code, agrees with the accessor."""

import datetime as dt
import inspect
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evaaccess
from excel_addin import functions

EXAMPLE_1 = [5.41, 3.70, 3.97, 4.39, 4.66, 3.62, 3.82, 3.62]
RANDOM = np.random.default_rng(1)
MAXIMA = pd.Series(RANDOM.gumbel(50, 8, 40).round(1), pd.RangeIndex(1981, 2021, name="year"))
DAILY = pd.Series(RANDOM.gamma(2, 5, 4400).round(1), pd.date_range("2001-01-01", periods=4400))
STATIONS = pd.DataFrame(
    {
        "station": ["north", "south"] * 20,
        "year": np.repeat(np.arange(2001, 2021), 2),
        "gust": MAXIMA.to_numpy(),
        "index": RANDOM.normal(size=40).round(2),
        "count": RANDOM.integers(1, 5, 40),
    }
)


def cell(value):
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime()
    return value if isinstance(value, str | bool) else float(value)


def column(values):
    return [[cell(value)] for value in values]


def beside(series):
    return [[cell(time), cell(value)] for time, value in series.items()]


def sheet_of(frame):
    return [list(frame), *([cell(each) for each in row] for row in frame.itertuples(index=False))]


def options(**given):
    return [[name, cell(value)] for name, value in given.items()]


def assert_shows(rows, expected):
    """The table has exactly the columns of `expected`, with the same values."""
    shown = pd.DataFrame(rows[1:], columns=rows[0]).replace({"": np.nan, "infinite": np.inf})
    shown = shown.replace("-infinite", -np.inf).infer_objects()
    for name in shown.select_dtypes("datetimetz"):
        shown[name] = shown[name].dt.tz_localize(None).dt.as_unit(expected[name].dt.unit)
    assert list(shown) == list(expected)
    expected = expected.replace("", np.nan).reset_index(drop=True).set_axis(shown.columns, axis=1)
    pd.testing.assert_frame_equal(shown, expected, check_dtype=False, check_names=False, rtol=1e-12)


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


@pytest.mark.parametrize(
    ("rows", "given"),
    [
        (options(year_start=10, min_coverage=0.2), {"year_start": 10, "min_coverage": 0.2}),
        ([["Months", "12, 1,2"]], {"months": [12, 1, 2]}),
        ([["months", "1,2"]], {"months": [1, 2]}),
        ([["months", 6.0], ["months", 7.0]], {"months": [6, 7]}),
        ([["months", 6.0]], {"months": [6]}),
        (
            [["option", "value"], ["Year start", "10"], [None, None], ["rate", None]],
            {"year_start": 10},
        ),
        (options(tail="Lower", block="month"), {"tail": "lower", "block": "month"}),
        (options(power=2, level=0.9, seed=3), {"power": 2}),
        (options(n_peaks=30, trough=0.5, years=12), {"n_peaks": 30, "trough": 0.5, "years": 12}),
        (options(threshold=30, annual=True), {"threshold": 30, "annual": True}),
        (options(threshold=30, annual="false"), {"threshold": 30}),
        (
            [["covariates.loc", "year"], ["at.year", 2030.0]],
            {"covariates": {"loc": "year"}, "at": {"year": 2030}},
        ),
    ],
)
def test_options_reach_the_api(excel, rows, given):
    expected = DAILY.eva.return_level(20, "gumbel", "ml", **given)
    shown = excel.EVA_RETURN_LEVEL(beside(DAILY), 20.0, "gumbel", "ml", rows)
    assert shown == approx(expected, rel=1e-12)


def test_options_reach_the_interval(excel):
    given = options(level=0.8, interval_method="bootstrap", seed=5, samples=200)
    expected = MAXIMA.eva.fit("gumbel").interval(50, 0.8, "bootstrap", 5, samples=200)
    assert_shows(
        excel.EVA_INTERVAL(column(MAXIMA), 50.0, "gumbel", None, given), expected.reset_index()
    )


@pytest.mark.parametrize(
    ("name", "arguments", "api"),
    [
        ("EVA_INTERVAL", [50.0, None, None], [evaaccess.fit, evaaccess.Fit.interval]),
        ("EVA_GOF", [None, None], [evaaccess.Fit.gof]),
        ("EVA_COMPARE", [None, None, None], [MAXIMA.eva.compare]),
        ("EVA_THRESHOLDS", [None], [MAXIMA.eva.thresholds]),
    ],
)
def test_every_keyword_of_the_api_is_an_option(excel, name, arguments, api):
    keywords = {key for each in api for key in inspect.signature(each).parameters}
    keywords -= {"self", "values", "period", "distribution", "method", "dim"}
    for keyword in keywords - {"samples"}:
        shown = getattr(excel, name)([[1.0]], *arguments, [[keyword, 1.0]])
        assert "has no option" not in shown


@pytest.mark.parametrize(
    ("rows", "given"),
    [
        (options(frequencies="count"), {"frequencies": "count"}),
        (
            [["covariates.loc", "index"], ["at.index", 1.0], ["kind", "maxima"]],
            {"covariates": {"loc": "index"}, "at": {"index": 1}, "kind": "maxima"},
        ),
    ],
)
def test_options_can_name_columns(excel, rows, given):
    table = STATIONS.drop(columns="year")
    expected = table.eva.return_level(50, "gumbel", "ml", column="gust", **given)
    shown = excel.EVA_RETURN_LEVEL(
        sheet_of(table), 50.0, "gumbel", "ml", [["column", "gust"], *rows]
    )
    assert shown == approx(expected, rel=1e-12)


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


def serial(day):
    return float(day.toordinal() - dt.date(1899, 12, 30).toordinal())


AS_PEOPLE_HAVE_THEM = {
    "a row": [[float(each) for each in MAXIMA]],
    "an array in braces": tuple(float(each) for each in MAXIMA),
    "blanks": [[None], *column(MAXIMA[:9]), [""], [" "], *column(MAXIMA[9:]), [None]],
    "a header": [["10 m gust (m/s)"], *column(MAXIMA)],
    "a whole column": [["gust"], *column(MAXIMA), *[[None]] * (1_048_575 - len(MAXIMA))],
    "text": [[f" {each}\N{NO-BREAK SPACE}"] for each in MAXIMA],
    "decimal commas": [[str(each).replace(".", ",")] for each in MAXIMA],
    "currency": [[Decimal(str(each))] for each in MAXIMA],
    "years": [["year", "gust"], *beside(MAXIMA), [2021.0, None], [None, None]],
    "years out of order": [[None, "gust"], *beside(MAXIMA.sort_values())],
    "years above": [["year", *map(float, MAXIMA.index)], ["gust", *map(float, MAXIMA)]],
    "dates": [[dt.datetime(year, 3, 1), value] for year, value in MAXIMA.items()],
}


@pytest.mark.parametrize("layout", AS_PEOPLE_HAVE_THEM)
def test_cells_as_people_have_them(excel, layout):
    shown = excel.EVA_RETURN_LEVEL(AS_PEOPLE_HAVE_THEM[layout], 50.0, "gumbel")
    assert shown == approx(MAXIMA.eva.return_level(50, "gumbel"), rel=1e-12)


@pytest.mark.parametrize(
    "spell", [serial, lambda day: f"{day:%Y-%m-%d}", lambda day: float(f"{day:%Y%m%d}")]
)
@pytest.mark.parametrize("order", [1, -1])
def test_dates_in_other_forms_still_give_annual_maxima(excel, spell, order):
    data = [["date", "flow"], *([spell(day), value] for day, value in DAILY[::order].items())]
    assert excel.EVA_RETURN_LEVEL(data, 50.0, "gumbel") == DAILY.eva.return_level(50, "gumbel")


@pytest.mark.parametrize("row", [1, 4, 9])
@pytest.mark.parametrize(
    ("stray", "said"),
    [
        (-2146826246, "the error #N/A"),
        (-2146826281, "the error #DIV/0!"),
        (-2146826243, "the error #SPILL!"),
        (-2146826238, "the error #CALC!"),
        ("#EVA: too few values", "the error #EVA"),
        ("n/a", 'the text "n/a"'),
        ("<0.5", 'the text "<0.5"'),
        ("45 E", 'the text "45 E"'),
        ("-", 'the text "-"'),
        ("1,250", 'the text "1,250", whose comma'),
        (True, "TRUE"),
        (dt.datetime(2020, 5, 4), "the date 2020-05-04"),
    ],
)
def test_a_stray_cell_is_named_with_its_position(excel, stray, said, row):
    data = column(EXAMPLE_1)
    data.insert(row - 1, [stray])
    assert excel.EVA_RETURN_LEVEL(data, 50.0).startswith(f"#EVA: row {row} of data holds {said}")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([[[None], [None]], 50.0], "The range is empty"),
        ([[["gust"], [None]], 50.0], "no numbers"),
        ([[["gust"], ["calm"], [3.0]], 50.0], 'row 2 of data holds the text "calm"'),
        ([[[1.0, 2.0, "x"]], 50.0], "column 3 of data"),
        ([[[1990.0, "calm"], *beside(MAXIMA)], 50.0], "row 1, column 2 of data"),
        ([[*beside(MAXIMA), [None, 3.0]], 50.0], "row 41, column 1 of data is blank"),
        ([[["03/04/2001", 1.0], ["04/04/2001", 2.0]], 50.0], "not a date"),
        ([[[1990.5, 1.0], [1991.5, 2.0]], 50.0], "nor a whole year"),
        ([[[float(i), 2.0 * i] for i in range(1, 900)], 50.0], "may be counts, years or dates"),
        ([[[float(i), 2.0 * i] for i in range(2001, 3001)], 50.0], "may be counts, years or dates"),
        ([[[100 * each, each] for each in MAXIMA], 50.0], "not in order of time"),
        ([[["12,5"], ["1.250"], ["14,5"]], 50.0], "row 2 of data has a point"),
        ([sheet_of(STATIONS), 50.0], "data has 5 columns"),
        ([sheet_of(STATIONS), 50.0, None, None, options(by="station")], '"column"'),
        ([column(DAILY), 50.0], "raw record"),
        ([[*column(MAXIMA), [-9999.0]], 50.0, "gumbel"], "If it is one, clear its cell"),
        (
            [[[1900.0 + 3 * i + i * i // 5, each] for i, each in enumerate(MAXIMA)], 50.0],
            "scattered",
        ),
        ([column([3.0] * 9), 50.0], "values are"),
        ([column(MAXIMA), [[None]]], "period is blank"),
        ([column(MAXIMA), [[10.0], [-2146826246]]], "row 2 of period holds the error #N/A"),
        ([column(MAXIMA), 0.5], "more than 1"),
        ([column(MAXIMA), 50.0, "gumble"], "gumbel"),
        ([column(MAXIMA), 50.0, [[-2146826265]]], "distribution holds the error #REF!"),
        ([column(MAXIMA), 50.0, 0.95], "order of arguments"),
        ([column(MAXIMA), 50.0, options(power=2)], "order of arguments"),
        ([column(MAXIMA), 50.0, None, None, "power=2"], "two columns"),
        ([column(MAXIMA), 50.0, None, None, options(treshold=2)], 'Did you mean "threshold"'),
        ([column(MAXIMA), 50.0, None, None, options(annual="no")], "TRUE or FALSE"),
        ([column(MAXIMA), 50.0, None, None, [[None, 2.0]]], "row 1, column 1 of options is blank"),
        ([column(MAXIMA), 50.0, None, None, [["power", -2146826246]]], "column 2 of options"),
    ],
)
def test_a_failure_is_text_that_gives_the_cause(excel, arguments, said):
    shown = excel.EVA_RETURN_LEVEL(*arguments)
    assert shown.startswith("#EVA: ")
    assert said in shown
    assert "unexpected" not in shown


def test_other_functions_fail_as_plainly(excel):
    dates, values = column(DAILY.index), column(DAILY)
    assert "same rows" in excel.EVA_PEAKS(dates, [["flow"], *values], 30.0)
    assert "Keep one" in excel.EVA_PEAKS(dates, values, 30.0, None, options(threshold=25))
    assert "whole number" in excel.EVA_COEFFICIENTS(2.5)
    assert "whole number" in excel.EVA_POSITIONS(1e12)
    assert 'no option "threshold"' in excel.EVA_BLOCK_MAXIMA(
        dates, values, None, options(threshold=3)
    )
    assert 'no option "annual"' in excel.EVA_EMPIRICAL(values[:9], None, options(annual=True))


def test_a_fault_of_our_own_is_no_traceback(monkeypatch):
    monkeypatch.setattr(evaaccess, "distributions", lambda: {}["key"])
    assert functions.EVA_DISTRIBUTIONS() == "#EVA: unexpected KeyError. 'key'"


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
