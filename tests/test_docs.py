"""Every Python example in the manual runs, a page at a time."""

import inspect
import re
import shutil
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
import pytest

import evaaccess

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if EXAMPLE.search(page.read_text("utf-8"))],
    ids=lambda p: p.name,
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    names = {}
    for example in EXAMPLE.findall(page.read_text("utf-8")):
        exec(compile(example, page.name, "exec"), names)
    plt.close("all")
    assert len(names) > 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_names_the_whole_public_api():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    accessor = evaaccess.coefficients(2).eva
    names = [*evaaccess.__all__, *dir(evaaccess.Fit), *dir(accessor)]
    assert [n for n in names if n[0] != "_" and not re.search(rf"`{n}[`(]", text)] == []


def public_members():
    owners = [type(evaaccess.coefficients(2).eva)]
    for name in evaaccess.__all__:
        member = getattr(evaaccess, name)
        if not inspect.isclass(member):
            yield member
        elif not issubclass(member, Exception):
            owners.append(member)
    for owner in owners:
        members = (one for name, one in inspect.getmembers(owner) if not name.startswith("_"))
        yield from (getattr(one, "fget", one) for one in members)


@pytest.mark.parametrize("member", list(public_members()), ids=lambda member: member.__qualname__)
def test_a_public_member_is_documented_in_full(member):
    signature = inspect.signature(inspect.unwrap(member))
    parts = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(member), flags=re.MULTILINE)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    assert signature.return_annotation not in (signature.empty, Any, "Any")
    assert {"Returns", "Examples"} <= set(sections)
    headings = " ".join(re.findall(r"^\S[^:\n]*", sections.get("Parameters", ""), re.MULTILINE))
    named = {name for name, one in signature.parameters.items() if one.kind is not one.VAR_KEYWORD}
    assert named - {"self"} <= set(re.findall(r"\w+", headings))


def test_the_table_of_methods_is_the_registry():
    text = (ROOT / "docs" / "choosing.md").read_text("utf-8")
    for name, row in evaaccess.distributions().iterrows():
        methods = ", ".join(f"`{method}`" for method in row["methods"])
        assert f"| `{name}` | {', '.join(row['parameters'])} | {methods} |" in text
