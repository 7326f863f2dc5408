"""What every kind of curve answers, and what it warns of."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Batch, Dims, over_samples
from evaaccess.analysis.errors import FitError, listed, warn
from evaaccess.analysis.fit.description import package_version
from evaaccess.analysis.fit.model import Model
from evaaccess.analysis.idf.durations import label
from evaaccess.analysis.idf.maxima import FITTED
from evaaccess.analysis.record.doubts import DOUBTS, Doubt
from evaaccess.analysis.sample.extremes import COVERAGE, EXTREME, YEAR, Extremes
from evaaccess.core.arrays import Array
from evaaccess.core.idf import lines
from evaaccess.core.intervals import Request
from evaaccess.core.status import Status

DURATION, PERIOD = "duration", "return_period"
USUAL_PERIODS = (2, 5, 10, 25, 50, 100)


@dataclass(frozen=True, eq=False)
class Curves(ABC):
    """An answer for some `hours` and `periods` lies along DURATION and PERIOD, with no labels."""

    model: Model
    """The law of each duration's depth, with FITTED among its samples."""
    theta: float | None = None
    """If the user gave it."""

    name: ClassVar[str]

    @classmethod
    @abstractmethod
    def fit(
        cls, maxima: Extremes, distribution: str | None, method: str | None, theta: float | None
    ) -> Self: ...

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    @abstractmethod
    def convention(self) -> str: ...

    @property
    @abstractmethod
    def params(self) -> xr.Dataset: ...

    @abstractmethod
    def depth(self, hours: Array, periods: Array) -> xr.DataArray: ...

    @abstractmethod
    def request(self, method: str | None, level: float, seed: int) -> Request: ...

    @abstractmethod
    def interval(self, hours: Array, periods: Array, request: Request) -> xr.Dataset: ...

    @abstractmethod
    def parameter_interval(self, request: Request) -> xr.Dataset: ...

    @abstractmethod
    def loglik(self) -> xr.DataArray: ...

    @abstractmethod
    def explain(self) -> str:
        """Why the fit of a single sample is not `ok`; empty if it is."""

    @property
    def hours(self) -> Array:
        return self.model.data[FITTED].values

    @property
    def units(self) -> str:
        return str(self.model.values.attrs.get("units", ""))

    @cached_property
    def samples(self) -> Model:
        """One duration's model, which tells the samples' dims and names."""
        return self.model.with_data(self.model.data.isel({FITTED: 0}, drop=True))

    @property
    def status(self) -> xr.DataArray:
        """The worst of the durations'; but only `suspect` if some of them have a fit."""
        worst, best = self.model.status.max(FITTED), self.model.status.min(FITTED)
        partly = (worst >= Status.EMPTY) & (best < Status.EMPTY)
        return worst.where(~partly, Status.SUSPECT).astype(np.int8)

    @property
    def n(self) -> xr.DataArray:
        return self.model.values.notnull().any(FITTED).sum(EXTREME).drop_attrs(deep=False)

    @property
    def provenance(self) -> dict[str, Any]:
        return {
            "model": self.name,
            "distribution": self.model.recipe.distribution,
            "method": self.model.recipe.method,
            "sample": self.model.sampling.description,
            "convention": self.convention,
            "history": f"evaaccess {package_version()}: {self.model.call}",
        }

    @property
    def notes(self) -> tuple[str, ...]:
        own = (self.explain(), self.doubts(), self.misfit()) if self.samples.single else ()
        return self.model.sampling.notes + tuple(filter(None, own))

    def with_data(self, data: xr.Dataset) -> Self:
        return replace(self, model=self.model.with_data(data))

    def each(self) -> Iterator[Self]:
        dims, data = self.samples.sample_dims, self.model.data.compute()
        for place in np.ndindex(*(data.sizes[dim] for dim in dims)):
            yield self.with_data(data.isel(dict(zip(dims, place, strict=True))))

    def announce(self) -> None:
        """Raise or warn for one sample; count the troubled ones of many."""
        if self.samples.single:
            if self.status >= Status.EMPTY:
                raise FitError(self.explain())
            if cause := self.explain():
                warn(cause)
        elif not self.model.lazy:
            troubled = int((~self.status.isin([Status.OK, Status.EMPTY])).sum())
            if troubled:
                warn(
                    f"{troubled:,} of {self.status.size:,} samples need a look. See their status, "
                    "and the notes of sel() for the cause."
                )

    def check(self, hours: Array, periods: Array) -> None:
        if not (np.isfinite(periods) & (periods > 1)).all():
            raise ValueError(
                "A return period must be more than 1: the depth of period T is passed in 1 of T "
                "years."
            )
        fitted, some = self.hours, ""
        beyond = (hours < fitted[0]) | (hours > fitted[-1])
        if not beyond.any() and not self.model.lazy:  # A station may lack the others' shortest.
            own = self.model.data[FITTED].where(self.model.data["n"] > 0)
            beyond = (hours < float(own.min(FITTED).max())) | (hours > float(own.max(FITTED).min()))
            some = " in some samples" * (not self.samples.single)
        else:
            some = f", {label(fitted[0])} to {label(fitted[-1])}"
        if beyond.any():
            warn(
                f"{label(hours[beyond][0])} is beyond the durations that were fitted{some}, so no "
                "observation checks the curve there. Fit durations that span it."
            )

    def power_law(self, periods: Array) -> xr.Dataset:
        """Along PERIOD: intensity = A·hours^B through the fitted durations."""
        hours = self.hours
        return across_durations(
            lambda found: lines.power_law(hours, found["depth"] / hours[:, None]),
            {"depth": self.depth(hours, periods)},
            dict.fromkeys(lines.POWER_LAW, (PERIOD,)),
        )

    def years(self) -> str:
        """Of a single sample: such as "79 years, 1943-2024"."""
        used = self.model.values.notnull().any(FITTED).values
        years = self.model.data[YEAR].values[used]
        dated = len(years) and self.model.sampling.dated
        return f"{len(years)} years" + (f", {years.min():.0f}-{years.max():.0f}" if dated else "")

    def left_out(self) -> str:
        """Of a single record: the years that were too incomplete for some duration."""
        data = self.model.data
        if COVERAGE not in data:
            return ""
        unused, seen = self.model.values.isnull(), (data[COVERAGE] > 0).any(FITTED)
        seen = (seen.cumsum() > 0) & (seen[::-1].cumsum()[::-1] > 0)
        whole, partly = seen & unused.all(FITTED), unused.any(FITTED) & ~unused.all(FITTED)
        return "; ".join(
            f"{listed(data[YEAR].values[which.values].astype(int).tolist())} ({cause})"
            for which, cause in ((whole, "too incomplete"), (partly, "for the longer durations"))
            if which.any()
        )

    def misfit(self) -> str:
        """Of a single sample: the durations whose maxima the curves miss; empty if none."""
        return ""

    def doubts(self) -> str:
        """Of a single sample: what is wrong with its record."""
        flags = np.bitwise_or.reduce(np.ravel(self.model.data.get(DOUBTS, 0)))
        return f"Distrust this fit: {'; '.join(Doubt(int(flags)).reasons)}." if flags else ""

    def __str__(self) -> str:
        one = self.samples
        name = f"{one.name or 'depth'} [{self.units}]" if self.units else one.name
        sizes = " x ".join(f"{dim} {one.data.sizes[dim]:,}" for dim in one.sample_dims)
        extent = self.years() if one.single else sizes
        rows = {
            "Sample": f"{name}: " * bool(name)
            + one.sampling.description
            + f"; {extent}" * bool(extent),
            "Durations": ", ".join(map(label, self.hours)),
            "Left out": self.left_out() if one.single else "",
            "Parameters": ", ".join(
                str(name) + (f" {float(value):.6g}" if one.single and not value.ndim else "")
                for name, value in self.params.items()
                if name not in ("n", "status")
            ),
            "Status": "not computed yet" if one.lazy else self._tally(),
            "Convention": self.convention,
            "Notes": " ".join(self.notes),
        }
        shown = [f"  {heading:<11} {text}" for heading, text in rows.items() if text]
        return "\n".join([f"IDF curves: {self.title}", *shown])

    def _tally(self) -> str:
        counts = enumerate(np.bincount(self.status.values.ravel()))
        many = not self.samples.single
        return ", ".join(f"{n:,} " * many + Status(code).label for code, n in counts if n)


def across_durations(
    work: Callable[[Batch], Batch],
    inputs: Mapping[str, xr.DataArray],
    outputs: Mapping[str, Dims],
    count: int | None = None,
) -> xr.Dataset:
    """`work` gets each input as (samples, durations, periods). It gives `count` durations."""
    first = next(iter(inputs.values()))
    known: Hashable = FITTED if FITTED in first.dims else DURATION
    shape = (-1, first.sizes[known], first.sizes[PERIOD])
    return over_samples(
        lambda batch: work({name: array.reshape(shape) for name, array in batch.items()}),
        inputs,
        (known, PERIOD),
        outputs,
        {DURATION: count} if count else None,
    )
