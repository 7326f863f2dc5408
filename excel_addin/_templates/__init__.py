"""The template workbooks, built by code."""

from excel_addin._templates import add_in, four_distributions, harris, lieblein
from excel_addin._templates.rendering import render

__all__ = ["TEMPLATES", "render"]

TEMPLATES = {
    "lieblein.xlsx": lieblein.draw,
    "harris.xlsx": harris.draw,
    "four_distributions.xlsx": four_distributions.draw,
    "annual_maxima.xlsx": add_in.draw_annual_maxima,
    "peaks_over_threshold.xlsx": add_in.draw_peaks,
}
