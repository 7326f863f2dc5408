"""A lazy fit is computed here or on a dask cluster, with a progress bar if someone is watching."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import xarray as xr
from rich.console import Console

import evaaccess
from evaaccess.cli.grid_files import require
from evaaccess.cli.results import LevelArguments, result_grid

Show = Callable[[float], None]


def compute(
    fit: evaaccess.Fit, question: LevelArguments, scheduler: str | None, keep: bool
) -> tuple[xr.Dataset, evaaccess.Fit]:
    """The results, and the fit, which holds every sample and so stays lazy unless `keep`."""
    question.levels(fit)  # A fault in the question shows now, before any work.
    with _progress_bar() as show, _cluster(scheduler) if scheduler else _this_process(show):
        fit = fit.persist() if keep else fit
        results = result_grid(fit, question).persist()
        if scheduler:
            _follow(results, show)
        return results.compute(), fit.compute() if keep else fit


@contextmanager
def _progress_bar() -> Iterator[Show]:
    from rich.progress import Progress  # Slow to import, and only a grid needs it.

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Fitting", total=1)
        yield lambda done: bar.update(task, completed=done)


def _this_process(show: Show) -> Any:
    from dask.callbacks import Callback

    def advance(_key: Any, _result: Any, _graph: Any, state: dict[str, Any], _id: Any) -> None:
        left = sum(len(state[stage]) for stage in ("ready", "waiting", "running"))
        show(len(state["finished"]) / (len(state["finished"]) + left))

    return Callback(posttask=advance)


def _cluster(address: str) -> Any:
    require("distributed")
    from distributed import Client

    try:
        return Client(address)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ValueError(
            f"No dask scheduler answers at {address}. Start one, or leave out --scheduler."
        ) from error


def _follow(results: xr.Dataset, show: Show) -> None:
    from distributed import as_completed, futures_of

    futures = futures_of(results)  # type: ignore[no-untyped-call]
    for done, _ in enumerate(as_completed(futures), start=1):  # type: ignore[no-untyped-call]
        show(done / len(futures))
