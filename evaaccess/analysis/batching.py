"""The one bridge from labelled arrays, in memory or lazy, to the core's (samples, n) arrays."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import partial
from math import prod
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import DTypeLike, NDArray

Batch = Mapping[str, NDArray[Any]]
Dims = tuple[Hashable, ...]

_CHUNK_VALUES = 2_000_000


def over_samples(
    work: Callable[[Batch], Batch],
    inputs: Mapping[str, xr.DataArray],
    core: Iterable[Hashable],
    outputs: Mapping[str, Dims],
    sizes: Mapping[Hashable, int] | None = None,
    dtypes: Mapping[str, DTypeLike] | None = None,
) -> xr.Dataset:
    """Run `work` on all samples at once, or on each chunk of them when that is computed.

    Every dim but the `core` ones counts samples. `work` gets each input as (samples,), or as
    (samples, k) with its core dims flattened, and returns the `outputs` in the same way. The
    inputs must be aligned. Lazy inputs need the `sizes` of new dims, and any `dtypes` but float.
    """
    core = tuple(core)
    input_dims = [[dim for dim in core if dim in array.dims] for array in inputs.values()]
    variables = [
        array.variable.chunk(dict.fromkeys(dims, -1)) if array.chunks else array.variable
        for array, dims in zip(inputs.values(), input_dims, strict=True)
    ]
    known = {dim: size for array in inputs.values() for dim, size in array.sizes.items()}
    known |= sizes or {}
    shapes = {name: tuple(known.get(dim, -1) for dim in dims) for name, dims in outputs.items()}
    depths = dict(zip(inputs, map(len, input_dims), strict=True))
    types = {name: (dtypes or {}).get(name, np.float64) for name in outputs}
    results = xr.apply_ufunc(
        partial(_on_flat_arrays, work, depths, shapes, types),
        *variables,
        input_core_dims=input_dims,
        output_core_dims=list(outputs.values()),
        dask="parallelized",
        output_dtypes=list(types.values()),
        dask_gufunc_kwargs={"output_sizes": dict(sizes or {})},
        keep_attrs=False,
    )
    named = dict(zip(outputs, results if len(outputs) > 1 else [results], strict=True))
    kept = {dim for variable in named.values() for dim in variable.dims}
    return xr.Dataset(named, coords=_coordinates(inputs.values(), kept))


def some_rows(batch: Batch, rows: slice | NDArray[np.intp]) -> Batch:
    return {name: array[rows] for name, array in batch.items()}


def variables_of(table: xr.Dataset) -> dict[Hashable, xr.Variable]:
    """The data variables without their coordinates, to join a table of the same samples."""
    return {name: table.variables[name] for name in table.data_vars}


def in_whole_samples(array: xr.DataArray, core: Iterable[Hashable]) -> xr.DataArray:
    """Rechunk so that each chunk holds whole samples, and few enough to fit at a time."""
    if array.chunks is None:
        return array
    chunks = dict.fromkeys(core, -1)
    room = max(_CHUNK_VALUES // prod(array.sizes[dim] for dim in chunks), 1)
    for dim in reversed([dim for dim in array.dims if dim not in chunks]):
        size = max(array.chunksizes[dim])
        if size > room:
            chunks[dim] = -(-size // -(-size // room))
        room = max(room // size, 1)
    return array.chunk(chunks)


def _on_flat_arrays(
    work: Callable[[Batch], Batch],
    depths: Mapping[str, int],
    shapes: Mapping[str, tuple[int, ...]],
    types: Mapping[str, DTypeLike],
    *arrays: NDArray[Any],
) -> NDArray[Any] | tuple[NDArray[Any], ...]:
    splits = [np.ndim(a) - depth for a, depth in zip(arrays, depths.values(), strict=True)]
    samples = np.broadcast_shapes(*(np.shape(a)[:s] for a, s in zip(arrays, splits, strict=True)))
    batch = {}
    for name, array, split in zip(depths, arrays, splits, strict=True):
        own = np.shape(array)[split:]
        flat = (prod(samples), prod(own)) if own else (prod(samples),)
        batch[name] = np.broadcast_to(array, samples + own).reshape(flat)
    with np.errstate(all="ignore"):
        found = work(batch)
    results = tuple(
        np.asarray(found[name], dtype=types[name]).reshape(samples + shape)
        for name, shape in shapes.items()
    )
    return results if len(results) > 1 else results[0]


def _coordinates(arrays: Iterable[xr.DataArray], dims: set[Hashable]) -> xr.Coordinates:
    """The coordinates of the inputs that lie along the dims of the outputs."""
    variables: dict[Hashable, xr.Variable] = {}
    indexes: dict[Hashable, xr.Index] = {}
    for array in arrays:
        for name, variable in array.coords.variables.items():
            if name not in variables and dims.issuperset(variable.dims):
                variables[name] = variable
                if name in array.xindexes:
                    indexes[name] = array.xindexes[name]
    return xr.Coordinates(variables, indexes)
