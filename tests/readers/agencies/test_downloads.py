"""Agency downloads against their raw text, which is parsed here a second, plainer way."""

import io

import numpy as np
import pandas as pd
import pytest

from evaaccess.readers import ReadError, read


def assert_same(frame, expected, times):
    assert frame.index.tolist() == list(times)
    np.testing.assert_allclose(frame, expected[list(frame)].astype(float), rtol=1e-15)


def test_every_clean_file_reads_as_pandas_reads_it(data):
    folders = ("classic", "floods", "regional", "series")
    paths = [path for folder in folders for path in (data / folder).iterdir()]
    assert len(paths) == 18
    for path in paths:
        frame, raw = read(path), pd.read_csv(path)
        time = next((name for name in raw if name in ("date", "time", "year", "water_year")), None)
        times = raw.index if time is None else raw[time]
        values = frame.select_dtypes("number")
        assert set(values) == set(raw) - {time, "site"}
        assert_same(values, raw, pd.to_datetime(times) if time in ("date", "time") else times)


@pytest.mark.parametrize(
    ("name", "options", "time", "count"),
    [
        ("bom_IDCJAC0009_066062.csv", {}, ["Year", "Month", "Day"], 1),
        ("dwd_daily_03987.txt", {"sep": ";"}, ["MESS_DATUM"], 13),
        ("dwd_monthly_01691.txt", {"sep": ";", "na_values": ["-999"]}, ["MESS_DATUM_BEGINN"], 11),
        ("eccc_climate_daily_3012275_1982.csv", {}, ["Date/Time"], 9),
        ("ghcn_daily_seattle.csv", {"na_values": ["-9999"]}, ["DATE"], 10),
        ("noaa_coops_8729108_6min.csv", {}, ["Date Time"], 2),
        ("noaa_coops_9410230_hourly.csv", {"na_values": ["-"]}, ["Date", "Time (GMT)"], 2),
        ("wsc_04JD005_daily_flow.csv", {}, ["Date"], 1),
    ],
)
def test_downloads_that_fall_to_the_general_reader(data, name, options, time, count):
    raw = pd.read_csv(data / "agency" / name, dtype=str, skipinitialspace=True, **options)
    frame = read(data / "agency" / name)
    assert frame.shape[1] == count
    assert_same(frame, raw, pd.to_datetime([" ".join(row) for row in raw[time].to_numpy()]))


def test_usgs_daily_values(data):
    path = data / "agency/usgs_daily_09506000.rdb"
    raw = pd.read_csv(path, sep="\t", comment="#")[1:]
    assert_same(frame := read(path), raw, pd.to_datetime(raw["datetime"]))
    assert frame.attrs["units"] == {"5707_00060_00003": "cfs"}


@pytest.mark.parametrize(
    ("site", "river"), [("01134500", "moose_river"), ("11274500", "orestimba_creek")]
)
def test_usgs_peaks_are_by_water_year(data, site, river):
    expected = pd.read_csv(data / f"floods/{river}_peaks.csv", index_col=0)["peak_cfs"]
    frame = read(data / f"agency/usgs_peaks_{site}.rdb")
    assert frame.index.is_unique
    assert frame["peak_va"][expected.index].tolist() == expected.tolist()


def test_usgs_series_of_several_sites_share_a_column():
    text = "".join(
        f"#  {series}  00060  00003  Discharge, cubic feet per second (Mean)\n"
        f"agency_cd\tsite_no\tdatetime\t{series}_00060_00003\n5s\t15s\t20d\t14n\n"
        f"USGS\t{site}\t2000-01-01\t{series}.5\nUSGS\t{site}\t2000-01-02\tIce\n"
        for site, series in (("0113", 11), ("0950", 57))
    )
    frame = read(io.StringIO(text)).dropna()
    assert frame.to_dict("list") == {"site_no": ["0113", "0950"], "00060_00003": [11.5, 57.5]}


