"""Models in self-describing NetCDF files and Zarr stores."""

from __future__ import annotations

import json
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from evaaccess.analysis.atomic_write import replacing
from evaaccess.analysis.errors import grid_extra
from evaaccess.analysis.fit.description import package_version, provenance, status_attrs
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.fit.structures import Nonstationary, Stationary, Structure
from evaaccess.analysis.sample.extremes import Sampling
from evaaccess.core.recipe import Recipe

FORMAT = 2
"""Raise this, and migrate in `load`, whenever what `save` writes changes its meaning.

Format 2 adds the header's "structure". A fit that needs none is still written as format 1.
"""

_NETCDF = (".nc", ".nc4", ".netcdf")
_ZARR_ROOTS = ("zarr.json", ".zgroup")


def save(model: Model, layout: dict[str, Any], path: str | PathLike[str]) -> None:
    target = Path(path).expanduser()
    zarr = target.suffix.lower() == ".zarr"
    if not zarr and target.suffix.lower() not in _NETCDF:
        raise ValueError(f"Cannot tell the format of {target.name}. End the name in .nc or .zarr.")
    if target.is_dir() and not (zarr and (_is_zarr(target) or not any(target.iterdir()))):
        raise FileExistsError(f"{target} is a folder, and not a Zarr store. Choose another name.")
    grid_extra("zarr" if zarr else "netCDF4", "Saving a fit")
    dataset = _as_dataset(model, layout)
    with replacing(target, folder=zarr) as draft:
        if zarr:
            _evenly_chunked(dataset).to_zarr(draft, zarr_format=2, consolidated=False)
        else:
            dataset.to_netcdf(draft, engine="netcdf4")


def load(path: str | PathLike[str], chunks: Any = None) -> tuple[Model, dict[str, Any]]:
    """The model, and the layout that it was saved with."""
    source = Path(path).expanduser()
    dataset = _open(source, chunks)
    try:
        header = _header(dataset, source)
    except ValueError:
        dataset.close()
        raise
    if chunks is None:
        with dataset:
            dataset = dataset.load()
    options = tuple(tuple(option) for option in header["recipe"]["options"])
    recipe = Recipe(**header["recipe"] | {"options": options})
    sampling = Sampling(**header["sampling"] | {"notes": tuple(header["sampling"]["notes"])})
    structure = _structure(header, source)
    data = dataset.drop_encoding().set_index(header["stacked"])
    data.attrs, data["status"].attrs = {}, {}
    return _signs_swapped(Model(data, sampling, recipe, structure, header["call"])), header[
        "layout"
    ]


def _structure(header: dict[str, Any], source: Path) -> Structure:
    if "structure" not in header:
        return Nonstationary.from_settings(header["terms"]) if header["terms"] else Stationary()
    name = header["structure"]["name"]
    if name not in Structure.known:
        raise ValueError(f"{source} holds a {name} fit, which this evaaccess lacks. Upgrade it.")
    return Structure.known[name].from_settings(header["structure"]["settings"])


def _as_dataset(model: Model, layout: dict[str, Any]) -> xr.Dataset:
    data = _signs_swapped(model).data
    stacked = {
        str(dim): list(index.names)
        for dim, index in data.indexes.items()
        if dim in data.dims and index.nlevels > 1
    }
    header: dict[str, Any] = {
        "recipe": asdict(model.recipe),
        "sampling": asdict(model.sampling),
        "terms": model.terms and asdict(model.terms),
        "call": model.call,
        "layout": layout,
        "stacked": stacked,
    }
    if type(model.structure) not in (Stationary, Nonstationary):
        header["structure"] = {"name": model.structure.name, "settings": model.structure.settings()}
    data = data.reset_index(list(stacked)).drop_encoding().copy()
    for variable in data.variables.values():
        variable.attrs = {k: v for k, v in variable.attrs.items() if _storable(v)}
    data["status"].attrs = status_attrs()
    data.attrs = provenance(model) | {
        "title": "An extreme value fit. Open it with evaaccess.load.",
        "evaaccess_format": FORMAT if "structure" in header else 1,
        "evaaccess_version": package_version(),
        "evaaccess_fit": json.dumps(header),
    }
    return data


def _signs_swapped(model: Model) -> Model:
    """The file holds the parameters as they are shown, and the model as the core uses them."""
    params: Any = {name: model.data.variables[name] for name in model.parameter_names}
    return model.with_data(model.data.assign(model.recipe.signed(params)))


def _storable(attribute: object) -> bool:
    kinds = str | int | float | np.number | np.ndarray
    return isinstance(attribute, kinds) and not isinstance(attribute, bool)


def _evenly_chunked(dataset: xr.Dataset) -> xr.Dataset:
    """Zarr takes chunks of one size only."""
    lazy = {k: v for k, v in dataset.variables.items() if v.chunks}
    even = {k: v.chunk({d: max(c) for d, c in v.chunksizes.items()}) for k, v in lazy.items()}
    return dataset.assign(even)


def _is_zarr(folder: Path) -> bool:
    return any((folder / name).exists() for name in _ZARR_ROOTS)


def _open(source: Path, chunks: Any) -> xr.Dataset:
    if not source.exists():
        raise FileNotFoundError(f"There is no file {source}. Check the name and the folder.")
    grid_extra("zarr" if source.is_dir() else "netCDF4", "Loading a fit")
    try:
        if source.is_dir():
            return xr.open_dataset(source, engine="zarr", chunks=chunks, consolidated=False)
        return xr.open_dataset(source, engine="netcdf4", chunks=chunks)
    except (OSError, ValueError, KeyError) as error:
        raise ValueError(
            f"{source} is not a saved fit: it is not whole NetCDF or Zarr. "
            "For a table of data use evaaccess.read."
        ) from error


def _header(dataset: xr.Dataset, source: Path) -> dict[str, Any]:
    version = dataset.attrs.get("evaaccess_format")
    if not isinstance(version, int | np.integer) or "evaaccess_fit" not in dataset.attrs:
        raise ValueError(
            f"{source} is not a saved fit: fit.save did not write it. To fit its data, open it "
            "with xarray.open_dataset."
        )
    if version > FORMAT:
        raise ValueError(
            f"{source} has format {version}, and this evaaccess reads up to {FORMAT}. "
            f"Upgrade to evaaccess {dataset.attrs.get('evaaccess_version')} or later."
        )
    header: dict[str, Any] = json.loads(dataset.attrs["evaaccess_fit"])
    return header
