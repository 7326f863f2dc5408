"""Small files in the layouts that people have, each with the table that it plainly holds."""

import io

import numpy as np
import pandas as pd
import pytest

from evaaccess.readers import ReadError, read

PEAKS = {1990: 12.5, 1991: 30.0, 1992: 18.25, 1993: 1250.0}
BODY = "1990,12.5\n1991,30\n1992,18.25\n1993,1250\n"
CLEAN = "year,flow\n" + BODY


def read_text(text, **options):
    return read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Peaks of the Dee, 1990 to 1993\n\n" + CLEAN,
        "Peaks of the Dee\nSource: a gauge, read daily, by hand\n" + CLEAN,
        "Station,12345\nLatitude,53.2\nLongitude,-3.1\nArea,1013\nDatum,4\n\n" + CLEAN,
        "Station,12345\nExported,2024-01-05\n" + CLEAN,
        "2024-01-05\n" + CLEAN,
        "# Retrieved 2024\n# year,flow\n" + BODY,
        "year,flow\n# 1989,77\n" + BODY,
        "sep=;\n" + CLEAN.replace(",", ";"),
        "year,flow\n,m3/s\n" + BODY,
        "Details,Values\n" + CLEAN,
        '" year ","flow\n"\n' + BODY,
        CLEAN + "Total,1310.75\nMean,327.7\n",
        CLEAN + "\nStd. dev.,615\n\n* estimated, see 1991\nSource: the agency, 2020\n",
        CLEAN + ",1310.75\n",
        CLEAN.replace("1992", "\n,\nyear,flow\n1992"),
        CLEAN.replace("1992", "Subtotal,42.5\nGauge moved\n1992"),
        ",,,\n,year,,flow\n,1990,,12.5\n,1991,,30\n,1992,,18.25\n,1993,,1250\n",
        ",flow\n" + BODY,
        ",year,flow\n0,1990,12.5\n1,1991,30\n2,1992,18.25\n3,1993,1250\n",
        '"year" "flow"\n"1" 1990 12.5\n"2" 1991 30\n"3" 1992 18.25\n"4" 1993 1250\n',
        "year;flow\n1990;12,5\n1991;30\n1992;18,25\n1993;1.250\n",
        "year;flow\n1990;12,5\n1991;30\n1992;18,25\n1993;1\u202f250,0\n",
        'year,flow\n1990,12.5\n1991,30\n1992,18.25\n1993,"1,250"\n',
        "year flow\n" + BODY.replace(",", "   "),
        "Peaks of the Dee\nWater year  flow\n" + BODY.replace(",", " ") + "Total 1310.75\n",
        "year   flow  code\n----  -----  ----\n1990   12.5\n1991     30     E\n1992  18.25\n"
        "1993   1250\n",
        "| year | flow |\n|---|---|\n|1990|12.5|\n|1991|30|\n|1992|18.25|\n|1993|1250|\n",
        "year,flow\n1990,12.5E\n1991,<30\n1992,18.25 *\n1993,1250 (e)\n",
        "year,flow\n1990,12.5 cfs\n1991,30 cfs\n1992,18.25 cfs\n1993,1250 cfs\n",
        'year,flow\n1990,$12.50\n1991,$30\n1992,$18.25\n1993,"$1,250.00"\n',
        "season,flow\n1989/90,12.5\n1990/91,30\n1991/92,18.25\n1992/93,1250\n",
        "site_no,year,flow,qc\n7,1990,12.5,1\n7,1991,30,2\n7,1992,18.25,1\n7,1993,1250,9\n",
        "date,water year,flow\n1989-11-02,1990,12.5\n1991-01-02,1991,30\n,1992,18.25\n"
        "1992-10-05,1993,1250\n",
    ],
)
def test_the_same_peaks_in_many_layouts(text):
    frame = read_text(text)
    assert frame.to_dict() == {"flow": PEAKS}
    assert (frame.index.name, frame.index.dtype) == ("year", np.int64)


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_no_header(separator):
    assert read_text(BODY.replace(",", separator)).to_dict() == {"column 2": PEAKS}


