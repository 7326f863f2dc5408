"""A report as one HTML file that needs nothing else."""

from __future__ import annotations

import io
import warnings
from base64 import b64encode
from pathlib import Path
from typing import Any

import matplotlib.style
from jinja2 import Environment, PackageLoader, StrictUndefined

from evaaccess.analysis.progress import progress_bar
from evaaccess.plots.artists import printable
from evaaccess.plots.canvas import Canvas
from evaaccess.reports.outline import Column, Picture, Report, Table

_MOST_ROWS = 1000
_FOLDED_COLUMNS = 9
_SHORTEST_FOLD = 12

# Text stays text, so that the browser's fonts serve any script; ids repeat from run to run.
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "evaaccess"}


def write(report: Report, path: Path) -> None:
    templates = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    images = _images(report)
    templates.filters |= {"image": images.get, "cell": _cell, "folds": _folds}
    templates.filters["kind"] = lambda block: type(block).__name__
    page = templates.get_template("page.html.jinja").render(report=report, most_rows=_MOST_ROWS)
    path.write_text(page, encoding="utf-8")


def _images(report: Report) -> dict[Picture, str]:
    blocks = [*report.summary, *(block for part in report.sections for block in part.blocks)]
    pictures, images = [block for block in blocks if isinstance(block, Picture)], {}
    with progress_bar("drawing the report") as advance:
        for picture in pictures:
            images[picture] = _image(picture)
            if advance:
                advance(len(images) / len(pictures))
    return images


def _image(picture: Picture) -> str:
    """As a data URL: in an <img>, an SVG can neither run a script nor clash with another's ids."""
    svg = io.BytesIO()
    # The user's own style, which may be dark, is for their plots and not for a printed page.
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = picture.draw(Canvas(offscreen=True)).figure
        figure.savefig(svg, format="svg", dpi=200, metadata={"Date": None})
    return "data:image/svg+xml;base64," + b64encode(svg.getvalue()).decode()


def _cell(column: Column, row: int) -> str:
    cell: Any = column.cells[row]
    return str(cell) if isinstance(cell, str) or not column.digits else column.digits.text(cell)


def _folds(table: Table, side_by_side: bool) -> list[range]:
    """The rows to show, in as many strips as fit across the page."""
    rows = min(len(table), _MOST_ROWS)
    strips = max(_FOLDED_COLUMNS // len(table.columns), 1) if side_by_side else 1
    length = max(-(-rows // strips), _SHORTEST_FOLD)
    return [range(start, min(start + length, rows)) for start in range(0, rows, length)]
