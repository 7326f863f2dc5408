"""The sheets behind Lieblein's worksheet: his three tables, and the estimators' variances."""

from functools import cache

import pandas as pd

import evaaccess
from excel_addin._templates import pasted
from excel_addin._templates.book import FormulaColumn, TemplateBook, letter
from excel_addin._templates.pasted import LIMIT, SIZES, looked_up, when_ready

LARGEST_SUBGROUP = 10  # Lieblein finds little to gain from larger ones
POINTS = (2, 3, 4)
_TABLE_2_ROWS = 6 * (LARGEST_SUBGROUP + 1)
_VARIANCES = ["variance_u", "covariance_ub", "variance_b"]


def draw(book: TemplateBook) -> None:
    pasted.rank_table(
        book,
        "Table 1",
        "Table 1. Coefficients of the best linear unbiased estimators",
        "By generalised least squares on the exact moments of Gumbel order statistics.",
        _blue,
    )
    _table_2(book)
    _table_3(book)
    _good(book)
    _variances(book)


@cache
def _blue(n: int) -> pd.DataFrame:
    return evaaccess.coefficients(n, "blue")[["a", "b"]]


def _hypergeometric(n: str, m: str, i: str, t: str) -> str:
    """Lieblein's p(n, m, i, t). COMBIN fails where it should be 0."""
    return (
        f"IF(OR({t}>{i},{m}-{t}>{n}-{i}),0,COMBIN({i},{t})*COMBIN({n}-{i},{m}-{t})/COMBIN({n},{m}))"
    )


def _table_2(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Table 2",
        "Table 2. Coefficients of the good estimators",
        "a′ = Σ a·r and b′ = Σ b·r, where r = (t/i)·p, and p = C(i, t)·C(n − i, m − t) / C(n, m).",
        [6, 9, 11, 11, 11, 11, 12, 12, 12],
    )
    sheet.line("A4", "Sample size, n", 6, "input", "table_n", span=3)
    sheet.line("A5", "Subgroup size, m", 4, "input", "table_m", span=3)
    sheet.line("A6", "First rank to show, i", 1, "input", "table_first", span=3)
    sheet.down(
        "F4",
        ["This sheet stands alone: it changes no other.", "The a and b are Table 1's for size m."],
        "note",
    )
    valid = (
        "AND(COUNT(D4:D6)=3,SUMPRODUCT(MOD(D4:D6,1))=0,table_m>=2,"
        f"table_m<={LARGEST_SUBGROUP},table_m<=table_n,table_first>=1,table_first<=table_n)"
    )
    advice = (
        f"Give whole numbers, with m from 2 to {LARGEST_SUBGROUP}, and neither m nor i above n."
    )
    sheet.put("A7", f'=IF(IFERROR({valid},FALSE),"","{advice}")', "warning")

    # Each rank i takes m rows and a row of sums, so a row works out its own i and t.
    block, t = "INT(({i}-1)/(table_m+1))", "MOD({i}-1,table_m+1)+1"
    shown = f"AND(table_first+{block}<=table_n,({block}+1)*(table_m+1)<={_TABLE_2_ROWS})"
    columns = [
        FormulaColumn("i", f'=IF($A$7<>"","",IF({shown},table_first+{block},""))'),
        FormulaColumn("t", f'=IF(A{{r}}="","",IF({t}>table_m,"Ck. sum",{t}))', "right"),
    ]
    for column, header, formula in [
        ("C", "a", looked_up(0, "table_m", "B{r}")),
        ("D", "b", looked_up(1, "table_m", "B{r}")),
        ("E", "t/i", "B{r}/A{r}"),
        ("F", "p", _hypergeometric("table_n", "table_m", "A{r}", "B{r}")),
        ("G", "r = (t/i)·p", "E{r}*F{r}"),
        ("H", "a·r, sum a′", "C{r}*G{r}"),
        ("I", "b·r, sum b′", "D{r}*G{r}"),
    ]:
        total = f"ROUND(SUMIF(A$9:A{{above}},A{{r}},{column}$9:{column}{{above}}),14)"
        cell = f'=IF(A{{r}}="","",IF(ISNUMBER(B{{r}}),{formula},{total}))'
        columns.append(FormulaColumn(header, cell, "6dp"))
    sheet.table("A9", columns, _TABLE_2_ROWS)
    sheet.mark(f"A10:I{9 + _TABLE_2_ROWS}", '=$B10="Ck. sum"', "sum")
    sheet.xlsx.freeze_panes(9, 0)
    sheet.page(f"A1:I{9 + _TABLE_2_ROWS}")


