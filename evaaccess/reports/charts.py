"""A workbook's native charts. Their titles point at cells, so that no name is read as a formula."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from evaaccess.plots import artists, scales
from evaaccess.plots.overview import level_limits
from evaaccess.reports.sheets import CHART_HEIGHT, Placed

_VALUE, _PERIOD, _POSITION, _CDF, _QUANTILE = range(1, 6)
"""The columns of the observations in `result_tables.plotted`."""

_GRID = {"visible": True, "line": {"color": "#E0E0E0"}}
_NONE = {"none": True}


def return_level(workbook: Any, seen: Placed, curve: Placed, width: int) -> Any:
    chart = _scatter(workbook, "Return level", width)
    for column in (1, 2, 3):
        cells = _finite_rows(curve, column)
        line = {"color": artists.BLUE, "width": 2 if column == 1 else 1}
        if cells:
            series = {"name": curve.heading(column), **cells, "marker": {"type": "none"}}
            chart.add_series(
                series | {"line": line | ({"dash_type": "dash"} if column > 1 else {})}
            )
    chart.add_series(_dots(seen, _PERIOD, _VALUE) | {"name": "Observed"})
    periods, *levels = (_numbers(curve, column) for column in range(4))
    decades = 10 ** np.floor(np.log10(periods[0])), 10 ** np.ceil(np.log10(periods[-1]) - 1e-9)
    ruled = {"log_base": 10, "min": decades[0], "max": decades[1], "crossing": decades[0]}
    chart.set_x_axis(_axis(curve.heading(0)) | ruled | {"minor_gridlines": _GRID})
    limits = scales.limits(_numbers(seen, _VALUE), levels[:1], levels[1:])
    chart.set_y_axis(_axis(seen.heading(_VALUE), limits))
    chart.set_legend({"position": "bottom"})
    return chart


def probability(workbook: Any, seen: Placed, width: int) -> Any:
    return _about_a_diagonal(
        _scatter(workbook, "Probability", width), seen, _POSITION, _CDF, (0, 1)
    )


def qq(workbook: Any, seen: Placed, width: int) -> Any:
    limits = scales.limits(_numbers(seen, _VALUE), [_numbers(seen, _QUANTILE)])
    return _about_a_diagonal(
        _scatter(workbook, "Quantiles", width), seen, _VALUE, _QUANTILE, limits
    )


def levels(workbook: Any, summary: Placed, column: int, width: int) -> Any:
    """One level of each sample, between its bounds, which are the next two columns."""
    chart = workbook.add_chart({"type": "line"})
    figures = [_numbers(summary, column + offset) for offset in range(3)]
    # A chart takes the text "∞" for zero, so such a point is hidden.
    hidden = {"fill": _NONE, "border": _NONE}
    for offset, marker in enumerate(("circle", "long_dash", "long_dash")):
        colour = {"color": artists.SKY if offset else artists.BLUE}
        chart.add_series(
            {
                "name": summary.heading(column + offset),
                "categories": summary.cells(0),
                "values": summary.cells(column + offset),
                "line": _NONE,
                "points": [hidden if np.isinf(figure) else None for figure in figures[offset]],
                "marker": {"type": marker, "size": 7, "fill": colour, "border": colour},
            }
        )
    if not np.isinf(figures).any():
        chart.set_high_low_lines({"line": {"color": artists.SKY}})
    sound = np.array(summary.table.columns[-1].cells) == "ok"
    chart.set_y_axis(_axis(summary.heading(column), level_limits(figures[0], figures[1:], sound)))
    chart.set_x_axis({"label_position": "low", "num_font": {"rotation": -45}})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": width, "height": CHART_HEIGHT})
    return chart


def curves(workbook: Any, placed: Placed, width: int) -> Any:
    """Each later column against the second, on logarithmic axes."""
    chart, columns = _scatter(workbook, "", width), range(2, len(placed.table.columns))
    for column in columns:
        line = {"color": artists.series_style(columns[-1] - column)["color"], "width": 1.5}
        if cells := _finite_rows(placed, column, 1):
            series = {"name": placed.heading(column), "line": line, "marker": {"type": "none"}}
            chart.add_series(series | cells)
    for draw, name, values in (
        (chart.set_x_axis, placed.heading(1), _numbers(placed, 1)),
        (
            chart.set_y_axis,
            [placed.sheet, placed.heading_row - 1, 0],
            [_numbers(placed, c) for c in columns],
        ),
    ):
        least = 10 ** np.floor(np.log10(np.min(values, where=np.greater(values, 0), initial=1e9)))
        draw(
            _axis(name)
            | {"log_base": 10, "min": least, "crossing": least, "minor_gridlines": _GRID}
        )
    chart.set_title({"none": True})
    chart.set_legend({"position": "bottom"})
    return chart


def _about_a_diagonal(chart: Any, seen: Placed, x: int, y: int, limits: scales.Limits) -> Any:
    line = {"line": {"color": artists.BLUE, "width": 1.25}, "marker": {"type": "none"}}
    chart.add_series({"categories": seen.cells(x), "values": seen.cells(x), **line})
    chart.add_series(_dots(seen, x, y))
    chart.set_x_axis(_axis(seen.heading(x), limits))
    chart.set_y_axis(_axis(seen.heading(y), limits))
    chart.set_legend({"none": True})
    return chart


def _scatter(workbook: Any, title: str, width: int) -> Any:
    chart = workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    chart.set_title({"name": title, "name_font": {"size": 11}})
    chart.set_size({"width": width, "height": CHART_HEIGHT})
    return chart


def _dots(seen: Placed, x: int, y: int) -> dict[str, Any]:
    black = {"color": "#000000"}
    marker = {"type": "circle", "size": 4, "fill": black, "border": black}
    return _finite_rows(seen, y, x) | {"line": _NONE, "marker": marker}


def _finite_rows(placed: Placed, y: int, x: int = 0) -> dict[str, Any]:
    """A chart takes the text "∞" for zero, so a series stops short of it."""
    rows = np.flatnonzero(np.isfinite(_numbers(placed, x)) & np.isfinite(_numbers(placed, y)))
    if not len(rows):
        return {}
    first, last = (placed.heading_row + 1 + int(row) for row in rows[[0, -1]])
    categories, values = (
        [placed.sheet, first, placed.first_column + c, last, placed.first_column + c]
        for c in (x, y)
    )
    return {"categories": categories, "values": values}


def _axis(name: list[Any], limits: scales.Limits | None = None) -> dict[str, Any]:
    axis = {"name": name, "name_font": {"bold": False}, "major_gridlines": _GRID}
    axis |= {"num_format": "General", "label_position": "low"}
    if limits is None:
        return axis
    ticks = np.round(MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(*limits), 15).tolist()
    step = float(f"{ticks[1] - ticks[0]:.3g}")
    return axis | {"min": ticks[0], "max": ticks[-1], "major_unit": step, "crossing": ticks[0]}


def _numbers(placed: Placed, column: int) -> np.ndarray:
    return np.asarray(placed.table.columns[column].cells, dtype=float)
