"""`four_distributions.xlsx`: four fits side by side, in native formulas."""

from excel_addin._templates import distribution_formulas, pasted, scatter_plots
from excel_addin._templates.book import FormulaColumn, TemplateBook, TemplateSheet
from excel_addin._templates.distribution_formulas import DISTRIBUTIONS, Distribution
from excel_addin._templates.lieblein import CHATTANOOGA
from excel_addin._templates.pasted import FIRST, for_each_value, when_ready
from excel_addin._templates.styles import GREEN, GREY, ORANGE, PURPLE

LIMIT = 200
LAST = FIRST + LIMIT - 1
PERIODS = [2, 5, 10, 25, 50, 100, 200, 500, 1000]
_COLUMNS = "MNOP"  # of the four distributions
_CURVE_PERIODS = [1.02, 1.05, 1.1, 1.2, 1.35, 1.6, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000]

_NOTES = [
    "The L-moments are l₁ = the mean, l₂ = Σ w₂·x, l₃ = Σ w₃·x and l₄ = Σ w₄·x, with the",
    "unbiased weights w. Their ratios are t₃ = l₃/l₂ and t₄ = l₄/l₂. No fit uses t₄, so a",
    "distribution whose own t₄ is near the sample's suits the tail better.",
    "",
    "A level is location + scale·(exp(shape·y) − 1)/shape. For the GEV, y = −ln(−ln(1 − 1/T)),",
    "and Gumbel is its limit at shape 0. For the generalised logistic, y = ln(T − 1).",
    "A positive shape is a heavy tail; Hosking's k is −shape.",
    "",
    "Log-Pearson III has the mean, standard deviation and skew of log₁₀ x. Its level is",
    "10^(mean + K·sd), with the frequency factor K of the gamma distribution. This is not",
    "Bulletin 17C: there is no regional skew, and no test for low outliers.",
    "",
    "The spread of the four levels is no confidence interval, which is often far wider.",
    "",
    "Example: annual maximum wind speeds (mph) at Chattanooga, from Lieblein (1974).",
    "Method: J. R. M. Hosking (1990), L-moments, J. R. Statist. Soc. B 52, 105–124.",
]


def draw(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Worksheet",
        "Four distributions of annual maxima, side by side",
        f"Paste up to {LIMIT} annual maxima into column B, in any order (Paste Special > Values). "
        "Yellow cells are yours to change. Nothing needs to be installed.",
        [10.5, 11, 11, *[9.5] * 3, *[11] * 3, 9, 2, 22, *[15] * 4],
    )
    _working(sheet)
    _statistics(sheet)
    _parameters(sheet)
    _levels(sheet)
    sheet.put("L65", "Notes", "heading")
    sheet.down("L66", _NOTES, "note")
    sheet.page(f"A1:P{FIRST + 119}")
    distribution_formulas.draw_gev_shape(book)
    _plot(book, sheet)


def _working(sheet: TemplateSheet) -> None:
    pasted.sample(sheet, CHATTANOOGA, limit=LIMIT)
    # The chance that one, two or three other values, drawn at random, all lie below rank i.
    one, two, three = (
        "*".join(f"(A{{r}}-{k})/(sample_size-{k})" for k in range(1, count + 1))
        for count in (1, 2, 3)
    )
    weights = [f"2*{one}-1", f"6*{two}-6*{one}+1", f"20*{three}-30*{two}+12*{one}-1"]
    columns = [
        FormulaColumn("Ordered, x", for_each_value("SMALL(sample,A{r})")),
        *(
            FormulaColumn(f"w{order}", for_each_value(f"({weight})/sample_size"), "5dp")
            for order, weight in zip("₂₃₄", weights, strict=True)
        ),
        *(
            FormulaColumn(f"w{order}·x", for_each_value(f"{column}{{r}}*C{{r}}"), "4dp")
            for order, column in zip("₂₃₄", "DEF", strict=True)
        ),
        FormulaColumn("log₁₀ x", for_each_value('IF(C$8>0,LOG10(C{r}),"")'), "4dp"),
    ]
    sheet.table("C5", columns, LIMIT, gap=2)
    sheet.define("ordered", f"C{FIRST}:C{LAST}")
    sheet.define("logarithms", f"J{FIRST}:J{LAST}")
    sheet.put("A6", "Check sum", "sum")
    for column, style in zip("BCDEFGHIJ", ["", *(each.style for each in columns)], strict=True):
        total = f"SUM({column}{FIRST}:{column}{LAST})"
        # Rounding keeps a sum of −1e-17 from showing as −0.00000.
        total = f"ROUND({total},12)" if column in "DEF" else total
        sheet.put(f"{column}6", when_ready(total), f"sum {style}")
    sheet.put("A7", "which is", "note")
    sheet.across("B7", ["the total", "the same", 0, 0, 0, "l₂", "l₃", "l₄", "n·mean"], "note right")
    code = "ISNUMBER(MATCH(MIN(sample),{-99,-999,-999.9,-9999,-99999},0))"
    cure = 'MIN(sample)&" looks like a code for a missing value. Clear its cell."'
    pasted.problem(sheet, 4, [(code, cure)], LIMIT)


