"""The delta method and the profile likelihood, against R's evd and direct calculation."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request, level_interval, parameter_interval, period_interval
from evaaccess.core.recipe import Recipe

CENTURY = np.array([100.0])
Z = stats.norm.isf(0.025)


@pytest.fixture
def references(data):
    found = []
    for record in json.loads((data / "expected.json").read_text()):
        if "ci95_profile" in record and record["model"] != "trend":
            values = pd.read_csv(data / record["dataset"])[record["column"]].to_numpy(float)
            peaks, lower = record["model"] == "pot", record["model"] == "minima"
            recipe = Recipe.named(record["distribution"], "ml", peaks=peaks, lower_tail=lower)
            if peaks:
                values = values[values > record["threshold"]]
            years = len(values) / record["rate_per_year"] if peaks else None
            fitted = Fitted.of(recipe, values[None], record.get("threshold", np.nan), years)
            found.append((record, fitted))
    assert len(found) == 17
    return found


def bounds(fitted, method):
    found = level_interval(fitted, CENTURY, Request(method=method))
    return np.array([found["lower"].item(), found["upper"].item()])


def test_the_reference_profile_intervals(references):
    for record, fitted in references:
        expected = record["ci95_profile"]
        assert bounds(fitted, "profile") == approx(expected, abs=1e-5 * np.ptp(expected))


def test_the_reference_delta_intervals(references):
    for record, fitted in references:
        width = np.ptp(record["ci95_delta"])
        if record["dataset"].endswith("rain.csv"):
            # The reference's count is binomial: its variance is 1 − p times our Poisson one.
            fixed = np.ptp(record["ci95_delta_fixed_rate"])
            share = record["n_exceedances"] / record["n"]
            width = np.sqrt(fixed**2 + (width**2 - fixed**2) / (1 - share))
        expected = np.mean(record["ci95_delta"]) + np.array([-0.5, 0.5]) * width
        assert bounds(fitted, "delta") == approx(expected, abs=1e-5 * width)


def test_the_reference_standard_errors(references):
    for record, fitted in references:
        found = parameter_interval(fitted, Request(method="delta"))
        errors = (found["upper"] - found["lower"])[0] / (2 * Z)
        errors = dict(zip(fitted.recipe.family.parameters, errors, strict=True))
        assert {name: errors[name] for name in record["se"]} == approx(record["se"], rel=1e-4)


def test_the_profile_of_an_exponential_scale_solves_its_closed_form(simulate):
    fitted, _ = simulate("exponential", "ml", 12, years=5.0)
    found = parameter_interval(fitted, Request(method="profile"))
    ratio = np.nanmean(fitted.values) / np.array([found["lower"][0, 1], found["upper"][0, 1]])
    assert 2 * fitted.n * (ratio - 1 - np.log(ratio)) == approx([Z**2, Z**2])
    assert ratio[0] > 1 > ratio[1]


def deviance(values, level, loglik):
    """With the 100-year level held, by a grid and a simplex on SciPy's density."""

    def cost(point):
        loc, shape = point
        scale = (level - loc) / stats.genextreme.isf(0.01, -shape)
        total = -stats.genextreme.logpdf(values[:, None], -shape, loc, scale).sum(axis=0)
        return np.nan_to_num(total, nan=1e9, posinf=1e9)

    # A simplex that starts at shape 0 has no width, so the grid straddles it.
    grid = np.meshgrid(np.quantile(values, np.linspace(0.1, 0.6, 25)), np.linspace(-0.95, 2.45, 35))
    grid = np.reshape(grid, (2, -1))
    start = grid[:, cost(grid).argmin()]
    return 2 * (optimize.minimize(lambda p: cost(p)[0], start, method="Nelder-Mead").fun + loglik)


@pytest.mark.parametrize("shape", [-0.3, 0.6])
def test_profile_bounds_of_short_samples_lie_on_the_deviance_limit(simulate, shape):
    """Here the likely laws form a curved funnel, along which a careless search stops short."""
    fitted, _ = simulate("gev", "ml", 20, 12, truth={"shape": shape})
    fitted = fitted.take(np.abs(fitted.params["shape"] - 0.3) < 0.8)
    upper = level_interval(fitted, CENTURY, Request(method="profile"))["upper"][:, 0]
    found = list(map(deviance, fitted.values, upper, fitted.loglik()))
    assert len(found) > 5
    assert found == approx([Z**2] * len(found), abs=0.01)


def test_the_modified_profile_of_an_exponential_scale_is_all_but_exact(simulate):
    """The sum over the scale is a gamma variate. The plain profile is out by 4%."""
    fitted, _ = simulate("exponential", "ml", 12, years=5.0)
    found = parameter_interval(fitted, Request(method="modified_profile"))
    exact = np.nansum(fitted.values) / stats.gamma.ppf([0.975, 0.025], fitted.n)
    assert [found["lower"][0, 1], found["upper"][0, 1]] == approx(exact, rel=5e-4)


