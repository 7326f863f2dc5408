"""`lieblein.xlsx`: the worksheet of Lieblein's section 5, in native formulas."""

from excel_addin._templates import lieblein_tables, pasted, scatter_plots
from excel_addin._templates.book import FormulaColumn, TemplateBook, TemplateSheet
from excel_addin._templates.lieblein_tables import LARGEST_SUBGROUP, POINTS
from excel_addin._templates.pasted import FIRST, LAST, LIMIT, for_each_value, when_ready

# Annual maximum wind speeds in mph, 1944 to 1964: Lieblein's second example.
CHATTANOOGA = [53, 40, 49, 53, 41, 62, 45, 63, 63, 67, 49, 50, 57, 57, 52, 59, 45, 45, 42, 41, 54]
METHODS = ["blue", "good", "spaced", "lieblein"]
PERIODS = [2, 5, 10, 25, 50, 100, 500, 1000]
_LABELLED_PERIODS = [10, 50, 100]

_NOTES = [
    "blue: the best linear unbiased estimator, exact for every n (section 2).",
    "good: averages the BLUE over every subgroup of m values (section 3).",
    "spaced: uses only k of the ordered values (section 4).",
    "lieblein: blue to n = 16, good to n = 50, and spaced above (section 6).",
    "",
    "û = Σ a·x and b̂ = Σ b·x. The level for a return period T is û + b̂·y,",
    "where y = −ln(−ln(1 − 1/T)). Its standard error is",
    "b̂·√(var û + 2y·cov + y²·var b̂), with the variances for b = 1.",
    "The a's of Table 3 for k = 4 add up to 0.9999, as Lieblein printed them.",
    "",
    "Example: annual maximum wind speeds (mph) at Chattanooga, 1944–1964.",
    "Source: J. Lieblein (1974), Efficient methods of extreme-value methodology,",
    "NBSIR 74-602, National Bureau of Standards.",
]


def draw(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Worksheet",
        "Gumbel distribution by Lieblein's linear estimators",
        f"Paste up to {LIMIT} annual maxima into column B, in any order (Paste Special > Values). "
        "Yellow cells are yours to change. Nothing needs to be installed.",
        [11, 12, 12, 11, 11, 12, 12, 3, 17, 19, 16, 16],
    )
    _working(sheet)
    _choices(sheet)
    _estimates(sheet)
    _levels(sheet)
    sheet.put("I59", "Notes", "heading")
    sheet.down("I60", _NOTES, "note")
    sheet.page(f"A1:L{LAST}")
    lieblein_tables.draw(book)
    _plot(book, sheet)


def _working(sheet: TemplateSheet) -> None:
    pasted.sample(sheet, CHATTANOOGA)
    columns = [
        FormulaColumn("Ordered, x", for_each_value("SMALL(sample,A{r})")),
        FormulaColumn("a", for_each_value(_coefficient(0, "a")), "6dp"),
        FormulaColumn("b", for_each_value(_coefficient(1, "b")), "6dp"),
        FormulaColumn("a·x", for_each_value("D{r}*C{r}"), "4dp"),
        FormulaColumn("b·x", for_each_value("E{r}*C{r}"), "4dp"),
    ]
    sheet.table("C5", columns, LIMIT, gap=2)
    sheet.define("ordered", f"C{FIRST}:C{LAST}")
    sheet.put("A6", "Check sum", "sum")
    for column, style in zip("BCDEFG", ["", *(each.style for each in columns)], strict=True):
        total = f"SUM({column}{FIRST}:{column}{LAST})"
        # Rounding keeps a sum of −1e-17 from showing as −0.000000.
        sheet.put(
            f"{column}6",
            when_ready(f"ROUND({total},12)" if column == "E" else total),
            f"sum {style}",
        )
    sheet.put("A7", "which is", "note")
    sheet.across("B7", ["the total", "the same", 1, 0, "û", "b̂"], "note right")


def _coefficient(which: int, name: str) -> str:
    blue = pasted.looked_up(which, "sample_size", "A{r}")
    good = f"INDEX(good_{name},A{{r}})"
    spaced = f"SUMIF(spaced_ranks,A{{r}},spaced_{name})"
    return f'IF(method_used="blue",{blue},IF(method_used="good",{good},{spaced}))'


