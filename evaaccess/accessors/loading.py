"""A saved file becomes the `Fit` or the `Idf` that wrote it."""

from __future__ import annotations

from os import PathLike
from typing import Any

from evaaccess.accessors.fit import Fit
from evaaccess.accessors.idf.curves import Idf, reopened
from evaaccess.accessors.layouts.labels import labels_from_json
from evaaccess.accessors.layouts.layout import Layout
from evaaccess.accessors.layouts.pandas_layouts import Many, One
from evaaccess.accessors.layouts.xarray_layouts import Grid, Variables, skeleton
from evaaccess.analysis.fit import storage


def load(path: str | PathLike[str], *, chunks: Any = None) -> Fit | Idf:
    """Open a fit that `Fit.save` wrote, or the curves of `Idf.save`.

    Parameters
    ----------
    path
        The NetCDF file or Zarr store.
    chunks
        Give ``{}`` to leave a large grid on disk, as dask arrays.

    Returns
    -------
    Fit or Idf

    Examples
    --------
    >>> evaaccess.fit(chattanooga, "gumbel").save(folder / "winds.nc")
    >>> round(load(folder / "winds.nc").return_level(50), 1)
    75.4
    """
    model, saved = storage.load(path, chunks)
    kind, curves = saved.pop("type"), saved.pop("idf", None)
    layout: Layout
    if kind in ("one", "many"):
        labels = labels_from_json(saved["labels"])
        layout = One(labels[0]) if kind == "one" else Many(labels)
        model = model.with_data(model.data.compute())
    else:
        saved["dims"] = tuple(saved["dims"])
        layout = (Grid if kind == "grid" else Variables)(skeleton(model.status), **saved)
    return reopened(model, layout, curves) if curves else Fit(model, layout)
