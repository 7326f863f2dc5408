"""The names that docstring examples take for granted, and what a plain run leaves out."""

from contextlib import chdir
from pathlib import Path

import pytest

ROOT = Path(__file__).parent

collect_ignore = ["tests/platforms"]  # These take minutes: `make platforms` runs them.


@pytest.fixture(autouse=True, scope="session")
def _example_names(doctest_namespace, tmp_path_factory):
    """Those that the reference's first page defines."""
    page = (ROOT / "docs" / "reference" / "index.md").read_text("utf-8")
    with chdir(ROOT):
        exec(page.split("```python")[1].split("```")[0], doctest_namespace)
    doctest_namespace["folder"] = tmp_path_factory.mktemp("examples")
