"""Importing the package stays light, and a missing extra names its cure."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import evaaccess


def test_heavy_packages_wait_for_their_first_use():
    script = "import sys, evaaccess; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    heavy = {
        "matplotlib",
        "jinja2",
        "xlsxwriter",
        "scipy.stats",
        "dask",
        "rich",
        "click",
        "xlwings",
    }
    assert "evaaccess" in loaded.stdout.split()
    assert heavy & set(loaded.stdout.split()) == set()


def test_fitting_a_small_table_loads_nothing_heavy(tmp_path):
    """Each of these would add a tenth of a second or more to every command."""
    file = tmp_path / "levels.csv"
    levels = np.random.default_rng(0).gumbel(30, 5, 20)
    pd.DataFrame({"year": range(2000, 2020), "level": levels}).to_csv(file, index=False)
    script = (
        "import atexit, sys; from evaaccess_launcher import main; "
        "atexit.register(lambda: print(*(k for k, v in sys.modules.items() if v))); main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, "fit", file], capture_output=True, text=True, check=True
    )
    heavy = {"matplotlib", "xlsxwriter", "dask.array", "pint", "netCDF4", "zarr", "python_calamine"}
    heavy |= {"numpy.f2py", "numpy.testing"}
    scipy = ("stats", "optimize", "linalg", "integrate", "interpolate", "sparse", "spatial")
    assert "calibrated" in run.stdout
    assert (heavy | {f"scipy.{part}" for part in scipy}) & set(run.stdout.split()) == set()


def test_the_launcher_leaves_numpy_and_the_collector_as_they_were():
    script = (
        "import atexit, gc, numpy; from evaaccess_launcher import main; "
        "atexit.register(lambda: print(gc.isenabled(), numpy.testing.__name__)); main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, "--version"], capture_output=True, text=True, check=True
    )
    assert run.stdout.splitlines()[-1] == "True numpy.testing"


def test_a_missing_extra_gives_the_install_command(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "zarr", None)
    with pytest.raises(ImportError, match=r"pip install .*\[grid\]"):
        evaaccess.fit([3, 1, 4, 1, 5, 9], "gumbel").save(tmp_path / "fit.zarr")
