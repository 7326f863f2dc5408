"""Excel's side of the bridge, without Excel: start Python through xlwings' DLL, and call it.

`trial` runs this module as a program, in the Python that Excel is to use.
"""

import ctypes
import locale
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from excel_addin._addin import server

# Weibull's plotting position of a lone value is one half.
_CALL, _ARGUMENTS, _ANSWER = "EVA_POSITIONS", (1.0, "weibull"), [1.0, 0.5]
_SECONDS = 240  # The DLL itself gives up after 120.


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_uint64), ("value", ctypes.c_void_p), ("rest", ctypes.c_void_p))


def _load(dll: Path) -> ctypes.CDLL:
    if sys.platform == "win32":
        return ctypes.WinDLL(str(dll))
    raise OSError("xlwings' DLL runs on Windows only.")


class Bridge:
    """One Python, started by a command. It ends with `stop`, or with this process."""

    def __init__(self, dll: Path, command: str) -> None:
        self._activate = _load(dll).XLPyDLLActivateAuto
        self._command = command.encode(locale.getencoding())

    def start(self) -> Any:
        """The server's COM interface. Python is started unless it is running."""
        com, answer = import_module("pythoncom"), _Variant()
        if self._activate(ctypes.byref(answer), self._command, 1):
            raise ConnectionError(ctypes.wstring_at(answer.value))
        return com.ObjectFromAddress(answer.value, com.IID_IDispatch)

    def call(self, function: str, arguments: tuple[Any, ...]) -> Any:
        com, running = import_module("pythoncom"), self.start()
        method = running.GetIDsOfNames("CallUDF")
        try:
            return running.Invoke(
                method, 0, com.DISPATCH_METHOD, True, server.FUNCTIONS, function, arguments
            )
        except com.com_error as error:
            raise RuntimeError(error.excepinfo[2] if error.excepinfo else error.strerror) from None

    def stop(self) -> None:
        self._activate(ctypes.byref(_Variant()), self._command, -1)


def trial(python: Path, dlls: list[Path]) -> str | None:
    """Why a worksheet function fails in this Python, or None. With no DLLs, a direct call."""
    program = [str(python), *server.FLAGS, "-m", "excel_addin._addin.client", *map(str, dlls)]
    try:
        done = subprocess.run(
            program,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=_as_excel_has_it(dict(os.environ), Path(sys.base_prefix)),
            timeout=_SECONDS,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return f"it does not start ({error}). Is an antivirus blocking it?"
    said = done.stderr.decode(locale.getencoding(), errors="replace")
    if done.returncode:
        return server.cause_in(said) or f"it stopped with the code {done.returncode}"
    return None


def _as_excel_has_it(environment: dict[str, str], prefix: Path) -> dict[str, str]:
    """The environment less what activating conda adds, as this terminal may have done."""
    added = server.conda_folders(prefix)
    path = [
        each for each in environment.get("PATH", "").split(os.pathsep) if Path(each) not in added
    ]
    kept = {name: value for name, value in environment.items() if not name.startswith("CONDA_")}
    return kept | {"PATH": os.pathsep.join(path)}


def _through(dlls: list[Path]) -> Any:
    bits = 8 * ctypes.sizeof(ctypes.c_void_p)
    dll = next(each for each in dlls if each.name.startswith(f"xlwings{bits}"))
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder, "python.log")
        bridge = Bridge(dll, server.command(os.environ["COMSPEC"], Path(sys.executable), log))
        try:
            return bridge.call(_CALL, _ARGUMENTS)
        except ConnectionError as error:
            printed = log.read_text(locale.getencoding(), "replace") if log.exists() else ""
            sys.exit(server.cause_in(printed) or str(error).splitlines()[0])
        except RuntimeError as error:
            sys.exit(str(error).splitlines()[0])
        finally:
            bridge.stop()


def _main(dlls: list[Path]) -> None:
    if dlls:
        answer = _through(dlls)  # Not activated, or the server would have a PATH that Excel lacks.
    else:
        server.activate_conda()
        answer = getattr(import_module(server.FUNCTIONS), _CALL)(*_ARGUMENTS)
    if list(answer[-1]) != _ANSWER:
        sys.exit(f"{_CALL} gave {answer!r}")


if __name__ == "__main__":
    _main([Path(each) for each in sys.argv[1:]])
