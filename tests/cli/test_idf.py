import numpy as np
import pandas as pd
import xarray as xr
from pytest import approx

MONTREAL = "idf data/agency/eccc_idf_702S006_montreal.txt"


def test_montreals_published_figures(shared):
    [row] = shared.json(f"{MONTREAL} --model eccc --intensity --show 5min -p 2")
    assert (row["estimate"], row["upper"] - row["estimate"]) == approx((96.8, 6.3), abs=0.05)
    assert (row["duration"], row["period"], row["units"]) == ("5min", 2, "mm/h")
    page = shared.ok(f"{MONTREAL} --model eccc --report idf.xlsx --plot idf.svg").stdout
    assert "Depth (mm)" in page
    assert "-0.6928" in page


def test_stations_and_grids_give_the_same_depths(shell):
    days = pd.date_range("2000", "2014-12-31", name="time")
    rain = pd.Series(np.random.default_rng(0).gamma(0.3, 9, len(days)).round(1), days)
    grid = xr.DataArray(np.outer(rain, [1, 2]), {"time": days, "x": [0, 1]}, name="rain")
    grid.to_netcdf("rain.nc")
    long = pd.concat({"a": rain, "b": 2 * rain}, names=["site"]).rename("rain")
    long[long > 0].to_csv("wet.csv")
    asked = "--durations 1D,2D,4D --show 3D -p 10"
    rows = shell.json(f"idf wet.csv --absent zero --no-interval {asked}")
    assert [row["name"] for row in rows] == ["a", "b"]
    shell.ok(f"idf rain.nc --output idf.nc {asked}")
    expected = rain.eva.idf(["1D", "2D", "4D"]).depth("3D", 10) * np.array([1, 2])
    assert [row["estimate"] for row in rows] == approx(expected)
    assert xr.load_dataset("idf.nc")["estimate"].values.ravel() == approx(expected)


def test_a_window_is_asked_for_by_its_flags(shared):
    line = "fit data/series/moose_river_daily_flow.csv --tail lower --window 7 --no-interval"
    assert "needs --aggregate" in shared.error(line)
    assert shared.json(f"{line} --aggregate mean")[0]["sample"] == "annual minima of 7-step means"
