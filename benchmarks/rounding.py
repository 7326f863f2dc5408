"""The bias and coverage of peaks fits to rounded records, beside the same records unrounded."""

import numpy as np
import pandas as pd
from scipy.stats import genpareto

import evaaccess  # noqa: F401

RECORDS, YEARS, A_YEAR, RATE = 2000, 40, 20, 5

print("| Shape | Step / scale | Error of the shape | Coverage, % |\n|---|---|---|---|")
for shape in (-0.1, 0.0, 0.15):
    law, rng = genpareto(shape), np.random.default_rng(0)
    exact = law.rvs((YEARS * A_YEAR, RECORDS), random_state=rng)
    level, scale = law.isf(1 / (100 * A_YEAR)), 1 + shape * law.isf(RATE / A_YEAR)
    for share in (0, 0.2, 0.4, 0.7):
        step, origin = share * scale, rng.random(RECORDS)
        values = (np.round(exact / step + origin) - origin) * step if step else exact
        fit = pd.DataFrame(values).eva.fit("gpd", rate=RATE, years=YEARS)
        bounds = fit.interval(100)
        held = 100 * ((bounds["lower"] < level) & (level < bounds["upper"])).mean()
        print(f"| {shape} | {share} | {fit.params['shape'].mean() - shape:.3f} | {held:.1f} |")
