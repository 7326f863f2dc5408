"""`harris.xlsx`: a design wind speed by Harris's weighted least squares, in native formulas."""

from functools import cache

import pandas as pd

import evaaccess
from excel_addin._templates import pasted, scatter_plots
from excel_addin._templates.book import FormulaColumn, TemplateBook, TemplateSheet
from excel_addin._templates.pasted import FIRST, LAST, LIMIT, for_each_value, when_ready

# Annual maximum hourly means in knots, 1970 to 1990, from Harris's Table 2.
HONINGTON = [27, 28, 28, 30, 31, 31, 32, 32, 33, 33, 33, 33, 34, 35, 36, 37, 38, 38, 38, 40, 48]
KNOT = 0.51477  # metres a second in the old British knot, which the paper's figures follow
PERIODS = [10, 25, 50, 100, 500, 1000]
_LABELLED_PERIODS = [10, 50, 100]

_NOTES = [
    "The line y = α·q − Π is fitted to q = (factor·V)^k by least squares,",
    "where y is the exact mean reduced variate of each rank, σ its standard",
    "deviation, and the weight w is proportional to 1/σ². The order ν counts",
    "from the largest. The design speed is (mode + y/α)^(1/k), where",
    "y = −ln(−ln(1 − 1/T)). With k = 2, q is proportional to dynamic pressure.",
    "",
    "The add-in gives the same speed, before the factor, and an interval:",
    'EVA_INTERVAL(B8:B107, 50, "gumbel", "harris", {"power",2})',
    "",
    "Example: annual maximum hourly mean speeds (knots) at Honington,",
    "1970–1990, from the UK Meteorological Office. The factor gives m/s.",
    "Source: R. I. Harris (1996), Gumbel re-visited, Journal of Wind",
    "Engineering and Industrial Aerodynamics 59, 1–22.",
]


def draw(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Design speed",
        "Design wind speed by Harris's method",
        f"Paste up to {LIMIT} annual maxima into column B, in any order (Paste Special > Values). "
        "Yellow cells are yours to change. Nothing needs to be installed.",
        [11, 12, 12, 12, 11, 11, 11, 3, 17, 19, 16, 16],
    )
    _working(sheet)
    _choices(sheet)
    _line(sheet)
    _speeds(sheet)
    sheet.put("I59", "Notes", "heading")
    sheet.down("I60", _NOTES, "note")
    sheet.page(f"A1:L{LAST}")
    pasted.rank_table(
        book,
        "Moments",
        "Means and standard deviations of the Gumbel reduced variate",
        "For the value of rank i, counting from the smallest, in a sample of n.",
        _moments,
    )
    _plot(book, sheet)


@cache
def _moments(n: int) -> pd.DataFrame:
    return evaaccess.order_moments(n, "gumbel")[["mean", "sd"]]


def _working(sheet: TemplateSheet) -> None:
    pasted.sample(sheet, HONINGTON, counter="ν")
    rank = "sample_size+1-A{r}"
    sigmas = f"F${FIRST}:INDEX(sigmas,sample_size)"
    columns = [
        FormulaColumn("Ordered, V", for_each_value("LARGE(sample,A{r})")),
        FormulaColumn("q", for_each_value("(factor*C{r})^exponent"), "2dp"),
        FormulaColumn("y", for_each_value(pasted.looked_up(0, "sample_size", rank)), "4dp"),
        FormulaColumn("σ", for_each_value(pasted.looked_up(1, "sample_size", rank)), "4dp"),
        FormulaColumn("w", for_each_value(f"1/F{{r}}^2/SUMPRODUCT(1/({sigmas})^2)"), "5dp"),
    ]
    sheet.table("C5", columns, LIMIT, gap=2)
    for column, name in zip("DEFG", ["pressures", "variates", "sigmas", "weights"], strict=True):
        sheet.define(name, f"{column}{FIRST}:{column}{LAST}")
    sheet.put("A6", "Check sum", "sum")
    for column, style in zip("BCDEFG", ["", "", None, "4dp", None, "5dp"], strict=True):
        total = when_ready(f"SUM({column}{FIRST}:{column}{LAST})")
        sheet.put(f"{column}6", None if style is None else total, f"sum {style or ''}")
    sheet.put("A7", "which is", "note")
    sheet.across("B7", ["the total", "the same", "", "0.5772·n", "", 1], "note right")


