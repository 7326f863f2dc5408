import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

LONG = {"column": "flow", "by": "site"}


@pytest.fixture
def table(shell):
    """Six sites in flows.csv, with what sites.csv says of each repeated beside its values."""
    sites = pd.DataFrame(
        {"site": [f"0{i}" for i in range(6)], "basin": [*"aaabbb"], "east": np.arange(6) ** 1.5}
    )
    rows = sites.merge(pd.DataFrame({"year": range(1991, 2011)}), how="cross")
    rows["flow"] = np.random.default_rng(0).gumbel(50, 10, len(rows)).round(2)
    rows.to_csv("whole.csv", index=False)
    rows[["site", "year", "flow"]].to_csv("flows.csv", index=False)
    sites.to_csv("sites.csv", index=False, sep=";", decimal=",")
    return rows


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("flows.csv --region all --share shape", {"region": True, "share": "shape"}),
        ("flows.csv --region basin --sites sites.csv", {"region": "basin"}),
        ("whole.csv -c flow --region basin", {"region": "basin"}),
        (
            "flows.csv --nearest 2 --sites sites.csv --coordinates east",
            {"nearest": 2, "sites": "east"},
        ),
        ("whole.csv -c flow --nearest 2 --coordinates east", {"nearest": 2, "sites": "east"}),
    ],
)
def test_a_regional_fit_is_pythons(shell, table, flags, options):
    found = [row["return_levels"][0] for row in shell.json(f"fit {flags} --by site -p 50")]
    expected = table.eva.fit(**options, **LONG).interval(50)
    assert pd.DataFrame(found)[list(expected)].values == approx(expected.values)


def test_tests_discordancy_and_growth(shell, table):
    (tests,) = shell.json("regional-tests flows.csv --by site --samples 50")
    assert tests["H1"] == approx(table.eva.regional_tests(samples=50, **LONG)["H1"].item())
    distances = [row["discordancy"] for row in shell.json("discordancy flows.csv --by site")]
    assert distances == approx(table.eva.discordancy(**LONG).values)
    growth = shell.json("growth flows.csv --by site -d glo -p 100")[0]
    level = table.eva.return_level(100, "glo", region=True, **LONG).iloc[0]
    assert growth["index"] * growth["growth_100"] == approx(level)


def test_a_grid_takes_a_window_or_a_variable_of_labels(shell):
    values = np.random.default_rng(0).gumbel(50, 10, (20, 4, 5))
    coords = {"year": range(1991, 2011), "lat": np.arange(4.0), "lon": np.arange(5.0)}
    grid = xr.DataArray(values, coords)
    zones = (grid["lat"] + grid["lon"] > 3).astype(int)
    xr.Dataset({"rain": grid, "zone": zones}).to_netcdf("rain.nc")
    for flag, region in ("lat=3,lon=3", {"lat": 3, "lon": 3}), ("zone", zones):
        shell.ok(f"fit rain.nc --variable rain --region {flag} -p 50 --no-interval -o levels.nc")
        found = xr.load_dataset("levels.nc")["return_level"].squeeze().transpose("lat", "lon")
        assert found.values == approx(grid.eva.return_level(50, region=region).values)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--region basin", "with --by too"),
        ("--region lat=3", "is for a grid"),
        ("--nearest 2 --sites sites.csv", "Name the coordinates"),
        ("--nearest 2 --sites none.csv", "There is no file none.csv"),
        ("--region all --coordinates east -c flow --sites sites.csv", "is for --nearest"),
        ("--region basin --sites sites.csv --output sites.csv", "sites.csv"),
    ],
)
def test_refusals(shell, table, flags, message):
    assert message in shell.error(f"fit flows.csv {flags}")


@pytest.mark.parametrize(
    "command", ["fit", "fit --format csv", "growth", "design-level --life 50", "draws --count 2"]
)
def test_every_command_tells_a_note_once(shell, table, command):
    table[["site", "flow"]].to_csv("undated.csv", index=False)
    result = shell.ok(f"{command} undated.csv --by site --region all")
    assert (result.stdout + result.stderr).count("The values are undated") == 1
