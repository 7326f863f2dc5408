"""Extreme value analysis where you keep your data.

Importing this package adds ``.eva`` to pandas and xarray objects. The public API is ``.eva``,
`Fit` and the names in ``__all__``; every submodule is private.
"""

from evaaccess.accessors.accessor import fit
from evaaccess.accessors.accessor import register as _register
from evaaccess.accessors.fit import Fit
from evaaccess.accessors.idf.curves import Idf
from evaaccess.accessors.loading import load
from evaaccess.accessors.options.classes import sectors
from evaaccess.accessors.reference import (
    band_width,
    coefficients,
    distributions,
    efficiency,
    good_worksheet,
    order_moments,
    plotting_positions,
    rank_statistics,
    required_sample_size,
)
from evaaccess.analysis.errors import EvaWarning, FitError
from evaaccess.analysis.fit.description import package_version as _version
from evaaccess.readers import ReadError, read

__all__ = [
    "EvaWarning",
    "Fit",
    "FitError",
    "Idf",
    "ReadError",
    "band_width",
    "coefficients",
    "distributions",
    "efficiency",
    "fit",
    "good_worksheet",
    "load",
    "order_moments",
    "plotting_positions",
    "rank_statistics",
    "read",
    "required_sample_size",
    "sectors",
]
__version__ = _version()

_register()
