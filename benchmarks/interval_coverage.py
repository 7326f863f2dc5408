"""How often nominal 95% intervals for the 100-year level hold the true level.

    python benchmarks/interval_coverage.py            # everything: slow
    python benchmarks/interval_coverage.py --rows "gev lmom" --methods calibrated,bootstrap
    python benchmarks/interval_coverage.py --table    # print what has been saved
    python benchmarks/interval_coverage.py --seeds    # the scatter between seeds

Each result is saved as it is made, and a later run replaces only those that it repeats.
"""

import argparse
import json
import re
import zlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from evaaccess.core.distributions import families
from evaaccess.core.fitted import Fitted
from evaaccess.core.intervals import METHODS, level_interval, resolve
from evaaccess.core.law import Law
from evaaccess.core.recipe import Recipe
from evaaccess.core.recurrence import Recurrence

PERIOD = np.array([100.0])
YEARS = 25.0
SAMPLES = 2000
CALIBRATED_SAMPLES = 10_000
DRAWS = 200
"""For the methods that refit every sample: at their own defaults the table would take days."""
SEEDS = 20
"""Samples that share a seed share its luck, so each row of those methods uses several."""


@dataclass(frozen=True)
class Row:
    distribution: str
    method: str
    n: int
    params: dict[str, float] = field(default_factory=dict)
    kind: str = "maxima"
    """Or "minima"; "peaks", about n above a fixed threshold; "largest", exactly n peaks."""

    @property
    def truth(self) -> dict[str, float]:
        return {"origin": 0.0, **families()[self.distribution].example, **self.params}

    @property
    def name(self) -> str:
        shape = [f"{k} {v:g}" for k, v in self.truth.items() if k in ("shape", "skew", "sigma")]
        size = {"maxima": "n {}", "minima": "{} minima", "peaks": "about {} peaks"}
        size = size.get(self.kind, "largest {} peaks").format(self.n)
        return ", ".join([f"{self.distribution} {self.method}", size, *shape])

    @property
    def recipe(self) -> Recipe:
        peaks, lower = self.kind in ("peaks", "largest"), self.kind == "minima"
        return Recipe.named(self.distribution, self.method, peaks=peaks, lower_tail=lower)

    def simulate(self, count: int) -> tuple[Fitted, float]:
        """The fits of `count` samples, and the true level."""
        generator = np.random.default_rng(zlib.crc32(self.name.encode()))
        recipe = self.recipe
        names = recipe.family.parameters + ("origin",) * (self.distribution == "truncated_gumbel")
        law = Law(recipe, {name: np.array(self.truth[name]) for name in names}, np.zeros(1))
        rate = self.n / YEARS if recipe.peaks else 1.0
        level = law.level(Recurrence(np.array(rate), recipe.peaks).exceedance(PERIOD)).item()
        if self.kind == "largest":  # The top of a Poisson process whose threshold is lower still.
            arrivals = generator.standard_exponential((count, self.n)).cumsum(axis=1)
            level = law.level(1 / (4 * rate * PERIOD)).item()
            return Fitted.of(recipe, law.level(arrivals / (4 * self.n)), years=YEARS), level
        sizes = generator.poisson(self.n, count) if recipe.peaks else np.full(count, self.n)
        values = law.level(generator.random((count, sizes.max())))
        values[np.arange(sizes.max()) >= sizes[:, None]] = np.nan
        if recipe.peaks:
            return Fitted.of(recipe, values, threshold=0.0, years=YEARS), level
        return Fitted.of(recipe, values), level


ROWS = [
    *(
        Row("gev", method, n, {"shape": shape})
        for method in ("ml", "lmom")
        for n in (20, 30, 60)
        for shape in (-0.3, 0.0, 0.3)
    ),
    *(Row("gumbel", method, n) for method in ("blue", "harris", "ml") for n in (10, 20)),
    *(Row("gpd", "ml", n, {"shape": s}, "peaks") for n in (50, 150) for s in (-0.2, 0.0, 0.2)),
    *(Row("pearson3", "lmom", 30, {"skew": skew}) for skew in (-0.5, 0.5, 1.5)),
    *(Row("log_pearson3", "mom", 30, {"skew": skew}) for skew in (-0.5, 0.5, 1.5)),
    Row("exponential", "ml", 50, kind="peaks"),
    Row("exponential2", "lmom", 50, kind="largest"),
    Row("frechet", "kadoya", 30),
    Row("gamma", "ml", 30),
    Row("gpd3", "lmom", 50, kind="largest"),
    Row("lognormal", "ml", 30),
    Row("lognormal3", "lmom", 30),
    Row("sqrt_exponential", "ml", 30),
    Row("truncated_gumbel", "ml", 50, kind="peaks"),
    Row("weibull", "ml", 30, kind="minima"),
    Row("weibull3", "lmom", 30),
    # Where the default does least well: half-failing likelihoods, and no inversion at all.
    Row("pearson3", "ml", 30, {"skew": 1.5}),
    Row("lognormal3", "iwai", 30),
    Row("log_pearson3", "bobee_real", 30),
]


