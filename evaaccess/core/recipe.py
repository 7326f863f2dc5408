"""What to fit and how, and the change of variable that goes with it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.distributions import family_named, method_named
from evaaccess.core.distributions.family import Estimator, Family, Location


@dataclass(frozen=True)
class Recipe:
    """A family, an estimator, and the *working variable* that they are applied to.

    The working variable is x to the `power`, negated where `flipped`. Inside the core, parameters
    are always the working variable's.
    """

    distribution: str
    method: str
    lower_tail: bool = False
    peaks: bool = False
    power: float = 1.0
    options: tuple[tuple[str, int], ...] = ()
    fallback: str | None = None

    @classmethod
    def named(
        cls,
        distribution: str,
        method: str | None = None,
        *,
        lower_tail: bool = False,
        peaks: bool = False,
        power: float = 1.0,
        fallback: str | None = None,
        **options: int | None,
    ) -> Recipe:
        """Build a recipe from what a user typed, or say what is wrong with it."""
        family = family_named(distribution)
        method = method_named(family, method)
        fallback = None if fallback is None else method_named(family, fallback)
        if fallback and (structured := {method, fallback} & set(family.structured)):
            raise ValueError(f'fallback= does not go with "{structured.pop()}". Leave one out.')
        if not (isinstance(power, Real) and 0 < power < np.inf):
            raise ValueError(f"power must be a positive number, such as 2, not {power!r}.")
        given = {name: value for name, value in options.items() if value is not None}
        taken = {name for m in (method, fallback) if m for name in family.estimator(m).options}
        for name, value in given.items():
            if name not in taken:
                raise ValueError(f"{family.name} by {method} takes no {name}=. Leave it out.")
            if not (isinstance(value, Real) and value % 1 == 0):
                raise ValueError(f"{name} must be a whole number, not {value!r}.")
        for estimator in (family.estimator(m) for m in (method, fallback) if m):
            if estimator.fewest:
                estimator.fewest(**{k: v for k, v in given.items() if k in estimator.options})
        whole = tuple((name, int(value)) for name, value in given.items())
        return cls(family.name, method, lower_tail, peaks, float(power), whole, fallback)

    @property
    def family(self) -> Family:
        return family_named(self.distribution)

    @property
    def estimator(self) -> Estimator:
        return self.family.estimator(self.method)

    @property
    def settings(self) -> dict[str, int]:
        """The options that this recipe's own estimator takes."""
        return {name: value for name, value in self.options if name in self.estimator.options}

    @property
    def minimum(self) -> int:
        """The fewest values that give an estimate."""
        for_options = self.estimator.fewest(**self.settings) if self.estimator.fewest else 0
        return max(self.estimator.minimum, len(self.family.estimated), for_options)

    @property
    def flipped(self) -> bool:
        return self.lower_tail and (self.family.mirrored or self.peaks)

    def second_choice(self) -> Recipe:
        """The recipe of the samples whose status is `fallback`."""
        return replace(self, method=self.fallback or self.method, fallback=None)

    def forward(self, x: Array, threshold: Array) -> Array:
        """From the user's units to the working variable."""
        y = self._raised(x)
        return self._zero(threshold) - y if self.flipped else y

    def backward(self, y: Array, threshold: Array) -> Array:
        """From the working variable to the user's units."""
        raised = self._zero(threshold) - y if self.flipped else y
        return raised if self.power == 1 else np.maximum(raised, 0) ** (1 / self.power)

    def origin(self, threshold: Array) -> Array:
        """Where a fixed location lies, in the working variable."""
        if self.peaks and self.family.location is not Location.ABSENT:
            return self.forward(threshold, threshold)
        return np.zeros_like(threshold)

    def signed(self, params: Parameters) -> Parameters:
        """Give a flipped fit's location and skew the sign that they have for x; or undo that."""
        if not self.flipped or self.family.location is Location.ABSENT:
            return params
        mirrored = ("loc", "mean", "skew", "origin")
        return {k: -v if k.partition("_")[0] in mirrored else v for k, v in params.items()}

    def _raised(self, x: Array) -> Array:
        return x if self.power == 1 else np.sign(x) * np.abs(x) ** self.power

    def _zero(self, threshold: Array) -> Array | float:
        """A family with no location can only take deficits as distances from the threshold."""
        return self._raised(threshold) if self.family.location is Location.ABSENT else 0.0
