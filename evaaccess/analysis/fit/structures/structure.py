"""What sets one kind of model apart from the others."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, Self

import xarray as xr

from evaaccess.analysis.batching import Batch
from evaaccess.analysis.progress import Progress
from evaaccess.analysis.sample.extremes import Extremes
from evaaccess.core import intervals
from evaaccess.core.arrays import Array
from evaaccess.core.estimation import parameter_names
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import Request
from evaaccess.core.predictive import USUAL_COUNT, Draws, Hazards
from evaaccess.core.recipe import Recipe


@dataclass(frozen=True)
class Structure(ABC):
    """Its fields are settings that JSON can hold, and no data: it goes into every dask task.

    A method that takes `fitted` gets the parameters as they were estimated, and a `batch` that
    holds the same samples' `inputs` and `results`.
    """

    name: ClassVar[str]
    """In a saved file. It never changes."""
    law_needs_values: ClassVar[bool] = False
    dims: ClassVar[tuple[str, ...]] = ()
    """Further dims of its `inputs` that lie within one sample. A batch has them flattened."""

    no_solution: ClassVar[str] = ""
    """The cause and the cure of that status, if they are not those of a stationary fit."""

    known: ClassVar[dict[str, type[Structure]]] = {}

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):  # Else its saved fits would open as those of its base.
            raise TypeError(f"The structure {cls.__name__} needs a name of its own.")
        Structure.known[cls.name] = cls

    def parameters(self, recipe: Recipe) -> tuple[str, ...]:
        return parameter_names(recipe)

    def fewest(self, recipe: Recipe) -> int:
        """The fewest values that give an estimate."""
        return recipe.minimum

    @property
    def inputs(self) -> tuple[str, ...]:
        """Further variables of the extremes that it reads: one value a sample, or an extreme."""
        return ()

    @property
    def costly_inputs(self) -> tuple[str, ...]:
        """Inputs that only come with the observations, so that a plain level never reads them."""
        return ()

    @property
    def results(self) -> tuple[str, ...]:
        """What `estimate` gives for each sample beside the parameters, "status" and "n"."""
        return ()

    def prepare(self, extremes: Extremes, recipe: Recipe) -> xr.Dataset:
        """Refuse what cannot be fitted, and add any `inputs` that look across the samples."""
        return extremes.data

    @abstractmethod
    def estimate(self, recipe: Recipe, batch: Batch) -> Batch:
        """The working variable's parameters, "status", "n" and the `results`."""

    def reasons(self, data: xr.Dataset) -> list[str]:
        """Why one sample is suspect or has no solution, as far as its `results` tell it."""
        return []

    def held(self, data: xr.Dataset, point: Mapping[str, xr.DataArray]) -> xr.Dataset:
        """With the "per_year" and the "threshold" at these covariates, if they move those."""
        return data

    def law(self, fitted: Fitted, batch: Batch) -> Fitted:
        """The law of one event, from which levels, risks and plots follow."""
        return fitted

    @abstractmethod
    def loglik(self, fitted: Fitted, batch: Batch) -> Array: ...

    @abstractmethod
    def request(self, recipe: Recipe, method: str | None, **options: Any) -> Request:
        """Check the interval that was asked for. The options are level, seed and samples."""

    def columns(self, request: Request) -> tuple[str, ...]:
        return intervals.columns(request)

    @abstractmethod
    def level_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        period: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        """The `columns`, each (samples, k), for k periods."""

    @abstractmethod
    def period_interval(
        self,
        fitted: Fitted,
        batch: Batch,
        request: Request,
        value: Array,
        annual: bool,
        progress: Progress | None,
    ) -> Batch:
        """The `columns` for values (samples, k)."""

    @abstractmethod
    def parameter_interval(
        self, fitted: Fitted, batch: Batch, request: Request, progress: Progress | None
    ) -> Batch:
        """The `columns`, with an entry for each parameter that is shown."""

    def draws(self, fitted: Fitted, batch: Batch, count: int, seed: int) -> Draws:
        """`count` or more weighted draws of the parameters. All that is predictive follows."""
        raise NotImplementedError

    def check_draws(self, recipe: Recipe) -> None:
        """Refuse unless this very class has `draws`: those of its base would be wrong for it."""
        if "draws" not in vars(type(self)):
            raise ValueError(
                f"A {self.name.replace('_', ' ')} fit has no parameter draws, so neither draws() "
                "nor predictive=True. Use interval() for its uncertainty."
            )

    def hazards(self, fitted: Fitted, batch: Batch, predictive: bool) -> Hazards:
        """Under each draw, or else under the estimate. Override it where `law` is overridden."""
        return self.draws(fitted, batch, USUAL_COUNT, 0) if predictive else Draws.of(fitted)

    def notes(self, extremes: Extremes, recipe: Recipe) -> tuple[str, ...]:
        """What a reader should know of this fit, beside the notes on its sample."""
        return ()

    @property
    def convention(self) -> str:
        """What a reader must know to use the parameters."""
        return ""

    @property
    def summary(self) -> Mapping[str, str]:
        """Further lines of the fit's summary, by their labels."""
        return {}

    def figures(self, extremes: Extremes) -> Mapping[Hashable, xr.Variable]:
        """Further numbers of the summary, by sample. `extremes` holds the fit's `results` too."""
        return {}

    def remarks(self, extremes: Extremes) -> Mapping[str, str]:
        """As `summary`, but read from the fit of a single sample."""
        return {}

    def explain(self, extremes: Extremes) -> str:
        """Why a single sample has no estimate, if the cause is the structure's own."""
        return ""

    def described(self, extremes: Extremes) -> xr.Dataset:
        """A single sample with only the values that the family describes, to explain a status."""
        return extremes.data

    def settings(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> Self:
        """The inverse of `settings`, after JSON has made lists of its tuples."""
        return cls(**{name: with_tuples(value) for name, value in settings.items()})


def with_tuples(value: Any) -> Any:
    return tuple(map(with_tuples, value)) if isinstance(value, list) else value
