"""Where a plot goes: into the caller's Axes, a pyplot figure, or a file."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from evaaccess.analysis.atomic_write import replacing

Size = tuple[float, float]

ONE_PANEL: Size = (7.0, 4.5)
_PRINT_DPI = 200


class _ShownOnce(Figure):
    """A notebook shows a cell's result, and then every open figure: so close it when shown."""

    def _repr_html_(self) -> Any:
        if "inline" in matplotlib.get_backend():
            from matplotlib import pyplot

            pyplot.close(self)
        return super()._repr_html_()


@dataclass(frozen=True)
class Canvas:
    ax: Any = None
    """The caller's Axes, or an array of them."""
    path: str | PathLike[str] | None = None
    offscreen: bool = False
    """A new figure is unknown to pyplot, as it also is when there is a `path`."""

    def __post_init__(self) -> None:
        if self.ax is not None and not all(isinstance(ax, Axes) for ax in np.ravel(self.ax)):
            raise TypeError(f"ax must be matplotlib Axes, not {type(self.ax).__name__}.")
        if self.path is not None and _format(self.path) not in _formats():
            raise ValueError(
                f"Cannot tell the format of {Path(self.path).name}. "
                "End the name in .png, .svg or .pdf."
            )

    def panels(self, count: int = 1, columns: int = 1, size: Size = ONE_PANEL) -> list[Axes]:
        if self.ax is not None:
            given = list(np.ravel(self.ax))
            if len(given) < count:
                raise ValueError(
                    f"This draws {count} panels, and ax= has {len(given)}. Give an array of "
                    f"{count} Axes, or leave it out."
                )
            return given[:count]
        figure, rows = self._figure(size), -(-count // columns)
        return [figure.add_subplot(rows, columns, index + 1) for index in range(count)]

    def finish(self, ax: Axes) -> Figure:
        """Write the file, if one is wanted."""
        figure = figure_of(ax)
        if self.path is not None:
            with replacing(self.path) as draft:
                figure.savefig(draft, format=_format(self.path), dpi=_PRINT_DPI)
        return figure

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Leave no empty window behind a plot that failed."""
        if self.ax is not None or self.offscreen or self.path is not None:
            yield
            return
        from matplotlib import pyplot

        before = set(pyplot.get_fignums())
        try:
            yield
        except BaseException:
            for number in set(pyplot.get_fignums()) - before:
                pyplot.close(number)
            raise

    def _figure(self, size: Size) -> Figure:
        if self.offscreen or self.path is not None:
            return Figure(size, layout="constrained")
        from matplotlib import pyplot

        return pyplot.figure(figsize=size, layout="constrained", FigureClass=_ShownOnce)


def figure_of(ax: Axes) -> Figure:
    """The whole figure, also of Axes in a subfigure."""
    figure = ax.figure.figure
    assert isinstance(figure, Figure)
    return figure


def _format(path: str | PathLike[str]) -> str:
    return Path(path).suffix.lower().lstrip(".")


def _formats() -> dict[str, str]:
    return FigureCanvasBase.get_supported_filetypes()
