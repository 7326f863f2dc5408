"""Classes, ranks and clusters from the command line give what Python gives."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evaaccess

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")

FIT = "fit buoy.csv -c hs -p 100 --no-interval"


@pytest.fixture
def buoy(shell):
    days, generator = pd.date_range("2001", "2012-12-31", name="date"), np.random.default_rng(0)
    table = pd.DataFrame({"hs": generator.gumbel(2, 0.5, len(days))}, days)
    table["direction"] = generator.uniform(0, 360, len(days))
    table["kind"] = np.where(table["direction"] < 180, "swell", "sea")
    table["limit"] = 3.5 + 0.2 * np.cos(days.month / 2)
    table.to_csv("buoy.csv")
    return table


def level(shell, line):
    (result,) = shell.json(line)
    return result["return_levels"][0]["estimate"]


def test_the_models_and_their_combinations(shell, buoy):
    eva, sectors = buoy["hs"].eva, evaaccess.sectors(buoy["direction"], 4)
    halves = {"cold": [10, 11, 12, 1, 2, 3], "warm": [4, 5, 6, 7, 8, 9]}
    together = {
        "--classes season": {"classes": "season"},
        "--classes direction --sectors 4": {"classes": sectors},
        "--classes kind": {"classes": buoy["kind"]},
        "--by kind": {"classes": buoy["kind"]},
        "--classes 'cold=10,11,12,1,2,3;warm=4,5,6,7,8,9'": {"classes": halves},
        "--covariate rate=season": {"covariates": {"rate": "season"}},
    }
    fits = {
        f"--threshold 3.5 --combined {flags}": eva.fit(threshold=3.5, **options).combined()
        for flags, options in together.items()
    }
    fits["--threshold-column limit --combined"] = eva.fit(threshold=buoy["limit"]).combined()
    fits["--largest 3 --separation 2D"] = eva.fit(largest=3, separation="2D")
    fits["--threshold 3.5 --separation auto -m point_process"] = eva.fit(
        method="point_process", threshold=3.5, separation="auto"
    )
    for flags, fit in fits.items():
        assert level(shell, f"{FIT} {flags}") == approx(fit.return_level(100)), flags


def test_a_table_of_ranks(shell, buoy):
    ranks = buoy["hs"].groupby(buoy.index.year.rename("year")).apply(lambda x: sorted(x)[:-4:-1])
    table = pd.DataFrame(ranks.tolist(), ranks.index, ["r1", "r2", "r3"])
    table.to_csv("ranks.csv")
    expected = table.eva.fit(kind="largest").return_level(100)
    assert level(shell, "fit ranks.csv --kind largest -p 100") == approx(expected)


def test_a_grid_in_seasons(shell, buoy):
    grid = buoy[["hs"]].rename_axis("time").to_xarray().expand_dims(site=[1, 2])
    grid.to_netcdf("grid.nc")
    found = shell.json(
        "fit grid.nc -p 100 --no-interval --threshold 3.5 --classes season --combined"
    )
    expected = buoy["hs"].eva.fit(threshold=3.5, classes="season").combined().return_level(100)
    assert [each["return_levels"][0]["estimate"] for each in found] == approx([expected] * 2)


def test_shares_and_the_extremal_index(shell, buoy):
    rows = shell.json("shares buoy.csv -c hs --threshold 3.5 --classes season")
    fit = buoy["hs"].eva.fit(threshold=3.5, classes="season")
    assert [row["season"] for row in rows] == ["DJF", "MAM", "JJA", "SON"]
    assert [row["class_level"] for row in rows] == approx(fit.return_level(400).tolist())
    rows = shell.json("extremal-index buoy.csv -c hs --threshold 3")
    expected = {m: buoy["hs"].eva.extremal_index(3, m) for m in ("intervals", "runs", "k_gaps")}
    assert {row["estimator"]: row["estimate"] for row in rows} == approx(expected)


def test_a_flag_that_would_be_ignored_is_refused(shell, buoy):
    assert "--classes" in shell.error(f"{FIT} --threshold 3.5 --sectors 8")
    assert "--combined" in shell.error(f"{FIT} --independent")
    assert "only one" in shell.error(f"{FIT} --threshold 3 --threshold-column limit")


def test_an_index_that_is_missing_says_why(shell, buoy):
    assert "Fewer than two" in shell.ok("extremal-index buoy.csv -c hs --threshold 99").stderr


def test_ranks_are_not_called_samples(shell):
    ranks = -np.sort(-np.random.default_rng(0).gumbel(50, 5, (30, 40)))[:, :3]
    pd.DataFrame(ranks, pd.RangeIndex(1991, 2021, name="year"), [*"abc"]).to_csv("ranks.csv")
    assert "is a sample" not in shell.ok("fit ranks.csv --kind largest --no-interval").stderr


def test_growth_factors_of_peaks_count_from_the_threshold(shell, buoy):
    buoy.assign(other=buoy["hs"].to_numpy()[::-1])[["hs", "other"]].to_csv("two.csv")
    assert "the threshold plus" in shell.ok("growth two.csv --threshold 4").stdout
    assert "the threshold plus" not in shell.ok("growth two.csv").stdout