@pytest.mark.parametrize(
    "text",
    [
        "12.5\n30\n18.25\n7\n9\n8\n",
        "12,5\n30\n18,25\n7\n9\n8\n",
        "Strength\n12,5\n30,0\n18,25\n7,0\n9,0\n8,0\n",
        "Tests of 2020\n\nStrength\nMPa\n12.5\n30\n18.25\n7\n9\n8\n",
        "T\nNA\n12.5\n30\n18.25\n7\n9\n8\nNA\n",
        "24h\n12.5\n30\n18.25\n7\n9\n8\n",
        "x\n12.5\n30\n18.25\n7\n9\n8\n84.75\n",
        "x,\n12.5,\n30,\n18.25,\n7,\n9,\n8,\n14.125,mean\n",
        "12.5,30,18.25,7,9,8\n",
        "x\n12.5\n30\n18.25\n7\n9\n8\n\n14.13\n",
        "x\n12.5\n30\n18.25\n7\n9\n8\n\nAverage\n14.13\n",
        "n,x\n1,12.5\n2,30\n3,18.25\n4,7\n5,9\n6,8\n",
        "time,cp\n0.0,12.5\n0.1,30\n0.2,18.25\n0.3,7\n0.4,9\n0.5,8\n",
    ],
)
def test_undated_values(text):
    frame = read_text(text)
    assert isinstance(frame.index, pd.RangeIndex)
    assert frame.dropna().to_numpy().ravel().tolist() == [12.5, 30, 18.25, 7, 9, 8]


def test_a_station_called_max_is_not_a_summary():
    rows = [f"{town},{k}.5" for town in ("Lyon", "Max") for k in range(4)]
    frame = read_text("\n".join(["town,x", *rows, "Total,16"]))
    assert frame["town"].value_counts().to_dict() == {"Lyon": 4, "Max": 4}


def test_numbers_as_names_of_columns():
    assert list(read_text("year,101,102\n1990,1.5,2\n1991,2.5,3\n1992,4,1\n")) == ["101", "102"]
    assert list(read_text(",101,102\n1990,1.5,2\n1991,2.5,3\n1992,4,1\n")) == ["101", "102"]


def test_repeated_names_take_their_group_and_a_units_row_is_kept():
    frame = read_text(",Dee,,Wye,\nyear,max,min,max,min\n,m3/s,m,[cfs],ft\n1990,5,1,6,2\n")
    assert frame.attrs["units"] == {
        "Dee max": "m3/s",
        "Dee min": "m",
        "Wye max": "cfs",
        "Wye min": "ft",
    }


def test_a_gap_in_fixed_widths_stays_in_its_column():
    frame = read_text("year  dee  wye\n1990  1.5  2.5\n1991       3.5\n1992  4.5\n")
    assert frame.fillna(0).to_dict("list") == {"dee": [1.5, 0, 4.5], "wye": [2.5, 3.5, 0]}


def test_years_across_the_page():
    frame = read_text("site,1990,1991,1992,1993,1994\nDee,5,7,6,9,8\nWye,2,4,3,1,5\n")
    assert frame.loc[1993].to_dict() == {"Dee": 9, "Wye": 1}


