"""Put a formula's question to a fit, which is made once for all formulas on the same data."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any, Self
from warnings import catch_warnings

import pandas as pd

import evaaccess
from evaaccess import Fit
from excel_addin import _data_range, _ranges, _spills
from excel_addin._cells import Cell
from excel_addin._options_range import OptionsRange, point
from excel_addin._spills import Rows

Answer = Callable[..., Any]  # a method of Fit

# A risk over a number of years is the same whether periods are those of peaks or of years.
_SAME_EITHER_WAY = {(Fit.risk, "annual"), (Fit.design_level, "annual")}


@dataclass(frozen=True)
class _FitKey:
    fingerprint: bytes
    record: Any = field(compare=False)
    arguments: dict[str, Any] = field(compare=False)


class SheetFit:
    """The fit that a formula's `data`, `distribution`, `method` and `options` describe.

    Each method calls one of `Fit`'s, with those of the options that its signature names. `points`
    are arguments of the formula that hold values of the covariates.
    """

    def __init__(
        self, data: object, distribution: object, method: object, options: object, **points: object
    ) -> None:
        self._data, self._options = data, OptionsRange(options)
        self._model = {
            "distribution": _ranges.text(distribution, "distribution"),
            "method": _ranges.text(method, "method"),
        }
        for name, argument in points.items():
            self._options.add(name, point(argument, name, self._options.covariates()))
            if self._options.get(name) is None:
                raise ValueError(f"{name} is blank. Give the value of each covariate.")

    def fit(self) -> Fit:
        options = self._options
        arguments = self._model | options.of(evaaccess.fit, "values", *self._model)
        # Every function of a fit accepts the options of its answers, so all can share a range.
        options.of(Fit.return_level, "period")
        options.of(Fit.interval, "period")
        together = options.of(_combined, "fit")
        options.refuse_the_rest()
        record = _data_range.record(self._data, options)
        return _combined(
            _fit(_FitKey(_fingerprint(record, arguments), record, arguments)), **together
        )

    def combined(self) -> Self:
        """With the option of that name."""
        self._options.add("combined", True)
        return self

    def ask(self, answer: Answer, **arguments: Any) -> Any:
        """What Python answers."""
        options = self._of(answer, *arguments)
        return answer(self.fit(), **arguments, **options)

    def each(self, answer: Answer, **ranges: object) -> Cell | Rows:
        """A number for each cell of the `ranges`, which are named as `answer` names them."""
        options = self._of(answer, *ranges)
        self._refuse_unheeded(answer, options)
        fit = self.fit()
        return _spills.in_shape_of(ranges, fit, partial(answer, fit, **options))

    def bounds(self, answer: Answer, **ranges: object) -> Rows:
        """A table of intervals, a row for each cell of a range, above any reason to doubt them."""
        options = self._of(answer, *ranges)
        if ranges:
            self._refuse_unheeded(answer, options)
        fit = self.fit()
        asked = {name: _spills.asked(argument, name) for name, argument in ranges.items()}
        with catch_warnings(record=True, action="always", category=evaaccess.EvaWarning) as doubts:
            found = answer(fit, **asked, **options)
        return _spills.interval(found, [str(each.message) for each in doubts])

    def _of(self, answer: Answer, *positional: str) -> dict[str, Any]:
        """A combined fit has taken its covariates' values already."""
        return self._options.of(answer, *positional, *["at"] * bool(self._options.get("combined")))

    def _refuse_unheeded(self, answer: Answer, taken: dict[str, Any]) -> None:
        """With `annual` in a shared range, a peak's probability would pass for a year's."""
        for name, value in self._of(Fit.return_level, "period").items():
            if value and name not in taken and (answer, name) not in _SAME_EITHER_WAY:
                raise ValueError(
                    f'This function cannot follow the option "{name}". Leave it out here.'
                )


def _combined(fit: Fit, combined: bool = False, independent: bool = False, at: Any = None) -> Fit:
    if independent and not combined:
        raise ValueError('The option "independent" is for "combined". Give both, or neither.')
    return fit.combined(at=at, independent=independent) if combined else fit


@lru_cache(maxsize=128)
def _fit(key: _FitKey) -> Fit:
    return evaaccess.fit(key.record, **key.arguments)


def _fingerprint(record: Any, arguments: dict[str, Any]) -> bytes:
    rows = pd.util.hash_pandas_object(record).to_numpy().tobytes()
    labels = list(getattr(record, "columns", [])), record.index.name, sorted(arguments.items())
    return hashlib.blake2b(rows + repr(labels).encode()).digest()
