"""Which sites are pooled with which. Sites are numbered as the rows of a batch."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from evaaccess.core.arrays import Array, Integers, Mask

_QUANTUM = 2.0**-32


class Neighbourhood(ABC):
    @abstractmethod
    def total(self, field: Array) -> Array:
        """For each site, the sum of a finite field over the sites of its region."""

    @abstractmethod
    def members(self, site: int) -> Integers:
        """The sites of one site's region."""

    @abstractmethod
    def representatives(self) -> Integers:
        """For each site, the first one that is known to have the same region."""


@dataclass(frozen=True)
class Groups(Neighbourhood):
    """Regions that do not overlap, numbered from 0."""

    codes: Integers

    def total(self, field: Array) -> Array:
        return np.bincount(self.codes, field)[self.codes].astype(float, copy=False)

    def members(self, site: int) -> Integers:
        return np.flatnonzero(self.codes == self.codes[site])

    def representatives(self) -> Integers:
        _, first, inverse = np.unique(self.codes, return_index=True, return_inverse=True)
        return first[inverse]


@dataclass(frozen=True)
class Nearest(Neighbourhood):
    """Each site with its nearest neighbours: Burn's (1990) region of influence."""

    neighbours: Integers
    """(sites, count + 1), with the number of sites standing for none."""

    @classmethod
    def among(cls, points: Array, groups: Integers, usable: Mask, count: int) -> Nearest:
        """Each site and the `count` usable others of its group that are nearest to it."""
        from scipy.spatial import KDTree  # Its import takes a tenth of a second.

        none = len(points)
        others = np.full((none, count + 1), none)
        for group in np.unique(groups[usable]):
            asking = groups == group
            offered = np.flatnonzero(asking & usable)
            found = KDTree(points[offered]).query(points[asking], count + 1)[1]
            others[asking] = np.append(offered, none)[found]
        own = np.arange(none)[:, None]
        # Of sites in one place, any may come first. Move the site itself to the end, and drop that.
        others = np.take_along_axis(others, np.argsort(others == own, axis=1, kind="stable"), 1)
        return cls(np.hstack([own, others[:, :count]]))

    def total(self, field: Array) -> Array:
        total: Array = np.append(field, 0)[self.neighbours].sum(axis=1)
        return total

    def members(self, site: int) -> Integers:
        found: Integers = self.neighbours[site]
        return np.sort(found[found < len(self.neighbours)])

    def representatives(self) -> Integers:
        return np.arange(len(self.neighbours))


@dataclass(frozen=True)
class Window(Neighbourhood):
    """A box about each cell of a grid. It is cut off at an edge, unless that axis wraps around."""

    shape: tuple[int, ...]
    reach: tuple[int, ...]
    """The cells on each side, along each axis."""
    wraps: tuple[bool, ...]

    def total(self, field: Array) -> Array:
        # Running sums cost the same for any window. In integers they are exact, overflow or not,
        # and so do not depend on where a chunk begins.
        sums = np.rint(field / _QUANTUM).astype(np.int64).reshape(self.shape)
        for axis, (reach, wraps) in enumerate(zip(self.reach, self.wraps, strict=True)):
            if reach:
                margins = [(0, 0)] * (sums.ndim - 1) + [(reach + 1, reach)]
                padded = np.pad(sums.swapaxes(axis, -1), margins, "wrap" if wraps else "constant")
                running, width = padded.cumsum(axis=-1, out=padded), 2 * reach + 1
                sums = (running[..., width:] - running[..., :-width]).swapaxes(axis, -1)
        total: Array = (sums * _QUANTUM).ravel()
        return total

    def members(self, site: int) -> Integers:
        spans = []
        for axis, centre in enumerate(np.unravel_index(site, self.shape)):
            size, span = self.shape[axis], np.arange(-self.reach[axis], self.reach[axis] + 1)
            span += centre
            spans.append(span % size if self.wraps[axis] else span[(span >= 0) & (span < size)])
        return np.sort(np.ravel_multi_index(np.ix_(*spans), self.shape), axis=None)

    def representatives(self) -> Integers:
        return np.arange(np.prod(self.shape))


def on_the_sphere(latitude: Array, longitude: Array) -> Array:
    """Degrees as points in space, whose distances are in the order of the great circles'."""
    north, east = np.radians(latitude), np.radians(longitude)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)
