"""Each folder here is a release: what it offered keeps working, and what it saved still opens."""

import json
from pathlib import Path

import pytest
from pytest import approx

import evaaccess
from tests.release.saved_fits import answers
from tests.release.surface import surface


def recorded(name):
    return [
        pytest.param(path.parent, key, value, id=f"{path.parent.name}-{key}")
        for path in sorted(Path(__file__).parent.glob(f"*/{name}.json"))
        for key, value in json.loads(path.read_text()).items()
    ]


@pytest.fixture(scope="module")
def today():
    return surface()


@pytest.mark.parametrize(("release", "name", "offered"), recorded("surface"))
def test_no_name_or_argument_is_lost_or_moved(today, release, name, offered):
    ordered, named, count = today[name]["ordered"], today[name]["named"], len(offered["ordered"])
    assert len(ordered) >= count
    for now, then in zip(ordered, offered["ordered"], strict=False):
        assert then in (now, now.partition("=")[0])  # One that was required may gain a default.
    assert all("=" in added for added in ordered[count:]), "a new argument must be optional"
    assert set(offered["named"]) <= {*named, *ordered}


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
@pytest.mark.parametrize(("release", "name", "given"), recorded("answers"))
def test_a_saved_fit_gives_the_answers_that_it_gave(release, name, given, tmp_path):
    evaaccess.load(release / name).save(tmp_path / name)
    for path in (release / name, tmp_path / name):
        found = answers(evaaccess.load(path))
        for question, numbers in given["numbers"].items():
            # A profile's bounds are the end of a search, and the rest is arithmetic.
            expected = approx(numbers, rel=1e-5 if question == "interval" else 1e-9, nan_ok=True)
            assert found["numbers"][question] == expected, question
        assert found | {"numbers": None} == given | {"numbers": None}
