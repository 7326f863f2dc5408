"""The opening of a report of many samples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from evaaccess.analysis.diagnostics import samples
from evaaccess.analysis.diagnostics.cautions import Caution, Subject, cautions_of_many
from evaaccess.analysis.diagnostics.view import PERIOD, View
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.record.record import UNITS
from evaaccess.analysis.sample.extremes import EXTREME, YEAR
from evaaccess.core.status import Status
from evaaccess.plots import wording
from evaaccess.plots.fit import plot
from evaaccess.reports import facts, regions, result_tables
from evaaccess.reports.outline import (
    WHOLE,
    Block,
    CellMap,
    Column,
    Digits,
    Facts,
    Picture,
    Rows,
    Section,
    Table,
    Warnings,
)

_MOST_MAPPED, _WIDEST_MAP = 250_000, 16_000


def summary_of(
    model: Model, view: View, design: xr.Dataset, sections: Sequence[Section], notes: Rows
) -> tuple[list[Block], list[Block]]:
    """What comes first; and the tables that come last, where the samples have no sections."""
    table = _Listing(model, view, design.transpose(*model.sample_dims, PERIOD))
    found = _gathered(model, sections) if sections else cautions_of_many(model, view, design)
    warnings = Warnings(found)
    rest: list[Block] = [_data(model, bool(sections), notes), facts.method(model, view)]
    rest += regions.blocks(model, view)
    pictures = _pictures(model, view, table.one_unit)
    if sections:
        return [table.levels(), warnings, *pictures, *rest], []
    if samples.grid_dims(model):
        return [
            table.ranges(),
            warnings,
            *pictures,
            *_cell_map(model, design, table.digits),
            *rest,
        ], [table.levels(), table.bounds()]
    return [table.levels(), warnings, *pictures, *rest], [table.bounds()]


class _Listing:
    """A row for each sample that has data."""

    def __init__(self, model: Model, view: View, design: xr.Dataset) -> None:
        self.model, self.view = model, view
        status = model.status.transpose(*model.sample_dims)
        self.kept = (status.values.ravel() != Status.EMPTY) | (not samples.grid_dims(model))
        self.status = status.values.ravel()[self.kept]
        self.figures = {
            name: design[name].values.reshape(-1, design.sizes[PERIOD])[self.kept]
            for name in ("estimate", "lower", "upper", *["predictive"] * view.predictive)
        }
        known = model.data.coords.get(UNITS, xr.DataArray(model.units))
        self.units = self._by_sample(known).astype(str)
        self.one_unit = len(set(self.units)) <= 1
        values = model.values.astype(float)  # `var` can warn of a masked cell.
        spreads = self._by_sample(((values - values.mean(EXTREME)) ** 2).mean(EXTREME) ** 0.5)
        spreads = spreads[spreads > 0]
        alike = len(spreads) and spreads.max() < 30 * spreads.min()
        self.digits = Digits.resolving(float(np.median(spreads))) if alike else Digits()

    def levels(self) -> Table:
        """Every period's level, and the longest one's bounds."""
        columns = [*self._names(), Column("n", self._by_sample(self.model.data["n"]), WHOLE)]
        for index, name in enumerate(self._periods()):
            columns.append(Column(name, self.figures["estimate"][:, index], self.digits))
        columns += self._sides(-1, "") + self._predictive(-1, "")
        columns.append(Column("Status", [Status(code).label for code in self.status]))
        note = f"{self._note()} They are given here for the {self._periods()[-1]} level."
        note += result_tables.WHICH_TO_USE * self.view.predictive
        return Table(self._titled("Design values"), columns, note)

    def bounds(self) -> Table:
        columns = self._names()
        for index, name in enumerate(self._periods()):
            columns += self._sides(index, f"{name} ") + self._predictive(index, f"{name} ")
        return Table(self._titled("Intervals"), columns)

    def ranges(self) -> Table:
        periods, estimate = np.array(self.view.periods), self.figures["estimate"]
        sound = estimate[self.status <= Status.FALLBACK]
        spread = np.quantile(sound if len(sound) else estimate[:1] * np.nan, [0, 0.5, 1], axis=0)
        heading = wording.period_axis(self.model, self.view)
        columns = [Column(heading, periods, result_tables.period_digits(periods))]
        for name, cells in zip(("Lowest cell", "Median", "Highest cell"), spread, strict=True):
            columns.append(Column(name, cells, self.digits))
        note = f"{self._note()} Each cell's values and bounds are listed at the end."
        return Table(self._titled("Design values over the grid"), columns, note)

    def _names(self) -> list[Column]:
        if dims := samples.grid_dims(self.model):
            places = {str(dim): self._by_sample(self.model.data[dim]) for dim in dims}
            return [Column(name, at, Digits.exactly(at)) for name, at in places.items()]
        names = [Column("Sample", np.array(samples.titles(self.model), dtype=object)[self.kept])]
        return names if self.one_unit else [*names, Column("Units", self.units.tolist())]

    def _sides(self, index: int, prefix: str) -> list[Column]:
        assert self.view.level
        level = wording.percent(self.view.level)
        return [
            Column(
                wording.capitalised(f"{prefix}{side} {level}"),
                self.figures[side][:, index],
                self.digits,
            )
            for side in ("lower", "upper")
        ]

    def _predictive(self, index: int, prefix: str) -> list[Column]:
        if not self.view.predictive:
            return []
        heading = wording.capitalised(f"{prefix}predictive")
        return [Column(heading, self.figures["predictive"][:, index], self.digits)]

    def _periods(self) -> list[str]:
        return [wording.period_name(self.model, period) for period in self.view.periods]

    def _titled(self, title: str) -> str:
        return wording.with_units(title, self.units[0] if self.one_unit and len(self.units) else "")

    def _note(self) -> str:
        return result_tables.meaning(self.model, self.view)

    def _by_sample(self, array: xr.DataArray) -> np.ndarray:
        sizes = {dim: self.model.data.sizes[dim] for dim in self.model.sample_dims}
        return np.asarray(array.variable.set_dims(sizes).values.ravel()[self.kept])


def _pictures(model: Model, view: View, one_unit: bool) -> list[Block]:
    longest = replace(view, periods=view.periods[-1:])
    name = wording.period_name(model, view.periods[-1])
    if samples.grid_dims(model):
        draw = partial(plot, model, "map", replace(longest, predictive=False))
        return [Picture(draw, f"The {name} level of each cell.")]
    caption = f"The {name} level of each sample, with its interval."
    return [Picture(partial(plot, model, "levels", longest), caption)] if one_unit else []


def _cell_map(model: Model, design: xr.Dataset, digits: Digits) -> list[Block]:
    dims = samples.grid_dims(model)
    assert dims
    longest = design["estimate"].isel({PERIOD: -1})
    if longest.size > _MOST_MAPPED or longest.sizes[dims[1]] > _WIDEST_MAP:
        return []
    levels = longest.squeeze().transpose(*dims).sortby(dims[1]).sortby(dims[0], ascending=False)
    y, x = (levels[dim].values for dim in dims)
    columns = [Column(f"{dims[0]} by {dims[1]}", y, Digits.exactly(y))]
    columns += [Column(f"{at:.6g}", levels.values[:, i], digits) for i, at in enumerate(x)]
    title = f"{wording.period_name(model, float(longest[PERIOD]))} level"
    note = "The sheet of design values has each cell's status."
    return [CellMap(Table(wording.with_units(title, model.units), columns, note))]


def _data(model: Model, has_sections: bool, notes: Rows) -> Facts:
    n = model.data["n"].values
    least, most = n[n > 0].min(initial=n.max()), n.max()
    rows = {
        "Quantity": wording.quantity(model) if samples.quantity(model) else "",
        "Sample": wording.capitalised(model.sampling.description),
        "Samples": f"{np.count_nonzero(n):,}",
        "Values in each": f"{most:,}" if least == most else f"{least:,} to {most:,}",
        "Left out": f"{(n == 0).sum():,} samples with no values" if (n == 0).any() else "",
    }
    if model.sampling.dated and most:
        years = model.data[YEAR].where(model.present)
        rows["Values in each"] += f", from {float(years.min()):.0f} to {float(years.max()):.0f}"
    if not has_sections:
        rows["Details"] = "For one sample's diagnostics, write fit.sel(...).report(path)"
    return Facts("Data", [*((name, text) for name, text in rows.items() if text), *notes])


def _gathered(model: Model, sections: Sequence[Section]) -> list[Caution]:
    """Each kind of warning once, with the samples that have it; and the notes on the whole."""
    untold = dict.fromkeys(model.notes)
    names: dict[Subject, list[str]] = {subject: [] for subject in Subject}
    for section in sections:
        for block in section.blocks:
            for caution in block.cautions if isinstance(block, Warnings) else ():
                names[caution.subject].append(section.title)
                untold.pop(caution.text, None)
    return [Caution(Subject.SAMPLE, note) for note in untold] + [
        Caution(
            subject, "Every sample." if len(set(who)) == len(sections) else "; ".join(who) + "."
        )
        for subject, who in names.items()
        if who
    ]
