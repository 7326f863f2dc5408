"""The two templates that start from a dated record, and use the add-in's functions."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from excel_addin import functions
from excel_addin._cells import Cell
from excel_addin._templates import scatter_plots
from excel_addin._templates.book import FormulaColumn, TemplateBook, TemplateSheet, letter

_PERIODS = [2.0, 5.0, 10.0, 25.0, 50.0, 100.0, 200.0]
_MODEL = ["distribution", "method", "options"]
_MOST_PLOTTED = 300
_NOT_LOADED = (
    "#NAME? means that the evaaccess add-in is not loaded. Close Excel, run install_excel.py, "
    "reopen, and press Ctrl+Alt+F9. With nothing installed, use four_distributions.xlsx."
)


def draw_annual_maxima(book: TemplateBook) -> None:
    main = _analysis(book, "Return levels from annual maxima")
    years = book.sheet(
        "Maxima",
        "Annual maxima",
        "A year is named for the one in which it ends. A year with too many gaps is left out.",
        [10, 12, 14, 12, 10, 12, 12],
    )
    comparison = _comparison_sheet(book)
    _data(book)
    _choices(main, "gev", "ml", [("year_start", 10.0), ("min_coverage", 0.8)])
    styles = ["", "2dp", "date", "percent", "right"]
    years.spill("A4", functions.EVA_BLOCK_MAXIMA, ["dates", "values", "", "options"], styles, 200)
    years.page("A1:G110")
    _results(book, main, comparison)
    _explain_name_errors(years)


def draw_peaks(book: TemplateBook) -> None:
    main = _analysis(book, "Return levels from peaks over a threshold")
    thresholds = book.sheet(
        "Thresholds",
        "Choosing the threshold",
        "Above a good threshold the mean excess is linear, and the shape and the 100-year level "
        "are steady. Type your choice on the sheet Analysis.",
        [11, 9, 8, 14, 20, 20, 9, 13, 13, 15, 13, 19, 19, 17, 9, 11],
    )
    peaks = book.sheet("Peaks", "Independent peaks", "One for each event.", [14, 12, 12, 12, 12])
    comparison = _comparison_sheet(book)
    _data(book)
    options = _choices(main, "gpd", "ml", [("threshold", 70.0), ("separation", "5D")])
    main.put("A15", "Keep the threshold in the first row.", "note")
    main.define("other_options", "A10:B14", options[1:])
    peaks.spill(
        "A4", functions.EVA_PEAKS, ["dates", "values", "", "", "options"], ["date", "2dp"], 2000
    )
    peaks.page("A1:E130")
    _thresholds(thresholds)
    _results(book, main, comparison)
    _explain_name_errors(thresholds, peaks)


def _explain_name_errors(*sheets: TemplateSheet) -> None:
    """A native formula, which still works when the add-in's do not. Error 5 is #NAME?."""
    for sheet in sheets:
        absent = "IFERROR(ERROR.TYPE(Analysis!$E$4)=5,FALSE)"
        sheet.put("A3", f'=IF({absent},"{_NOT_LOADED}","")', "warning")


def _example_record() -> list[list[Cell]]:
    """Thirty water years of made-up daily flows: storms, mostly in winter, that drain away."""
    start, days = dt.datetime(1990, 10, 1), 10_958
    chance, size = np.random.default_rng(2).random((2, days))
    season = np.cos(2 * np.pi * (np.arange(days) - 105) / 365.25)
    storms = (chance < 0.06 + 0.04 * season) * 28 * ((1 - size) ** -0.08 - 1) / 0.08
    flows = 6 + 3 * season + np.convolve(storms, 0.7 ** np.arange(40))[:days]
    rows: list[list[Cell]] = [
        [start + dt.timedelta(days=day), round(float(flow), 1)] for day, flow in enumerate(flows)
    ]
    for row in rows[4_780:4_930]:  # a winter when the gauge was down
        row[1] = None
    return [["date", "flow"], *rows]


