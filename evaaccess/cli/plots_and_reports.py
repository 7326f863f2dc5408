"""The files of --report and --plot."""

from pathlib import Path
from typing import Any

import evaaccess
from evaaccess.cli.messages import as_flags, command_line
from evaaccess.cli.results import LevelArguments

REPORTS = (".html", ".xlsx")
PLOTS = (".png", ".svg", ".pdf")


def write_report(
    fit: evaaccess.Fit, question: LevelArguments, path: Path, title: str | None, notes: list[str]
) -> None:
    """The report of the same levels that are printed. It always has intervals."""
    level = question.intervals.level
    options = _shared(question)
    options["predictive"] = question.predictive
    options["notes"] = [as_flags(note) for note in notes]
    fit.report(path, question.periods, level=level, title=title, command=command_line(), **options)


def write_plot(fit: evaaccess.Fit, question: LevelArguments, path: Path, kind: str | None) -> None:
    """A curve runs to the longest period that was asked for, and a map shows its level."""
    level = question.intervals.level if question.intervals.wanted else None
    options = _shared(question)
    options["predictive"] = bool(question.predictive)
    fit.plot(kind, path=path, period=question.periods, level=level, **options)


def _shared(question: LevelArguments) -> dict[str, Any]:
    intervals = question.intervals
    return {
        "annual": question.annual,
        "at": question.at,
        "interval_method": intervals.interval_method if intervals.wanted else None,
        "seed": intervals.seed,
        "samples": intervals.samples,
    }