def _choices(sheet: TemplateSheet) -> None:
    sheet.across("I5", ["Choices", "", "", ""], "header left")
    checks = []
    for row, label, name, default, allowed in [
        (6, "Method", "method", "blue", METHODS),
        (7, "Subgroup size m, for good", "subgroup", 10, range(2, LARGEST_SUBGROUP + 1)),
        (8, "Selected values k, for spaced", "points", 4, POINTS),
    ]:
        sheet.line(f"I{row}", label, default, "input", name)
        sheet.choices(f"K{row}", allowed)
        listed = ",".join(f'"{each}"' if isinstance(each, str) else str(each) for each in allowed)
        checks.append((f"ISERROR(MATCH({name},{{{listed}}},0))", f'"Pick K{row} from its list."'))
    too_few = 'AND(method_used="spaced",points>COUNT(sample))'
    checks.append((too_few, '"k is more than the number of values. Pick the method blue."'))
    rank = "INT(ROUND(COUNT(sample)*{},6))+1"
    lowest, highest = (rank.format(f"{end}(spacings)") for end in ("MIN", "MAX"))
    checks.append((
        f'IF(method_used="spaced",SMALL(sample,{lowest})=SMALL(sample,{highest}),FALSE)',
        '"The selected values are all equal. Pick the method blue."',
    ))  # fmt: skip
    pasted.problem(sheet, 2, checks)


def _estimates(sheet: TemplateSheet) -> None:
    section_6 = 'IF(COUNT(sample)<=16,"blue",IF(COUNT(sample)<=50,"good","spaced"))'
    used = f'=IF(method="lieblein",{section_6},LOWER(method))'
    sheet.across("I10", ["Estimates", ""], "header left")
    sheet.across("K10", ["", "Standard error"], "header")
    sheet.line("I11", "Number of values, n", '=IF(problem="",COUNT(sample),0)', "", "sample_size")
    sheet.line("I12", "Method used", used, "", "method_used")
    sheet.line("I13", "Location, û", "=F6", "bold 4dp", "u_hat")
    sheet.line("I14", "Scale, b̂", "=G6", "bold 4dp", "b_hat")
    sheet.down("L13", [when_ready(f"b_hat*SQRT(variance_{each})") for each in "ub"], "4dp")
    pasted.caution(sheet, "I15")


def _levels(sheet: TemplateSheet) -> None:
    variance = "variance_u+2*J{r}*covariance_ub+J{r}^2*variance_b"
    sheet.put("I16", "Return period, T", "header")
    sheet.down("I17", PERIODS, "input")
    columns = [
        FormulaColumn(header, pasted.for_each_period("I{r}", formula), style)
        for header, formula, style in [
            ("Reduced variate, y", "-LN(-LN(1-1/I{r}))", "4dp"),
            ("Return level", "u_hat+b_hat*J{r}", "bold 4dp"),
            ("Standard error", f"b_hat*SQRT({variance})", "4dp"),
        ]
    ]
    sheet.table("J16", columns, len(PERIODS))


def _plot(book: TemplateBook, worksheet: TemplateSheet) -> None:
    sheet = book.sheet(
        "Plot",
        "Points of the Gumbel plot",
        "Median plotting positions. Spare rows repeat the last point, so that the chart needs no "
        "error cells.",
        [8, 13, 13, 13, 3, 14, 13, 13],
    )
    columns = [
        FormulaColumn("Rank", "=MIN({i},sample_size)"),
        FormulaColumn("Probability", when_ready("BETAINV(0.5,A{r},sample_size+1-A{r})"), "4dp"),
        FormulaColumn("y", "=IF(sample_size>0,-LN(-LN(B{r})),0)", "4dp"),
        FormulaColumn("x", "=IF(sample_size>0,INDEX(ordered,A{r}),0)"),
    ]
    sheet.table("A4", columns, LIMIT)
    sheet.across("F4", ["Return period", "y", "û + b̂·y"], "header")
    sheet.down("F7", _LABELLED_PERIODS)
    sheet.down("G5", [-2, 5, *(f"=-LN(-LN(1-1/F{row}))" for row in (7, 8, 9))], "4dp")
    sheet.down("H5", (f"=N(u_hat)+N(b_hat)*G{row}" for row in range(5, 10)), "4dp")
    sheet.page("A1:H104")

    labels = [f"T = {period}" for period in _LABELLED_PERIODS]
    series = [
        scatter_plots.curve("Fitted", "=Plot!$G$5:$G$6", "=Plot!$H$5:$H$6"),
        scatter_plots.points("Observed", "=Plot!$C$5:$C$104", "=Plot!$D$5:$D$104"),
        scatter_plots.labelled_points(
            "Return levels", "=Plot!$G$7:$G$9", "=Plot!$H$7:$H$9", labels
        ),
    ]
    axes = (
        scatter_plots.axis("Reduced variate, y", min=-2, max=5, major_unit=1),
        scatter_plots.axis("Value, x"),
    )
    scatter_plots.insert(worksheet, "I26", "Gumbel plot", series, axes, (494, 560))
