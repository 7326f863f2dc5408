"""A range of options gives what the same keywords give in Python."""

import inspect

import pytest
from pytest import approx

import evaaccess
from tests.excel_addin.ranges import (
    DAILY,
    MAXIMA,
    STATIONS,
    assert_shows,
    beside,
    column,
    options,
    sheet_of,
)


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