def _choices(sheet: TemplateSheet) -> None:
    sheet.across("I5", ["Choices", "", "", ""], "header left")
    sheet.line("I6", "Factor for the units (1 for none)", KNOT, "input", "factor")
    sheet.put("L6", f'=IF(factor={KNOT},"knots to m/s","")', "note right")
    sheet.line("I7", "Power, k", 2, "input", "exponent")
    checks = [
        ("IFERROR(MIN(N(factor),N(exponent)),0)<=0", '"The factor and the power must be above 0."'),
        ("MIN(sample)<0", '"A wind speed cannot be negative. Clear any code for a missing value."'),
    ]
    pasted.problem(sheet, 3, checks)


def _line(sheet: TemplateSheet) -> None:
    def weighted(*names: str) -> str:
        return f"SUMPRODUCT(weights,{','.join(names)})"

    slope = f"({weighted('variates', 'pressures')}-mean_y*mean_q)"
    slope += f"/({weighted('pressures', 'pressures')}-mean_q^2)"
    squares = f"{weighted('variates', 'variates')}-mean_y^2"
    squares += f"-alpha*({weighted('variates', 'pressures')}-mean_y*mean_q)"
    sheet.across("I9", ["Fitted line", "", "", ""], "header left")
    sheet.line("I10", "Number of values, n", '=IF(problem="",COUNT(sample),0)', "", "sample_size")
    lines = [
        ("Σ w·q", weighted("pressures"), "4dp", "mean_q"),
        ("Σ w·y", weighted("variates"), "4dp", "mean_y"),
        ("Slope, α", slope, "bold 6dp", "alpha"),
        ("Characteristic product, Π", "alpha*mean_q-mean_y", "bold 4dp", "characteristic"),
        ("Mode of q, Π/α", "characteristic/alpha", "bold 2dp", "mode_q"),
        (
            "Residual standard deviation",
            f"SQRT(MAX(0,{squares})*sample_size/(sample_size-2))",
            "5dp",
            "residual",
        ),
    ]
    for row, (label, formula, style, name) in enumerate(lines, 11):
        sheet.line(f"I{row}", label, when_ready(formula), style, name)
    pasted.caution(sheet, "I17")


def _speeds(sheet: TemplateSheet) -> None:
    sheet.put("I18", "Return period, T", "header")
    sheet.down("I19", PERIODS, "input")
    columns = [
        FormulaColumn(header, pasted.for_each_period("I{r}", formula), style)
        for header, formula, style in [
            ("Reduced variate, y", "-LN(-LN(1-1/I{r}))", "4dp"),
            ("q", "mode_q+J{r}/alpha", "2dp"),
            ("Design speed", 'IF(K{r}<0,"T is too short",K{r}^(1/exponent))', "bold 3dp"),
        ]
    ]
    sheet.table("J18", columns, len(PERIODS))


def _plot(book: TemplateBook, main: TemplateSheet) -> None:
    sheet = book.sheet(
        "Plot",
        "Points of the plot",
        "Spare rows repeat the last point, so that the chart needs no error cells.",
        [8, 13, 13, 3, 14, 13, 13],
    )
    columns = [
        FormulaColumn("ν", "=MIN({i},sample_size)"),
        FormulaColumn("y", "=IF(sample_size>0,INDEX(variates,A{r}),0)", "4dp"),
        FormulaColumn("q", "=IF(sample_size>0,INDEX(pressures,A{r}),0)", "2dp"),
    ]
    sheet.table("A4", columns, LIMIT)
    sheet.across("E4", ["Return period", "y", "Fitted q"], "header")
    sheet.down("E7", _LABELLED_PERIODS)
    sheet.down("F5", [-2, 6, *(f"=-LN(-LN(1-1/E{row}))" for row in (7, 8, 9))], "4dp")
    sheet.down("G5", (f"=IF(sample_size>0,mode_q+F{row}/alpha,0)" for row in range(5, 10)), "2dp")
    sheet.page("A1:G104")

    labels = [f"T = {period}" for period in _LABELLED_PERIODS]
    series = [
        scatter_plots.curve("Fitted", "=Plot!$F$5:$F$6", "=Plot!$G$5:$G$6"),
        scatter_plots.points("Observed", "=Plot!$B$5:$B$104", "=Plot!$C$5:$C$104"),
        scatter_plots.labelled_points(
            "Design values", "=Plot!$F$7:$F$9", "=Plot!$G$7:$G$9", labels
        ),
    ]
    axes = (
        scatter_plots.axis("Reduced variate, y", min=-2, max=6, major_unit=1),
        scatter_plots.axis("q"),
    )
    scatter_plots.insert(main, "I26", "Gumbel plot of q", series, axes, (494, 560))
