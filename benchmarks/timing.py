"""Wall-clock timing, and the line that each benchmark prints for a ratio."""

import time
from collections.abc import Callable


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of some runs: anything longer was disturbed, or was a first import."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def best_times(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """The `best_time` of each. They take turns, so that a slow spell of the machine hits all."""
    rounds = [[best_time(work, 1) for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def report(what: str, figure: float, at_least: float = 0, at_most: float = float("inf")) -> None:
    target = f"at least {at_least:,g}" if at_least else f"at most {at_most:,g}"
    verdict = "met" if at_least <= figure <= at_most else "MISSED"
    judged = at_least or at_most < float("inf")
    shown = f"{figure:,.4g}" if figure < 1000 else f"{figure:,.0f}"
    print(f"{what:<66}{shown:>10}" + (f"   {target}: {verdict}" if judged else ""), flush=True)
