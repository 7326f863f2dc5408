"""Reports. `contents` says what one holds; `page` and `workbook` each lay that out."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from os import PathLike
from pathlib import Path

from evaaccess.analysis.atomic_write import replacing
from evaaccess.analysis.diagnostics.view import View
from evaaccess.analysis.fit.model import Model
from evaaccess.reports.contents import Additions, report_of
from evaaccess.reports.outline import Report

_WRITERS = {".html": "page", ".htm": "page", ".xlsx": "workbook"}


def write(model: Model, path: str | PathLike[str], view: View, additions: Additions) -> Path:
    return publish(lambda: report_of(model, view, additions), path)


def publish(contents: Callable[[], Report], path: str | PathLike[str]) -> Path:
    """The contents are worked out only once the path is known to be good."""
    target = Path(path).expanduser()
    if target.suffix.lower() not in _WRITERS:
        raise ValueError(
            f"Cannot tell the format of {target.name}. End the name in .html or .xlsx."
        )
    writer = import_module(f"{__name__}.{_WRITERS[target.suffix.lower()]}")
    with replacing(target) as draft:
        writer.write(contents(), draft)
    return target
