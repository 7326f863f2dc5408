import pickle
from pathlib import Path

import pytest

from tests.platforms import calls


def pytest_addoption(parser):
    parser.addoption("--answers", metavar="FILE", help="what tests/platforms/calls.py has stored")


@pytest.fixture(scope="session")
def expected(pytestconfig):
    """A call's answer on Linux, if `--answers` names them, or else in this Python."""
    stored = pytestconfig.getoption("--answers")
    return pickle.loads(Path(stored).read_bytes()).get if stored else calls.answer
