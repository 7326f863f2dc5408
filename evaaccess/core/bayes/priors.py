"""What is believed of the parameters before the data are seen."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from evaaccess.core.arguments import plain
from evaaccess.core.arrays import Array, Parameters
from evaaccess.core.likelihood.interface import LOWEST_SHAPE

_NAMED: dict[str, dict[str, str]] = {
    "flat": {},
    "martins_stedinger": {"shape": "beta(9, 6, -0.5, 1)"},
}
_HIGHEST_SHAPES = 1.0, 3.0
"""Where a law of the shape that has no end is cut off: no sooner than, and no later than."""
_LAW = re.compile(r"\s*(\w+)\s*\((.*)\)\s*")
_EXAMPLE = '{"shape": scipy.stats.norm(0.1, 0.15)} or "shape=norm(0.1, 0.15)"'


@dataclass(frozen=True)
class Prior:
    """Independent laws of some parameters, as those are shown, each named as SciPy names it.

    The rest are flat: the location, the log scale, any slopes, and a shape between −1 and 1.

    >>> print(Prior.of({"shape": "norm(0.1, scale=0.15)"}))
    shape=norm(0.1, 0.15)
    """

    laws: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, given: Any) -> Prior:
        """From what a user gave, or from the text that `str` gives."""
        if isinstance(given, str):
            named = [laws for name, laws in _NAMED.items() if plain(name) == plain(given)]
            pairs = re.findall(r"(?:^|(?<=\))\s*[;,])\s*([^=;()]+?)\s*=([^()]*\([^()]*\))", given)
            whole = pairs and len(pairs) == given.count("(") and given.strip(" ;").endswith(")")
            given = named[0] if named else dict(pairs) if whole else given
        if not isinstance(given, Mapping):
            raise ValueError(
                f"There is no prior {given!r}. Use {' or '.join(map(repr, _NAMED))}, or laws such "
                f"as {_EXAMPLE}."
            )
        prior = cls(tuple((str(name), _as_text(name, law)) for name, law in given.items()))
        prior._check_range()
        return prior

    def __str__(self) -> str:
        named = (name for name, laws in _NAMED.items() if laws == dict(self.laws))
        return next(named, "; ".join(f"{name}={law}" for name, law in self.laws))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict(self.laws))

    def law(self, name: str) -> Any:
        return _frozen(dict(self.laws)[name])

    @property
    def shape_range(self) -> tuple[float, float]:
        """Never below −1, where the likelihood is unbounded."""
        return _shape_range(dict(self.laws).get("shape"))

    def flattened(self) -> Prior:
        """The flat prior, over every shape that this one allows too."""
        high = self.shape_range[1]
        wide = {"shape": f"uniform({LOWEST_SHAPE}, {high - LOWEST_SHAPE})"}
        return Prior.of(wide if high > _HIGHEST_SHAPES[0] else {})

    def log_density(self, shown: Parameters) -> Array:
        """Relative to the flat prior."""
        total = sum((self.law(name).logpdf(shown[name]) for name in self.names), np.zeros(1))
        return total + np.log(shown["scale"]) if "scale" in self.names else total

    def _check_range(self) -> None:
        ranges = {"shape": self.shape_range, "scale": (0, np.inf)}
        for name in ranges.keys() & set(self.names):
            low, high = ranges[name]
            if not np.diff(self.law(name).cdf([low, high]))[0] > 0.5:
                raise ValueError(
                    f"Most of the prior of the {name}, {dict(self.laws)[name]}, lies outside "
                    f"{low:g} to {high:g}, where a {name} cannot. Give another law."
                )


@lru_cache(maxsize=64)
def _shape_range(text: str | None) -> tuple[float, float]:
    if text is None:
        return LOWEST_SHAPE, _HIGHEST_SHAPES[0]
    law = _frozen(text)
    low, high = law.support()
    return max(low, LOWEST_SHAPE), min(high, np.clip(law.isf(1e-6), *_HIGHEST_SHAPES))


def _as_text(name: object, law: Any) -> str:
    """One spelling, with every argument by position, which a saved file can hold."""
    try:
        law = _frozen(law) if isinstance(law, str) else law
        family = law.dist
        shapes = (family.shapes or "").replace(",", " ").split()
        order = [*shapes, "loc", "scale"]
        given = {"loc": 0, "scale": 1} | dict(zip(order, law.args, strict=False)) | law.kwds
        numbers = (repr(float(given[key])).removesuffix(".0") for key in order)
        text = f"{family.name}({', '.join(numbers)})"
        with np.errstate(all="ignore"):
            if type(_frozen(text).dist) is type(family) and np.isfinite(law.median()):
                return text
    except (AttributeError, KeyError, TypeError, ValueError):
        pass
    raise ValueError(
        f"The prior of {name!r} must be one of SciPy's own continuous laws, with valid numbers, "
        f"as in {_EXAMPLE}."
    )


@lru_cache(maxsize=64)
def _frozen(text: str) -> Any:
    from scipy import stats  # It takes half a second to import.

    call = _LAW.fullmatch(text)
    family = getattr(stats, call[1], None) if call else None
    if not call or not isinstance(family, stats.rv_continuous):
        raise ValueError(f"SciPy has no continuous law {text!r}.")
    pairs = [part.rpartition("=")[::2] for part in call[2].split(",") if part.strip()]
    named = {name.strip(): float(number) for name, number in pairs if name}
    return family(*(float(number) for name, number in pairs if not name), **named)