def test_the_modified_profile_of_a_lognormal_level_is_all_but_exact(simulate):
    """A normal quantile has exact limits from the non-central t distribution."""
    fitted, _ = simulate("lognormal", "ml", 30)
    logs = np.log(fitted.values[0])
    t = stats.nct.ppf([0.025, 0.975], 29, stats.norm.isf(0.01) * np.sqrt(30))
    exact = logs.mean() + t * stats.sem(logs)
    assert np.log(bounds(fitted, "modified_profile")) == approx(exact, abs=0.005 * np.ptp(exact))
    assert np.log(bounds(fitted, "profile")) != approx(exact, abs=0.05 * np.ptp(exact))


def modified_root(values, level, estimates):
    """Fraser, Reid and Wu's r* for the 100-year level, as they write it, on SciPy's GEV."""

    def arguments(theta):
        top, scale, shape = theta
        return -shape, top - scale * stats.genextreme.isf(0.01, -shape), scale

    def cost(theta):
        return -stats.genextreme.logpdf(values, *arguments(theta)).sum()

    def jacobian(function, at):
        steps = 1e-4 * np.eye(len(at))
        return np.transpose([(function(at + h) - function(at - h)) / 2e-4 for h in steps])

    def canonical(theta):
        ahead, behind = (
            stats.genextreme.logpdf(values + h, *arguments(theta)) for h in (1e-4, -1e-4)
        )
        return (ahead - behind) / 2e-4 @ moves

    def information(theta):
        return jacobian(lambda near: jacobian(cost, near), theta)

    best = np.array(estimates)
    chances = stats.genextreme.cdf(values, *arguments(best))
    moves = jacobian(lambda theta: stats.genextreme.ppf(chances, *arguments(theta)), best)
    options = {"xatol": 1e-7, "fatol": 1e-10}
    nuisance = optimize.minimize(
        lambda rest: cost([level, *rest]), best[1:], method="Nelder-Mead", options=options
    ).x
    held = np.array([level, *nuisance])
    departure = np.column_stack(
        [canonical(best) - canonical(held), jacobian(canonical, held)[:, 1:]]
    )
    q = np.linalg.det(departure) / np.linalg.det(jacobian(canonical, best))
    q *= np.sqrt(np.linalg.det(information(best)) / np.linalg.det(information(held)[1:, 1:]))
    root = np.sqrt(2 * (cost(held) - cost(best)))
    return root + np.log(abs(q) / root) / root


def test_the_modified_profile_of_a_gev_level_puts_r_star_on_its_limit(simulate):
    fitted, _ = simulate("gev", "ml", 40)
    estimates = fitted.law.level(np.array(0.01)), fitted.params["scale"], fitted.params["shape"]
    estimates = [each.item() for each in estimates]
    for level in bounds(fitted, "modified_profile"):
        assert modified_root(fitted.values[0], level, estimates) == approx(Z, abs=1e-3)


@pytest.mark.parametrize("method", ["profile", "modified_profile"])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("gev", {}),
        ("gev", {"lower_tail": True}),
        ("weibull", {"lower_tail": True}),
        ("gumbel", {"power": 2}),
        ("gpd", {"years": 20.0}),
    ],
)
def test_the_bounds_of_a_period_are_where_those_of_the_level_cross(simulate, name, options, method):
    fitted, _ = simulate(name, "ml", 50, **options)
    found = period_interval(fitted, bounds(fitted, method), Request(method=method))
    sides = ("lower", "upper") if options.get("lower_tail") else ("upper", "lower")
    assert [found[sides[0]][0, 0], found[sides[1]][0, 1]] == approx([100, 100], rel=1e-3)


def test_a_shape_that_the_data_do_not_keep_from_minus_one_has_an_open_bound(simulate):
    fitted, _ = simulate("gpd", "ml", 25, 12, years=10.0, truth={"shape": -0.35})
    fitted = fitted.take(fitted.params["shape"] > -0.9)
    lower = parameter_interval(fitted, Request(method="profile"))["lower"][:, -1]
    # At shape −1 the law is uniform, and the best one ends at the largest value.
    uniform = 2 * (fitted.loglik() + fitted.n * np.log(np.nanmax(fitted.values, axis=1)))
    assert (uniform < Z**2).any()
    assert np.isneginf(lower[uniform < Z**2]).all()
    assert (lower[uniform > Z**2 + 1] > -1).all()


def test_a_lognormal_law_that_may_be_normal_has_open_parameters(simulate):
    fitted, _ = simulate("lognormal3", "ml", 30, 12)
    fitted = fitted.take(~np.isnan(fitted.params["sigma"]))
    found = parameter_interval(fitted, Request(method="profile"))
    normal = [stats.norm.logpdf(x, x.mean(), x.std()).sum() for x in fitted.values]
    plausible = 2 * (fitted.loglik() - normal) < Z**2
    assert 0 < plausible.sum() < len(fitted)
    assert (np.isneginf(found["lower"][:, 0]) == plausible).all()
    assert ((found["lower"][:, 2] == 0) == plausible).all()
    assert not found["failed"].any()