def test_ghcn_values_are_scaled_and_failed_ones_dropped(data):
    path = data / "agency/ghcn_daily_USC00411885.dly"
    frame = read(path)
    assert frame.attrs["units"] == {"TMAX": "°C", "TMIN": "°C", "TOBS": "°C", "PRCP": "mm"}
    expected = {
        (pd.Timestamp(f"{line[11:17]}{day + 1:02}"), line[17:21]): int(field[:5]) / 10
        for line in path.read_text().splitlines()
        for day in range(31)
        if (field := line[21 + 8 * day : 29 + 8 * day])[:5] != "-9999"
        and field[6] == " "
        and line[17:19] != "WT"
    }
    assert frame.stack().dropna().to_dict() == expected
    assert frame.loc["1912-01-26", "TMAX"] == 22.2


def test_knmi_rain_is_in_millimetres(data):
    path = data / "agency/knmi_neerslaggeg_ESBEEK_831.txt"
    raw = pd.read_csv(path, skiprows=23, skipinitialspace=True, dtype={"YYYYMMDD": str})
    assert_same(frame := read(path), raw[["RD"]] / 10, pd.to_datetime(raw["YYYYMMDD"]))
    assert frame.attrs["units"] == {"RD": "mm"}


def test_knmi_hours_and_traces():
    text = (
        "# RH : Uursom van de neerslag (in 0.1 mm) (-1 voor <0.05 mm)\n# STN,YYYYMMDD,   HH,   RH\n"
        "#\n  260,19991231,   23,   -1\n  260,19991231,   24,   35\n  260,20000101,    1,     \n"
    )
    frame = read(io.StringIO(text))
    assert frame.index.tolist() == list(pd.date_range("1999-12-31 22:00", periods=3, freq="h"))
    np.testing.assert_array_equal(frame["RH"], [0, 3.5, np.nan])


def test_nrfa_water_years_and_rejections(data):
    # The archive's rejected year 1971 runs from October 1971, so it holds 3 February 1972.
    short = read(data / "agency/nrfa_17002.AM")
    assert short["flow"].to_dict() == {1969: 34.995, 1970: 29.05, 1971: 40.641}
    assert short["stage"].tolist() == [1.04, 0.97, 1.1]
    long = read(data / "agency/nrfa_201002.AM")
    assert long.index.tolist() == list(range(1972, 2013))
    assert long.loc[[1978, 1979], "flow"].tolist() == [53.406, 71.365]


def test_the_nrfa_water_year_starts_at_nine():
    text = "[AM Values]\n1990-10-01 08:45:00Z,5.5,1\n1990-10-01 09:00:00Z,6.5,-9999\n[END]\n"
    assert read(io.StringIO(text))["flow"].to_dict() == {1990: 5.5, 1991: 6.5}


def test_the_montreal_report_gives_its_own_means(data):
    frame = read(data / "agency/eccc_idf_702S006_montreal.txt")
    printed = [8.5, 12.1, 14.7, 19.1, 23.3, 28.2, 36.5, 44.9, 52.7]
    assert frame.count().tolist() == [79] * 9
    assert frame.mean().tolist() == pytest.approx(printed, abs=0.05)


def test_teaching_workbooks(data):
    path = data / "agency/skykomish_peak_flow.xlsx"
    raw = pd.read_excel(path, engine="calamine")
    assert_same(read(path), raw, raw["water year"])
    path = data / "agency/columbia_dalles_flow.xlsx"
    for table, cells in ((1, "C:E"), (2, "I:J")):
        raw = pd.read_excel(path, header=9, usecols=cells, engine="calamine").dropna()
        assert_same(read(path, table=table), raw, raw.iloc[:, 0])


@pytest.mark.parametrize(
    ("name", "length"),
    [
        ("ghcn_daily_USC00411885.dly", 1000),
        ("nrfa_201002.AM", 1000),
        ("eccc_idf_702S006_montreal.txt", 3000),
        ("knmi_neerslaggeg_ESBEEK_831.txt", -10),
        ("usgs_daily_09506000.rdb", -10),
    ],
)
def test_a_download_that_broke_off(data, name, length):
    with pytest.raises(ReadError, match="cut short"):
        read(io.BytesIO((data / "agency" / name).read_bytes()[:length]))