def _table_3(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Table 3",
        "Table 3. Optimum spacings and their coefficients",
        "As Lieblein printed them. The value used at λ has the next rank above n·λ.",
        [16, 8, 11, 11, 11, 11, 11],
    )
    sheet.across("A4", ["k", "", "1st", "2nd", "3rd", "4th"], "header")
    for row, k in zip((5, 8, 11), POINTS, strict=True):
        used = (
            evaaccess.coefficients(100, "spaced", points=k).reset_index(drop=True).query("a != 0")
        )
        sheet.put(f"A{row}", k, "bold")
        sheet.down(f"B{row}", "λab", "note right")
        sheet.across(f"C{row}", (used.index / 100).tolist(), "2dp")
        sheet.across(f"C{row + 1}", used["a"].tolist(), "4dp")
        sheet.across(f"C{row + 2}", used["b"].tolist(), "4dp")

    sheet.across("A15", ["On the worksheet", "", "1st", "2nd", "3rd", "4th"], "header")
    sheet.down("B16", ["λ", "a", "b", "Rank"], "note right")
    for j, column in enumerate("CDEF", 1):
        for step, style in enumerate(["2dp", "4dp", "4dp"]):
            chosen = f"INDEX({column}5:{column}13,3*points-{5 - step})"
            sheet.put(f"{column}{16 + step}", f'=IFERROR(IF({j}<=points,{chosen},""),"")', style)
        # 100 × 0.63 may fall just short of 63 in floating point.
        sheet.put(f"{column}19", f'=IF({column}16="","",INT(ROUND(sample_size*{column}16,6))+1)')
    for row, name in enumerate(["spacings", "spaced_a", "spaced_b", "spaced_ranks"], 16):
        sheet.define(name, f"C{row}:F{row}")
    sheet.page("A1:G19")


def _good(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Good",
        "The good coefficients for the worksheet",
        "Table 2 with a row for each rank i: the body is r = (t/i)·p, for the worksheet's n and m.",
        [6, 10, 10, *[9] * LARGEST_SUBGROUP],
    )
    sheet.line("A3", "m, at most n", when_ready("MIN(subgroup,sample_size)"), "", "good_m")
    subgroup = [letter(t + 2) for t in range(1, LARGEST_SUBGROUP + 1)]
    sheet.across("A5", ["", "", "t", *range(1, LARGEST_SUBGROUP + 1)], "header")
    for which, name in enumerate("ab"):
        blue = (f'=IF({t}5<=N(good_m),{looked_up(which, "good_m", t + "5")},"")' for t in subgroup)
        sheet.put(f"C{6 + which}", name, "note right")
        sheet.across(f"D{6 + which}", blue, "6dp")
        sheet.define(f"good_{name}", f"{letter(which + 1)}9:{letter(which + 1)}{8 + LIMIT}")

    last = subgroup[-1]
    columns = [
        FormulaColumn(
            name,
            pasted.for_each_value(f"SUMPRODUCT(D${row}:{last}${row},D{{r}}:{last}{{r}})"),
            "6dp",
        )
        for name, row in [("a′", 6), ("b′", 7)]
    ]
    for t in subgroup:
        r = f"{t}$5/$A{{r}}*" + _hypergeometric("sample_size", "good_m", "$A{r}", f"{t}$5")
        columns.append(FormulaColumn("r", f'=IF(OR($A{{r}}>sample_size,{t}$6=""),"",{r})', "6dp"))
    sheet.put("A8", "i", "header")
    sheet.down("A9", range(1, LIMIT + 1), "note")
    sheet.table("B8", columns, LIMIT)
    sheet.xlsx.freeze_panes(8, 3)
    sheet.page(f"A1:{last}{8 + LIMIT}")


def _variances(book: TemplateBook) -> None:
    table = _variance_table()
    sheet = book.sheet(
        "Variances",
        "Variances of the estimators, for b = 1",
        "From the exact covariances of Gumbel order statistics. The other values of m are to the "
        "right of the printed page.",
        [5, *[10] * 3 * len(table)],
    )
    last = letter(3 * len(table))
    sheet.across("A10", ["n", *["var û", "cov", "var b̂"] * len(table)], "header")
    sheet.down("A11", SIZES, "bold")
    for j, (label, by_size) in enumerate(table.items()):
        sheet.put(f"{letter(3 * j + 1)}9", label, "heading right")
        for n, entries in by_size.items():
            sheet.across(f"{letter(3 * j + 1)}{n + 9}", entries, "6dp")

    size = 'IF(method_used="good"," "&good_m,IF(method_used="spaced"," "&points,""))'
    sheet.line("A4", "On the worksheet", when_ready(f"method_used&{size}"), "", "estimator", span=3)
    for step, (name, label) in enumerate(zip(_VARIANCES, ["var û", "cov", "var b̂"], strict=True)):
        found = f"INDEX(B11:{last}{LIMIT + 9},sample_size-1,MATCH(estimator,B9:{last}9,0)+{step})"
        sheet.line(f"A{5 + step}", label, when_ready(found), "6dp", name, span=3)
    sheet.xlsx.freeze_panes(10, 1)
    sheet.page(f"A1:P{LIMIT + 9}")


@cache
def _variance_table() -> dict[str, dict[int, list[float]]]:
    subgroups = range(LARGEST_SUBGROUP, 1, -1)
    return {
        "blue": {n: _variances_of(n, "blue") for n in SIZES},
        **{
            f"spaced {k}": {n: _variances_of(n, "spaced", points=k) for n in SIZES if n >= k}
            for k in POINTS
        },
        **{
            f"good {m}": {n: _variances_of(n, "good", subgroup=m) for n in SIZES if n >= m}
            for m in subgroups
        },
    }


def _variances_of(n: int, method: str, **options: int) -> list[float]:
    found = evaaccess.efficiency(n, method, **options)
    return [float(found[name]) for name in ("variance_loc", "covariance", "variance_scale")]
