"""The study's table of distances, parted into what the user typed and what was routed.

Each row notes where its two sites stood, and a routed one notes the roads too. It holds while they stay as they were.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from biosc.distance.pairs import ENDS
from biosc.distance.sources import roads_digest
from biosc.study.roads import TYPED
from biosc.study.study import Study

POSITIONS = ["from_lat", "from_lon", "to_lat", "to_lon"]
_PARTS_OF_A_ROUTE = ["road_km", "access_km", "minutes", "unpaved_km"]
# About a metre: a spreadsheet may round the last digits of a position.
_SAME_PLACE_DEGREES = 1e-5
_ROUNDING_KM = 0.011


@dataclass(frozen=True, eq=False)
class Stored:
    """The table's rows, and for each whether it is typed and whether it holds."""

    rows: pd.DataFrame
    is_typed: pd.Series
    holds: pd.Series

    @property
    def typed(self) -> pd.DataFrame:
        """The user's distances that hold."""
        return self.rows[self.is_typed & self.holds]

    @property
    def lapsed(self) -> pd.DataFrame:
        """The user's distances of sites that have moved. They are never dropped, and hold again if the sites return."""
        return self.rows[self.is_typed & ~self.holds]

    @property
    def cached(self) -> pd.DataFrame:
        """The routed distances that hold."""
        return self.rows[~self.is_typed & self.holds]

    @property
    def worth_keeping(self) -> pd.DataFrame:
        """All but the routed distances that are out of date, in the table's order."""
        return self.rows[self.is_typed | self.holds]


def stored(study: Study) -> Stored:
    """Read a study's table. A routed row whose `km` was changed by hand has become a typed one."""
    rows = study.pinned_distances()
    overwritten = (rows["km"] - rows["road_km"] - rows["access_km"]).abs() > _ROUNDING_KM
    emptied = rows["km"].isna() & rows["road_km"].notna()
    filled_in = (rows["method"] == "none") & rows["km"].notna()
    is_typed = overwritten | emptied | filled_in | rows["method"].isin(["", TYPED])
    rows.loc[overwritten | emptied, _PARTS_OF_A_ROUTE] = np.nan
    rows.loc[is_typed, ["method", "roads"]] = [TYPED, ""]

    degrees_moved = np.abs(rows[POSITIONS].to_numpy() - present_positions(study, rows))
    in_place = (degrees_moved <= _SAME_PLACE_DEGREES).all(axis=1)
    on_the_same_roads = rows["roads"].isin(["", roads_digest(study)]) | study.roads.frozen
    return Stored(rows, is_typed, in_place & on_the_same_roads)


def present_positions(study: Study, rows: pd.DataFrame) -> np.ndarray:
    """Where the two sites of each row stand, in the order of `POSITIONS`."""
    return np.hstack([study.positions(rows[end]) for end in ENDS])
