"""The columns that make the index."""

import io

import pandas as pd
import pytest

from evaaccess.readers import ReadError, read


def read_text(text, **options):
    return read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("when,x", "%d/%m/%Y %H:%M,7.5"),
        ("Date,Time,x", "%m/%d/%Y,%H:%M,7.5"),
        ("Date,Hour,x", "%Y%m%d,%H,7.5"),
        ("date,time,x", "%Y-%m-%d,%H%M,7.5"),
        ("Jahr;Monat;Tag;Stunde;x", "%Y;%m;%d;%H;7,5"),
        ("day,month,year,hour,x", "%d,%b,%Y,%H,7.5"),
        ("year,doy,hour,x", "%Y,%j,%H,7.5"),
        ("#YY  MM DD hh mm x\n#yr  mo dy hr mn m", "%Y %m %d %H %M 7.5"),
        ("time x", "%Y-%m-%d %H:%M 7.5"),
        ("date time x", "%d %b %Y %H:%M 7.5"),
        ("id,year,date,x", "%j%H,%Y,%Y-%m-%d %H:%M,7.5"),
        ("", "%Y %m %d %H 7.5"),
        ("", "%Y%m%d%H,7.5"),
        ('"TOA5","CR1000"\n"TIMESTAMP","x"\n"TS","m"\n"","Avg"', '"%Y-%m-%d %H:%M:%S",7.5'),
    ],
)
def test_times_in_one_column_or_several(header, row):
    times = pd.date_range("1999-12-30", periods=80, freq="6h")
    frame = read_text("\n".join([header, *times.strftime(row)]))
    assert frame.index.tolist() == times.tolist()
    assert frame.shape == (80, 1)
    assert (frame == 7.5).all(axis=None)


@pytest.mark.parametrize(
    ("numbers", "first"),
    [
        ("36526 36527.5 36528", "2000-01-01"),  # Excel shows 36526 as 1 January 2000.
        ("200001 200002 200003", "2000-01-01"),
        ("20000101.0 20000102.0 20000103.0", "2000-01-01"),
        ("946684800 946688400 946692000", "2000-01-01"),
    ],
)
def test_dates_as_numbers(numbers, first):
    frame = read_text("date,x\n" + "".join(f"{number},2.5\n" for number in numbers.split()))
    assert frame.index[0] == pd.Timestamp(first)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "%Y%m%d/%H%M 7.5"),
        ("Year Mnth Day Hr x", "%Y %m %d %H 7.5"),
        ("Year,Kk,Day,Hour,x", "%Y,%m,%d,%H,7.5"),
        ("Time,x", "%H:%M:%S %d/%m/%Y,7.5"),
        ("last_modified,time,x", "2025-03-10 %H:%M:%d,%Y-%m-%d %H:%M,7.5"),
        ("Date of update,when,x", "2025-03-%d,%Y-%m-%d %H:%M,7.5"),
    ],
)
def test_times_as_agencies_write_them(header, row):
    times = pd.date_range("1999-12-30", periods=180, freq="6h")
    frame = read_text("\n".join([header, *times.strftime(row)]))
    assert (frame.index.tolist(), frame.shape[1]) == (times.tolist(), 1)


def test_decimal_years_without_a_header():
    frame = read_text("".join(f"{1950 + k / 12:.4f} {k * k % 7}.5\n" for k in range(30)))
    assert frame.index.tolist() == pd.date_range("1950", periods=30, freq="MS").tolist()


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_firsts_of_the_month_with_gaps(form):
    months = pd.date_range("1950", periods=30, freq="MS").delete([4, 17])
    frame = read_text("date,x\n" + "\n".join(months.strftime(f"{form},7.5")))
    assert frame.index.tolist() == months.tolist()


def test_days_without_their_month_are_not_indexed_by_year():
    with pytest.raises(ValueError, match="no month was found"):
        read_text("year,day,x\n" + "".join(f"1990,{k * 5 % 28 + 1},{k}.5\n" for k in range(20)))


def test_decimal_years_of_events():
    frame = read_text("".join(f"{1950.5 + k + k * k % 7 / 20} {k % 5}.5\n" for k in range(30)))
    assert frame.index.year.tolist() == list(range(1950, 1980))


def test_a_year_of_two_digits_after_2000():
    assert read_text("YY MM DD x\n05 01 30 1.5\n05 01 31 2.5\n").index[0].year == 2005


def test_months_and_days_that_run_together():
    days = pd.date_range("1995-09-25", periods=40)
    frame = read_text("".join(f"{d.year}{d.month:2}{d.day:2}    {d.day % 7}.5\n" for d in days))
    assert list(frame.index) == list(days)


def test_a_time_of_day_in_four_figures_with_its_zone():
    frame = read_text("Data;Hora UTC;x\n2020/01/31;0000 UTC;,2\n2020/01/31;1300 UTC;7,5\n")
    assert frame["x"].idxmax() == pd.Timestamp("2020-01-31 13:00", tz="UTC")


@pytest.mark.parametrize("stamp", ["{}Jan1995 2400", "{} Jan 1995, 2400"])
def test_the_dates_of_hec_dss(stamp):
    frame = read_text("when;x\n" + "".join(f"{stamp.format(day)};{day}.5\n" for day in (13, 14)))
    assert frame.index[0] == pd.Timestamp("1995-01-14")


def test_milliseconds_since_1970():
    frame = read_text("timestamp,x\n1000000000000,1.5\n1000000060000,2.5\n")
    assert frame.index[0] == pd.Timestamp("2001-09-09 01:46:40")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("pair", [("1E+2880", "1E+2880"), ("1e308", "-1e308")])
def test_huge_numbers_among_years_do_not_overflow(pair):
    years = [1950, *pair, *range(1953, 1970)]
    with pytest.raises(ReadError):
        read_text("".join(f"{year},{row}.5\n" for row, year in enumerate(years)))
