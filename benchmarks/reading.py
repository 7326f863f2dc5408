"""Time and memory of `evaaccess.read` as a file grows, beside `pandas.read_csv`.

Run with `python benchmarks/reading.py [ROWS ...]`. Each reading has a process of its own, so that
its peak memory is its own. pandas is told the layout; evaaccess has to find it.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

SHAPES = [
    (1_000_000, 1, 2),
    (10_000_000, 1, 2),
    (876_600, 36, 2),
    (36_525, 36, 2),
    (36_525, 36, 15),
]
READERS = {
    "evaaccess": "evaaccess.read(path)",
    "pandas": "pandas.read_csv(path, index_col=0, parse_dates=True, na_values=[-9999])",
}
MEASURE = """
import re, sys, time, pandas, evaaccess
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
path, before, start = sys.argv[1], peak(), time.process_time()
frame = {call}
print(len(frame), time.process_time() - start, peak() - before)
"""


def write(path: Path, rows: int, stations: int, decimals: int) -> None:
    """A value every ten minutes, one in a hundred of them missing."""
    random = np.random.default_rng(0)
    with path.open("w") as file:
        print("time", *(f"gauge_{k}" for k in range(stations)), sep=",", file=file)
        for start in range(0, rows, 50_000):
            steps = np.arange(start, min(rows, start + 50_000))
            times = (np.datetime64("1830-01-01T00:00") + 10 * steps).astype(str)
            values = random.gumbel(20, 5, (stations, len(steps))).round(decimals)
            values[random.random(values.shape) < 0.01] = -9999
            cells = zip(times, *(map(str, column) for column in values.tolist()), strict=True)
            file.writelines(",".join(row) + "\n" for row in cells)


def measure(path: Path, call: str) -> tuple[float, ...]:
    """Rows read, CPU seconds, and megabytes at the peak (Linux only)."""
    command = [sys.executable, "-c", MEASURE.format(call=call), str(path)]
    return tuple(map(float, subprocess.check_output(command).split()))


def main() -> None:
    shapes = [(int(rows), 1, 2) for rows in sys.argv[1:]]
    print("| Rows | Stations | Decimals | File (MB) | CPU (s) | × pandas | Peak (MB) | × pandas |")
    print("|---:" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "record.csv"
        for rows, stations, decimals in shapes or SHAPES:
            write(path, rows, stations, decimals)
            ours, theirs = (measure(path, call) for call in READERS.values())
            assert ours[0] == theirs[0] == rows
            print(
                f"| {rows:,} | {stations} | {decimals} | {path.stat().st_size / 1e6:,.0f} | "
                f"{ours[1]:.1f} | {ours[1] / theirs[1]:.1f} | "
                f"{ours[2]:,.0f} | {ours[2] / theirs[2]:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
