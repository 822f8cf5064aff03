"""The bundled towns of Argentina and Cuba."""

from difflib import get_close_matches
from functools import cache

import pandas as pd
import pyogrio.raw
import shapely

from biosc.i18n import fold
from biosc.paths import LAYERS


@cache
def towns() -> pd.DataFrame:
    """Largest first."""
    table = pd.read_csv(LAYERS / "towns.csv", keep_default_na=False).rename(
        columns={"latitude": "lat", "longitude": "lon"}
    )
    return table.sort_values("population", ascending=False, ignore_index=True)


def find_towns(text: str, most: int = 6) -> pd.DataFrame:
    """`label`, `lat` and `lon` of the towns that fit a name, or "name, province", in any case and with any accents."""
    name, _comma, province = text.partition(",")
    wanted, table = fold(name), _searchable()
    table = table[table["folded province"].str.startswith(fold(province))]
    names = table["folded"]
    fits = (names == wanted) * 1 + names.str.startswith(wanted) + names.str.contains(wanted, regex=False)
    if not fits.any():
        fits = names.isin(get_close_matches(wanted[:60], names, cutoff=0.8)) * 1
    best = fits[(fits > 0) & bool(wanted)].sort_values(ascending=False, kind="stable").index[:most]
    return table.loc[best, ["label", "lat", "lon"]]


@cache
def _searchable() -> pd.DataFrame:
    _meta, _ids, shapes, (names,) = pyogrio.raw.read(LAYERS / "basemap.gpkg", layer="provinces", columns=["name"])
    table = towns()
    lies_in = pd.Series(
        names[shapely.STRtree(shapely.from_wkb(shapes)).nearest(shapely.points(table["lon"], table["lat"]))]
    )
    # The outlines are coarse, so each of GeoNames' provinces takes the name in which most of its towns lie.
    province = lies_in.groupby([table["countrycode"], table["admin1code"]]).transform(lambda found: found.mode()[0])
    folded = {"folded": table["name"].map(fold), "folded province": province.map(fold)}
    return table.assign(label=table["name"] + ", " + province, **folded)
