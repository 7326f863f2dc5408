"""The batched search for peaks, against plain loops written from the definitions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evaaccess.core.extraction.declustering import Independence
from evaaccess.core.extraction.peaks import PeakSearch, quantile

cells = st.one_of(st.integers(1, 12).map(float), st.just(np.nan))
batches = st.integers(2, 40).flatmap(
    lambda width: st.lists(st.lists(cells, min_size=width, max_size=width), min_size=1, max_size=3)
)


def by_runs(values, threshold, separation):
    peaks, last = [], None
    for index, value in enumerate(values):
        if value > threshold:
            if last is None or index - last > separation:
                peaks.append(index)
            elif value > values[peaks[-1]]:
                peaks[-1] = index
            last = index
    return peaks


def by_troughs(values, peaks, trough):
    """A peak stands if the level dips enough before any higher peak, on both sides."""

    def stands(peak):
        higher = [p for p in peaks if (values[p], -p) > (values[peak], -peak)]
        between = (values[min(p, peak) : max(p, peak)] for p in higher)
        return all(np.nanmin(stretch) < trough * values[peak] for stretch in between)

    return [peak for peak in peaks if stands(peak)]


def search(values, by, target, separation, trough=None, lower_tail=False):
    values = np.array(values)
    rule = Independence(np.arange(values.shape[1]), separation, trough)
    found = PeakSearch(by, rule, lower_tail)(values, np.full(len(values), target))
    return [row[~np.isnan(row)].astype(int).tolist() for row in found["position"]], found


@settings(max_examples=200)
@given(batches, st.integers(0, 12), st.integers(0, 4), st.sampled_from([None, 0.5, 0.9]))
def test_peaks_are_those_of_the_definition(values, threshold, separation, trough):
    expected = [by_runs(row, threshold, separation) for row in values]
    if trough:
        expected = [by_troughs(v, p, trough) for v, p in zip(values, expected, strict=True)]
    assert search(values, "threshold", threshold, separation, trough)[0] == expected


@settings(max_examples=200)
@given(batches, st.integers(1, 6), st.integers(0, 3))
def test_a_count_takes_the_highest_threshold_that_gives_it(values, count, separation):
    positions, found = search(values, "count", count, separation)
    rows = zip(values, positions, found["threshold"], found["step"], strict=True)
    for row, peaks, threshold, rounding in rows:
        if rounding:  # Tied peaks stay together, over a threshold that nothing is recorded at.
            assert threshold not in row
            assert set(peaks) <= set(by_runs(row, threshold, separation))
            continue
        enough = [u for u in row if len(by_runs(row, u, separation)) >= count]
        if not enough:
            assert np.isnan(threshold)
            assert peaks == []
            continue
        assert threshold == max(enough)
        largest = sorted(by_runs(row, threshold, separation), key=lambda i: (-row[i], i))
        assert peaks == sorted(largest[:count])


@given(batches, st.integers(0, 12), st.integers(0, 4))
def test_the_lower_tail_mirrors_the_upper(values, threshold, separation):
    below = search(-np.array(values), "threshold", -threshold, separation, lower_tail=True)
    assert below[0] == search(values, "threshold", threshold, separation)[0]


def test_two_low_flows_are_one_drought_unless_the_river_recovers():
    def droughts(between):
        return search([[9, 2, between, 3, 9]], "threshold", 4, 1, 0.5, lower_tail=True)[0]

    assert droughts(5.0) == [[1]]
    assert droughts(7.0) == [[1, 3]]


@pytest.mark.filterwarnings("ignore:All-NaN slice")
@settings(max_examples=100)
@given(batches, st.floats(0.01, 0.999))
def test_quantile_is_numpys(values, probability):
    with np.errstate(all="ignore"):
        found = quantile(np.array(values), probability)
    np.testing.assert_allclose(found, np.nanquantile(values, probability, axis=1))


def test_a_single_precision_value_at_the_threshold_does_not_exceed_it():
    values = np.array([[0.1, 0.0, 0.2]], dtype=np.float32)
    assert search(values, "threshold", 0.1, 1)[0] == [[2]]


@pytest.mark.parametrize("order", "CF")
def test_a_long_record_is_searched_through_its_highest_values_in_either_layout(order):
    generator = np.random.default_rng(0)
    values = generator.exponential(size=(12, 1203))
    values[0] = np.convolve(values[0], np.ones(25), "same")  # Its peaks lie deep among the rest.
    values[1, -1], values[2, :1000], values[3, 5:] = np.nan, np.nan, 0
    values = np.asarray(values, order=order)
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(quantile(values, 0.98), np.nanquantile(values, 0.98, axis=1))
    rule = Independence(np.arange(1203), 3)
    found = PeakSearch("count", rule, False)(values, np.full(12, 8))
    for row, threshold in zip(values, found["threshold"], strict=True):
        falling = np.sort(row[~np.isnan(row)])[::-1][:300]
        enough = (u for u in falling if len(by_runs(row, u, 3)) >= 8)
        np.testing.assert_equal(threshold, next(enough, np.nan))
