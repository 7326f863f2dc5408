import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import ndimage

from evaaccess.core.regional.neighbourhoods import Groups, Nearest, Window, on_the_sphere


def adds_up_its_members(neighbourhood, field):
    sums = [field[neighbourhood.members(site)].sum() for site in range(len(field))]
    return neighbourhood.total(field) == approx(sums, abs=1e-7)


@given(st.integers(0, 3), st.integers(0, 4), st.booleans())
def test_a_window_is_a_convolution(rows, columns, wraps):
    field = np.random.default_rng(0).normal(size=(7, 9))
    window = Window(field.shape, (rows, columns), (False, wraps))
    down = ndimage.convolve1d(field, np.ones(2 * rows + 1), 0, mode="constant")
    both = ndimage.convolve1d(
        down, np.ones(2 * columns + 1), 1, mode="wrap" if wraps else "constant"
    )
    assert window.total(field.ravel()) == approx(both.ravel(), abs=1e-7)
    assert adds_up_its_members(window, field.ravel())


@given(st.lists(st.integers(0, 4), min_size=1, max_size=12))
def test_groups_add_up_their_members(codes):
    assert adds_up_its_members(Groups(np.array(codes)), np.arange(len(codes)) ** 2.0)


@given(st.integers(0, 1000), st.integers(1, 12))
def test_the_nearest_are_usable_and_of_the_same_group(seed, count):
    generator = np.random.default_rng(seed)
    points, groups = generator.normal(size=(20, 2)), generator.integers(0, 2, 20)
    usable = generator.random(20) < 0.8
    nearest = Nearest.among(points, groups, usable, count)
    for site in range(20):
        order = np.argsort(np.hypot(*(points - points[site]).T))[1:]
        others = order[usable[order] & (groups[order] == groups[site])][:count]
        assert set(nearest.members(site)) == {site, *others}
    assert adds_up_its_members(nearest, points[:, 0])


def test_a_site_is_in_its_own_region_though_others_share_its_place():
    nearest = Nearest.among(np.zeros((6, 2)), np.zeros(6, int), np.ones(6, bool), 2)
    assert all(site in nearest.members(site) for site in range(6))
    assert all(len(set(nearest.members(site))) == 3 for site in range(6))


def test_the_great_circle_crosses_the_date_line_and_shrinks_near_the_pole():
    points = on_the_sphere(np.array([0, 0, 0, 80, 80, 76]), np.array([179, -179, 175, 0, 15, 0]))
    nearest = Nearest.among(points, np.zeros(6, int), np.ones(6, bool), 1)
    assert nearest.members(0).tolist() == [0, 1]
    assert nearest.members(3).tolist() == [3, 4]
