"""NetCDF files and Zarr stores: opened lazily, and written by the CF conventions."""

import glob
import importlib.util
from pathlib import Path
from typing import Any

import xarray as xr

import evaaccess
from evaaccess.analysis.atomic_write import replacing
from evaaccess.analysis.record.valid_range import without_declared
from evaaccess.cli.messages import command_line
from evaaccess.cli.results import in_unit

SUFFIXES = (".nc", ".nc4", ".netcdf", ".cdf", ".zarr")

_MEANINGS = {
    "return_level": "return level",
    "lower": "lower confidence limit of the return level",
    "upper": "upper confidence limit of the return level",
    "predictive": "predictive return level, which allows for the error of the fit",
    "level_mean": "mean or bias-corrected return level",
    "level_se": "standard error of the return level",
    "failed": "number of failed draws",
    "n": "number of values fitted",
    "rate": "peaks per observed year",
    "threshold": "threshold of the peaks",
}


def is_grid(path: str) -> bool:
    """Whether the name is that of a NetCDF file or a Zarr store."""
    return Path(path).suffix.lower() in SUFFIXES


def expand(patterns: list[str]) -> list[str]:
    """The files that the names stand for, as Windows shells leave a * to the program."""
    paths = []
    for pattern in patterns:
        literal = pattern == "-" or Path(pattern).exists()
        found = [] if literal else glob.glob(str(Path(pattern).expanduser()))  # noqa: PTH207
        paths += sorted(found) or [pattern]
    return list(dict.fromkeys(paths))


def open_grid(paths: list[str]) -> xr.Dataset:
    """The files as one lazy Dataset, joined along their coordinates."""
    zarr = Path(paths[0]).suffix.lower() == ".zarr"
    require("dask", "zarr" if zarr else "netCDF4")
    for path in paths:
        if not Path(path).exists():
            raise ValueError(f"No file matches {path}. Check the name and the folder.")
    try:
        for path in paths if not zarr else ():
            _check_length(Path(path))
        return xr.open_mfdataset(
            [Path(path).resolve() for path in paths],
            engine="zarr" if zarr else "netcdf4",
            chunks="auto",
            # dask cannot size chunks of cftime objects, so times are decoded after chunking.
            decode_times=False,
            decode_timedelta=False,
            preprocess=_decoded,
            data_vars="minimal",
            coords="minimal",
            compat="override",
            join="exact",
            combine_attrs=_same_units,
        )
    except (OSError, ValueError) as error:
        raise ValueError(
            f"{paths[0]}{' and the others' * (len(paths) > 1)} cannot be opened as one grid: "
            f"{str(error).splitlines()[0]} Check that each file is whole, and on the same grid."
        ) from error


def _decoded(part: xr.Dataset) -> xr.Dataset:
    """A file's valid range is in its own packing, and a join keeps only the first file's."""
    part = xr.decode_cf(part, decode_timedelta=False)
    numbers = {name: each for name, each in part.data_vars.items() if each.dtype.kind in "iuf"}
    return part.assign(
        {name: without_declared(each).variable.drop_encoding() for name, each in numbers.items()}
    )


def _check_length(path: Path) -> None:
    """The NetCDF library reads zeros past the end of a classic file that was cut short."""
    with path.open("rb") as file:
        if file.read(3) != b"CDF":
            return
    with xr.open_dataset(path, engine="netcdf4", decode_cf=False) as raw:
        if raw.nbytes > path.stat().st_size:
            raise ValueError(f"{path} is cut short.")


def _same_units(attrs: list[dict[str, Any]], context: object = None) -> dict[str, Any]:
    """The first file's attrs. Joining kelvins to degrees would give a plausible wrong map."""
    units = sorted({str(each["units"]) for each in attrs if "units" in each})
    if len(units) > 1:
        raise ValueError(f"their units differ ({', '.join(units)}).")
    return dict(attrs[0])


def choose_variable(dataset: xr.Dataset, name: str | None, beside: list[str]) -> xr.DataArray:
    """The variable that was named, or the only one there is, with its grid mapping."""
    bounds = {variable.attrs.get("bounds") for variable in dataset.variables.values()}
    candidates = [
        str(key)
        for key, array in dataset.data_vars.items()
        if array.ndim and array.dtype.kind in "iuf" and key not in {*bounds, *beside}
        if not str(key).endswith(("_bnds", "_bounds"))
    ]
    if name is None and len(candidates) == 1:
        name = candidates[0]
    if name is None or name not in dataset.data_vars:
        cause = f"There is no variable {name!r}" if name else "It is unclear what to fit"
        raise ValueError(f"{cause}. Choose with --variable: {', '.join(candidates)}.")
    along = [dataset[name].attrs.get("grid_mapping"), *beside]
    return dataset.set_coords([key for key in along if key in dataset.data_vars])[name]


def write_grid(results: xr.Dataset, source: xr.Dataset, path: Path) -> None:
    """Write the results by the CF conventions, with the cell bounds of their source."""
    # CF requires a coordinate to be monotonic.
    results = results.rename(estimate="return_level").drop_encoding().sortby("return_period")
    for name, coordinate in list(results.coords.items()):
        bounds = coordinate.attrs.get("bounds")
        if bounds in source.variables and source[bounds].dims[:-1] == coordinate.dims:
            results[bounds] = source[bounds].variable.compute()
            results[bounds].encoding = {"_FillValue": None}
        else:
            results[name].attrs.pop("bounds", None)
    results = _described(results)
    zarr = path.suffix.lower() == ".zarr"
    with replacing(path, folder=zarr) as draft:
        if zarr:
            require("zarr")
            results.to_zarr(draft, zarr_format=2, consolidated=False)
        else:
            results.to_netcdf(draft, engine="netcdf4")


def _described(results: xr.Dataset) -> xr.Dataset:
    mapping = results["return_level"].attrs.get("grid_mapping")
    if mapping in results.coords:
        results = results.reset_coords(mapping)
    for name in set(_MEANINGS) & set(results.data_vars):
        results[name].attrs["long_name"] = _MEANINGS[name]
    for name in results.attrs.pop("parameters").split():
        results[name].attrs["long_name"] = f"{name} of the {results.attrs['distribution']} fit"
    for coordinate in results.coords:
        results[coordinate].encoding["_FillValue"] = None
    results["return_period"].attrs["long_name"] = f"return period{in_unit(results.attrs)}"
    ancillary = [name for name in ("lower", "upper", "status", "n") if name in results]
    results["return_level"].attrs["ancillary_variables"] = " ".join(ancillary)
    return results.transpose("return_period", ...).assign_attrs(
        Conventions="CF-1.11",
        title="Return levels",
        source=f"evaaccess {evaaccess.__version__}",
        history=f"{command_line()}\n{results.attrs.get('history', '')}",
    )


def require(*modules: str) -> None:
    """Say how to get the `grid` extra, if a module of it is missing."""
    for module in modules:
        if importlib.util.find_spec(module) is None:
            raise ImportError(f'Grids need {module}. Install it: pip install "evaaccess[grid]"')
