"""How work is divided changes no answer."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evaaccess.core import parallel
from evaaccess.core.distributions import family_named
from evaaccess.core.extraction.declustering import Independence
from evaaccess.core.extraction.peaks import PeakSearch
from evaaccess.core.extraction.points import Points
from evaaccess.core.regional.simulation import simulated_lmoments


@given(st.integers(1, 50_000), st.integers(0, 400_000), st.integers(1, 64))
def test_blocks_take_each_row_once_and_fit_the_cache(rows, width, threads):
    blocks = [range(rows)[block] for block in parallel.even_blocks(rows, width, threads)]
    assert [row for block in blocks for row in block] == list(range(rows))
    assert all(len(block) == 1 or len(block) * width <= parallel.BLOCK_VALUES for block in blocks)


def test_no_thread_is_left_waiting_for_an_odd_block():
    width = parallel.BLOCK_VALUES // 1000
    assert [len(parallel.even_blocks(3000, width, threads)) for threads in (1, 2, 3)] == [3, 4, 3]


def test_simulated_regions_do_not_depend_on_the_number_of_cores(monkeypatch):
    def simulated(threads):
        monkeypatch.setattr(parallel, "_spare_threads", lambda: threads)
        law = {"loc": np.ones(1), "scale": np.ones(1)}
        return simulated_lmoments(family_named("gumbel"), law, np.full(20, 50), 500, seed=0)

    np.testing.assert_array_equal(simulated(1), simulated(2))


@given(st.sampled_from("CF"), st.sampled_from([1, 50]), st.integers(1, 200))
def test_exceedances_are_numpys_in_tiles_of_any_size(order, thresholds, block):
    generator = np.random.default_rng(block)
    values, limits = generator.random((7, 50)).copy(order), generator.random((7, thresholds))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parallel, "BLOCK_VALUES", block)
        found = Points.above(values, limits)
    np.testing.assert_array_equal([found.row, found.column], np.nonzero(values > limits))
    np.testing.assert_array_equal(found.value, values[values > limits])


@given(
    st.sampled_from([("quantile", 0.9), ("count", 12), ("threshold", 2)]),
    st.sampled_from("CF"),
    st.booleans(),
    st.integers(5, 200),
)
def test_each_cells_peaks_are_its_own_in_strips_and_blocks_of_any_size(rule, order, gaps, block):
    generator = np.random.default_rng(block)
    values = generator.exponential(size=(9, 300)).copy(order)
    values[gaps & (generator.random(values.shape) < 0.05)] = np.nan
    search = PeakSearch(rule[0], Independence(np.arange(300), 2), lower_tail=False, width=100)
    alone = [search(row[None], np.full(1, rule[1])) for row in values]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parallel, "BLOCK_VALUES", block)
        patch.setattr(parallel, "_spare_threads", lambda: 1)
        together = search(values, np.full(9, rule[1]))
    for name in ("threshold", "value", "position"):
        np.testing.assert_array_equal(together[name], np.concatenate([a[name] for a in alone]))


def test_larger_blocks_leave_no_thread_idle():
    rows = parallel.BLOCK_VALUES // 60
    counts = [len(parallel.even_blocks(k * rows, 60, 2, larger=12)) for k in (2, 3, 24, 25)]
    assert counts == [1, 2, 2, 4]
