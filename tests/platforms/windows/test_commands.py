"""Both commands, on Windows' own registry, folders and code page."""

import json
import shutil
import subprocess
import sys
import zipfile

import pytest

from excel_addin._addin import machine

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")

POLICY, CHOICE = machine._SECURITY
NO_PYWIN32 = ("pywintypes", "raise ImportError('DLL load failed while importing pywintypes')")


def files_in(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def test_install_doctor_and_uninstall(computer):
    with computer.broken(*NO_PYWIN32):
        refused = computer.run("install")
    assert refused.exit_code == 1
    assert "DLL load failed while importing pywintypes" in refused.output
    assert not (computer.home / ".evaaccess").exists()

    installed = computer.run("install")
    assert installed.exit_code == 0, installed.output
    assert files_in(computer.home / "AppData/Roaming/Microsoft/Excel/XLSTART") == ["evaaccess.xlam"]

    checked = computer.run("doctor")
    assert checked.exit_code == 0, checked.output
    assert f"run in {computer.python}, called through xlwings' DLL and COM" in checked.output

    with computer.broken(*NO_PYWIN32):
        checked = computer.run("doctor")
    assert checked.exit_code == 1
    assert "DLL load failed while importing pywintypes" in checked.output
    assert "pip install --force-reinstall pywin32" in checked.output

    assert computer.run("uninstall").exit_code == 0
    assert not (computer.home / ".evaaccess").exists()
    assert files_in(computer.home / "AppData") == []


def test_an_addin_that_is_open_is_left_whole(computer):
    computer.run("install", "--force")
    [addin] = computer.home.rglob("*.xlam")
    with addin.open("rb") as held:
        for command in (["install", "--force"], ["uninstall"]):
            assert "Close every Excel window" in computer.run(*command).output
        assert zipfile.ZipFile(held).testzip() is None
    assert files_in(addin.parent) == [addin.name]
    computer.run("uninstall")


def test_the_trust_centres_settings_are_read_with_a_policy_first(computer):
    values = [
        (CHOICE, "VBAWarnings", 1),
        (POLICY, "VBAWarnings", 4),
        (CHOICE, "RequireAddinSig", 1),
        (POLICY + r"\Trusted Locations", "AllLocationsDisabled", 1),
    ]
    checked = computer.run("doctor", registry=values)
    assert r"Excel is C:\Program Files\Office16\EXCEL.EXE" in checked.output
    assert "only signed add-ins" in checked.output
    assert "will block the add-in's macros" in checked.output


@pytest.fixture
def evaaccess(computer, pytestconfig):
    def run(*arguments):
        program = [computer.python, "-P", "-m", "evaaccess.cli", *arguments]
        done = subprocess.run(program, cwd=folder, input=b"", capture_output=True, timeout=300)
        assert done.returncode == 0, done.stderr.decode(errors="replace")
        return done.stdout

    folder = run.folder = computer.home / "Crues d'été"
    folder.mkdir(exist_ok=True)
    shutil.copy(pytestconfig.rootpath / "examples" / "chattanooga.csv", folder / "vent é.csv")
    return run


def test_the_command_line_reads_fits_plots_and_reports(evaaccess):
    fit = ["fit", evaaccess.folder / "vent é.csv", "--distribution", "gumbel"]
    printed = evaaccess(*fit, "--report", "étude 1.html", "--plot", "tracé 1.png")
    assert b"47.7" in printed  # Lieblein's BLUE of these winds has the location 47.7568.
    assert "vent é.csv" in (evaaccess.folder / "étude 1.html").read_text("utf-8")
    assert (evaaccess.folder / "tracé 1.png").read_bytes().startswith(b"\x89PNG")

    printed = evaaccess(*fit, "--report", "étude 1.xlsx", "--format", "json")
    assert "47.7567" in json.dumps(json.loads(printed))
    assert zipfile.ZipFile(evaaccess.folder / "étude 1.xlsx").testzip() is None
    assert len(list(evaaccess.folder.iterdir())) == 4