@pytest.mark.parametrize(
    "text",
    [
        "Dee\nyear,x\n1980,1\n1981,2\n1982,3\n\nWye\n" + CLEAN,
        "Dee\nyear,flow\n1980,1\n1981,2\n1982,3\nWye\n" + CLEAN,
        "year,x,,year,flow\n1980,1,,1990,12.5\n1981,2,,1991,30\n1982,3,,1992,18.25\n,,,1993,1250\n",
        "year,x,year,flow\n1980,1,1990,12.5\n1981,2,1991,30\n1982,3,1992,18.25\n,,1993,1250\n",
    ],
)
def test_two_tables_are_asked_about(text):
    with pytest.raises(ReadError, match=r"2 tables.*table=1.*table=2"):
        read_text(text)
    assert read_text(text, table=1).iloc[:, 0].to_dict() == {1980: 1, 1981: 2, 1982: 3}
    assert read_text(text, table=2).to_dict() == {"flow": PEAKS}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("30", "flood"), r"'flood' on line 3, in flow.*missing='flood'"),
        (CLEAN.replace("12.5", "flood"), "'flood' on line 2"),
        (CLEAN.replace("1250", "flood"), "'flood' on line 5"),
        (CLEAN.replace("30", "3k"), "'3k' on line 3"),
        (CLEAN.replace("30", "30-40"), "'30-40' on line 3"),
        (CLEAN.replace("1250", "1,250"), "Line 5 has more cells"),
        (CLEAN.replace("1991", ""), "Line 3 has a value but no year"),
        (CLEAN.replace("1991", "19911"), "19911 on line 3"),
        (CLEAN.replace("1993", "later"), "'later' on line 5"),
        (CLEAN + "1994", "cut short"),
        (CLEAN.replace("30", '"30'), "quotation mark"),
        ("x\n1.5\n2.5\n3.5\nbroken\n4.5\n", "'broken' on line 5"),
        ("x\n1.5\nbroken\n3.5\n4.5\n", "'broken' on line 3"),
        ("x\n12 mm\n3 in\n", "one unit"),
        ("year;x\n1990;1.250\n1991;2.500\n", r"may be 1.25 or 1250.*decimal="),
        ("12,5\n13,5\n14,5\n", "one number or two"),
        ("date,x\n01/02/2020,1\n03/04/2021,2\n", "dayfirst="),
        ("date,x\n2021-02-28,1\n2021-02-30,2\n", "line 3.*2021-02-30"),
        ("date,x\n20210227,1\n20210228,1\n20210230,2\n", "20210230"),
        ("date,x\nspring,1\nsummer,2\n", "'spring' is not a date"),
        ("year,month,day,x\n2021,2,28,1\n2021,2,30,2\n", "Line 3.*2021-02-30"),
        ("year a b\n1990 1.5 2.5\n1991 13.5\n1992 114.5 3\n", "do not line up"),
        ("year,flow\n", "no rows of numbers"),
        ("<!DOCTYPE html><p>404</p>", "web page"),
    ],
)
def test_doubt_is_refused_with_the_place(text, message):
    with pytest.raises(ReadError, match=message):
        read_text(text)


def test_a_long_file_is_read_in_blocks_without_losing_its_place(monkeypatch):
    monkeypatch.setattr("evaaccess.readers.cells.delimited._BLOCK", 50)
    rows = [f"{1900 + k},{k}.5" for k in range(100)]
    lines = ["A title", "year,x", *rows[:40], "", *rows[40:], "Total,5000,,checked"]
    assert read_text("\n".join(lines))["x"].to_dict() == {1900 + k: k + 0.5 for k in range(100)}
    with pytest.raises(ReadError, match="'oops' on line 84"):
        read_text("\n".join(lines).replace("80.5", "oops"))


def test_each_guess_can_be_overridden():
    assert read_text(CLEAN.replace("30", "flood"), missing="flood")["flow"].count() == 3
    assert read_text(CLEAN, missing=30)["flow"].count() == 3
    assert read_text(CLEAN, skip=[2, 3]).index.tolist() == [1992, 1993]
    assert read_text(CLEAN, time=False).to_dict("list") == {"flow": list(PEAKS.values())}
    assert read_text("1,2\n3.5,4\n5,6\n", header=1).to_dict("list") == {"1": [3.5, 5], "2": [4, 6]}
    assert read_text("x;y\n1.250;1\n", decimal=",")["x"].tolist() == [1250]
    assert read_text("12,5\n13,5\n", separator=",").shape == (2, 2)
    assert read_text("d,x\n01/02/2020,1\n", dayfirst=True).index[0].month == 2
    assert read_text("a,b,c,x\n2020,3,4,1.5\n", time=["a", "b", "c"]).index[0].day == 4
    assert read_text("basin,x\n4,1.5\n7,2\n", by="basin")["basin"].tolist() == ["4", "7"]
    assert read_text("x\n5\n9999\n", keep=9999)["x"].max() == 9999
    assert list(read_text("year,Flow (cfs),qc\n1990,1,2\n", columns=["flow", "QC"])) == [
        "Flow (cfs)",
        "qc",
    ]


def test_a_fault_in_another_column_does_not_matter():
    text = "year,a,b\n1990,1,2\n1991,3,oops\n1992,5,6\n"
    assert read_text(text, columns="a")["a"].tolist() == [1, 3, 5]
    with pytest.raises(ReadError, match=r"no column 'c'. The columns are 'year', 'a', 'b'"):
        read_text(text, columns="c")
