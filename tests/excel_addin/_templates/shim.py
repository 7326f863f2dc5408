"""Have LibreOffice calculate a workbook's EVA_ formulas, by way of the Basic in `shim.bas`."""

import ast
import datetime as dt
import inspect
import os
import subprocess
import time
from pathlib import Path
from xml.sax.saxutils import escape

from excel_addin import functions

_SECONDS_ALLOWED = 300


def calculate(folder, profile, offered=functions.__all__):
    """Calculate the folder's in.xlsx. Gives the result's path, and the functions called."""
    (folder / "out.xlsx").unlink(missing_ok=True)
    command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore"]
    module = profile / "user/basic/Standard/Module1.xba"
    if not module.exists():
        subprocess.run([*command, "--terminate_after_init"], check=True, capture_output=True)
    module.write_text(_module(offered), encoding="utf-8")
    called, deadline = set(), time.monotonic() + _SECONDS_ALLOWED
    office = subprocess.Popen(
        [*command, "macro:///Standard.Module1.Recalculate"],
        env=os.environ | {"SHIM_FOLDER": str(folder)},
        stderr=subprocess.DEVNULL,
    )
    try:
        while office.poll() is None:
            assert time.monotonic() < deadline, "LibreOffice did not finish"
            if (folder / "question").exists():
                called.add(_answer(folder))
            time.sleep(0.01)
    finally:
        office.terminate()
    assert not (failure := folder / "failure").exists(), failure.read_text(encoding="utf-8")
    return folder / "out.xlsx", called


def _module(offered):
    source = Path(__file__).with_suffix(".bas").read_text(encoding="utf-8")
    for name in offered:
        places = range(len(inspect.signature(getattr(functions, name)).parameters))
        source += "\n".join([
            f"\nFunction {name}({', '.join(f'Optional a{i}' for i in places)})",
            f"Dim given({max(places, default=0)})",
            *(f"If Not IsMissing(a{i}) Then given({i}) = a{i}" for i in places),
            f'{name} = Ask("{name}", given)',
            "End Function\n",
        ])  # fmt: skip
    return (
        '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" '
        f'script:language="StarBasic">{escape(source)}</script:module>'
    )


def _answer(folder):
    name, *arguments = ast.literal_eval((folder / "question").read_text(encoding="utf-8"))
    (folder / "question").unlink()
    found = getattr(functions, name)(*arguments)
    rows = found if isinstance(found, list) else [[found]]
    lines = [len(rows), len(rows[0]), *(_marked(cell) for row in rows for cell in row)]
    (folder / "reply").write_text("\n".join(map(str, lines)) + "\n", encoding="utf-8")
    (folder / "reply").rename(folder / "answer")
    return name


def _marked(cell):
    if isinstance(cell, dt.datetime):
        cell = (cell - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1)
    return f"s{cell}" if isinstance(cell, str) else f"n{float(cell)!r}"
