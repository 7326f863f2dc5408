"""How often the default 95% interval of every estimator holds the true 100-year level."""

from interval_coverage import Row, measure

from evaaccess.core.distributions import families

print("| Family | Estimators: coverage, % (share of samples fitted, where under 99%) |\n|---|---|")
for name, family in families().items():
    cells = []
    for method in family.estimators:
        row = (
            Row(name, method, 50, kind="peaks") if family.needs_threshold else Row(name, method, 30)
        )
        found = measure(row, "calibrated") or measure(row, "fiducial") or measure(row, "parametric")
        fitted = f" ({found['fitted']:.0f})" if found["fitted"] < 99 else ""
        cells.append(f"`{method}` {100 - found['below'] - found['above']:.1f}{fitted}")
    print(f"| `{name}` | {', '.join(cells)} |", flush=True)
