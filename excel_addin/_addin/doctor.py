"""Look for what keeps the add-in from working, and name the cure."""

import re
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from excel_addin._addin import build, client, install, server
from excel_addin._addin.machine import Machine

_REINSTALL = "Close Excel and run: evaaccess-excel install (or py install_excel.py)"
_ANTIVIRUS = "If it keeps vanishing, look in your antivirus program's quarantine."


class Finding(NamedTuple):
    verdict: Literal["ok", "note", "fault"]
    text: str


def examine(machine: Machine) -> Iterator[Finding]:
    yield from _excel(machine)
    if machine.excel is None:
        yield _functions(machine.python, [])
        return
    yield from _trust(machine)
    yield _addin(machine)
    python = install.configured_python(machine)
    if python is None or not python.is_file():
        named = f"names {python}, which is gone" if python else "is missing or empty"
        yield Finding("fault", f"{machine.settings} {named}. {_REINSTALL}")
        return
    yield from _interpreter(python, machine)
    yield from _bridge(python, machine)
    yield from _com_cache(machine)


def _excel(machine: Machine) -> Iterator[Finding]:
    if machine.excel is None:
        yield Finding("fault", install.NO_EXCEL)
    elif "WindowsApps" in machine.excel.parts:
        yield Finding(
            "fault",
            "Excel is the Microsoft Store edition, whose sandbox keeps it from Python. "
            "Install Office from your Microsoft account's page, or use xlwings Lite.",
        )
    else:
        yield Finding("ok", f"Excel is {machine.excel}.")
    if machine.excel_processes:
        yield Finding(
            "note",
            f"Excel is running ({machine.excel_processes} in Task Manager), and loads the add-in "
            "only as it starts. If you see no window, end the left-over process there.",
        )


def _trust(machine: Machine) -> Iterator[Finding]:
    ask = "See File > Options > Trust Center, or ask your administrator."
    if machine.signed_addins_only:
        yield Finding("fault", f"Excel accepts only signed add-ins, which this is not. {ask}")
    if machine.trusted_locations_disabled and machine.macro_setting != 1:
        blocked = machine.macro_setting in (3, 4)
        yield Finding(
            "fault" if blocked else "note",
            "Trusted locations are switched off, so Excel will "
            f"{'block' if blocked else 'ask about'} the add-in's macros. {ask}",
        )


def _addin(machine: Machine) -> Finding:
    if not machine.addin.is_file():
        return Finding("fault", f"{machine.addin} is missing. {_REINSTALL}. {_ANTIVIRUS}")
    try:
        fresh = build.source_in(build.addin())
    except Exception:  # A broken package may raise anything as it is imported.
        cause = server.cause_in(traceback.format_exc())
        return Finding("fault", f"This Python cannot build the add-in: {cause}\n{_cure(cause)}")
    if _source(machine.addin) != fresh:
        return Finding(
            "fault",
            f"{machine.addin} is damaged, or is for another version of evaaccess or xlwings. "
            + _REINSTALL,
        )
    return Finding("ok", f"The add-in is {machine.addin}, and is up to date.")


def _interpreter(python: Path, machine: Machine) -> Iterator[Finding]:
    if python != machine.python:
        yield Finding(
            "note",
            f"Excel uses {python}, not this Python. To change that, run: evaaccess-excel install",
        )
    elif machine.store_python:
        yield Finding("fault", install.STORE_PYTHON)
    if any(character in str(python) for character in "&^%"):
        yield Finding(
            "fault", f"Windows misreads the &, ^ or % in {python}. Install Python elsewhere."
        )
    elif " " in str(python):
        yield Finding(
            "note",
            f"{python} has a space in its path. The add-in quotes it, but if Python does not "
            "start, try a folder without one.",
        )
    if any(part.startswith("OneDrive") for part in python.parts):
        yield Finding(
            "note",
            f"{python} is in OneDrive, which may keep its files online only. "
            "Choose 'Always keep on this device', or install Python outside OneDrive.",
        )


def _bridge(python: Path, machine: Machine) -> Iterator[Finding]:
    found = {
        name: machine.dll(name, python) for name in build.dlls_named_in(_source(machine.addin))
    }
    for name, place in found.items():
        if place:
            yield Finding("ok", f"{name} is in {place.parent}.")
        else:
            yield Finding(
                "fault",
                f"{name} is not beside {python}. Run: pip install --force-reinstall --no-deps "
                f"xlwings, and then: evaaccess-excel install. {_ANTIVIRUS}",
            )
    dlls = [place for place in found.values() if place]
    yield _functions(python, dlls if len(dlls) == len(found) else [])


def _functions(python: Path, dlls: list[Path]) -> Finding:
    """Call a function whose answer is known, as Excel would if the DLLs are there."""
    where = f"in {python}" + ", called through xlwings' DLL and COM" * bool(dlls)
    if cause := client.trial(python, dlls):
        return Finding("fault", f"The worksheet functions fail {where}: {cause}\n{_cure(cause)}")
    return Finding("ok", f"The worksheet functions run {where}.")


def _cure(cause: str) -> str:
    if re.search(r"pywin|pythoncom|win32", cause):
        return f"Run: pip install --force-reinstall pywin32. {install.OWN_PYTHON}"
    return install.OWN_PYTHON


def _com_cache(machine: Machine) -> Iterator[Finding]:
    # Windows clears old files out of TEMP but leaves their folders, which pywin32 then trusts.
    emptied = [
        folder
        for folder in machine.com_cache.glob("00020813-*")
        if folder.is_dir() and not (folder / "__init__.py").is_file()
    ]
    if emptied:
        yield Finding("fault", f"pywin32's cache is stale. Delete the folder {machine.com_cache}.")


def _source(addin: Path) -> str:
    """The VBA of an installed add-in, or nothing if the file is missing or damaged in any way."""
    try:
        return build.source_of(addin)
    except Exception:
        return ""
