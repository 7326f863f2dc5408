"""What a process that answers one question, and ends, can do without."""

import gc
import sys

from evaaccess.cli.grid_files import is_grid
from evaaccess.core.intervals.inversion import Inversion


def economise(arguments: list[str]) -> None:
    """Only for the program's own process: this cannot be undone."""
    gc.freeze()  # What was imported stays to the end, and need not be searched for garbage.
    may_name_grids = any(is_grid(each) or set("*?[") & set(each) for each in arguments)
    if not may_name_grids:
        Inversion.looks_ahead = False
        # xarray imports these, where they are installed, just to ask whether an array is theirs.
        for name in ("dask.array", "pint"):
            sys.modules.setdefault(name, None)  # type: ignore[arg-type]
