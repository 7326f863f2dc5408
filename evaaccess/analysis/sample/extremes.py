"""The sample that gets fitted, and how it was come by."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import xarray as xr

from evaaccess.analysis.batching import Dims, is_lazy, table_of, variables_of
from evaaccess.analysis.record.record import NAME, UNITS

EXTREME = "extreme"
"""The dim along which a sample's values lie, in time order, with NaN where there is none."""

VALUE = "extreme_value"
YEAR = "extreme_year"
"""NaN where undated."""
TIME = "extreme_time"
"""In years with their fraction; the position from 0 where undated."""
COVERAGE = "extreme_coverage"
"""Only where blocks were taken from a record."""
LEFT_OUT = "extreme_left_out"
"""Only on the way to a history: a value that is not fitted, but that its year did reach."""
FREQUENCY = "extreme_frequency"
"""Only for a frequency table."""
LOWER = "extreme_lower"
"""Only for a censored record."""

Variables = dict[str, xr.DataArray]


def covariate_key(name: str) -> str:
    return f"covariate_{name}"


def per(unit: str) -> str:
    """The words after a rate of peaks."""
    return "an hour" if unit == "hours" else "a year"


@dataclass(frozen=True)
class Sampling:
    """What the values are. Holds plain JSON values only, since it is saved with a fit."""

    kind: str
    """ "maxima", "minima" or "peaks"."""
    lower_tail: bool
    description: str
    unit: str = "years"
    """Of return periods: "years", or else "blocks", "values" or "hours"."""
    dated: bool = True
    fixed_count: bool = True
    has_threshold: bool = False
    year_start: int = 1
    notes: tuple[str, ...] = ()
    why_no_rate: str | None = None
    """The error for whatever needs return periods, if there can be none."""


@dataclass(frozen=True, eq=False)
class Extremes:
    """`data` has the variables above and, by sample, "threshold", "per_year" and "has_data"."""

    data: xr.Dataset
    sampling: Sampling

    @property
    def values(self) -> xr.DataArray:
        return self.data[VALUE]

    @cached_property
    def sample_dims(self) -> Dims:
        return tuple(dim for dim in self.data.variables[VALUE].dims if dim != EXTREME)

    @cached_property
    def lazy(self) -> bool:
        return any(map(is_lazy, variables_of(self.data).values()))

    @property
    def single(self) -> bool:
        """One sample in memory: what goes wrong with it is raised, not reported as a status."""
        return not self.sample_dims and not self.lazy

    @property
    def censored(self) -> bool:
        """Whether years that have no VALUE may still have bounds: see `censored`."""
        return LOWER in self.data

    @property
    def present(self) -> xr.DataArray:
        """Marks the places of which something is known."""
        return self.data[LOWER if self.censored else VALUE].notnull()

    @property
    def name(self) -> str:
        """What the user calls the variable, or the one sample; may be empty."""
        return self._label(NAME, "name")

    @property
    def units(self) -> str:
        return self._label(UNITS, "units")

    def _label(self, coordinate: str, attribute: str) -> str:
        if coordinate in self.data.coords and not self.data[coordinate].ndim:
            return str(self.data[coordinate].item())
        return str(self.values.attrs.get(attribute, ""))

    def with_data(self, data: xr.Dataset) -> Self:
        """The same after `data.isel`, `data.compute` and the like."""
        return replace(self, data=data)

    def observations(self) -> dict[str, xr.DataArray]:
        """The values, and their frequencies if they have any, as inputs for `over_samples`."""
        return {name: self.data[name] for name in (VALUE, FREQUENCY) if name in self.data}

    def require_rate(self) -> None:
        if self.sampling.why_no_rate:
            raise ValueError(self.sampling.why_no_rate)


def assemble(variables: Mapping[str, xr.DataArray], dims: tuple[Hashable, ...]) -> xr.Dataset:
    """Join the pooled dims and the last into EXTREME."""
    values = variables[VALUE]

    def joined(variable: xr.Variable) -> xr.Variable:
        if dims[-1] not in variable.dims:
            return variable
        others, whole = [dim for dim in variable.dims if dim not in dims], variable
        if variable.dims != (*others, *dims):
            sizes = {**values.sizes, **variable.sizes}
            whole = variable.set_dims({dim: sizes[dim] for dim in (*others, *dims)})
        if len(dims) > 1:
            whole = whole.stack({EXTREME: dims})
        return xr.Variable((*others, EXTREME), whole.data, variable.attrs)

    data = {"threshold": xr.Variable((), np.array(np.nan))}
    data |= {name: joined(array.variable) for name, array in variables.items()}
    return table_of(data, [values], set(values.dims) - set(dims))
