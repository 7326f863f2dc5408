"""Excel has the same functions as Python, and each has an example and a row in the manual."""

import inspect
import re

import pandas as pd
import pytest

import evaaccess
from excel_addin import functions
from excel_addin._udf import FAILURE
from tests.excel_addin.examples import EXAMPLES, REFUSALS

# Public names whose answer another worksheet function gives.
SHOWN_BY = {
    "EVA_BLOCK_MAXIMA": "blocks block_minima",
    "EVA_FIT": "distribution kind loglik method n notes params rate status summary threshold",
    "EVA_IDF": "durations maxima model",
    "EVA_POSITIONS": "plotting_positions",
}
# Public names that have no place in a sheet, and why.
LEFT_OUT = {
    "A cell cannot hold a Python object.": "to_scipy",
    "A formula must not read or write files.": "load read report save",
    "A formula gives cells, from which Excel draws its own charts.": (
        "plot plot_comparison plot_lmoments plot_record plot_thresholds"
    ),
    "A sheet is never lazy.": "compute persist",
    "With many samples, a function gives a table of them all.": "sel",
}


def public_names():
    """The package's functions, and the members of its classes and of the accessors."""
    exported = {name: getattr(evaaccess, name) for name in evaaccess.__all__}
    classes = [each for each in exported.values() if inspect.isclass(each)]
    holders = [each for each in classes if not issubclass(each, BaseException)]
    holders += [pd.Series([1.0]).eva, pd.DataFrame({"x": [1.0]}).eva]
    members = {name for each in holders for name in dir(each) if not name.startswith("_")}
    return members | {name for name, each in exported.items() if each not in classes}


def test_every_public_name_has_a_worksheet_function_or_a_reason():
    offered = {name.removeprefix("EVA_").lower() for name in functions.__all__}
    excused = {name for names in (SHOWN_BY | LEFT_OUT).values() for name in names.split()}
    lacking = sorted(public_names() - offered - excused)
    assert not lacking, 'See "Adding a function" in docs/excel.md.'
    assert excused <= public_names() - offered
    assert set(SHOWN_BY) <= set(functions.__all__)


def test_every_function_has_an_example():
    assert sorted(name for name, calls in EXAMPLES.items() if calls) == functions.__all__


def test_the_manual_gives_every_function_with_its_arguments(pytestconfig):
    manual = (pytestconfig.rootpath / "docs/excel.md").read_text(encoding="utf-8")
    manual = manual.replace("…)", "[distribution], [method], [options])")
    listed = dict(re.findall(r"^\| `(EVA_\w+)\((.*?)\)` \|", manual, re.MULTILINE))
    assert listed == {name: arguments(getattr(functions, name)) for name in functions.__all__}


def arguments(function):
    parameters = inspect.signature(function).parameters.values()
    return ", ".join(f"[{each.name}]" if each.default is None else each.name for each in parameters)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_answers_through_xlwings(excel, name):
    for call in EXAMPLES[name]:
        assert FAILURE not in str(getattr(excel, name)(*call))


@pytest.mark.parametrize("name", REFUSALS)
def test_a_refusal_is_text_that_gives_its_cause(excel, name):
    for call in REFUSALS[name]:
        answer = getattr(excel, name)(*call)
        assert answer.startswith(FAILURE)
        assert "unexpected" not in answer
