"""Which columns are samples."""

import io

import pytest

from evaaccess.readers import read


def read_text(text, **options):
    return read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("year,mm\n2000,11\n2001,5\n2002,3\n", ["mm"]),
        ("date,mm\n2000-01-01,11\n2000-01-02,5\n", ["mm"]),
        ("date,hour,max,min\n2000-01-01,0,11,3\n2000-01-01,1,5,2\n", ["max", "min"]),
        ("level,x\n1801,3.5\n1802,4.5\n1803,2.5\n1802,1.5\n", ["level", "x"]),
        ("date,level\n2000-01-01,1801\n2000-01-02,1802\n2000-01-03,1803\n", ["level"]),
        ("speed,count\n1,10\n2,30\n3,22\n4,8\n5,3\n6,1\n", ["speed", "count"]),
    ],
)
def test_values_that_resemble_time_or_row_numbers_are_values(text, columns):
    assert list(read_text(text)) == columns


def test_station_numbers_stay_text_for_grouping():
    frame = read_text("station,year,x\n007,1990,1.5\n007,1991,2.5\n012,1990,3.5\n012,1991,4.5\n")
    assert frame["station"].tolist() == ["007", "007", "012", "012"]
    assert list(frame.select_dtypes("number")) == ["x"]


def test_long_numbers_under_an_unknown_name_may_be_stations():
    rows = (f"{code},{1990 + k},{k * k}.5\n" for code in (9002, 9011) for k in range(8))
    frame = read_text("indroea,year,x\n" + "".join(rows))
    assert frame["indroea"].unique().tolist() == ["9002", "9011"]


def test_counts_and_coordinates_are_left_out_but_a_dry_gauge_is_not():
    rows = (f"{1990 + k},{k * k}.5,0,{365 - k % 2},412.5,{k % 3}\n" for k in range(12))
    assert list(read_text("year,wet,dry,n_obs,alti,Qwet\n" + "".join(rows))) == ["wet", "dry"]


def test_the_month_and_day_of_a_maximum_are_no_sample():
    frame = read_text("Year,HH:MM,MM--DD,MAX\n1990,10:30,06--10,1.5\n1991,11:45,07--02,2.5\n")
    assert frame.to_dict() == {"MAX": {1990: 1.5, 1991: 2.5}}


@pytest.mark.parametrize("name", ["PARAM", "Parameter/Paramètre"])
def test_flows_and_then_levels_in_one_column_are_not_one_sample(name):
    rows = (f"{1 + k // 10},2001-01-{k + 1:02},{k % 7}.5\n" for k in range(20))
    assert read_text(f"{name},Date,Value\n" + "".join(rows))[name].tolist() == [
        *"1" * 10,
        *"2" * 10,
    ]
