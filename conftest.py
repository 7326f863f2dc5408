"""The names that docstring examples take for granted, and what a plain run leaves out."""

from pathlib import Path

import pandas as pd
import pytest

import evaaccess

collect_ignore = ["tests/platforms"]  # These take minutes: `make platforms` runs them.


@pytest.fixture(autouse=True, scope="session")
def _example_names(doctest_namespace):
    winds = pd.read_csv(Path(__file__).parent / "examples" / "chattanooga.csv")
    doctest_namespace.update(evaaccess=evaaccess, pd=pd, chattanooga=winds["wind_mph"].tolist())
