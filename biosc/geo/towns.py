"""The bundled towns of Argentina and Cuba."""

from functools import cache

import pandas as pd

from biosc.paths import LAYERS


@cache
def towns() -> pd.DataFrame:
    """Largest first."""
    table = pd.read_csv(LAYERS / "towns.csv", keep_default_na=False).rename(
        columns={"latitude": "lat", "longitude": "lon"}
    )
    return table.sort_values("population", ascending=False, ignore_index=True)