def measure(row: Row, method: str) -> dict[str, float] | None:
    """None where the method does not apply. Every sample with an estimate counts."""
    refits = method in ("monte_carlo", "bootstrap", "parametric")
    try:
        requests = [
            resolve(row.recipe, method, seed=seed, samples=DRAWS if refits else None)
            for seed in range(SEEDS if refits else 1)
        ]
    except ValueError:
        return None
    if requests[0].method != method:
        return None
    fitted, truth = row.simulate(CALIBRATED_SAMPLES if method == "calibrated" else SAMPLES)
    parts = [
        level_interval(fitted.take(slice(index, None, len(requests))), PERIOD, request)
        for index, request in enumerate(requests)
    ]
    estimate, lower, upper = (
        np.concatenate([part[name][:, 0] for part in parts])
        for name in ("estimate", "lower", "upper")
    )
    bounded = ~np.isnan(lower)
    return {
        "fitted": 100 * np.mean(~np.isnan(estimate)),
        "bounded": 100 * np.mean(bounded),
        "below": 100 * np.mean(truth < lower[bounded]),
        "above": 100 * np.mean(truth > upper[bounded]),
        "width": float(np.median((upper - lower)[bounded])),
    }


def cell(result: dict[str, float]) -> str:
    below, above = result["below"], result["above"]
    return f"{100 - below - above:.1f} ({below:.1f}/{above:.1f}) {result['width']:.3g}"


def table(saved: dict[str, dict[str, dict[str, float]]]) -> str:
    lines = [["Family, estimator, sample", "Fitted", *(f"`{m}`" for m in METHODS)]]
    lines.append(["---"] * len(lines[0]))
    for row in ROWS:
        if results := saved.get(row.name):
            fitted = f"{next(iter(results.values()))['fitted']:.1f}"
            cells = [cell(results[m]) if m in results else "" for m in METHODS]
            lines.append([row.name, fitted, *cells])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def scatter_between_seeds(seeds: int = 20) -> None:
    """The standard deviation of each default bound over the interval's width, at its worst."""
    for method in ("ml", "lmom"):
        for shape in (-0.3, 0.0, 0.3):
            row = Row("gev", method, 30, {"shape": shape})
            fitted, _ = row.simulate(20)
            requests = [resolve(row.recipe, None, seed=seed) for seed in range(seeds)]
            found = [level_interval(fitted, PERIOD, request) for request in requests]
            bounds = np.array([[each["lower"], each["upper"]] for each in found])
            scatter = bounds.std(axis=0, ddof=1) / np.diff(bounds.mean(axis=0), axis=0)
            print(
                f"{row.name}: median {np.nanmedian(scatter[1]):.1%}, worst {np.nanmax(scatter):.1%}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", default="", help="a regular expression for the rows' names")
    parser.add_argument("--methods", default=",".join(METHODS))
    parser.add_argument("--results", type=Path, default=Path("build/coverage.json"))
    parser.add_argument("--table", action="store_true")
    parser.add_argument("--seeds", action="store_true")
    options = parser.parse_args()
    if options.seeds:
        return scatter_between_seeds()
    saved = json.loads(options.results.read_text()) if options.results.exists() else {}
    if options.table:
        return print(table(saved))
    options.results.parent.mkdir(parents=True, exist_ok=True)
    for row in ROWS:
        for method in options.methods.split(",") if re.search(options.rows, row.name) else ():
            if result := measure(row, method):
                saved.setdefault(row.name, {})[method] = result
                options.results.write_text(json.dumps(saved, indent=1))
                print(f"{row.name:56}{method:13}{cell(result)}", flush=True)
    return None


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main()
