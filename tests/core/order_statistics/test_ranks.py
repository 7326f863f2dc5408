"""Mackay and Jonathan, Sampling properties and empirical estimates of extreme events."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from evaaccess.core.order_statistics import ranks
from evaaccess.core.order_statistics.positions import plotting_positions
from evaaccess.core.recurrence import Recurrence

ANNUAL = Recurrence(np.ones((1, 1)), poisson=False)
VALUES = np.array([[3, np.nan, 1, 2, 9, np.nan], [5, 4, np.nan, np.nan, np.nan, np.nan]])


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def test_table_1():
    n = 1000
    top = {name: column[-2:] for name, column in ranks.rank_statistics(n, [0.5]).items()}
    assert 1 / (1 - top["probability_mean"]) == approx([(n + 1) / 2, n + 1])
    assert top["return_period_mean"] == approx([n, np.inf])
    assert top["return_period_mode"] == approx([(n + 1) / 3, (n + 1) / 2])
    assert top["return_period_0.5"] / n == approx([0.60, 1.44], abs=0.005)
    assert top["probability_0.5"][1] == approx(0.5 ** (1 / n))


def test_bands_are_beta_quantiles_for_each_samples_own_length():
    table = ranks.empirical(VALUES, ANNUAL, False, level=0.8)
    assert tuple(table) == ranks.EMPIRICAL_COLUMNS
    assert table["value"][0, :4] == approx([1, 2, 3, 9])
    for row, n in enumerate([4, 2]):
        law = stats.beta(np.arange(1, n + 1), np.arange(n, 0, -1))
        for suffix, share in [("", 0.5), ("_lower", 0.1), ("_upper", 0.9)]:
            assert table["probability" + suffix][row, :n] == approx(law.ppf(share))
            assert table["return_period" + suffix][row, :n] == approx(1 / (1 - law.ppf(share)))
        assert all(c.shape == (2, 6) and np.isnan(c[row, n:]).all() for c in table.values())


def test_the_periods_of_peaks_are_in_years():
    peaks = ranks.empirical(VALUES, Recurrence(np.array([[4.0], [2]]), True), False)
    events = ranks.empirical(VALUES, ANNUAL, False)
    for name in ("return_period", "return_period_upper"):
        assert peaks[name] == approx(events[name] / [[4], [2]], nan_ok=True)


@pytest.mark.parametrize("positions", ["median", "clue", "exact"])
def test_minima_mirror_maxima(positions):
    low = ranks.empirical(VALUES[:1], ANNUAL, True, positions)
    high = ranks.empirical(-VALUES[:1], ANNUAL, False, positions)
    for name in ("return_period", "return_period_lower", "return_period_upper"):
        assert low[name][0, :4] == approx(high[name][0, 3::-1])


def test_weibull_minima_are_not_mirrored():
    table = ranks.empirical(VALUES[:1], ANNUAL, True, "exact", distribution="weibull")
    assert table["probability"][0, :4] == approx(plotting_positions(4, "exact", "weibull"))


def test_a_row_of_a_table_stands_at_its_median_rank():
    values, counts = np.array([[2.0, 1, 3]]), np.array([[4.0, 3, 2]])
    table = ranks.empirical(values, ANNUAL, False, "weibull", frequencies=counts)
    assert table["rank"][0] == approx([2, 5.5, 8.5])
    assert table["probability"][0] == approx([0.2, 0.55, 0.85])


def test_an_empty_sample_is_all_nan():
    values = np.full((1, 3), np.nan)
    table = ranks.empirical(values, ANNUAL, False, "gex")
    found = ranks.empirical_level(values, ANNUAL, False, np.array([5.0]))
    assert all(np.isnan(column).all() for column in (table | found).values())


@pytest.mark.parametrize("lower_tail", [False, True])
def test_the_level_at_an_observations_own_period_is_that_observation(lower_tail):
    table = ranks.empirical(VALUES, ANNUAL, lower_tail)
    found = ranks.empirical_level(VALUES, ANNUAL, lower_tail, table["return_period"])
    assert found["estimate"] == approx(table["value"], nan_ok=True)


@pytest.mark.parametrize("period", [2.0, 10, 50])
def test_the_interval_is_scipys_distribution_free_one(period):
    values = np.random.default_rng(0).gumbel(size=(1, 400))
    found = ranks.empirical_level(values, ANNUAL, False, np.array([period]), 0.9)
    expected = stats.quantile_test(values[0], p=1 - 1 / period).confidence_interval(0.9)
    assert (found["lower"].item(), found["upper"].item()) == tuple(expected)
    mirrored = ranks.empirical_level(-values, ANNUAL, True, np.array([period]), 0.9)
    assert (-mirrored["upper"].item(), -mirrored["lower"].item()) == tuple(expected)


def test_a_period_beyond_the_sample_has_only_a_lower_bound():
    found = ranks.empirical_level(VALUES[:1], ANNUAL, False, np.array([1000.0]))
    assert [column.item() for column in found.values()] == approx([np.nan, 9, np.inf], nan_ok=True)


def test_band_widths():
    width = ranks.band_width(10_000, 0.9)
    j, z = width["rank_from_top"], stats.norm.ppf(0.05)
    assert width["log_width"][-1] == approx(np.log(np.log(0.05) / np.log(0.95)), abs=1e-3)  # (19)
    equation_22 = -2 * z * np.sqrt(4 * j - 2 + (z**2 - 3) / 6) / (2 * j - 1)
    assert width["log_width_approximate"] == approx(equation_22)
    good = (j > 2) & (j < 1000)
    assert equation_22[good] == approx(width["log_width"][good], rel=0.06)
    assert width["width"] == approx(width["log_width"])


@pytest.mark.parametrize("shape", [-0.2, 0.3])
def test_equation_29_is_the_distance_between_pareto_quantiles(shape):
    width = ranks.band_width(1000, 0.9, shape, 2.5)
    band = stats.beta(width["rank"], width["rank_from_top"]).ppf([[0.05], [0.95]])
    low, high = stats.genpareto(shape, scale=2.5).ppf(band)
    assert width["width"] == approx(high - low)
    assert width["width_approximate"][-100:-2] == approx((high - low)[-100:-2], rel=0.06)


def test_a_tenth_of_a_decade_needs_about_200_times_the_period():
    assert ranks.required_sample_size(100, 0.1 * np.log(10), 0.9) == approx(20_000, rel=0.03)


def test_the_required_size_inverts_the_band_width():
    period = 1 / (1 - plotting_positions(5000)[-40])
    width = ranks.band_width(5000, 0.95, 0.2, 3)["width"][-40]
    assert ranks.required_sample_size(period, width * (1 + 1e-7), 0.95, 0.2, 3) == 5000
    assert ranks.required_sample_size(100, 50) == np.ceil(np.log(0.5) / np.log(0.99))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ranks.band_width(10, 90), "between 0 and 1"),
        (lambda: ranks.band_width(10, scale=0), "scale must be a positive"),
        (lambda: ranks.rank_statistics(10, [5]), "between 0 and 1"),
        (lambda: ranks.required_sample_size(1, 0.5), "more than 1"),
        (lambda: ranks.required_sample_size(10, 0), "width must be a positive"),
        (lambda: ranks.required_sample_size(10, 1, scale=2), "needs shape"),
        (lambda: ranks.required_sample_size(1e4, 1e-6), "wider band"),
    ],
)
def test_bad_requests_say_what_to_do(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_sd_of_a_ranks_probability_is_that_of_its_beta_distribution():
    rank = np.arange(1, 10)
    assert ranks.rank_statistics(9)["probability_sd"] == approx(stats.beta(rank, 10 - rank).std())
