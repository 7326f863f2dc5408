"""Coded annual peaks become a table of what is known of each year, as Bulletin 17C treats them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

COLUMNS = ["lower", "upper", "perception_lower", "perception_upper", "gauged"]

_ALWAYS_LEFT_OUT = {"3": "from a dam failure", "O": "opportunistic"}
_CHANGED = {"6": "regulated", "C": "from a changed catchment"}
_USED = {
    "4": "taken as less than the stated value",
    "8": "taken as greater than the stated value",
    "7": "historic, and so outside the gauged record",
}


def has_code(codes: pd.Series, wanted: Iterable[str]) -> np.ndarray:
    """Marks the rows whose list, such as "2,7", holds one of the codes. < is a 4, and > an 8."""
    signs = "".join({"4": "4<", "8": "8>"}.get(code, code) for code in wanted)
    pattern = rf"(?:^|,)[{signs}](?:,|$)"
    return codes.astype("string").str.contains(pattern, na=False).to_numpy(dtype=bool)


def by_codes(
    flows: pd.Series, codes: pd.Series, regulated: bool = False
) -> tuple[pd.DataFrame, list[str]]:
    """The `COLUMNS` of each peak, and what was done. A historic peak has no threshold yet.

    With `regulated`, the peaks of a regulated or changed catchment are kept.
    """
    flow, unwanted = flows.to_numpy(dtype=float), _ALWAYS_LEFT_OUT | ({} if regulated else _CHANGED)
    present = ~np.isnan(flow)
    kept = present & ~has_code(codes, unwanted)
    less, more, historic = (has_code(codes, code) for code in _USED)
    columns = (
        np.where(less, 0, flow),
        np.where(more, np.inf, flow),
        np.select([less, historic], [flow, np.nan], 0),
        np.where(more, flow, np.inf),
        ~historic,
    )
    table = pd.DataFrame(np.where(kept, columns, np.nan).T, flows.index, COLUMNS)
    counts = [(present, code, f"left out as {what}") for code, what in unwanted.items()]
    counts += [(kept, code, what) for code, what in _USED.items()]
    done = [
        f"{count:,} {what} (code {code})"
        for among, code, what in counts
        if (count := np.count_nonzero(among & has_code(codes, code)))
    ]
    return table, done
