"""What a command's function is given, for what was typed."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import pytest
from click.testing import CliRunner

from evaaccess.cli.arguments import Files, Form
from evaaccess.cli.formats import Format
from evaaccess.cli.parsing import Command, Flag


@dataclass(frozen=True)
class Group:
    n_peaks: Annotated[int | None, Flag(help="A count.", section="The sample")] = None
    keep: Annotated[list[float] | None, Flag(help="Numbers.", section="The sample")] = None
    dayfirst: Annotated[bool | None, Flag("--dayfirst/--monthfirst", help="An order.")] = None


def run(line, group=Group):
    given = {}

    def some_command(
        *,
        files: Files,
        life: Annotated[str, Flag(help="It must be given.")],
        form: Form = None,
        plot: Annotated[Path | None, Flag(help="A path.")] = None,
        annual: Annotated[bool, Flag(help="A switch.")] = False,
        together: group,
    ):
        given.update(files=files, life=life, form=form, plot=plot, annual=annual, group=together)

    return CliRunner().invoke(Command(some_command), line), given


def test_what_is_not_typed_keeps_its_default():
    expected = {"files": ["-"], "life": "5", "form": None, "plot": None, "annual": False}
    assert run("- --life 5")[1] == expected | {"group": Group()}


def test_each_value_comes_in_its_declared_type():
    line = "a --life=5 b -f JSON --plot p.png --annual --n-peaks 3.0 --keep -99 --keep 1e3"
    given = run(line + " --monthfirst")[1]
    assert (given["files"], given["plot"], given["annual"]) == (["a", "b"], Path("p.png"), True)
    assert given["form"] is Format.JSON
    assert repr(given["group"]) == repr(Group(3, [-99.0, 1000.0], False))


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("--life 5", "FILE"),
        ("a", "--life"),
        ("a --life 5 --n-peaks 3.5", "--n-peaks"),
        ("a --life 5 -f xml", "json"),
        ("a --life 5 --anual", "--annual"),
    ],
)
def test_a_mistake_is_named_and_nothing_runs(line, named):
    result, given = run(line)
    assert (result.exit_code, given) == (2, {})
    assert named in result.stderr


def test_a_group_offers_only_what_its_function_takes():
    narrow = Annotated[Group, lambda n_peaks: None]
    assert run("a --life 5 --n-peaks 3", narrow)[1]["group"] == Group(3)
    assert run("a --life 5 --keep 3", narrow)[0].exit_code == 2


def test_the_help_has_a_section_for_each_title():
    options, sample = run("--help")[0].stdout.split("The sample:")
    assert all(flag in options for flag in ("--life", "--monthfirst", "--help"))
    assert all(flag in sample for flag in ("--n-peaks", "--keep"))
