"""Harris (1996), J. Wind Eng. Ind. Aerodyn. 59, and Cook and Harris (2013)."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import special, stats

from evaaccess.core.estimation import working_sample
from evaaccess.core.fitted import Fitted
from evaaccess.core.order_statistics.moments import order_moments, rank_moments
from evaaccess.core.order_statistics.papers import PAPERS
from evaaccess.core.recipe import Recipe
from evaaccess.core.status import Status

HONINGTON = 0.51477 * np.loadtxt(Path(__file__).parents[3] / "examples/honington.csv", skiprows=1)
# Harris's Tables 1 and 2, largest first, with the lost minus signs put back.
MEAN, SD, WEIGHT = np.array([
    (3.6217, 1.2825, 0.00331), (2.5971, 0.8032, 0.00844), (2.0715, 0.6288, 0.01378),
    (1.7113, 0.5334, 0.01915), (1.4332, 0.4714, 0.02451), (1.2037, 0.4273, 0.02984),
    (1.0058, 0.3939, 0.03511), (0.8300, 0.3676, 0.04031), (0.6700, 0.3463, 0.04541),
    (0.5215, 0.3288, 0.05038), (0.3815, 0.3142, 0.05517), (0.2473, 0.3020, 0.05973),
    (0.1168, 0.2918, 0.06399), (-0.0119, 0.2834, 0.06784), (-0.1409, 0.2767, 0.07115),
    (-0.2727, 0.2718, 0.07372), (-0.4103, 0.2691, 0.07523), (-0.5587, 0.2692, 0.07517),
    (-0.7262, 0.2739, 0.07262), (-0.9315, 0.2879, 0.06571), (-1.2378, 0.3319, 0.04944),
])[::-1].T  # fmt: skip


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def fit(values, distribution, method, frequencies=None, **options):
    counts = None if frequencies is None else np.atleast_2d(frequencies).astype(float)
    recipe = Recipe.named(distribution, method, **options)
    return Fitted.of(recipe, np.atleast_2d(values).astype(float), frequencies=counts)


def details(fitted):
    sample = working_sample(fitted.recipe, fitted.values, fitted.threshold, fitted.frequencies)
    return {k: v[0] for k, v in fitted.recipe.estimator.details(sample, **fitted.params).items()}


def test_tables_1_and_2():
    mean, sd = order_moments(21)
    assert mean == approx(MEAN, abs=5.1e-5)
    assert sd == approx(SD, abs=5.1e-5)
    # His recurrence runs from the top down, and the last digit of the last two weights is off.
    assert (sd**-2 / (sd**-2).sum())[2:] == approx(WEIGHT[2:], abs=5.1e-6)


@pytest.mark.parametrize("rank", [1, 2])
def test_those_two_ranks_by_adaptive_quadrature(rank):
    law, (mean, sd) = stats.beta(rank, 22 - rank), order_moments(21)[:, rank - 1]
    assert law.expect(lambda p: -np.log(-np.log(p))) == approx(mean, abs=1e-8)
    assert law.expect(lambda p: (np.log(-np.log(p)) + mean) ** 2) == approx(sd**2, abs=1e-8)


def test_honington():
    fitted = fit(HONINGTON, "gumbel", "harris", power=2)
    assert details(fitted) == approx(
        {
            "mode": 271.57,
            "dispersion": 1 / 0.014371,
            "alpha": 0.014371,
            "characteristic_product": 3.9028,
            "residual_sd": 0.16862,
        },
        rel=4e-5,
    )
    assert fitted.return_level(np.array([50.0])).item() == approx(23.304, abs=5e-4)


@pytest.mark.parametrize("n", [2, 150, 30_000])
def test_the_closed_forms_of_the_two_largest(n):
    mean, sd = order_moments(n)
    second = np.log(n) + n * np.log1p(-1 / n)
    assert mean[-2:] == approx(np.euler_gamma + np.array([second, np.log(n)]), abs=1e-11)
    assert sd[-2:] ** 2 == approx(np.pi**2 / 6 - np.array([n * (n - 1) * np.log1p(-1 / n) ** 2, 0]))
    assert mean.mean() == approx(np.euler_gamma, abs=1e-11)
    assert np.mean(mean**2 + sd**2) == approx(np.euler_gamma**2 + np.pi**2 / 6, abs=1e-11)


@pytest.mark.parametrize("n", [1, 20, 5000])
def test_exponential_moments_are_harmonic_sums_and_weibull_ones_mirror_the_gumbel(n):
    rates = np.arange(n, 0, -1.0)
    expected = np.array([np.cumsum(1 / rates), np.sqrt(np.cumsum(rates**-2))])
    assert order_moments(n, "exponential") == approx(expected, rel=1e-10)
    assert order_moments(n, "Weibull") == approx(order_moments(n)[:, ::-1] * [[-1], [1]], abs=1e-11)


def test_half_ranks_of_ten_million():
    rank, n = np.array([1000.5, 5e6 + 0.5, 1e7 - 0.5]), np.full(3, 1e7)
    mean, sd = rank_moments(rank, n, PAPERS["exponential"])
    assert mean == approx(special.psi(n + 1) - special.psi(n + 1 - rank), rel=1e-9)
    assert sd**2 == approx(special.zeta(2, n + 1 - rank) - special.zeta(2, n + 1), rel=1e-9)


def test_other_families_have_no_order_moments():
    with pytest.raises(ValueError, match="gumbel, exponential, weibull"):
        order_moments(5, "gev")


def test_clue_follows_the_tables_of_cook_and_harris():
    a = 0.439 - 0.466 / np.log(21)
    y = -np.log(-np.log((np.arange(1, 22) - a) / (22 - a - 0.448)))
    sd = 1.279 + 0.235 * y + 0.334 * y**2 - 0.0541 * y**3 + 0.0121 * y**4
    alpha, intercept = np.polyfit(HONINGTON, y, 1, w=1 / sd)
    found = details(fit(HONINGTON, "gumbel", "clue"))
    assert (found["alpha"], found["characteristic_product"]) == approx((alpha, -intercept))


@pytest.mark.parametrize("method", ["harris", "clue"])
def test_the_weibull_line_is_the_gumbel_line_of_minus_the_logarithms(method):
    weibull, gumbel = fit(HONINGTON, "weibull", method), fit(-np.log(HONINGTON), "gumbel", method)
    assert weibull.params["shape"] == approx(1 / gumbel.params["scale"])
    assert weibull.params["scale"] == approx(np.exp(-gumbel.params["loc"]))
    assert details(weibull)["residual_sd"] == approx(details(gumbel)["residual_sd"])


def test_the_exponential_line_is_free_or_through_the_origin():
    x, (y, sd) = HONINGTON - 13, order_moments(21, "exponential")
    alpha, intercept = np.polyfit(x, y, 1, w=1 / sd)
    free = fit(x, "exponential2", "harris").params
    assert (free["loc"][0], free["scale"][0]) == approx((-intercept / alpha, 1 / alpha))
    (alpha,), (squares,), *_ = np.linalg.lstsq((x / sd)[:, None], y / sd)
    found = details(fit(x, "exponential", "harris"))
    assert found["alpha"] == approx(alpha)
    assert found["residual_sd"] ** 2 == approx(squares / (sd**-2).sum() * 21 / 20)


def test_a_table_takes_median_ranks_and_tie_weights():
    x, count, rank = np.array([1, 2, 4, 7.0]), np.array([3, 5, 1, 3]), np.array([2, 6, 9, 11])
    y, sd = order_moments(12)[:, rank - 1]
    alpha, intercept = np.polyfit(x, y, 1, w=np.sqrt(count) / sd)
    for values, counts in [(x, count), ([7, 2, 1, 9, 4, 2], [3, 1, 3, 0, 1, 4])]:
        found = details(fit(values, "gumbel", "harris", counts))
        assert (found["alpha"], found["characteristic_product"]) == approx((alpha, -intercept))


@pytest.mark.parametrize("method", ["harris", "clue"])
def test_ten_million_speeds_rounded_to_knots_give_their_parent(method):
    knots = np.arange(70.0)
    shares = np.diff(stats.weibull_min(2, scale=12).cdf(knots + 0.5), prepend=0)
    counts = np.random.default_rng(0).multinomial(10**7, shares)
    fitted = fit(knots, "weibull", method, counts)
    assert counts[0] > 0
    assert (fitted.n[0], fitted.status[0]) == (10**7, Status.OK)
    assert (fitted.params["scale"][0], fitted.params["shape"][0]) == approx((12, 2), rel=0.001)


def test_calms_keep_their_ranks_and_get_no_weight():
    y, sd = order_moments(7, "weibull")[:, 4:]
    shape, _ = np.polyfit(np.log([1, 2, 5]), y, 1, w=1 / sd)
    assert fit([0, 1, 2, 5], "weibull", "harris", [4, 1, 1, 1]).params["shape"] == approx(shape)
    assert fit([0, 3], "weibull", "harris", [4, 5]).status[0] == Status.NO_SOLUTION


def test_the_clue_polynomial_is_not_followed_through_zero():
    values = np.sort(np.random.default_rng(1).exponential(size=1000))
    counts = np.append(np.full(999, 1000), 1)
    # Near a million values, the polynomial is zero at the variate of the top rank.
    scales = [
        fit(np.append(values[:-1], top), "exponential2", "clue", counts).params["scale"]
        for top in (10, 20)
    ]
    assert scales[0] == approx(scales[1], rel=1e-4)


@pytest.mark.parametrize(
    ("paper", "a", "b", "polynomial"),
    [
        ("exponential", 0, 0.448 - 0.0751 / 30, (0.202, 1.284, -0.294, 0.132, -0.0081)),
        ("gumbel", 0.439 - 0.466 / np.log(30), 0.448, (1.279, 0.235, 0.334, -0.0541, 0.0121)),
        ("weibull", 0.448, 0.439 - 0.466 / np.log(30), (1.279, -0.235, 0.334, 0.0541, 0.0121)),
    ],
)
def test_clue_has_every_coefficient_of_their_tables_1_and_2(paper, a, b, polynomial):
    law = {"exponential": stats.expon, "gumbel": stats.gumbel_r, "weibull": stats.gumbel_l}[paper]
    y = law.ppf((np.arange(1, 31) - a) / (31 - a - b))
    sd = sum(term * y**power for power, term in enumerate(polynomial)) / np.sqrt(30)
    assert order_moments(30, paper, "clue") == approx(np.array([y, sd]), rel=1e-10)
    assert sd[3:] == approx(order_moments(30, paper)[1, 3:], rel=0.12)
    x = np.sort(np.random.default_rng(0).gamma(3, size=30))
    slope, _ = np.polyfit(np.log(x) if paper == "weibull" else x, y, 1, w=1 / sd)
    family = "exponential2" if paper == "exponential" else paper
    assert details(fit(x, family, "clue"))["alpha"] == approx(slope)


def test_the_worksheet_is_his_table_2():
    sheet = pd.Series(HONINGTON).eva.worksheet("harris", power=2).drop("sum")
    assert sheet["ordered"].iloc[[0, -2, -1]].tolist() == approx([193.2, 424.0, 610.5], abs=0.05)
    assert sheet["y"].tolist() == approx(MEAN, abs=5.1e-5)
    assert sheet["w"].tolist() == approx(WEIGHT, abs=1.3e-5)


@pytest.mark.parametrize("method", ["harris", "clue"])
@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_the_worksheets_sums_give_the_fit_of_each_station(method, tail):
    stations = pd.DataFrame({"long": pd.Series(HONINGTON), "short": pd.Series(HONINGTON[::2])})
    sums = stations.eva.worksheet(method, tail=tail).xs("sum", level="rank")
    alpha = (sums["w_xy"] - sums["w_x"] * sums["w_y"]) / (sums["w_xx"] - sums["w_x"] ** 2)
    params = stations.eva.fit("gumbel", method, tail=tail).params
    assert sums["w"].tolist() == approx([1, 1])
    assert (1 / alpha).tolist() == approx(params["scale"].tolist())
    assert (sums["w_x"] - sums["w_y"] / alpha).tolist() == approx(params["loc"].tolist())
