from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import evaaccess


@pytest.fixture
def winds(shell):
    return pd.read_csv("winds.csv")["wind_mph"]


def test_the_table_shows_the_predictive_level_and_csv_only_on_request(shell, winds):
    level = winds.eva.return_level(50, "gumbel", predictive=True)
    page = shell.ok("fit winds.csv -d gumbel -p 50").stdout
    assert page.split()[-1] == f"{level:.2f}" and "Design to the predictive" in page
    for flags in ("--format csv", "--no-predictive", "-d lp3 -m bobee_real --no-interval"):
        assert "predictive" not in shell.ok(f"fit winds.csv -d gumbel {flags}").stdout
    (record,) = shell.json("fit winds.csv -d gumbel -p 50 --predictive")
    assert record["return_levels"][0]["predictive"] == approx(level)
    (row,) = shell.json(f"return-period winds.csv -d gumbel --value {level} --predictive")
    assert row["predictive"] == approx(50)
    assert "calibrated" in shell.error(
        "fit winds.csv -d lp3 -m bobee_real --predictive --no-interval"
    )


def test_a_grid_gains_a_variable(shell, winds):
    years = {"year": 1990 + np.arange(len(winds))}
    grid = xr.DataArray([winds, 2 * winds], years, ("x", "year"), "wind", {"units": "mph"})
    grid.to_netcdf("grid.nc")
    shell.ok("fit grid.nc --prior martins_stedinger -p 50 --predictive -o levels.nc")
    level = winds.eva.return_level(50, prior="martins_stedinger", predictive=True)
    with xr.open_dataset("levels.nc") as levels:
        assert levels["predictive"].values.ravel() == approx([level, 2 * level], rel=1e-4)
        assert levels["predictive"].attrs["units"] == "mph"


def test_a_design_life_follows_the_covariate_file(shell, winds):
    winds.set_axis(pd.RangeIndex(2000, 2021, name="year")).to_csv("dated.csv")
    gmst = pd.Series(np.linspace(0, 2, 60), pd.RangeIndex(2000, 2060, name="year"), name="gmst")
    gmst.to_csv("gmst.csv")
    fit = evaaccess.read("dated.csv")["wind_mph"].eva.fit("gumbel", covariates={"loc": gmst})
    model = "dated.csv -d gumbel --covariate gmst --covariate-file gmst.csv"
    (row,) = shell.json(f"design-level {model} --life 2030-2049 --predictive")
    along = {"gmst": gmst.loc[2030:2049]}
    assert row["predictive"] == approx(fit.design_level(0.1, along=along, predictive=True))
    (again,) = shell.json(f"risk {model} --life 2030-2049 --value {row['estimate']}")
    assert again["estimate"] == approx(0.1)
    assert "no gmst for 2060" in shell.error(f"design-level {model} --life 2030-2079")
    assert "--at gmst=VALUE" in shell.error(f"design-level {model} --life 50")
    assert "--life takes" in shell.error(f"design-level {model} --life 2079-2030")


def test_draws(shell, winds):
    shell.ok("draws winds.csv -d gumbel --count 7 --seed 2 -o draws.csv")
    expected = winds.eva.fit("gumbel").draws(7, 2)
    assert pd.read_csv(Path("draws.csv"))["scale"].tolist() == approx(expected["scale"].tolist())
