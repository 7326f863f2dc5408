"""Flood studies, censored values and zeros, as a sheet holds them."""

import json

import pandas as pd
from pytest import approx

FLOWS = pd.Series([float(500 + 37 * k % 23 * 40 + k * k) for k in range(25)], range(1991, 2016))
ROWS = [[float(year), flow] for year, flow in FLOWS.items()]


def test_history_is_given_among_the_options(excel):
    options = [
        ["historic.1921", 3000.0],
        ["historic.1921", 3500.0],
        ["perception.1900-1990", 2500.0],
    ]
    options += [["regional_skew", 0.1], ["regional_skew_mse", 0.2], ["low_outliers", False]]
    expected = FLOWS.eva.fit(
        historic={1921: (3000, 3500)},
        perception={(1900, 1990): 2500},
        regional_skew=0.1,
        regional_skew_mse=0.2,
        low_outliers=False,
    )
    found = excel.EVA_INTERVAL(ROWS, 100.0, "lp3", "ema", options)
    assert list(found[1][1:]) == approx(expected.interval(100).values.ravel())


def test_a_table_of_bounds_gives_peakfqs_level(excel, data):
    table = pd.read_csv(data / "bulletin17c/sites/07099500.csv").astype({"water_year": float})
    cells = table.astype(object).replace(float("inf"), "inf").values.tolist()
    rows = [
        ["Water year", "Lower", "Upper", "Perception lower", "perception_upper", "gauged"],
        *cells,
    ]
    found = dict(map(tuple, excel.EVA_FIT(rows, "lp3", "ema", [["kind", "censored"]])))
    sites = json.loads((data / "bulletin17c/expected.json").read_text())["sites"]
    expected = sites["07099500"]["results"]
    assert [found["skew"], found["first_year"]] == approx([expected["skew"], 1165], abs=1e-4)


def test_a_cell_may_say_less_than(excel):
    written = FLOWS.astype(object).mask(FLOWS < 800, "<800")
    rows = [
        [None, None],
        ["year", "flow"],
        [1990.0, None],
        *([float(y), v] for y, v in written.items()),
    ]
    expected = written.eva.fit("gumbel", kind="censored").return_level(50)
    for data in (rows, [row[1:] for row in rows]):
        found = excel.EVA_RETURN_LEVEL(data, 50.0, "gumbel", "ml", [["kind", "censored"]])
        assert found == approx(expected)


def test_dry_years_give_a_low_flow_of_zero(excel):
    rows = [[year, flow * (year % 5 > 0)] for year, flow in ROWS]
    options = [["zero_inflated", True], ["tail", "lower"]]
    assert excel.EVA_RETURN_LEVEL(rows, 10.0, "weibull", "ml", options) == 0
