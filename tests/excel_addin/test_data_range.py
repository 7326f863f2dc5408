"""Data as people have them in cells are read, or the stray cell is named."""

import datetime as dt
from decimal import Decimal

import pytest
from pytest import approx

from tests.excel_addin.ranges import (
    DAILY,
    EXAMPLE_1,
    MAXIMA,
    beside,
    column,
)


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
