import datetime as dt

import numpy as np
import pandas as pd
import pytest

from evaaccess.readers import ReadError, parse_dates

DAYS = pd.date_range("1999-12-20", periods=60, unit="us")
HOURS = pd.date_range("1999-12-30", periods=400, freq="h", unit="us")


def parse(*texts, **options):
    return parse_dates(pd.Series(texts), **options)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%Y.%m.%d",
        "%Y%m%d",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%Y",
        "%d-%m-%y",
        "%m/%d/%y",
        "%y-%m-%d",
        "%d %b %Y",
        "%d-%b-%y",
        "%d%b%Y",
        "%B %d, %Y",
        "%A, %d %B %Y",
        "%Y-%b-%d",
        "%Y年%m月%d日",
        "%Y %m %d",
    ],
)
def test_usual_spellings_of_a_day(spelling):
    assert parse(*(day.strftime(spelling) for day in DAYS)).equals(DAYS)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%S.%f",
        "%m/%d/%Y %I:%M %p",
        "%d %b %Y %H:%M",
        "%Y%m%d%H",
        "%Y%m%d%H%M",
        "%Y%m%dT%H%M%S",
        "%Y-%m-%d-%H",
        "%Y-%m-%d %H",
        "%d.%m.%Y, %H:%M",
        "%Y-%m-%d %H:%M EST",
        "%Y%m%d:%H",
    ],
)
def test_usual_spellings_of_an_hour(spelling):
    assert parse(*HOURS.strftime(spelling)).equals(HOURS)


@pytest.mark.parametrize(
    "values",
    [
        ["Lyon", "May", "Site 1001"],
        ["1.5", "2", "1950"],
        [1950, 1951],
        [1950.5, 12.1999],
        ["01134500", "11274500"],
        ["20000000", "18500000"],
        ["00:00", "01:00"],
        ["", None],
        [True, False],
        [],
    ],
)
def test_other_values_are_not_dates(values):
    assert parse(*values) is None


def test_blanks_are_nat():
    assert parse("2000-01-01", "", None, "NA").isna().tolist() == [False, True, True, True]


def test_objects_and_years_beyond_nanoseconds():
    dates = parse(dt.date(850, 3, 1), dt.datetime(2500, 1, 2, 6), "1400-02-03", np.nan)
    assert dates[:3].year.tolist() == [850, 2500, 1400]
    assert dates[1].hour == 6


def test_ambiguous_dates_are_asked_about():
    with pytest.raises(ReadError, match=r"'01/02/2020' may be 2020-02-01 or 2020-01-02.*dayfirst"):
        parse("01/02/2020", "05/03/2021")
    assert parse("01/02/2020", dayfirst=True)[0].month == 2
    assert parse("01/02/2020", dayfirst=False)[0].month == 1


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%m/%d/%Y", "%Y-%m", "%b %Y", "%b-%y", "%m/%Y"])
def test_a_monthly_record_settles_the_order(spelling):
    months = pd.date_range("1990-01-01", periods=30, freq="MS", unit="us")
    assert parse(*months.strftime(spelling)).equals(months)


@pytest.mark.parametrize(
    ("texts", "named"),
    [
        (["2001-02-28", "2001-02-30"], "2001-02-30"),
        (["2001-02-27", "2001-02-28", "soon"], "soon"),
        (["13/01/2001", "14/01/2001", "01/15/2001"], "01/15/2001"),
        (["2001-02-28 25:00"], "25:00"),
        (["1 stycznia 2020"], "stycznia"),
    ],
)
def test_an_unreadable_date_is_named(texts, named):
    with pytest.raises(ReadError, match=named):
        parse(*texts)


def test_two_digit_years_are_in_the_past():
    assert parse("25/06/55", "25/06/99", "25/06/05").year.tolist() == [1955, 1999, 2005]


def test_two_digit_years_cannot_span_a_century():
    with pytest.raises(ReadError, match="four digits"):
        parse(*(f"25/06/{year % 100:02}" for year in range(1905, 2020)))


def test_summer_time_is_given_in_standard_time():
    dates = parse("2020-01-01T00:00+01:00", "2020-07-01T12:00+02:00")
    assert dates.strftime("%Y %H %z").tolist() == ["2020 00 +0100", "2020 11 +0100"]


def test_hour_24_is_the_next_midnight():
    assert parse("1999-12-31 24:00")[0] == pd.Timestamp("2000-01-01")


def test_an_offset_that_no_zone_has_is_refused():
    with pytest.raises(ReadError):
        parse("2001-01-01 00:00+01:00", "2001-01-01 01:00-87:00")
