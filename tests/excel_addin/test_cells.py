import datetime as dt
import math
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import evaaccess
from excel_addin import _cells, functions

FINITE = st.floats(allow_nan=False, allow_infinity=False)
RAIN = [[12.0], [31.0], [0], [18.0], [25.0], [44.0]]


@given(FINITE)
def test_a_number_stored_as_text_is_the_same_number_and_never_a_header(number):
    for text in (repr(number), f"{number:.17E}"):
        assert _cells.number(text) == number
        assert not _cells.is_label(text)


@given(st.floats(-1e12, 1e12))
def test_thousands_separators_are_read_beside_a_point(number):
    assert _cells.number(f"{number:,.2f}") == round(number, 2)


@given(st.text("0123456789.,-+e nainf_#/"))
def test_text_is_a_number_a_blank_or_refused(text):
    try:
        assert math.isnan(_cells.number(text)) == (not text.strip())
    except _cells.Unreadable as reason:
        assert str(reason).startswith("holds ")


@given(st.datetimes(dt.datetime(1907, 1, 1), dt.datetime(2200, 1, 1)))
def test_a_serial_is_its_date(moment):
    # Excel's documented anchor: 1 January 2008 is 39448.
    serial = 39448 + (moment - dt.datetime(2008, 1, 1)) / dt.timedelta(days=1)
    assert abs(_cells.moment(serial) - moment) < dt.timedelta(milliseconds=1)


def test_hourly_serials_land_on_the_hour():
    dates = [[round(39448 + hour / 24, 8)] for hour in range(48)]
    values = [[9.0 if hour == 7 else 1.0] for hour in range(48)]
    assert functions.EVA_PEAKS(dates, values, 5, "6h")[1] == [dt.datetime(2008, 1, 1, 7), 9]


@pytest.fixture
def lite(monkeypatch):
    monkeypatch.setattr(_cells, "blanks_may_be_zeros", lambda: True)


@pytest.mark.filterwarnings("ignore:Whole years are zero")
def test_in_lite_a_zero_is_not_taken_on_trust(lite):
    def level(*options):
        return functions.EVA_RETURN_LEVEL(RAIN, 50, "gumbel", 0, list(options) or 0)

    def expected(values):
        return pytest.approx(evaaccess.fit(values, "gumbel").return_level(50))

    assert level().startswith("#EVA: row 3 of data is 0 or blank")
    assert level(["zeros", "keep"], [0, 0]) == expected([12, 31, 0, 18, 25, 44])
    assert level(["zeros", "skip"]) == expected([12, 31, 18, 25, 44])
    assert "column 2 of options is 0 or blank" in level(["zeros", "skip"], ["threshold", 0])


def test_in_lite_spare_rows_and_empty_arguments_are_blank(lite):
    data = [*([36526 + 366 * i, value] for i, [value] in enumerate(RAIN) if value), [0, 0]]
    assert dict(functions.EVA_FIT(data, "gumbel", 0, [["zeros", "skip"]]))["n"] == 5
    assert functions.EVA_POSITIONS(1, None, 0) == [["rank", "probability"], [1, 0.5]]


def test_xlwings_lite_finds_the_functions(pytestconfig):
    project = tomllib.loads((pytestconfig.rootpath / "pyproject.toml").read_text("utf-8"))[
        "project"
    ]
    assert list(project["entry-points"]["xlwings_lite"].values()) == [functions.__name__]
