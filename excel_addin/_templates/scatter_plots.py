"""Native Excel scatter plots, in one style."""

from collections.abc import Sequence
from typing import Any

from excel_addin._templates.book import TemplateSheet
from excel_addin._templates.styles import BLUE, FONT, GREY, ORANGE

Series = dict[str, Any]
_TEXT = {"name": FONT, "size": 9, "color": GREY, "bold": False}


def points(name: str, x: str, y: str) -> Series:
    marker = {"type": "circle", "size": 5, "fill": {"color": BLUE}, "border": {"color": BLUE}}
    return {"name": name, "categories": x, "values": y, "marker": marker, "line": {"none": True}}


def curve(name: str, x: str, y: str, *, dashed: bool = False, color: str = ORANGE) -> Series:
    line = {"color": color, "width": 1.75}
    if dashed:
        line |= {"width": 1, "dash_type": "dash"}
    return {"name": name, "categories": x, "values": y, "marker": {"type": "none"}, "line": line}


def labelled_points(name: str, x: str, y: str, labels: Sequence[str]) -> Series:
    marker = {"type": "diamond", "size": 7, "fill": {"color": ORANGE}, "border": {"color": ORANGE}}
    custom = [{"value": label} for label in labels]
    shown = {"value": True, "custom": custom, "position": "above", "font": _TEXT}
    return points(name, x, y) | {"marker": marker, "data_labels": shown}


def axis(title: str, **settings: Any) -> dict[str, Any]:
    return {
        "name": title,
        "name_font": _TEXT,
        "num_font": _TEXT,
        "num_format": "General",
        "major_gridlines": {"visible": True, "line": {"color": "#E4E4E4"}},
        "line": {"color": "#A6A6A6"},
        "crossing": "min",
        **settings,
    }


def insert(
    sheet: TemplateSheet,
    cell: str,
    title: str,
    series: Sequence[Series],
    axes: tuple[dict[str, Any], dict[str, Any]],
    size: tuple[int, int],
) -> None:
    chart = sheet.book.xlsx.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    for each in series:
        chart.add_series(each)
    chart.set_title({"name": title, "name_font": _TEXT | {"size": 11, "bold": True, "color": BLUE}})
    chart.set_x_axis(axes[0])
    chart.set_y_axis(axes[1])
    chart.set_legend({"position": "bottom", "font": _TEXT})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_size({"width": size[0], "height": size[1]})
    sheet.xlsx.insert_chart(cell, chart, {"description": title, "object_position": 2})
