"""GHCN-Daily's CSV files, of which only some are in tenths."""

import io

import pytest

from evaaccess.readers import read


def export(header, values):
    rows = (f"USW00094728,2000-01-0{k + 1},40.7,{value}\n" for k, value in enumerate(values))
    return io.StringIO(f"STATION,DATE,{header}\n" + "".join(rows))


def test_a_station_file_is_in_tenths_and_failed_values_are_missing():
    values = ['  71,",,6",12', '9000,",X,6",13', ' 275,"T,,6,0700",0']
    frame = read(export("LATITUDE,PRCP,PRCP_ATTRIBUTES,SNOW", values))
    assert frame["PRCP"].dropna().tolist() == [7.1, 27.5]
    assert frame["SNOW"].tolist() == [12, 13, 0]
    assert frame.attrs["units"] == {"PRCP": "mm", "SNOW": "mm"}


def test_an_order_in_inches_and_fahrenheit_is_left_alone():
    frame = read(export("ELEVATION,PRCP,TMAX", ["0.28,45", "1.08,51", "0.00,38"]))
    assert frame.to_dict("list") == {"PRCP": [0.28, 1.08, 0], "TMAX": [45, 51, 38]}


@pytest.mark.parametrize(
    "header", ["", "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n"]
)
def test_a_row_for_each_element(header):
    rows = ["20000101,PRCP,71,,,6,", "20000101,TMAX,-12,,,6,", "20000102,PRCP,9000,,X,6,0700"]
    frame = read(io.StringIO(header + "".join(f"USW00094728,{row}\n" for row in rows)))
    assert frame.dropna(how="all").to_dict("list") == {"PRCP": [7.1], "TMAX": [-1.2]}


def test_whole_degrees_beside_an_empty_column_of_rain_are_not_tenths():
    assert read(export("ELEVATION,PRCP,TMAX", [",45", ",51", ",38"]))["TMAX"].max() == 51


def test_a_storm_of_999_tenths_is_no_sentinel():
    assert read(export("LATITUDE,PRCP", [71, 999, 0]))["PRCP"].tolist() == [7.1, 99.9, 0]
