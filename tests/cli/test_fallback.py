import json

import numpy as np
import pytest
import xarray as xr
from pytest import approx

import evaaccess

# Crowded against their largest value, so that the GEV's likelihood rises without end.
CROWDED = [5.1, 5.6, 5.6, 6.3, 6.7, 6.95, 7.0, 7.03, 7.05]
USUAL = [53.0, 40, 49, 53, 41, 62, 45, 47, 75]
ONE = "x\n" + "\n".join(map(str, CROWDED))
TWO = "x,y\n" + "\n".join(f"{x},{y}" for x, y in zip(CROWDED, USUAL, strict=True))
QUICK = "-p 100 --no-interval"

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")


def test_the_buoy_gives_an_answer_and_says_how(shared):
    result = shared.ok(f"fit data/series/ndbc_44007_hourly_waves.csv.gz {QUICK}")
    assert "by L-moments" in result.stdout
    assert "no solution for hs_m and tz_s, so L-moments were used" in result.stderr
    assert "hs_m: Distrust this fit: it rests on only 9 values" in result.stderr


def test_only_the_sample_without_a_solution_falls_back(shell):
    x, y = shell.json(f"fit - {QUICK}", TWO)
    assert (x["status"], x["method"], y["method"]) == ("fallback", "lmom", "ml")
    assert x["params"] == approx(evaaccess.fit(CROWDED, "gev", "lmom").params.to_dict())
    assert y["params"] == approx(evaaccess.fit(USUAL, "gev", "ml").params.to_dict())


@pytest.mark.parametrize("command", ["gof -", "return-period - --value 7 --no-interval"])
def test_other_commands_fall_back_alike(shell, command):
    result = shell.ok(f"{command} -f json", ONE)
    assert json.loads(result.stdout)[0]["method"] == "lmom"
    assert "L-moments were used" in result.stderr


def test_a_method_that_was_asked_for_is_kept(shell):
    assert "no solution" in shell.error("fit - --method ml", ONE)


def test_a_raw_undated_record_is_still_refused(shared, data):
    assert "raw record" in shared.error("fit data/classic/rain.csv")
    two_years = "\n".join((data / "classic/rain.csv").read_text().splitlines()[:731])
    shared.error("fit -", two_years)
    assert shared.json(f"fit - --kind maxima {QUICK}", two_years)[0]["status"] == "fallback"


def test_the_cells_of_a_grid_fall_back(shell):
    values = xr.DataArray(np.array([CROWDED, USUAL]), {"year": range(2001, 2010)}, ["x", "year"])
    values.to_dataset(name="hs").to_netcdf("hs.nc")
    result = shell.ok(f"fit hs.nc {QUICK} -f json")
    assert [cell["method"] for cell in json.loads(result.stdout)] == ["lmom", "ml"]
    assert "no solution for 1 of 2 cells" in result.stderr
    assert shell.json(f"fit hs.nc {QUICK} -m ml")[0]["status"] == "no_solution"
