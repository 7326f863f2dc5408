"""What this computer has: Excel, its folders and settings, and this Python."""

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

_APP_PATH = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_SECURITY = (
    r"Software\Policies\Microsoft\Office\16.0\Excel\Security",
    r"Software\Microsoft\Office\16.0\Excel\Security",
)


@dataclass(frozen=True)
class Machine:
    excel: Path | None  # Excel for Windows, if it is installed
    python: Path
    home: Path
    application_data: Path
    com_cache: Path
    excel_processes: int = 0
    macro_setting: int | None = None  # the Trust Center's VBAWarnings
    trusted_locations_disabled: bool = False
    signed_addins_only: bool = False
    store_python: bool = False  # this Python is, or was made from, the Microsoft Store's

    @property
    def addin(self) -> Path:
        """Excel opens whatever is in XLSTART, and trusts its macros."""
        return self.application_data / "Microsoft" / "Excel" / "XLSTART" / "evaaccess.xlam"

    @property
    def folder(self) -> Path:
        return own_folder(self.home)

    @property
    def settings(self) -> Path:
        return self.folder / "evaaccess.conf"

    def dll(self, name: str, python: Path) -> Path | None:
        """Where the add-in will find one of xlwings' DLLs, as LoadBridge in bridge.bas looks."""
        places = (folder / name for folder in (*python.parents[:2], self.folder))
        return next((place for place in places if place.is_file()), None)


def own_folder(home: Path) -> Path:
    return home / ".evaaccess"


def logs_in(folder: Path) -> list[Path]:
    """What each Python that Excel started has printed."""
    return sorted(folder.glob("python-*.log"))


def this_machine() -> Machine:
    excel = _registry(_APP_PATH, "")
    macros = _security("VBAWarnings")
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    return Machine(
        excel=Path(str(excel)) if excel else None,
        python=Path(sys.executable),
        home=Path.home(),
        application_data=Path(os.environ.get("APPDATA", Path.home() / "AppData" / "Roaming")),
        com_cache=Path(tempfile.gettempdir(), "gen_py", version),
        excel_processes=_excel_processes() if excel else 0,
        macro_setting=macros if isinstance(macros, int) else None,
        trusted_locations_disabled=bool(_security("AllLocationsDisabled", r"\Trusted Locations")),
        signed_addins_only=bool(_security("RequireAddinSig")),
        store_python="WindowsApps" in Path(sys.base_prefix).parts,
    )


def _security(name: str, subkey: str = "") -> object:
    """A Trust Center setting. An organisation's policy comes before the user's own choice."""
    found = (_registry(key + subkey, name) for key in _SECURITY)
    return next((value for value in found if value is not None), None)


def _registry(key: str, name: str) -> object:
    if sys.platform == "win32":
        import winreg

        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            try:
                with winreg.OpenKey(hive, key) as opened:
                    return winreg.QueryValueEx(opened, name)[0]
            except OSError:
                continue
    return None


def _excel_processes() -> int:
    command = ["tasklist", "/FI", "IMAGENAME eq EXCEL.EXE", "/NH"]
    try:
        listing = subprocess.run(command, capture_output=True, timeout=30, check=False).stdout
    except (OSError, subprocess.TimeoutExpired):
        return 0
    return listing.upper().count(b"EXCEL.EXE")
