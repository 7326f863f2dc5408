"""The look of the templates. A cell's style is a list of these names."""

from typing import Any

BLUE, ORANGE, GREY = "#1F4E79", "#C55A11", "#595959"
GREEN, PURPLE = "#00876C", "#9B59B6"
FONT = "Arial"

STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": BLUE},
    "heading": {"bold": True, "font_size": 11, "font_color": BLUE},
    "note": {"font_color": GREY},
    "warning": {"bold": True, "font_color": "#C00000"},
    "header": {"bold": True, "bg_color": "#DDE6F0", "bottom": 1, "align": "right"},
    "input": {
        "bg_color": "#FFF8DC",
        "font_color": "#0000C0",
        "border": 1,
        "border_color": "#E3D9B0",
    },
    "sum": {"bold": True, "bg_color": "#F2F2F2"},
    "bold": {"bold": True},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "indent": {"indent": 1},
    "date": {"num_format": "yyyy-mm-dd"},
    "vast": {"num_format": "[>=100000000]0.00E+00;0.0000", "align": "right"},
    "percent": {"num_format": "0%"},
    **{
        f"{digits}dp": {"num_format": "0." + "0" * digits, "align": "right"}
        for digits in range(1, 7)
    },
}

# For conditional formats, which may set only fonts, fills and borders.
MARKS: dict[str, dict[str, Any]] = {
    "bad": {"bg_color": "#FFC7CE", "font_color": "#9C0006"},
    "sum": {"bold": True, "bg_color": "#F2F2F2", "bottom": 1},
}
