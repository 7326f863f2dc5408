"""`install_excel.py`, with a recorder in place of venv, pip and the installed command."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import install_excel
from excel_addin._addin import machine


@pytest.fixture
def computer(tmp_path, monkeypatch):
    def change(**fields):
        changed = replace(here, **fields)
        monkeypatch.setattr(machine, "this_machine", lambda: changed)

    here = machine.Machine(Path("EXCEL.EXE"), Path("python"), tmp_path, tmp_path, tmp_path)
    change()
    return change


@pytest.fixture
def python(tmp_path, monkeypatch, computer):
    environment = tmp_path / ".evaaccess" / "python"
    monkeypatch.setattr(install_excel, "ENVIRONMENT", environment)
    monkeypatch.setattr(install_excel, "PYTHON", environment / "python.exe")
    return environment / "python.exe"


class Steps(list):
    failing = None


@pytest.fixture
def steps(python, monkeypatch):
    def call(command, **_):
        steps.append(" ".join(command[command.index("-m") + 1 :]))
        if "venv" in command:
            python.parent.mkdir(parents=True)
            python.write_text("new")
        return int(steps.failing in command)

    steps = Steps()
    monkeypatch.setattr(subprocess, "call", call)
    return steps


def test_it_makes_an_environment_installs_into_it_and_removes_it(python, steps, tmp_path):
    assert install_excel.main([]) == 0
    assert [step.split()[0] for step in steps] == ["venv", "pip", "excel_addin"]
    assert steps[1].endswith(".[excel] --constraint constraints.txt")
    for command in ("doctor", "uninstall"):
        assert python.exists()
        assert install_excel.main([command]) == 0
        assert steps[-1] == f"excel_addin {command}"
    assert not list(tmp_path.iterdir())
    with pytest.raises(SystemExit, match="no Python of its own"):
        install_excel.main(["doctor"])


def test_a_python_too_new_for_the_tested_versions_gets_the_latest(steps):
    steps.failing = "--constraint"
    assert install_excel.main([]) == 0
    assert steps[2].endswith(".[excel]")


@pytest.mark.parametrize("failing", ["venv", "pip", "excel_addin"])
def test_a_failed_upgrade_leaves_the_working_environment(python, steps, failing):
    install_excel.main([])
    python.write_text("working")
    steps.failing = failing
    with pytest.raises(SystemExit, match="nothing was changed"):
        install_excel.main([])
    assert python.read_text() == "working"
    assert list(python.parents[1].iterdir()) == [python.parent]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"excel": None}, "was not found"),
        ({"store_python": True}, "python.org"),
        ({"excel_processes": 1}, "Close every Excel window"),
    ],
)
def test_it_refuses_before_downloading(computer, steps, change, said):
    computer(**change)
    with pytest.raises(SystemExit, match=said):
        install_excel.main([])
    assert steps == []


def test_an_old_python_is_refused(steps, monkeypatch):
    monkeypatch.setattr(install_excel, "OLDEST_PYTHON", (4, 0))
    with pytest.raises(SystemExit, match="or later"):
        install_excel.main([])


@pytest.mark.skipif(sys.platform == "win32", reason="it would install for real")
def test_it_starts_on_a_python_with_no_packages():
    program = [sys.executable, "-S", "-E", install_excel.__file__]
    done = subprocess.run(program, input="", capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("Error: Excel for Windows was not found")
