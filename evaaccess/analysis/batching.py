"""The one bridge from labelled arrays, in memory or lazy, to the core's (samples, n) arrays."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import partial
from itertools import chain
from math import prod
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, DTypeLike, NDArray

Batch = Mapping[str, NDArray[Any]]
Dims = tuple[Hashable, ...]

_CHUNK_VALUES = 2_000_000
_EMPTY = xr.Dataset()
_QUICK = hasattr(_EMPTY, "_replace_with_new_dims")
"""xarray's own way to build a table that needs no alignment. It is private, so it may go."""


def over_samples(
    work: Callable[[Batch], Batch],
    inputs: Mapping[str, xr.DataArray | xr.Variable],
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
    found = variables_over_samples(work, inputs, core, outputs, sizes, dtypes)
    kept = {dim for variable in found.values() for dim in variable.dims}
    return table_of(found, inputs.values(), kept)


def variables_over_samples(
    work: Callable[[Batch], Batch],
    inputs: Mapping[str, xr.DataArray | xr.Variable],
    core: Iterable[Hashable],
    outputs: Mapping[str, Dims],
    sizes: Mapping[Hashable, int] | None = None,
    dtypes: Mapping[str, DTypeLike] | None = None,
) -> dict[str, xr.Variable]:
    """`over_samples` without the coordinates, to join a table of the same samples."""
    core = tuple(core)
    variables = [
        each.variable if isinstance(each, xr.DataArray) else each for each in inputs.values()
    ]
    input_dims = [tuple(dim for dim in core if dim in each.dims) for each in variables]
    pairs = list(zip(variables, input_dims, strict=True))
    known = {dim: size for each in variables for dim, size in each.sizes.items()}
    known |= sizes or {}
    shapes = {name: tuple(known.get(dim, -1) for dim in dims) for name, dims in outputs.items()}
    depths = dict(zip(inputs, map(len, input_dims), strict=True))
    types = {name: (dtypes or {}).get(name, np.float64) for name in outputs}
    task = partial(_on_flat_arrays, work, depths, shapes, types)
    if all(each.dims == dims and not is_lazy(each) for each, dims in pairs):
        # One sample in memory has nothing to broadcast, which would take longer than its work.
        arrays = task(*(each.values for each in variables))
        results = map(_variable, outputs.values(), arrays if len(outputs) > 1 else [arrays])
        return dict(zip(outputs, results, strict=True))
    found = xr.apply_ufunc(
        task,
        *(each.chunk(dict.fromkeys(dims, -1)) if is_lazy(each) else each for each, dims in pairs),
        input_core_dims=input_dims,
        output_core_dims=list(outputs.values()),
        dask="parallelized",
        output_dtypes=list(types.values()),
        dask_gufunc_kwargs={"output_sizes": dict(sizes or {})},
        keep_attrs=False,
    )
    return dict(zip(outputs, found if len(outputs) > 1 else [found], strict=True))


def labelled(
    values: ArrayLike, dims: Dims = (), labels: Mapping[str, ArrayLike] | None = None
) -> xr.DataArray:
    """An array with single `labels` as its only coordinates, ten times as fast as xarray's."""
    coords = {name: _variable((), label) for name, label in (labels or {}).items()}
    return xr.DataArray(_variable(dims, values), coords, indexes={}, fastpath=True)


def with_variables(table: xr.Dataset, variables: Mapping[str, xr.Variable]) -> xr.Dataset:
    """`table.assign`, without its alignment and copies, which outlast a fit of one sample."""
    clash = not variables.keys().isdisjoint(chain(table.coords, table.sizes))
    if clash or not _QUICK:
        return table.assign(variables)
    own = dict(table.variables)
    own.update(variables.items())
    return table._replace_with_new_dims(own)


def table_of(
    variables: Mapping[str, xr.Variable],
    like: Iterable[xr.DataArray | xr.Variable],
    dims: set[Hashable],
) -> xr.Dataset:
    """The variables, with those coordinates of the arrays `like` that lie along `dims`."""
    coords: dict[Hashable, xr.Variable] = {}
    indexes: dict[Hashable, xr.Index] = {}
    for array in (each for each in like if isinstance(each, xr.DataArray)):
        for name, variable in array.coords.variables.items():
            if name not in coords and dims.issuperset(variable.dims):
                coords[name] = variable
                if variable.dims and name in array.xindexes:
                    indexes[name] = array.xindexes[name]
    if indexes or not _QUICK or not variables.keys().isdisjoint(coords):
        return with_variables(xr.Coordinates(coords, indexes).to_dataset(), variables)
    return _EMPTY._replace_with_new_dims(dict(chain(coords.items(), variables.items())), {*coords})


def is_lazy(array: xr.DataArray | xr.Variable) -> bool:
    """As `array.chunks is not None`, which takes a hundred times as long."""
    held = (array.variable if isinstance(array, xr.DataArray) else array)._data
    return not isinstance(held, np.ndarray) and array.chunks is not None


def some_rows(batch: Batch, rows: slice | NDArray[np.intp]) -> Batch:
    return {name: array[rows] for name, array in batch.items()}


def variables_of(table: xr.Dataset) -> dict[Hashable, xr.Variable]:
    """The data variables without their coordinates, to join a table of the same samples."""
    return {name: table.variables[name] for name in table.data_vars}


def in_whole_samples(array: xr.DataArray, core: Iterable[Hashable]) -> xr.DataArray:
    """Rechunk so that each chunk holds whole samples, and few enough to fit at a time."""
    if not is_lazy(array):
        return array
    chunks = dict.fromkeys(core, -1)
    room = max(_CHUNK_VALUES // prod(array.sizes[dim] for dim in chunks), 1)
    for dim in reversed([dim for dim in array.dims if dim not in chunks]):
        size = max(array.chunksizes[dim])
        if size > room:
            chunks[dim] = -(-size // -(-size // room))
        room = max(room // size, 1)
    return array.chunk(chunks)


def _variable(dims: Dims, values: ArrayLike) -> xr.Variable:
    return xr.Variable(dims, np.asarray(values), fastpath=True)


def _on_flat_arrays(
    work: Callable[[Batch], Batch],
    depths: Mapping[str, int],
    shapes: Mapping[str, tuple[int, ...]],
    types: Mapping[str, DTypeLike],
    *arrays: NDArray[Any],
) -> NDArray[Any] | tuple[NDArray[Any], ...]:
    batch = dict(zip(depths, map(np.asarray, arrays), strict=True))
    outer = {name: array.shape[: array.ndim - depths[name]] for name, array in batch.items()}
    samples = np.broadcast_shapes(*set(outer.values()))
    for name, array in batch.items():
        own = array.shape[len(outer[name]) :]
        whole = array if outer[name] == samples else np.broadcast_to(array, samples + own)
        batch[name] = whole.reshape((prod(samples), prod(own)) if own else prod(samples))
        batch[name].flags.writeable = False
    with np.errstate(all="ignore"):
        found = work(batch)
    results = tuple(
        np.asarray(found[name], dtype=types[name]).reshape(samples + shape)
        for name, shape in shapes.items()
    )
    return results if len(results) > 1 else results[0]