def _analysis(book: TemplateBook, title: str) -> TemplateSheet:
    # Excel would recalculate as it opens the file, and without the add-in show only #NAME?.
    book.xlsx.set_calc_mode("auto", calc_id=191029)
    book.xlsx.calc_on_load = False
    sheet = book.sheet(
        "Analysis",
        title,
        "Paste your record into the sheet Data. Yellow cells are yours to change. The EVA_ "
        "formulas need the evaaccess add-in; Ctrl+Alt+F9 recalculates them all.",
        [16, 16, 3, 10, 14, 11, 11, 11, 3, 70],
    )
    sheet.page("A1:J38", landscape=True)
    return sheet


def _comparison_sheet(book: TemplateBook) -> TemplateSheet:
    return book.sheet(
        "Comparison",
        "Is the model sound?",
        "Tests of the sample, of the chosen fit, and of its rivals.",
        [15, 17, 14, 15, 13, *[10] * 9],
    )


def _data(book: TemplateBook) -> None:
    sheet = TemplateSheet(book, "Data", [18, 12, 3, 64])
    record = _example_record()
    dates, values = ([[row[j]] for row in record] for j in range(2))
    sheet.xlsx.set_column("A:A", 18, book.format("input date"))
    sheet.xlsx.set_column("B:B", 12, book.format("input"))
    sheet.across("A1", record[0], "header")
    sheet.down("A2", (row[0] for row in record[1:]), "input date")
    sheet.down("B2", (row[1] for row in record[1:]), "input")
    sheet.define("record", "A:B", record)
    sheet.define("dates", "A:A", dates)
    sheet.define("values", "B:B", values)
    sheet.put("D1", "Your record", "heading")
    notes = [
        "Clear columns A and B, then paste dates and values of any length.",
        "Leave a missing value blank: a code such as -999 would be fitted.",
        "",
        "The example is simulated: thirty years of daily river flow,",
        "with one winter missing. The printed page shows the first rows.",
    ]
    sheet.down("D2", notes, "note")
    sheet.xlsx.freeze_panes(1, 0)
    sheet.page("A1:D55")


def _choices(
    sheet: TemplateSheet, distribution: str, method: str, options: Sequence[tuple[str, Cell]]
) -> list[list[Cell]]:
    sheet.across("A4", ["Choices", ""], "header left")
    sheet.line("A5", "Distribution", distribution, "input", "distribution", span=1)
    sheet.line("A6", "Method", method, "input", "method", span=1)
    sheet.across("A8", ["Options", ""], "header left")
    rows: list[list[Cell]] = [list(pair) for pair in [*options, ("level", 0.95)]]
    rows += [[None, None]] * (6 - len(rows))
    sheet.down("A9", (name for name, _ in rows), "input")
    sheet.down("B9", (value for _, value in rows), "input right")
    sheet.define("options", "A9:B14", rows)
    return rows


def _results(book: TemplateBook, main: TemplateSheet, comparison: TemplateSheet) -> None:
    main.put("D4", "Periods", "header")
    main.down("D5", _PERIODS, "input")
    main.define("periods", "D5:D11", [[period] for period in _PERIODS])
    styles = ["", "bold 2dp", "2dp", "2dp"]
    main.spill("E4", functions.EVA_INTERVAL, ["record", "periods", *_MODEL], styles)
    status = 'IFERROR(VLOOKUP("status",A19:B45,2,FALSE),"ok")'
    main.put(
        "D15", f'=IF({status}="ok","","Read the note below: the fit is "&{status}&".")', "warning"
    )
    main.put("A18", "The fit", "heading")
    main.spill("A19", functions.EVA_FIT, ["record", *_MODEL], ["left", "left"], 10)

    comparison.put("A4", "Is the sample steady? A p-value under 0.05 speaks against it.", "heading")
    arguments = ["record", "", "options"]
    comparison.spill("A5", functions.EVA_HOMOGENEITY, arguments, ["left", "1dp", *["3dp"] * 3])
    comparison.put("A11", "Does the chosen distribution fit?", "heading")
    styles = ["left", "3dp", "3dp", "left indent"]
    comparison.spill("A12", functions.EVA_GOF, ["record", *_MODEL], styles)
    comparison.put("A31", "What 100-year level do other models give? Best AIC first.", "heading")
    styles = ["left", "left", "left", "left", "bold 2dp", *["2dp"] * 4, *["3dp"] * 5]
    comparison.spill("A32", functions.EVA_COMPARE, ["record", "", "", "", "options"], styles, 30)
    comparison.page("A1:N78")
    _return_level_plot(book, main)
    _explain_name_errors(main, comparison)


