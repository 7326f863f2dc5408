"""A call that fails gives text with its cause."""

import pytest

import evaaccess
from excel_addin import functions
from tests.excel_addin.ranges import DAILY, MAXIMA, STATIONS, beside, column, options, sheet_of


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
