"""Fit a table or a grid, as the flags ask."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

import evaaccess
from evaaccess.cli import fallback, grid_files
from evaaccess.cli.computing import compute
from evaaccess.cli.flags import GridFlags, ModelFlags, ReadFlags, SampleFlags
from evaaccess.cli.flood_flags import flood_samples, parsed
from evaaccess.cli.peak_flags import FROM_THE_DATES, PeakArguments
from evaaccess.cli.regions import RegionArguments
from evaaccess.cli.results import (
    LevelArguments,
    Result,
    cell_results,
    status_notes,
)
from evaaccess.cli.table_files import column_named, read_table, samples_in, stations_in

_MOST_PRINTED = 200


@dataclass(frozen=True)
class FitArguments:
    """What to fit: the keyword arguments of `fit`, and the covariates as they were named."""

    options: dict[str, Any]
    modelling: ModelFlags
    needs_point: bool = True
    at: dict[str, float] | None = None

    @classmethod
    def of(
        cls,
        distribution: str | None,
        method: str | None,
        sampling: SampleFlags,
        modelling: ModelFlags,
        needs_point: bool = True,
    ) -> "FitArguments":
        """`needs_point` is for an answer that depends on the values of the covariates."""
        options = {"distribution": distribution, "method": method}
        return cls(
            options | sampling.options() | parsed(modelling.options()), modelling, needs_point
        )

    def with_methods_used(self, results: list[Result]) -> list[Result]:
        """A fallback that nobody asked for is named in its own rows."""
        unasked = {} if self.modelling.fallback else {"method": fallback.METHOD}
        return [each | unasked if each["status"] == "fallback" else each for each in results]

    @property
    def regions(self) -> RegionArguments:
        """What the flags say of a regional fit."""
        return RegionArguments(self.modelling)

    @property
    def peaks(self) -> PeakArguments:
        """What the flags say of classes."""
        return PeakArguments(self.modelling)

    @property
    def beside(self) -> list[str]:
        """The names of further columns or variables that the input must hold."""
        names = [] if self.modelling.covariate_file else self._covariate_names
        frequencies = [self.options["frequencies"]] if "frequencies" in self.options else []
        names = [name for name in names if not FROM_THE_DATES.fullmatch(name)]
        return names + frequencies + self.regions.coordinates + self.peaks.beside

    @property
    def _covariate_names(self) -> list[str]:
        return list({n: 0 for names in self.modelling.covariates().values() for n in names})

    def resolved(self, columns: Any) -> "FitArguments":
        """With each name as its file spells it, and the covariates among the options."""
        path, terms = self.modelling.covariate_file, self.modelling.covariates()
        if path and not terms:
            raise ValueError("Say which covariate of --covariate-file to use, with --covariate.")
        source = covariate_source(path) if path else None
        built_in = filter(FROM_THE_DATES.fullmatch, self._covariate_names)
        known = [*(columns if source is None else source), "year", *built_in]
        spelled = {name: column_named(name, known) for name in self._covariate_names}
        found = {
            given: name if source is None or name not in source else source[name]
            for given, name in spelled.items()
        }
        options = self.options | self.regions.options(columns)
        if terms:
            options["covariates"] = {key: [found[n] for n in names] for key, names in terms.items()}
        if "frequencies" in options:
            options["frequencies"] = column_named(options["frequencies"], columns)
        at = {spelled.get(name, name): value for name, value in self.modelling.point().items()}
        missing = [name for name, actual in spelled.items() if actual not in at]
        if missing and self.needs_point and not self.modelling.combined:
            raise ValueError(
                f"Say at which {missing[0]} the levels apply: --at {missing[0]}=VALUE."
            )
        return replace(self, options=options, at=at or None)


@dataclass(frozen=True)
class TableFit:
    """The fit of a table, with the names of its value columns and their units."""

    fit: evaaccess.Fit
    at: dict[str, float] | None
    column: Any
    units: dict[str, str]


def covariate_source(path: str) -> xr.Dataset | pd.DataFrame:
    return grid_files.open_grid([path]).load() if grid_files.is_grid(path) else evaaccess.read(path)


def fit_table(
    paths: list[str], reading: ReadFlags, request: FitArguments, notes: list[str]
) -> TableFit:
    """Fit each sample of a table."""
    reading, texts = request.regions.reading(reading), request.peaks.texts
    reading = replace(reading, by=[*(reading.by or ()), *texts] or None)
    frame = read_table(
        paths, reading, notes, [name for name in request.beside if name not in texts]
    )
    frame, bounded = flood_samples(frame, request.options)
    beside = [column_named(name, frame) for name in request.beside]
    ranks = request.options.get("kind") == "largest"
    samples = stations_in(frame) if bounded else samples_in(frame, beside, [] if ranks else notes)
    request = request.resolved(frame.columns)
    options = request.options | request.peaks.options(frame, request.options.get("threshold"))
    fit = fallback.fit_table(frame, samples | options, notes)
    notes += status_notes(fit) if request.modelling.fallback else status_notes(fit, "fallback")
    fit, at = request.peaks.applied(fit, request.at)
    notes += fit.notes
    column = Path(paths[0]).stem if bounded or ranks else samples["column"]
    units = frame.attrs["units"]
    return TableFit(fit, at, column, {column: units.get("lower")} if bounded else units)


def fit_grid(
    paths: list[str],
    gridded: GridFlags,
    request: FitArguments,
    question: LevelArguments,
    output: Path | None,
    drawn: bool,
    notes: list[str],
) -> tuple[evaaccess.Fit, LevelArguments, list[Result]]:
    """Fit each cell. The levels go to a grid file if `output` is one, and else into results."""
    dataset = grid_files.open_grid(paths)
    beside = [
        column_named(name, dataset.variables) for name in request.beside + request.regions.labels
    ]
    array = grid_files.choose_variable(dataset, gridded.variable, beside)
    sizes = ", ".join(f"{dim} {size:,}" for dim, size in array.sizes.items())
    notes.append(f"Read {array.name} ({sizes}) from {len(paths)} file{'s' * (len(paths) > 1)}.")
    request = request.resolved(dataset.variables)
    options: dict[str, Any] = request.options | {"dim": [*gridded.dim] if gridded.dim else None}
    options |= request.peaks.options(dataset, options.get("threshold"))
    # A fallback would change the resampled intervals of the cells that have no need of it.
    usual = (question.intervals.interval_method or "none").lower() in ("none", "calibrated")
    fit = fallback.fit_grid(array, options) if usual else evaaccess.fit(array, **options)
    fit, at = request.peaks.applied(fit, request.at)
    question = replace(question, at=at)

    to_grid = output is not None and grid_files.is_grid(str(output))
    cells = np.size(fit.status)
    listed = not to_grid and (output is not None or cells <= _MOST_PRINTED)
    if not (to_grid or listed or drawn):
        raise ValueError(f"{cells:,} cells are too many to print. Add --output levels.nc.")
    question = replace(question, printed=question.printed and listed)
    grid, fit = compute(fit, question, gridded.scheduler, keep=listed or drawn)
    notes += [*fit.notes, _status_counts(grid)]
    if not request.modelling.fallback:
        notes += fallback.grid_notes(grid)
    if output and to_grid:
        grid_files.write_grid(grid, dataset, output)
    results = cell_results(fit, question, grid, str(array.name)) if listed else []
    return fit, question, results


def _status_counts(grid: xr.Dataset) -> str:
    """Count the statuses, which a lazy fit does not announce."""
    meanings = grid["status"].attrs["flag_meanings"].split()
    counts = np.bincount(grid["status"].values.ravel())
    tally = ", ".join(f"{n:,} {meanings[code]}" for code, n in enumerate(counts) if n)
    about = grid.attrs
    if grid["estimate"].isnull().all():
        raise evaaccess.FitError(
            f"No cell has a fit to its {about['sample']}: {tally}. "
            "Check the length of the record, --dim and --min-coverage."
        )
    return f"Fitted {about['distribution']} by {about['method']} to {about['sample']}: {tally}."