def _return_level_plot(book: TemplateBook, main: TemplateSheet) -> None:
    observed = book.sheet(
        "Observed",
        "Observed return periods",
        "Median plotting positions, with exact bands at the confidence of the option level.",
        [7, 10, 12, 14, 18, 18, 20, 20],
    )
    styles = ["", "2dp", "4dp", "2dp", "4dp", "4dp", "2dp", "2dp"]
    observed.spill("A4", functions.EVA_EMPIRICAL, ["record", "", "options"], styles, 300)
    observed.page("A1:H110")
    _explain_name_errors(observed)

    plot = book.sheet(
        "Plot",
        "Points of the chart",
        f"The {_MOST_PLOTTED} largest values. Spare rows repeat the smallest.",
        [8, 14, 12, 3, 14, 12, 12, 12],
    )
    columns = [
        FormulaColumn("Rank", "=MAX(1,COUNT(Observed!$A:$A)+1-{i})"),
        FormulaColumn("Return period", "=INDEX(Observed!$D:$D,A{r}+4)", "2dp"),
        FormulaColumn("Value", "=INDEX(Observed!$B:$B,A{r}+4)", "2dp"),
    ]
    plot.table("A4", columns, _MOST_PLOTTED)
    # A chart would draw the text "infinite" at zero, but leaves #N/A out.
    columns = [
        FormulaColumn(header, f"=IF(ISNUMBER(Analysis!{c}{{r}}),Analysis!{c}{{r}},NA())", "2dp")
        for header, c in zip(["Return period", "Estimate", "Lower", "Upper"], "EFGH", strict=True)
    ]
    plot.table("E4", columns, len(_PERIODS))
    plot.page("A1:H70")

    x, last = "=Plot!$E$5:$E$11", 4 + _MOST_PLOTTED
    series = [
        scatter_plots.curve("Fitted", x, "=Plot!$F$5:$F$11"),
        scatter_plots.curve("Lower bound", x, "=Plot!$G$5:$G$11", dashed=True),
        scatter_plots.curve("Upper bound", x, "=Plot!$H$5:$H$11", dashed=True),
        scatter_plots.points("Observed", f"=Plot!$B$5:$B${last}", f"=Plot!$C$5:$C${last}"),
    ]
    axes = (
        scatter_plots.axis("Return period, years", log_base=10),
        scatter_plots.axis("Return level"),
    )
    scatter_plots.insert(main, "J4", "Return levels", series, axes, (480, 520))


def _thresholds(sheet: TemplateSheet) -> None:
    styles = ["2dp", "", *["2dp"] * 4, *["3dp"] * 3, *["2dp"] * 5, "3dp", "right", "2dp"]
    header, *rows = sheet.spill(
        "A4", functions.EVA_THRESHOLDS, ["record", "", "other_options"], styles
    )
    sheet.page("A1:Q52", landscape=True)

    def cells(name: str) -> str:
        column = letter(header.index(name))
        return f"=Thresholds!${column}$5:${column}${4 + len(rows)}"

    x = cells("threshold")
    for cell, name, title in [
        ("A27", "mean_excess", "Mean excess"),
        ("F27", "shape", "Shape"),
        ("K27", "return_level", "100-year level"),
    ]:
        series = [
            scatter_plots.points(title, x, cells(name)),
            scatter_plots.curve("Lower bound", x, cells(f"{name}_lower"), dashed=True),
            scatter_plots.curve("Upper bound", x, cells(f"{name}_upper"), dashed=True),
        ]
        axes = scatter_plots.axis("Threshold"), scatter_plots.axis(title)
        scatter_plots.insert(sheet, cell, title, series, axes, (455, 420))
