import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view

from evaaccess.core.extraction import windows
from evaaccess.core.extraction.blocks import Steps


def by_definition(values, width, breaks):
    sums = np.full(values.shape, np.nan)
    sums[:, width - 1 :] = sliding_window_view(values, width, axis=1).sum(axis=2)
    broken = sliding_window_view(breaks, width)[:, 1:].any(axis=1)
    sums[:, width - 1 :][:, broken] = np.nan
    return sums


@given(
    st.lists(st.integers(1, 70), min_size=1, max_size=4, unique=True).map(sorted),
    st.sampled_from("CF"),
    st.booleans(),
    st.integers(0, 99),
)
def test_sums_and_their_extremes_follow_the_definition(widths, order, lower, seed):
    generator = np.random.default_rng(seed)
    values = np.asarray(generator.integers(-9, 99, (3, 600)), dtype=float, order=order)
    values[generator.random(values.shape) < 0.004] = np.nan
    breaks, block = generator.random(600) < 0.004, np.arange(600) // 50 % 3 - 1
    steps = Steps(block, np.arange(600), np.ones(600), np.full(2, 100.0))
    found = windows.summarise_sums(values, widths, breaks, steps, lower)
    for place, width in enumerate(widths):
        unbroken = by_definition(values, width, np.zeros(600, dtype=bool))
        np.testing.assert_array_equal(windows.sliding(values, width), unbroken)
        runs = by_definition(values, width, breaks)[:, block >= 0].reshape(3, -1, 50)
        extreme = (np.fmin if lower else np.fmax).reduce(runs, axis=2)
        np.testing.assert_array_equal(found[0, :, place], extreme)
        np.testing.assert_allclose(found[1, :, place], np.isfinite(runs).sum(axis=2) / 100)


def test_tiles_join_without_a_seam(monkeypatch):
    values = np.asfortranarray(np.random.default_rng(0).random((9, 500)))
    whole = windows.sliding(values, 7)
    monkeypatch.setattr(windows, "_TILE", 60)
    monkeypatch.setattr(windows, "_LONG_ROW", 4)
    for laid in (values, np.ascontiguousarray(values)):
        np.testing.assert_array_equal(windows.sliding(laid, 7), whole)


def test_a_dry_spell_after_a_deluge_is_exactly_zero():
    assert windows.sliding(np.array([1e17, 0.1, 0.2, 0, 0, 0]), 3)[-1] == 0
