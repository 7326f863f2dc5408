"""Install the Excel add-in with a Python environment of its own. Double-click this file, or run:

    py install_excel.py

Run it again to upgrade or repair. Any command of evaaccess-excel may follow, such as `doctor`,
`templates DIR` or `uninstall`. The Python that runs this is left as it is.
"""

import shutil
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parent
ENVIRONMENT = Path.home() / ".evaaccess" / "python"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
EVAACCESS_EXCEL = [str(PYTHON), "-E", "-P", "-m", "excel_addin"]
OLDEST_PYTHON = (3, 11)


def main(arguments: "list[str]") -> int:
    command, *options = arguments or ["install"]
    if command == "install":
        check_this_computer()
        install_afresh(options)
        return 0
    if not PYTHON.exists():
        raise SystemExit("The add-in has no Python of its own yet. Run: py install_excel.py")
    status = subprocess.call([*EVAACCESS_EXCEL, *arguments])
    if arguments == ["uninstall"] and status == 0:
        remove_environment()
    return status


def check_this_computer() -> None:
    """Refuse before anything is downloaded or replaced."""
    if sys.version_info < OLDEST_PYTHON or sys.maxsize < 2**32:
        raise SystemExit(
            "evaaccess needs a 64-bit Python, 3.11 or later, also for a 32-bit Excel. "
            "Install one from python.org, and run this again."
        )
    from excel_addin._addin import install, machine

    here = machine.this_machine()
    if here.excel is None:
        raise SystemExit(install.NO_EXCEL)
    if here.store_python:
        raise SystemExit(install.STORE_PYTHON)
    if here.excel_processes:
        raise SystemExit("Close every Excel window, and run this again.")


def install_afresh(options: "list[str]") -> None:
    """A new environment repairs whatever was broken. A failure puts the old one back."""
    print(f"Installing into {ENVIRONMENT}. This takes a few minutes.", flush=True)
    old = ENVIRONMENT.with_name("python.old")
    shutil.rmtree(old, ignore_errors=True)
    if ENVIRONMENT.exists():
        ENVIRONMENT.rename(old)
    try:
        subprocess.check_call([sys.executable, "-E", "-m", "venv", str(ENVIRONMENT)])
        install_packages()
        subprocess.check_call([*EVAACCESS_EXCEL, "install", *options])
    except (subprocess.CalledProcessError, KeyboardInterrupt):
        shutil.rmtree(ENVIRONMENT, ignore_errors=True)
        if old.exists():
            old.rename(ENVIRONMENT)
        raise SystemExit(
            "Installing stopped, and nothing was changed. If the lines above speak of a "
            "connection, ask your administrator how pip reaches its packages."
        ) from None
    shutil.rmtree(old, ignore_errors=True)


def install_packages() -> None:
    """The versions that were tested, or the latest where this Python has no builds of those."""
    pip = [str(PYTHON), "-E", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--only-binary", ":all:", ".[excel]"]
    if subprocess.call([*pip, "--constraint", "constraints.txt"], cwd=SOURCE):
        print("Trying again with the latest versions.", flush=True)
        subprocess.check_call(pip, cwd=SOURCE)


def remove_environment() -> None:
    shutil.rmtree(ENVIRONMENT)
    print(f"Removed {ENVIRONMENT}")
    if not any(ENVIRONMENT.parent.iterdir()):
        ENVIRONMENT.parent.rmdir()


def run() -> int:
    try:
        return main(sys.argv[1:])
    except (SystemExit, OSError) as reason:
        print(f"Error: {reason}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    status = run()
    if not sys.argv[1:] and sys.stdin and sys.stdin.isatty():
        input("Press Enter to close.")  # A double-clicked window would vanish unread.
    sys.exit(status)
