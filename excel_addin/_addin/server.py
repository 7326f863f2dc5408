"""The Python that Excel starts, which answers worksheet functions over COM until Excel closes.

Nothing but the standard library is imported at the top, since a conda environment's libraries
are not found before `activate_conda` has run.
"""

import os
import subprocess
import sys
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from excel_addin._addin.machine import logs_in, own_folder

FUNCTIONS = "excel_addin.functions"

# -E ignores a PYTHONHOME or PYTHONPATH that another program has set, and -P keeps Excel's current
# folder off Python's path.
FLAGS = ("-B", "-E", "-P")


def command(shell: str, python: Path, log: Path) -> str:
    """What the DLL runs, as StartPython in bridge.bas spells it.

    The shell is there to write the log. With /C it ends when Python does, which the DLL notices at
    once; else it would wait for two minutes. /D skips the user's AutoRun commands.
    """
    program = f'"{python}" {" ".join(FLAGS)} -m excel_addin._addin.server $(CLSID)'
    return f'{shell} /D /C "{program} >"{log}" 2>&1"'


def cause_in(printed: str) -> str:
    r"""The last line that names an error, or else the last line, as CauseIn in bridge.bas.

    Of a chain of errors the first counts, since pandas, for one, only says to see the traceback.

    >>> cause_in("Traceback:\n  raise OSError: no\nOSError: disk full\n\nSee the manual.\n")
    'OSError: disk full'
    """
    first = printed.partition("The above exception was the direct cause")[0]
    lines = [line for line in first.splitlines() if line.strip()]
    named = [line for line in lines if "Error: " in line and not line.startswith(" ")]
    return (named or lines or [""])[-1].strip()


def conda_folders(prefix: Path) -> list[Path]:
    """The folders of DLLs that activating a conda environment puts on Windows' PATH."""
    if not ((prefix / "conda-meta").is_dir() and (prefix / "Library").is_dir()):
        return []
    folders = (prefix / each for each in ("", "Library/mingw-w64/bin", "Library/bin"))
    return [folder for folder in folders if folder.is_dir()]


def activate_conda() -> None:
    """Run this program again with conda's folders on the PATH, unless they are there.

    Excel activates no environment, and conda's NumPy crashes without its DLLs. Changing the PATH of
    a running process is not always enough: under Wine, MKL then still lacks its OpenMP library.
    """
    path = os.environ.get("PATH", "").split(os.pathsep)
    folders = conda_folders(Path(sys.base_prefix))
    if set(folders) - set(map(Path, path)):
        activated = os.environ | {"PATH": os.pathsep.join([*map(str, folders), *path])}
        program = [sys.executable, *sys.orig_argv[1:]]
        sys.exit(subprocess.call(program, env=activated, close_fds=False))


def remove_old_logs(folder: Path) -> None:
    """Each start leaves a log, which is kept for a day."""
    for log in logs_in(folder):
        with suppress(OSError):  # Its Python may still be running.
            if time.time() - log.stat().st_mtime > 24 * 3600:
                log.unlink()


def serve(class_id: str) -> None:
    activate_conda()
    remove_old_logs(own_folder(Path.home()))
    # What is broken should fail now, once. xlwings would hide why pywin32 does not load.
    for module in ("pywintypes", "pythoncom", FUNCTIONS):
        import_module(module)
    import_module("xlwings.com_server").serve(class_id)


if __name__ == "__main__":
    serve(sys.argv[1])
