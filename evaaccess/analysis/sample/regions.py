"""Which samples are pooled, and the bridge to work that looks across them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import prod
from typing import Any

import numpy as np
import xarray as xr
from xarray.core import indexing

from evaaccess.analysis.batching import Batch, Dims
from evaaccess.analysis.sample.extremes import EXTREME
from evaaccess.core.arrays import Array
from evaaccess.core.regional.neighbourhoods import Groups, Nearest, Neighbourhood, Window

REGION = "region_number"
"""A place in `Regions.names`; −1 for a site that belongs to none."""
POSITION = "region_position_{}"

Work = Callable[[Neighbourhood, Batch], Batch]


@dataclass(frozen=True)
class Regions:
    """Holds plain JSON values only, since it is saved with a fit."""

    names: tuple[str, ...] = ()
    nearest: int = 0
    """If not 0, each site is pooled with this many of those that have its REGION."""
    axes: int = 0
    """The number of POSITION variables."""
    distance: str = ""
    """What the nearest were chosen by, in words."""
    window: tuple[tuple[str, int, bool], ...] = ()
    """Each dim, the window's size along it, and whether it wraps around."""

    @property
    def overlap(self) -> bool:
        """Whether each site has a region of its own."""
        return bool(self.nearest or self.window)

    @property
    def variables(self) -> tuple[str, ...]:
        return () if self.window else (REGION, *map(POSITION.format, range(self.axes)))

    @property
    def description(self) -> str:
        if self.window:
            sizes = " x ".join(f"{size} {dim}" for dim, size, _ in self.window)
            return f"a moving window of {sizes} cells"
        if self.nearest:
            return f"each site with its {self.nearest:,} nearest, by {self.distance}"
        return "all sites as one region" if len(self.names) == 1 else f"{len(self.names):,} regions"

    def neighbourhood(self, sizes: Mapping[Any, int], batch: Batch, wrap: bool) -> Neighbourhood:
        """Of a flat batch that has the `variables`, and an "l2" that is NaN at unusable sites."""
        if self.window:
            known = {dim: (size // 2, wraps and wrap) for dim, size, wraps in self.window}
            reach, wraps = zip(*(known.get(str(dim), (0, False)) for dim in sizes), strict=True)
            return Window(tuple(sizes.values()), reach, wraps)
        codes = batch[REGION].astype(np.intp)
        usable = ~np.isnan(batch["l2"]) & (codes >= 0)
        if self.nearest:
            points = np.stack([batch[name] for name in self.variables[1:]], axis=1)
            return Nearest.among(points, codes, usable, self.nearest)
        return Groups(np.where(codes < 0, len(self.names) + np.arange(len(codes)), codes))

    def across(
        self,
        work: Work,
        data: xr.Dataset,
        inputs: Mapping[str, xr.DataArray],
        outputs: Sequence[str],
        deferred: bool = False,
    ) -> dict[str, xr.Variable]:
        """As `over_samples`, for work on each site's neighbourhood. It gives one value a site.

        Lazy data stays lazy: a window's chunks borrow a margin from each other, and other regions
        are gathered in one task. If `deferred`, data in memory waits until it is first read too.
        """
        sizes = dict(inputs["l2"].sizes)
        given = {**inputs, **{name: data[name] for name in self.variables}}
        variables = {
            name: array.variable.set_dims(sizes | dict(array.sizes))
            for name, array in given.items()
        }
        if any(variable.chunks for variable in variables.values()):
            return self._lazily(work, variables, tuple(sizes), outputs)
        arrays = {name: variable.values for name, variable in variables.items()}
        result = _Result(partial(self._run, work, sizes, arrays, True))
        if not deferred:
            return {name: xr.Variable(tuple(sizes), result.value[name]) for name in outputs}
        waiting = {name: _Deferred(result, name, tuple(sizes.values())) for name in outputs}
        return {
            name: xr.Variable(tuple(sizes), indexing.LazilyIndexedArray(array))
            for name, array in waiting.items()
        }

    def _run(self, work: Work, sizes: Mapping[Any, int], arrays: Batch, wrap: bool) -> Batch:
        shape = tuple(sizes.values())
        batch = {k: a.reshape(prod(shape), *a.shape[len(shape) :]) for k, a in arrays.items()}
        with np.errstate(all="ignore"):
            found = work(self.neighbourhood(sizes, batch, wrap), batch)
        return {name: np.reshape(value, shape) for name, value in found.items()}

    def _lazily(
        self, work: Work, variables: Mapping[str, xr.Variable], dims: Dims, outputs: Sequence[str]
    ) -> dict[str, xr.Variable]:
        import dask.array
        from dask.array.overlap import overlap, trim_internal

        widths = {name: variable.sizes.get(EXTREME) for name, variable in variables.items()}
        chunks = next(v.chunks[: len(dims)] for v in variables.values() if v.chunks)
        columns = [
            dask.array.asarray(v.data if widths[name] else v.data[..., None]).rechunk((*chunks, -1))
            for name, v in variables.items()
        ]
        stacked = dask.array.concatenate(columns, axis=-1).rechunk(
            {len(dims): -1} if self.window else -1
        )
        axes = {[*map(str, dims)].index(dim): (size, wraps) for dim, size, wraps in self.window}
        depth = {axis: size // 2 for axis, (size, _) in axes.items()}
        ends = dict.fromkeys(range(stacked.ndim), "none")
        ends |= {axis: "periodic" for axis, (_, wraps) in axes.items() if wraps}
        padded = overlap(stacked, depth, ends)
        found = padded.map_blocks(
            partial(self._run_stacked, work, dims, widths, outputs),
            chunks=(*padded.chunks[:-1], (len(outputs),)),
            meta=np.empty((0,) * stacked.ndim),
        )
        found = trim_internal(found, depth, ends).rechunk((*chunks, -1))
        return {name: xr.Variable(dims, found[..., index]) for index, name in enumerate(outputs)}

    def _run_stacked(
        self,
        work: Work,
        dims: Dims,
        widths: Mapping[str, int | None],
        outputs: Sequence[str],
        block: Array,
    ) -> Array:
        ends = np.cumsum([width or 1 for width in widths.values()])
        parts = zip(widths.items(), np.split(block, ends[:-1], axis=-1), strict=True)
        arrays = {name: part if width else part[..., 0] for (name, width), part in parts}
        found = self._run(work, dict(zip(dims, block.shape, strict=False)), arrays, False)
        return np.stack([found[name] for name in outputs], axis=-1)


@dataclass
class _Result:
    compute: Callable[[], Batch]

    @cached_property
    def value(self) -> Batch:
        return self.compute()


class _Deferred(xr.backends.BackendArray):
    """Like a variable in a file, it can be sliced before it is read."""

    def __init__(self, result: _Result, name: str, shape: tuple[int, ...]) -> None:
        self.result, self.name, self.shape, self.dtype = result, name, shape, np.dtype(float)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        whole, support = self.result.value[self.name], indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, whole.__getitem__)
