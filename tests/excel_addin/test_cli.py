"""The commands, on this computer and on a Windows one that is laid out in a scratch folder."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
import xlwings
from click.testing import CliRunner

from excel_addin import cli
from excel_addin._addin import build, client, install, machine


def run(*arguments):
    return CliRunner().invoke(cli._app, [str(each) for each in arguments])


@pytest.fixture
def use(monkeypatch):
    return lambda computer: monkeypatch.setattr(machine, "this_machine", lambda: computer)


@pytest.fixture
def windows(tmp_path, use, monkeypatch):
    python = tmp_path / "venv" / "Scripts" / "python.exe"
    python.parent.mkdir(parents=True)
    python.touch()
    for bits in (32, 64):
        (tmp_path / "venv" / f"xlwings{bits}-{xlwings.__version__}.dll").touch()
    computer = machine.Machine(
        excel=Path("Office16", "EXCEL.EXE"),
        python=python,
        home=tmp_path / "home",
        application_data=tmp_path / "home" / "AppData",
        com_cache=tmp_path / "gen_py",
    )
    use(computer)
    monkeypatch.setattr(client, "trial", lambda python, dlls: None)
    return computer


def test_install_places_the_addin_and_names_this_python(windows):
    assert run("install").exit_code == 0
    assert [path.name for path in windows.addin.parent.iterdir()] == ["evaaccess.xlam"]
    assert windows.addin.parent.name == "XLSTART"
    assert "Function EVA_FIT" in build.source_of(windows.addin)
    assert windows.settings.read_bytes() == f'"INTERPRETER_WIN","{windows.python}"\r\n'.encode()
    assert windows.settings == windows.home / ".evaaccess" / "evaaccess.conf"
    checked = run("doctor")
    assert checked.exit_code == 0
    assert {line.split()[0] for line in checked.output.splitlines()} == {"ok"}


def test_uninstall_removes_only_what_install_wrote(windows):
    run("install")
    other = windows.addin.with_name("PERSONAL.XLSB")
    other.touch()
    (windows.folder / "python-12.log").touch()
    assert run("uninstall").exit_code == 0
    assert [path for path in windows.home.rglob("*") if path.is_file()] == [other]
    assert "not installed" in run("uninstall").output


def test_an_addin_that_excel_holds_open_is_left_whole(windows, monkeypatch):
    run("install")
    before = windows.addin.read_bytes()

    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse)
    assert "Close every Excel window" in run("install").output
    assert [path.read_bytes() for path in windows.addin.parent.iterdir()] == [before]


def test_a_python_path_outside_the_code_page_is_refused(windows, use, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    use(replace(windows, python=Path("Питон", "python.exe")))
    assert "code page" in run("install").output
    assert not windows.addin.exists()


def test_a_home_outside_the_code_page_is_refused(windows, use, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    use(replace(windows, home=windows.home / "Пётр"))
    assert "system locale" in run("install").output


def test_the_microsoft_stores_python_is_refused_with_the_cure(windows, use):
    use(replace(windows, store_python=True))
    done = run("install")
    assert done.exit_code == 1
    assert "Microsoft Store" in done.output
    assert "install_excel.py" in done.output
    assert not windows.home.exists()


def test_a_python_that_fails_its_trial_is_not_installed_unless_forced(windows, monkeypatch):
    monkeypatch.setattr(client, "trial", lambda python, dlls: "ImportError: no pywintypes")
    done = run("install")
    assert done.exit_code == 1
    assert "ImportError: no pywintypes" in done.output
    assert not windows.home.exists()
    assert run("install", "--force").exit_code == 0
    checked = run("doctor")
    assert checked.exit_code == 1
    assert "pip install --force-reinstall pywin32" in checked.output


def test_the_dlls_of_a_user_site_are_copied_to_where_the_addin_looks(windows, monkeypatch):
    user_base = windows.application_data / "Python"
    user_base.mkdir(parents=True)
    moved = [dll.rename(user_base / dll.name) for dll in windows.python.parents[1].glob("*.dll")]
    monkeypatch.setattr(install.metadata, "files", lambda _: [])
    assert "--force-reinstall" in run("install").output

    recorded = [SimpleNamespace(name=dll.name, locate=dll.resolve) for dll in moved]
    monkeypatch.setattr(install.metadata, "files", lambda _: recorded)
    assert run("install").exit_code == 0
    assert len(list(windows.folder.glob("*.dll"))) == 2
    assert run("doctor").exit_code == 0
    run("uninstall")
    assert not windows.folder.exists()
    assert all(dll.exists() for dll in moved)


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda pc: pc.addin.unlink(), "antivirus"),
        (lambda pc: pc.addin.write_bytes(b"not a workbook"), "damaged"),
        (lambda pc: pc.settings.unlink(), "is missing"),
        (lambda pc: pc.python.unlink(), "which is gone"),
        (lambda pc: next(pc.python.parents[1].glob("*64*")).unlink(), "dll is not beside"),
        (lambda pc: (pc.com_cache / "00020813-0000x0x1x9").mkdir(parents=True), "cache is stale"),
    ],
)
def test_doctor_finds_damage(windows, damage, said):
    run("install")
    damage(windows)
    checked = run("doctor")
    assert checked.exit_code == 1
    assert said in checked.output


def test_doctor_finds_an_addin_of_another_version(windows, monkeypatch):
    run("install")
    fewer = build.signatures()[1:]
    monkeypatch.setattr(build, "signatures", lambda: fewer)
    assert "another version" in run("doctor").output


@pytest.mark.parametrize(
    ("change", "said", "code"),
    [
        ({"excel": Path("Program Files", "WindowsApps", "EXCEL.EXE")}, "Microsoft Store", 1),
        ({"signed_addins_only": True}, "only signed", 1),
        ({"trusted_locations_disabled": True, "macro_setting": 4}, "will block", 1),
        ({"trusted_locations_disabled": True}, "will ask about", 0),
        ({"store_python": True}, "Python is the Microsoft Store's", 1),
        ({"excel_processes": 1}, "left-over process", 0),
        ({"python": Path("elsewhere")}, "not this Python", 0),
    ],
)
def test_doctor_knows_excels_settings(windows, use, change, said, code):
    run("install")
    use(replace(windows, **change))
    checked = run("doctor")
    assert said in checked.output
    assert checked.exit_code == code


@pytest.mark.parametrize(
    ("folder", "said"), [("My Python", "a space"), ("OneDrive", "online only"), ("R&D", "misreads")]
)
def test_doctor_knows_awkward_paths(windows, use, folder, said):
    python = windows.python.parents[1] / folder / "python.exe"
    windows.python.parent.rename(python.parent)
    use(replace(windows, python=python))
    run("install")
    assert said in run("doctor").output


def test_without_excel_the_commands_say_so(tmp_path, use):
    use(replace(machine.this_machine(), excel=None, home=tmp_path, application_data=tmp_path))
    for command, code in [(["install"], 1), (["uninstall"], 0), (["doctor", "--live"], 1)]:
        done = run(*command)
        assert "Excel for Windows was not found" in done.output
        assert done.exit_code == code
    assert "The worksheet functions run in" in done.output
    assert not list(tmp_path.iterdir())


def test_build_needs_no_excel_and_replaces_nothing_unasked(tmp_path):
    assert run("build", tmp_path).exit_code == 0
    assert "Function EVA_FIT" in build.source_of(tmp_path / "evaaccess.xlam")
    assert "--force" in run("build", tmp_path).output
    assert run("build", tmp_path, "--force").exit_code == 0
    assert "must end in .xlam" in run("build", tmp_path / "book.xlsx").output


def test_templates_leaves_a_users_workbook_alone(tmp_path):
    (tmp_path / "harris.xlsx").write_text("mine")
    assert "--force" in run("templates", tmp_path).output
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_commands_start_where_numpy_is_broken():
    program = "import sys; sys.modules['numpy'] = None; import excel_addin.cli"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_without_the_extra_the_message_gives_the_install_command(tmp_path):
    program = f"""
import sys
sys.modules["xlwings"] = sys.modules["pyopenvba"] = None
try:
    import excel_addin.functions
except ImportError as error:
    print(error)
sys.argv = ["evaaccess-excel", "build", {str(tmp_path)!r}]
from excel_addin.cli import main
main()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert 'pip install "evaaccess[excel]"' in done.stdout
    assert 'pip install "evaaccess[excel]"' in done.stderr
    assert "Traceback" not in done.stderr
