"""A scratch PC: its own home, registry and Python, in folders with spaces and accents."""

import ctypes
import datetime as dt
import itertools
import os
import shutil
import site
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from click.testing import CliRunner

from excel_addin import cli
from excel_addin._addin import client, machine
from tests.excel_addin._addin.vba_host import OMITTED, Host

if sys.platform == "win32":
    import winreg

    import pythoncom
    from win32com.client import VARIANT

SCRATCH_KEY = r"Software\evaaccess-tests"
PROCESS_IDS = itertools.count(1000)


def as_variant(value):
    """A value with the COM type that VBA gives it.

    pywin32 can send no VT_ERROR but that of an omitted argument. So an error cell goes as its
    code, an integer, which is also what pywin32 makes of a VT_ERROR on the other side.
    """
    if isinstance(value, list | tuple):
        return tuple(map(as_variant, value))
    if isinstance(value, dt.datetime):
        return value.replace(tzinfo=dt.UTC)
    if value is None:
        return VARIANT(pythoncom.VT_EMPTY, None)
    return VARIANT(pythoncom.VT_ERROR, value) if value == OMITTED else value


class ComBridge(client.Bridge):
    def call(self, function, arguments):
        return super().call(function, as_variant(arguments))


class Computer:
    def __init__(self, folder):
        self.home = folder / "Zoé Müller"
        self.python = self.home / "Python privé" / "Scripts" / "python.exe"
        self.packages = self.python.parents[1] / "Lib" / "site-packages"
        self.bridges = []

    def make_python(self):
        """An environment over this one's packages. As in a user site, it has no xlwings DLL."""
        base = Path(sys.base_prefix)
        for folder in (self.python.parent, self.packages):
            folder.mkdir(parents=True)
        for file in base.iterdir():
            if file.suffix in (".exe", ".dll", ".pyd", ".zip") and "xlwings" not in file.name:
                shutil.copy(file, self.python.parent)
        (self.python.parents[1] / "pyvenv.cfg").write_text(f"home = {base}\n", "utf-8")
        shared = "".join(f"; site.addsitedir({each!a})" for each in site.getsitepackages())
        (self.packages / "shared.pth").write_text(f"import site{shared}\n")

    @contextmanager
    def broken(self, module, code):
        """Put something else in place of a module."""
        (self.packages / f"{module}.py").write_text(code)
        yield
        (self.packages / f"{module}.py").unlink()

    @contextmanager
    def registry(self, values=()):
        """Stand a scratch key in for this process's HKEY_CURRENT_USER. It says Excel is here."""
        override = ctypes.windll.advapi32.RegOverridePredefKey
        user = ctypes.c_void_p(winreg.HKEY_CURRENT_USER)
        excel = (machine._APP_PATH, "", r"C:\Program Files\Office16\EXCEL.EXE")
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, SCRATCH_KEY) as scratch:
            for key, name, value in (excel, *values):
                kind = winreg.REG_DWORD if isinstance(value, int) else winreg.REG_SZ
                with winreg.CreateKey(scratch, key) as opened:
                    winreg.SetValueEx(opened, name, 0, kind, value)
            assert override(user, ctypes.c_void_p(int(scratch))) == 0
            try:
                yield
            finally:
                override(user, None)
                remove_key(SCRATCH_KEY)

    def run(self, *arguments, registry=()):
        with self.registry(registry), pytest.MonkeyPatch.context() as patch:
            patch.setattr(sys, "executable", str(self.python))
            return CliRunner().invoke(cli._app, arguments, catch_exceptions=False)

    def start_excel(self):
        """The add-in's VBA, on xlwings' real DLL."""
        self.close_excel()

        def connect(dll, command):
            # A copy, since Windows keeps a loaded DLL from being uninstalled.
            copy = self.home.parent / dll.name
            if not copy.exists():
                shutil.copy(dll, copy)
            self.bridges.append(ComBridge(copy, command))
            return self.bridges[-1]

        return Host(connect, os.environ, next(PROCESS_IDS))

    def close_excel(self):
        while self.bridges:
            self.bridges.pop().stop()


def remove_key(key):
    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened, suppress(OSError):
        while True:
            remove_key(f"{key}\\{winreg.EnumKey(opened, 0)}")
    winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)


@pytest.fixture(scope="module")
def computer(tmp_path_factory):
    computer = Computer(tmp_path_factory.mktemp("pc"))
    computer.make_python()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("USERPROFILE", str(computer.home))
        patch.setenv("APPDATA", str(computer.home / "AppData" / "Roaming"))
        yield computer
        computer.close_excel()
