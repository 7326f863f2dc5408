"""The VBA between a formula and Python, with a stand-in where xlwings' DLL would be."""

import os
from pathlib import Path
from unittest import mock

import pytest
import xlwings

from excel_addin._addin import client, server
from tests.excel_addin._addin.vba_host import OMITTED, Host

DLL = f"xlwings64-{xlwings.__version__}.dll"
EXITED = "Python process exited before it was possible to create the interface object.\nCommand: …"
ADVICE = "). Install the add-in again, or run: evaaccess-excel doctor"
OUTPUTS = {
    "ImportError: DLL load failed": (
        'Traceback (most recent call last):\n  File "a.py", line 1\n'
        "    raise ImportError: x\nImportError: DLL load failed\n\n"
    ),
    "ModuleNotFoundError: No module named 'encodings'": (
        "Fatal Python error: init_fs_encoding\nModuleNotFoundError: No module named 'encodings'\n\n"
        "Current thread 0x0000 (most recent call first):\n  <no Python frame>\n"
    ),
    "OSError: blocked": (
        "OSError: blocked\n\nThe above exception was the direct cause of the following exception:"
        "\n\nImportError: Unable to import numpy. Please see the traceback for details.\n"
    ),
    "No Python at 'C:\\Gone\\python.exe'": "A warning\nNo Python at 'C:\\Gone\\python.exe'\n",
}


def as_on_windows(path):
    return str(path).replace(os.sep, "\\")


@pytest.fixture
def python(tmp_path):
    python = tmp_path / "My Python" / "Scripts" / "python.exe"
    python.parent.mkdir(parents=True)
    python.touch()
    (python.parents[1] / DLL).touch()
    (tmp_path / ".evaaccess").mkdir()
    settings = f'"INTERPRETER_WIN","{as_on_windows(python)}"\n'
    (tmp_path / ".evaaccess" / "evaaccess.conf").write_text(settings)
    return python


@pytest.fixture
def bridge():
    return mock.Mock(call=mock.Mock(side_effect=lambda name, arguments: (name, *arguments)))


@pytest.fixture
def host(python, bridge, tmp_path):
    host = Host(lambda *_: bridge, {"COMSPEC": "cmd", "USERPROFILE": as_on_windows(tmp_path)})
    host.excel.sheet(1).set_value("A4:B5", 1)
    return host


@pytest.mark.parametrize(
    ("arguments", "received"),
    [
        ('Range("A:B"), 2.5', ([[None, None]] * 3 + [[1, 1]] * 2, 2.5, *[OMITTED] * 3)),
        ('Range("A3:A4"), Range("A5"), , "ml"', ([[None], [1]], 1, OMITTED, "ml", OMITTED)),
    ],
)
def test_values_reach_python_with_whole_columns_cut_short(host, arguments, received):
    assert host.evaluate(f"EVA_RETURN_LEVEL({arguments})") == ("EVA_RETURN_LEVEL", *received)


def test_a_function_may_have_no_arguments(host):
    assert host.call("EVA_DISTRIBUTIONS") == ("EVA_DISTRIBUTIONS",)


def test_a_range_of_several_areas_is_refused(host):
    answer = host.evaluate('EVA_FIT(Range("A1:A3,A7:A9"))')
    assert answer.startswith("#EVA: argument 1 has several areas")


def test_the_command_is_quoted_as_cmd_needs_and_is_the_one_that_doctor_tries(host, python):
    host.call("EVA_DISTRIBUTIONS")
    exe, log = map(as_on_windows, (python, python.parents[2] / ".evaaccess" / "python-1234-1.log"))
    program = "-B -E -P -m excel_addin._addin.server $(CLSID)"
    assert host.commands == [f'cmd /D /C ""{exe}" {program} >"{log}" 2>&1"']
    assert host.commands == [server.command("cmd", exe, log)]


