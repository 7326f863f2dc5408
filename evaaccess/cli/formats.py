"""Results as a table for people, or as CSV or JSON for programs."""

import csv
import enum
import io
import itertools
import json
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from evaaccess.analysis.atomic_write import replacing
from evaaccess.cli.flood_flags import in_brief
from evaaccess.cli.messages import printable
from evaaccess.cli.results import Result, in_unit, unit_column

Parts = Sequence[str | list[Result]]

WHICH_TO_USE = (
    "Design to the predictive figure: it allows for the error of the fit.\n"
    "Quote the estimate where a standard asks for the fitted one."
)

_INFINITE = (math.inf, -math.inf)


class Format(enum.StrEnum):
    """The choices of --format."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


SUFFIXES = {".csv": Format.CSV, ".json": Format.JSON, ".txt": Format.TABLE}


def emit(
    form: Format | None,
    path: Path | None,
    *,
    objects: list[Result],
    rows: list[Result],
    page: Parts,
) -> None:
    """Write the JSON `objects`, the CSV `rows` or the `page`, to a file or standard output."""
    form = _chosen(form, path)
    if form is Format.TABLE:
        text = _as_page(page, styled=path is None and sys.stdout.isatty())
    else:
        text = _as_json(objects) if form is Format.JSON else _as_csv(rows)
    _write(text, path, utf8=form is Format.CSV)


def for_people(form: Format | None, path: Path | None) -> bool:
    """Whether the results will be a table, to which a column can be added unasked."""
    return _chosen(form, path) is Format.TABLE


def _chosen(form: Format | None, path: Path | None) -> Format | None:
    return form or (SUFFIXES.get(path.suffix.lower()) if path else Format.TABLE)


def emit_frame(frame: pd.DataFrame, path: Path | None) -> None:
    """Write a table of data as CSV."""
    frame = frame.reset_index() if frame.index.name else frame
    texts = {name: frame[name].map(_csv_cell) for name in frame.select_dtypes(["object", "string"])}
    frame = frame.assign(**texts).rename(columns=_csv_cell)  # type: ignore[arg-type]
    _write(frame.to_csv(index=False, lineterminator="\n"), path, utf8=True)


def _write(text: str, path: Path | None, utf8: bool) -> None:
    if path:
        with replacing(path) as draft:
            draft.write_text(text, encoding="utf-8")
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8" if utf8 else None, errors="replace")
    sys.stdout.write(text)
    sys.stdout.flush()


def level_rows(results: list[Result]) -> list[Result]:
    """A row for each sample and period. A parameter never takes the name of another column."""
    return [
        {name: result[name] for name in ("name", "distribution", "method", "n", "status")}
        | {("level_" + k if k in ("mean", "se") else k): value for k, value in level.items()}
        | result["params"]
        | {name: result[name] for name in ("threshold", "rate") if name in result}
        | unit_column(result)
        | result.get("study", {})
        for result in results
        for level in result["return_levels"]
    ]


def fit_page(description: str, method: str, results: list[Result]) -> Parts:
    """What was fitted, the parameters of each sample, and the levels."""
    first, many = results[0], len(results) > 1
    title = "Return levels"
    title += "".join(f" at {name} = {value:g}" for name, value in first.get("at", {}).items())
    if "interval_method" in first:
        title += f", with {100 * first['level']:g}% intervals ({first['interval_method']})"
        if failed := first["most_failed_draws"]:
            rough = first["interval_method"] == "ema"
            title += "; some are approximate" if rough else f"; up to {failed:,} draws failed"
    levels = [
        ({"name": result["name"] if not k else ""} if many else {})
        | {key + in_unit(result) * (key == "period"): value for key, value in level.items()}
        for result in results
        for k, level in enumerate(result["return_levels"])
    ]
    shown = (
        "name",
        "n",
        "status",
        *("method",) * (len({r["method"] for r in results}) > 1),
        "threshold",
        "rate",
        *("units",) * any(r["units"] for r in results),
    )
    samples = [{k: r[k] for k in shown if k in r} | r["params"] for r in results]
    if any(result["method"] != method for result in results):
        title += f"\nWhere the status is fallback, they are by L-moments: {method} has no solution."
    title += f"\n{WHICH_TO_USE}" * ("predictive" in levels[0])
    studies = [{"name": r["name"]} | in_brief(r["study"]) for r in results if "study" in r]
    return [description, *[samples] * many, *[studies] * (many and bool(studies)), title, levels]


def comparison_page(rows: list[Result], periods: list[float], rank_by: str, unit: str) -> Parts:
    """A table for each sample, with the statistics that fit across a screen."""
    levels = [name for name in rows[0] if name.startswith("return_level")]
    titles = {name: f"T = {period:g}" for name, period in zip(levels, periods, strict=True)}
    shown = [
        "rank",
        "distribution",
        "method",
        "status",
        *levels,
        rank_by,
        "aic",
        "ks",
        "ad",
        "ppcc",
    ]
    periods_in = f"; T is{unit}" * bool(unit)
    parts: list[str | list[Result]] = []
    for name, models in itertools.groupby(rows, lambda row: row["name"]):
        parts.append(f"{name}: return levels by each model, ranked by {rank_by}{periods_in}")
        parts.append([{titles.get(key, key): model[key] for key in shown} for model in models])
    return parts


def _as_json(objects: list[Result]) -> str:
    return json.dumps(_finite(objects), indent=2, allow_nan=False) + "\n"


def _finite(value: Any) -> Any:
    """JSON has neither NaN nor infinity."""
    if isinstance(value, dict):
        unbounded = [
            k for k in ("estimate", "lower", "upper", "predictive") if value.get(k) in _INFINITE
        ]
        marked = value | {"unbounded": unbounded} if unbounded else value
        return {key: _finite(each) for key, each in marked.items()}
    if isinstance(value, list):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _as_csv(rows: list[Result]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(map(_csv_cell, row) for row in [rows[0], *(row.values() for row in rows)])
    return text.getvalue()


def _csv_cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    if isinstance(value, str):
        return "'" + value if value.lstrip()[:1] in tuple("=+-@") else value
    return "" if isinstance(value, float) and math.isnan(value) else value


def _as_page(parts: Parts, styled: bool) -> str:
    # Wider than any screen, since a number that is cut to fit is a wrong number.
    console = Console(file=io.StringIO(), width=10_000, force_terminal=styled, highlight=False)
    plain = not (sys.stdout.encoding or "utf").lower().startswith("utf")
    with console.capture() as capture:
        for part in parts:
            console.print(Text(printable(part)) if isinstance(part, str) else _table(part, plain))
            console.print()
    return "".join(line.rstrip() + "\n" for line in capture.get().rstrip().splitlines())


def _table(rows: list[Result], plain: bool) -> Table:
    table = Table(box=box.MARKDOWN if plain else box.SIMPLE_HEAD, show_edge=False)
    columns = [_cells([row[name] for row in rows]) for name in rows[0]]
    for name in rows[0]:
        words = any(isinstance(row[name], str) for row in rows)
        table.add_column(Text(printable(name)), justify="left" if words else "right")
    for row in zip(*columns, strict=True):
        table.add_row(*map(Text, row))
    return table


def _cells(values: list[Any]) -> list[str]:
    """Numbers share their decimals, enough to give a small one four digits."""
    sizes = sorted(abs(v) for v in values if isinstance(v, float) and math.isfinite(v) and v)
    small = sizes[len(sizes) // 4] if sizes else 1
    decimals = max(int(small < 10_000), 3 - math.floor(math.log10(small)))
    return [_cell(value, decimals) for value in values]


def _cell(value: Any, decimals: int) -> str:
    if value is None or value != value:
        return "-"
    if not isinstance(value, float):
        return printable(str(value)).replace("\n", " ")
    unreadable = decimals > 8 or abs(value) >= 1e12 or 0 < abs(value) < 10 ** (1 - decimals)
    return f"{value:.4g}" if unreadable else f"{value:.{decimals}f}"
