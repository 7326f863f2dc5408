"""Against R's lmomRFA 3.8. Two of the four data sets are tables of L-moments."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request
from evaaccess.core.recipe import Recipe
from evaaccess.core.regional import measures
from evaaccess.core.regional.error_bounds import Simulation
from evaaccess.core.regional.heterogeneity import approximate_h1
from evaaccess.core.regional.neighbourhoods import Groups
from evaaccess.core.regional.pooling import Pools, Sites, growth_factor, site_laws, summarise
from evaaccess.core.regional.sharing import Sharing

OURS = {"pe3": "pearson3", "gpa": "gpd3"}
PERIODS = np.array([2.0, 10, 50, 100, 1000])


@cache
def records(data, kind):
    return [
        r for r in json.loads((data / "expected_regional.json").read_text()) if r["kind"] == kind
    ]


def region(data, record):
    """The sharing, the sites' names, their L-moments, and their one region."""
    name = record.get("distribution", "gev")
    sharing = Sharing(Recipe(OURS.get(name, name), "lmom"))
    table = pd.read_csv(data / record["dataset"], dtype={"site": str})
    if "column" in record:
        table["place"] = table.groupby("site").cumcount()
        wide = table.pivot(index="site", columns="place", values=record["column"])
        wide = wide.loc[table["site"].unique()]
        names, found = wide.index, summarise(sharing, wide.values, np.full(len(wide), np.nan))
        sites = Sites.named(found, "")
    else:
        table = table.query(record["select"]) if record.get("select") else table
        n, mean, t, t3, t4 = (table[key].to_numpy() for key in ("n", "mean", "t", "t3", "t4"))
        names, sites = table["site"], Sites(n, mean, mean * t, t, t3, t4)
    return sharing, list(names), sites, Groups(np.zeros(len(names), int))


def fitted(sharing, sites, pools):
    ones = np.ones(len(sites.n))
    params = site_laws(sharing, sites.l1, sites.l2, pools, 0 * ones)
    return Fitted(sharing.recipe, params, 0 * ones, sites.n, ones[:, None], np.nan * ones, ones)


def by_period(table):
    return np.array([table[f"{period:g}"] for period in PERIODS])


@pytest.mark.parametrize("number", range(5))
def test_the_measures(data, number):
    record = records(data, "regional_tests")[number]
    sharing, names, sites, whole = region(data, record)
    expected, count = record["sites"], 2000
    assert names == list(map(str, expected["site"]))
    for ours, theirs in ("l1", "mean"), ("t2", "t"), ("t3", "t3"), ("t4", "t4"):
        assert getattr(sites, ours) == approx(expected[theirs], rel=1e-8)
    assert measures.discordancy(sites, whole) == approx(expected["discordancy"], rel=1e-8)

    found = dict(
        zip(measures.TESTS, measures.regional_tests(sharing, sites, count, 0), strict=True)
    )
    t2, t3, t4 = (record["regional_lmoments"][key] for key in ("t", "t3", "t4"))
    assert [found["t2"], found["t3"], found["t4"]] == approx([t2, t3, t4], rel=1e-8)
    assert found["critical_discordancy"] == approx(record["discordancy_critical"], abs=1e-4)
    assert found["discordant"] == len(record["discordant"])
    ratios = np.array([sites.t2, sites.t3, sites.t4])
    assert measures.dispersions(ratios, sites.n / sites.n.sum()) == approx(record["V"], rel=1e-8)
    assert measures.candidate_lkurtoses(t3) == approx(list(record["tau4"].values()), abs=1e-5)
    law = measures.parent_kappa(t3, t4)
    kappa = np.ravel([1 + t2 * law["loc"], t2 * law["scale"], -law["shape"], law["h"]])
    assert kappa == approx(list(record["simulated_kappa"].values()), abs=1e-5)

    allowed = 4 * np.sqrt(500 / count + 0.01)
    for name, h, sd in zip(("H1", "H2", "H3"), record["H"], record["H_sd_nsim500"], strict=True):
        assert found[name] == approx(h, abs=allowed * sd)
    for name, z in record["Z"].items():
        sd = record["Z_sd_nsim500"][name]
        assert found[f"Z_{OURS.get(name, name)}"] == approx(z, abs=allowed * sd)
    tabulated = approximate_h1(sharing, Pools.of(sites, whole))[0]
    assert tabulated == approx(record["H"][0], abs=0.4, rel=0.2)


def test_the_growth_curves(data):
    assert len(records(data, "growth_curve")) == 30
    for record in records(data, "growth_curve"):
        sharing, names, sites, whole = region(data, record)
        pools = Pools.of(sites, whole)
        with np.errstate(all="ignore"):
            fit = fitted(sharing, sites, pools)
            growth = growth_factor(sharing, fit, sites.l1, pools, 1 / PERIODS)[0]
        if record.get("outcome") == "no_solution":
            assert np.isnan(growth).all()
            continue
        assert growth == approx(by_period(record["growth_exact"]), rel=1e-8)
        for site, levels in record["site_quantiles"].items():
            ratio = by_period(record["growth_exact"]) / by_period(record["growth"])
            found = fit.return_level(PERIODS)[names.index(site)]
            assert found == approx(by_period(levels) * ratio, rel=1e-8)


@pytest.mark.parametrize("number", range(5))
def test_the_error_bounds(data, number):
    record = records(data, "regional_error_bounds")[number]
    sharing, names, sites, whole = region(data, record)
    options, request = record["options"], Request(0.9, samples=10_000)
    correlation = np.full(len(names), options["correlation"])
    with np.errstate(all="ignore"):
        fit = fitted(sharing, sites, Pools.of(sites, whole))
        simulation = Simulation(request, correlation, options["lcv_range"])
        found = simulation.bounds(sharing, fit, sites, whole, PERIODS)
    cases = [("growth_", 0, record["growth"])]
    cases += [("", names.index(site), table) for site, table in record["site_quantiles"].items()]
    for prefix, row, expected in cases:
        rmse = by_period(expected["rmse"])
        assert found[f"{prefix}rmse"][row] == approx(rmse, rel=0.05)
        for side in "lower", "upper":
            assert (abs(found[prefix + side][row] - by_period(expected[side])) < 0.2 * rmse).all()
