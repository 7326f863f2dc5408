"""Each question to a fit or a sample gets, in a sheet, the answer that Python gives."""

import pandas as pd
import pytest
from pytest import approx

import evaaccess
from excel_addin import functions
from tests.excel_addin.examples import BY_SITE, BY_YEAR, DAILY, DELTA, MAXIMA, STATIONS, TREND

SERIES = pd.Series({int(year): value for year, value in BY_YEAR}).rename_axis("year")
FIT = SERIES.eva.fit("gumbel", "blue")
TRENDING = SERIES.eva.fit("gumbel", "ml", covariates={"loc": "year"})
AT = {"at": {"year": 2020}, "versus": {"year": 1991}}


def sheet(name, *arguments):
    return getattr(functions, f"EVA_{name.upper()}")(*arguments)


def assert_same(rows, expected):
    """Each figure stands under Python's own name."""
    if isinstance(expected, pd.Series):
        assert dict(rows[1:]) == approx(expected.to_dict(), rel=1e-12)
    else:
        shown = pd.DataFrame(rows[1:], columns=rows[0]).replace("infinite", float("inf"))
        assert shown[expected.columns].to_numpy(float) == approx(expected.to_numpy(float))


@pytest.mark.parametrize(
    ("name", "asked"),
    [
        ("cdf", [60]),
        ("sf", [400]),
        ("pdf", [60]),
        ("quantile", [0.99]),
        ("risk", [80, 50]),
        ("design_level", [0.1, 50]),
        ("expected_peak", [6]),
        ("peak_quantile", [0.78, 6]),
        ("standard_error", [50]),
    ],
)
def test_a_number_is_pythons(name, asked):
    assert sheet(name, MAXIMA, *asked, "gumbel", "blue") == getattr(FIT, name)(*asked)


TABLES = {
    "band_width": (
        [5, 0.8, [["shape", 0.1], ["scale", 2]]],
        lambda: evaaccess.band_width(5, 0.8, shape=0.1, scale=2),
    ),
    "efficiency": (
        [21, "good", [["subgroup", 6]]],
        lambda: evaaccess.efficiency(21, "good", subgroup=6),
    ),
    "empirical_level": ([MAXIMA, [[2], [5]]], lambda: SERIES.eva.empirical_level([2, 5])),
    "likelihood_ratio": ([BY_YEAR, "gumbel", "ml", TREND], TRENDING.likelihood_ratio),
    "moments": ([MAXIMA], SERIES.eva.moments),
    "param_interval": (
        [MAXIMA, "gumbel", "blue", [["level", 0.8]]],
        lambda: FIT.param_interval(0.8),
    ),
    "params_as": ([MAXIMA, "MIKE", "gumbel", "blue"], lambda: FIT.params_as("mike")),
    "period_interval": (
        [MAXIMA, [[60, 70]], "gumbel", "blue"],
        lambda: FIT.period_interval([60, 70]),
    ),
    "rank_statistics": ([4, [[0.1, 0.5]]], lambda: evaaccess.rank_statistics(4, [0.1, 0.5])),
    "ratio_interval": (
        [BY_YEAR, 70, 2020, 1991, "gumbel", "ml", TREND + DELTA],
        lambda: TRENDING.ratio_interval([70], **AT, method="delta"),
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_pythons(name):
    arguments, expected = TABLES[name]
    assert_same(sheet(name, *arguments), expected())


def test_the_sample_size_is_pythons():
    expected = evaaccess.required_sample_size(100, 1, 0.8, shape=0.1)
    assert sheet("required_sample_size", 100, 1, 0.8, [["shape", 0.1]]) == expected


@pytest.mark.parametrize(
    ("at", "versus", "more"),
    [
        (2020, 1991, []),
        ([["year", 2020]], [["year", 1991]], []),
        (None, None, [["at.year", 2020], ["versus.year", 1991]]),
    ],
)
def test_covariates_are_given_as_numbers_as_tables_or_as_options(at, versus, more):
    ratio = sheet("probability_ratio", BY_YEAR, 70, at, versus, "gumbel", "ml", TREND + more)
    assert ratio == TRENDING.probability_ratio(70, **AT)


def test_a_column_beside_a_row_gives_a_table():
    table = sheet("design_level", MAXIMA, [[0.1], [None], [0.01]], [[25, 50]], "gumbel", "blue")
    first, last = ([FIT.design_level(risk, years) for years in (25, 50)] for risk in (0.1, 0.01))
    assert table == [first, ["", ""], last]


def test_ranges_that_do_not_pair_are_refused():
    assert "value is 2 by 1 and years is 3 by 1" in sheet("risk", MAXIMA, [[1], [2]], [[1]] * 3)
    many = sheet("risk", STATIONS, 70, [[10, 50]], "gumbel", None, BY_SITE)
    assert "years must be one number" in many


def test_the_probability_of_a_peak_does_not_pass_for_that_of_a_year():
    options = [["threshold", 38], ["annual", True]]
    assert 'cannot follow the option "annual"' in sheet("sf", DAILY, 50, None, None, options)
    risk = sheet("risk", DAILY, 50, 1, None, None, options)
    assert risk == approx(1 / sheet("return_period", DAILY, 50, None, None, options))