def _statistics(sheet: TemplateSheet) -> None:
    sheet.across("L5", ["The sample", "", "", "", ""], "header left")
    count = '=IF(problem="",COUNT(sample),0)'
    sheet.line("L6", "Number of values, n", count, "", "sample_size", span=1)
    lines = [
        ("Mean, l₁", "C6/sample_size", "l_mean"),
        ("L-scale, l₂", "G6", "l_scale"),
        ("L-skewness, t₃", "H6/G6", "l_skew"),
        ("L-kurtosis, t₄", "I6/G6", "l_kurtosis"),
    ]
    for row, (label, formula, name) in enumerate(lines, 7):
        sheet.line(f"L{row}", label, when_ready(formula), "4dp", name, span=1)
    pasted.caution(sheet, "L11", enough=10)


def _parameters(sheet: TemplateSheet) -> None:
    sheet.down("L12", ["Parameters"], "header left")
    labels = ["Method", "Location, or mean", "Scale, or sd", "Shape, or skew", "Its own t₄"]
    sheet.down("L13", [*labels, "Lower bound", "Upper bound", "Status"])
    for column, each in zip(_COLUMNS, DISTRIBUTIONS, strict=True):
        sheet.put(f"{column}12", each.title, "header")
        sheet.put(f"{column}13", each.method, "note right")
        for row, (name, formula) in enumerate(each.figures().items(), 14):
            style = {"t4": "4dp", "lower": "4dp", "upper": "vast"}.get(name, "bold 4dp")
            sheet.put(f"{column}{row}", f'=IF({_fitted(each)},{formula},"")', style)
            sheet.define(f"{each.name}_{name}", f"{column}{row}")
        sheet.put(f"{column}20", when_ready(each.status()), "right")
    sheet.mark("M20:P20", '=AND(M20<>"ok",M20<>"")', "bad")


def _fitted(distribution: Distribution) -> str:
    return f"IF(sample_size>0,{distribution.possible},FALSE)"


def _levels(sheet: TemplateSheet) -> None:
    sheet.put("L22", "Return period, T", "header")
    sheet.down("L23", PERIODS, "input")
    columns = [
        FormulaColumn(
            each.title,
            f'=IF(AND({_fitted(each)},N(L{{r}})>1),{each.level("L{r}")},"")',
            "bold 3dp",
        )
        for each in DISTRIBUTIONS
    ]
    sheet.table("M22", columns, len(PERIODS))


def _plot(book: TemplateBook, worksheet: TemplateSheet) -> None:
    sheet = book.sheet(
        "Plot",
        "Points of the plot",
        "Median plotting positions. Spare rows repeat the last point. A curve that has no fit is "
        "#N/A, which a chart leaves out.",
        [8, 13, 14, 13, 3, 14, *[15] * 4],
    )
    columns = [
        FormulaColumn("Rank", "=MIN({i},sample_size)"),
        FormulaColumn("Probability", when_ready("BETAINV(0.5,A{r},sample_size+1-A{r})"), "4dp"),
        FormulaColumn("Return period", "=IF(sample_size>0,1/(1-B{r}),1)", "2dp"),
        FormulaColumn("x", "=IF(sample_size>0,INDEX(ordered,A{r}),0)"),
    ]
    sheet.table("A4", columns, LIMIT)
    sheet.put("F4", "Return period", "header")
    sheet.down("F5", _CURVE_PERIODS)
    columns = [
        FormulaColumn(each.title, f"=IF({_fitted(each)},{each.level('F{r}')},NA())", "2dp")
        for each in DISTRIBUTIONS
    ]
    sheet.table("G4", columns, len(_CURVE_PERIODS))
    sheet.page("A1:J104")

    def cells(column: str, rows: int = len(_CURVE_PERIODS)) -> str:
        return f"=Plot!${column}$5:${column}${4 + rows}"

    colors = [ORANGE, GREY, GREEN, PURPLE]
    series = [
        scatter_plots.curve(each.title, cells("F"), cells(column), color=color)
        for each, column, color in zip(DISTRIBUTIONS, "GHIJ", colors, strict=True)
    ]
    series.append(scatter_plots.points("Observed", cells("C", LIMIT), cells("D", LIMIT)))
    axes = (
        scatter_plots.axis("Return period, years", log_base=10, min=1, max=1000),
        scatter_plots.axis("Return level"),
    )
    scatter_plots.insert(worksheet, "L33", "Return levels", series, axes, (596, 540))
