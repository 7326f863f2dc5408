"""Put the add-in where Excel loads it, and take it away again."""

import locale
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from excel_addin._addin import build, client
from excel_addin._addin.machine import Machine, logs_in

NO_EXCEL = (
    "Excel for Windows was not found on this computer. On a Mac or the web, use xlwings Lite. "
    "Three of the workbooks in the folder templates need no add-in; `evaaccess-excel templates "
    "DIR` also writes them, and `evaaccess-excel build PATH` writes the add-in without Excel."
)
STORE_PYTHON = (
    "This Python is the Microsoft Store's. Windows keeps its own copy of what such a Python "
    "writes under AppData, where Excel would not find the add-in. Install Python from python.org, "
    "and with it run: py install_excel.py"
)
OWN_PYTHON = "For a Python of the add-in's own, run in evaaccess's folder: py install_excel.py"


def install(machine: Machine, untried: bool = False) -> None:
    """Write the add-in and its settings, unless a call as Excel would make it fails."""
    if machine.excel is None:
        raise ValueError(NO_EXCEL)
    if machine.store_python:
        raise ValueError(STORE_PYTHON)
    settings, addin = _settings(machine), build.addin()
    dlls = [_dll(name, machine) for name in build.dlls_named_in(build.source_in(addin))]
    if not untried and (cause := client.trial(machine.python, dlls)):
        raise ValueError(
            f"Excel could not use {machine.python}: {cause}\n"
            f"Nothing was installed (--force would). {OWN_PYTHON}"
        )
    # `pip install --user` puts the DLLs under the user base, where the add-in does not look.
    strays = [dll for dll in dlls if machine.dll(dll.name, machine.python) is None]
    files = {machine.folder / dll.name: dll.read_bytes() for dll in strays}
    for path, content in (files | {machine.addin: addin, machine.settings: settings}).items():
        try:
            write(path, content)
        except PermissionError:
            raise ValueError(_locked(path)) from None


def uninstall(machine: Machine) -> list[Path]:
    """Remove what `install` and the add-in wrote, and list it."""
    others = [*machine.folder.glob("xlwings*.dll"), *logs_in(machine.folder)]
    present = [path for path in (machine.addin, machine.settings, *others) if path.exists()]
    for path in present:
        try:
            path.unlink()
        except PermissionError:
            raise ValueError(_locked(path)) from None
    with suppress(OSError):
        machine.folder.rmdir()
    return present


def configured_python(machine: Machine) -> Path | None:
    """The interpreter that the add-in will start."""
    if not machine.settings.is_file():
        return None
    line = machine.settings.read_text(encoding=locale.getencoding(), errors="replace")
    python = line.partition(",")[2].strip().strip('"')
    return Path(python) if python else None


def write(path: Path, content: bytes) -> None:
    """Write a whole file, or leave the old one as it was."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _dll(name: str, machine: Machine) -> Path:
    """One of xlwings' DLLs, wherever pip or conda has put it."""
    if found := machine.dll(name, machine.python):
        return found
    for file in metadata.files("xlwings") or ():
        if file.name == name and (place := Path(file.locate())).is_file():
            return place.resolve()
    raise ValueError(
        f"{name} is missing. Run: pip install --force-reinstall --no-deps xlwings\n{OWN_PYTHON}"
    )


def _settings(machine: Machine) -> bytes:
    # VBA finds and reads the file, and starts Python, in the system's code page.
    cures = {
        machine.folder: "In Windows' Region settings, choose the system locale of that language.",
        machine.python: "Install Python in a folder with a plain name, such as C:\\Python.",
    }
    for path, cure in cures.items():
        try:
            str(path).encode(locale.getencoding())
        except UnicodeEncodeError:
            raise ValueError(
                f"The add-in cannot use {path}, because it has letters outside this computer's "
                f"code page. {cure}"
            ) from None
    return f'"INTERPRETER_WIN","{machine.python}"\r\n'.encode(locale.getencoding())


def _locked(path: Path) -> str:
    return f"{path} is in use or protected. Close every Excel window, and try again."