def test_a_traceback_shows_its_cause_which_the_dll_puts_first(host, bridge):
    bridge.call.side_effect = RuntimeError('MemoryError\r\n    fit()\n  File "a.py", line 1')
    assert host.call("EVA_FIT", 1.0) == f"#EVA: Python did not answer (MemoryError{ADVICE}"


@pytest.mark.parametrize("cause", OUTPUTS)
def test_a_python_that_dies_at_the_start_shows_why(host, bridge, tmp_path, cause):
    bridge.start.side_effect = ConnectionError(EXITED)
    (tmp_path / ".evaaccess" / "python-1234-1.log").write_text(OUTPUTS[cause])
    assert host.call("EVA_FIT", 1.0) == f"#EVA: Python did not answer ({cause}{ADVICE}"
    assert server.cause_in(OUTPUTS[cause]) == cause


def test_a_failed_start_is_not_tried_again_for_a_minute(host, bridge):
    bridge.start.side_effect = ConnectionError(EXITED)
    first = host.call("EVA_FIT", 1.0)
    assert f"({EXITED.splitlines()[0]})" in first
    bridge.start.side_effect = None
    host.wait(seconds=59)
    assert host.call("EVA_DISTRIBUTIONS") == first
    assert bridge.start.call_count == 1
    host.wait(seconds=61)
    assert host.call("EVA_DISTRIBUTIONS") == ("EVA_DISTRIBUTIONS",)


def test_a_python_that_was_running_and_is_lost_is_replaced_at_once(host, bridge):
    bridge.start.side_effect = [None, None, ConnectionError("Could not activate"), None]
    assert [host.call("EVA_DISTRIBUTIONS") for _ in range(3)] == [("EVA_DISTRIBUTIONS",)] * 3
    assert host.commands[0] == host.commands[2] != host.commands[3]


@pytest.mark.parametrize(
    ("lost", "said"),
    [("*.conf", "is missing or empty"), ("*.exe", "is gone"), ("*.dll", "is not beside")],
)
def test_a_missing_file_is_named(host, bridge, tmp_path, lost, said):
    next(tmp_path.rglob(lost)).unlink()
    answer = host.call("EVA_FIT", 1.0)
    assert f"{lost[1:]} {said}" in answer
    assert not bridge.start.called


def test_the_dll_is_found_in_the_addins_own_folder(host, python, tmp_path):
    moved = (python.parents[1] / DLL).rename(tmp_path / ".evaaccess" / DLL)
    assert host.call("EVA_DISTRIBUTIONS") == ("EVA_DISTRIBUTIONS",)
    assert host.dll == moved


def test_a_conda_python_finds_its_libraries_unactivated_and_is_tried_so(tmp_path, monkeypatch):
    libraries = tmp_path / "Library" / "bin"
    libraries.mkdir(parents=True)
    monkeypatch.setattr("sys.base_prefix", str(tmp_path))
    monkeypatch.setenv("PATH", "system")
    with mock.patch("subprocess.call", return_value=3) as call:
        server.activate_conda()
        (tmp_path / "conda-meta").mkdir()
        with pytest.raises(SystemExit, match="3"):
            server.activate_conda()
        path = call.call_args.kwargs["env"]["PATH"]
        assert path.split(os.pathsep) == [str(tmp_path), str(libraries), "system"]
        monkeypatch.setenv("PATH", path)
        server.activate_conda()
    assert call.call_count == 1

    monkeypatch.setenv("CONDA_PREFIX", str(tmp_path))
    with mock.patch("subprocess.run", return_value=mock.Mock(returncode=0, stderr=b"")) as run:
        assert client.trial(Path("python"), []) is None
    assert run.call_args.kwargs["env"]["PATH"] == "system"
    assert "CONDA_PREFIX" not in run.call_args.kwargs["env"]


def test_a_start_removes_old_logs_and_not_its_own(tmp_path):
    old, own = tmp_path / "python-7-1.log", tmp_path / "python-8-1.log"
    old.touch()
    own.touch()
    os.utime(old, (0, 0))
    server.remove_old_logs(tmp_path)
    assert list(tmp_path.iterdir()) == [own]
