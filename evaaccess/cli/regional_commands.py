"""The commands `regional-tests`, `discordancy` and `growth`."""

from collections.abc import Callable
from typing import Annotated, Any

import pandas as pd

from evaaccess.cli.arguments import Annual, Distribution, Files, Form, Output, Periods
from evaaccess.cli.fitting import FitArguments, fit_table
from evaaccess.cli.flags import ModelFlags, ReadFlags, SampleFlags, numbers
from evaaccess.cli.formats import emit
from evaaccess.cli.parsing import Flag
from evaaccess.cli.regions import RegionArguments
from evaaccess.cli.results import name_of
from evaaccess.cli.table_files import column_named, read_table, samples_in
from evaaccess.cli.tabulating import TableRun, tabulating

_EVA: Any = pd.Series().eva
_PRINTED_TOGETHER = 6


def _of_regions(region: str, nearest: int, sites: str, coordinates: str, share: str) -> None:
    """Its signature says which of the model's flags a test takes."""


Sampling = Annotated[SampleFlags, _EVA.discordancy]
Regions = Annotated[ModelFlags, _of_regions]


def regional_tests(
    *,
    files: Files,
    samples: Annotated[int, Flag(metavar="N", help="Simulate this many regions.")] = 500,
    seed: Annotated[int, Flag(metavar="N", help="Of the simulation.")] = 0,
    form: Form = None,
    output: Output = None,
    sampling: Sampling,
    modelling: Regions,
    reading: ReadFlags,
) -> None:
    """Whether sites may be pooled (H1 to H3), and which family fits their region (Z)."""
    with tabulating(files, form, output, modelling.sites) as run:
        eva, options = _sites(run, sampling, modelling, reading)
        table = eva.regional_tests(samples=samples, seed=seed, **options)
        _show(run, table, "H1 from 2 is heterogeneous. A family fits if its Z is within 1.64 of 0.")


def discordancy(
    *,
    files: Files,
    form: Form = None,
    output: Output = None,
    sampling: Sampling,
    modelling: Regions,
    reading: ReadFlags,
) -> None:
    """How far each site's L-moment ratios lie from those of the others in its region."""
    with tabulating(files, form, output, modelling.sites) as run:
        eva, options = _sites(run, sampling, modelling, reading)
        table = eva.discordancy(**options).to_frame()
        _show(run, table, "Check a site above the critical value of regional-tests, at most 3.")


def growth(
    *,
    files: Files,
    distribution: Distribution = None,
    periods: Periods = "2,10,50,100",
    annual: Annual = False,
    form: Form = None,
    output: Output = None,
    sampling: SampleFlags,
    modelling: ModelFlags,
    reading: ReadFlags,
) -> None:
    """Each site's index and growth factors in a regional fit, and what its pool is worth."""
    with tabulating(files, form, output, modelling.sites) as run:
        request = FitArguments.of(distribution, None, sampling, modelling)
        if modelling.nearest is None:
            request.options.setdefault("region", True)
        fit = fit_table(run.paths, reading, request, run.notes).fit
        asked = numbers(periods, float, "--periods") or []
        factors: Any = fit.growth_factor(asked, annual=annual)
        named: Callable[[float], str] = "growth_{:g}".format
        table = pd.concat([factors.rename(columns=named), fit.pooling()], axis="columns")
        start = "the threshold plus " * (fit.threshold is not None)
        _show(
            run, table, f"A level is {start}the index times the growth factor ({fit.distribution})."
        )


COMMANDS = (regional_tests, discordancy, growth)


def _sites(
    run: TableRun, sampling: SampleFlags, modelling: ModelFlags, reading: ReadFlags
) -> tuple[Any, dict[str, Any]]:
    regions = RegionArguments(modelling)
    frame = read_table(run.paths, regions.reading(reading), run.notes, regions.coordinates)
    beside = [column_named(name, frame) for name in regions.coordinates]
    options = sampling.options() | modelling.options() | regions.options(frame.columns)
    return frame.eva, options | samples_in(frame, beside, run.notes)


def _show(run: TableRun, table: pd.DataFrame, title: str) -> None:
    """A wide table is printed a few columns at a time."""
    names = [name_of(label) for label in table.index]
    rows: Any = table.assign(name=names)[["name", *table]].to_dict("records")
    starts = range(0, table.shape[1], _PRINTED_TOGETHER)
    parts = [["name", *table.columns[start : start + _PRINTED_TOGETHER]] for start in starts]
    page = [[{key: row[key] for key in part} for row in rows] for part in parts]
    emit(run.form, run.output, objects=rows, rows=rows, page=[title, *page])
