"""The worksheet functions in Pyodide, the Python of xlwings Lite: 32 bits, and no threads."""

import datetime as dt
import sys
from importlib import metadata

import pytest
from packaging.requirements import Requirement

import evaaccess
from evaaccess.analysis import progress
from excel_addin import functions
from tests.excel_addin.examples import MAXIMA
from tests.platforms.calls import CALLS, differences

pytestmark = pytest.mark.skipif(sys.platform != "emscripten", reason="needs Pyodide")


def as_lite_has_it(argument):
    """Dates arrive as serial numbers."""
    if isinstance(argument, list):
        return [as_lite_has_it(each) for each in argument]
    if isinstance(argument, dt.datetime):
        return (argument - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1)
    return argument


@pytest.mark.parametrize("call", CALLS)
def test_it_gives_linuxs_answer(call, expected):
    name, arguments = CALLS[call]
    result = getattr(functions, name)(*map(as_lite_has_it, arguments))
    assert differences(result, expected(call), call) == []


def test_blanks_that_arrive_as_zeros_are_never_fitted_unasked():
    cells = [*MAXIMA, [0], [0]]
    assert "zeros" in functions.EVA_RETURN_LEVEL(cells, 50)
    level = functions.EVA_RETURN_LEVEL(cells, 50, 0, 0, [["zeros", "skip"]])
    assert differences(level, evaaccess.fit([x for [x] in MAXIMA]).return_level(50)) == []


def test_a_long_run_needs_no_progress_bar(monkeypatch):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    monkeypatch.setitem(sys.modules, "rich.console", None)
    with progress.progress_bar("Resampling") as advance:
        assert advance(0.5) is None


def test_the_wheels_requirements_are_met_by_pyodides_own_builds():
    required = map(Requirement, metadata.requires("evaaccess"))
    here = [each for each in required if not each.marker or each.marker.evaluate({"extra": ""})]
    assert {each.name for each in here} == {"matplotlib", "numpy", "pandas", "scipy", "xarray"}
    assert [each for each in here if metadata.version(each.name) not in each.specifier] == []


def test_the_entry_point_leads_to_the_functions():
    [entry] = metadata.entry_points(group="xlwings_lite")
    assert entry.load() is functions
