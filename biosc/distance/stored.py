"""The study's table of distances, parted into what the user typed and what was routed.

Each row notes where its two sites stood, and a routed one notes the roads too. It holds while they stay as they were.
"""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from biosc.distance.pairs import ENDS, Pair, pairs_of
from biosc.distance.sources import roads_digest
from biosc.study.moves import SAME_PLACE_DEGREES
from biosc.study.roads import TYPED
from biosc.study.study import Study

POSITIONS = ["from_lat", "from_lon", "to_lat", "to_lon"]
_PARTS_OF_A_ROUTE = ["road_km", "access_km", "minutes", "unpaved_km"]
_ROUNDING_KM = 0.011


@dataclass(frozen=True, eq=False)
class Stored:
    """The table's rows, and for each whether it is typed and whether it holds."""

    rows: pd.DataFrame
    is_typed: np.ndarray
    holds: np.ndarray

    @property
    def typed(self) -> pd.DataFrame:
        """The user's distances that hold."""
        return self.rows[self.is_typed & self.holds]

    @property
    def lapsed(self) -> pd.DataFrame:
        """The user's distances of sites that have moved. They are never dropped, and hold again if the sites return."""
        return self.rows[self.is_typed & ~self.holds]

    @cached_property
    def serving(self) -> dict[Pair, int]:
        """The position of the row in force for each pair. A typed distance wins, and serves the way back too."""
        pairs = pairs_of(self.rows)
        routed = np.flatnonzero(~self.is_typed & self.holds).tolist()
        typed = np.flatnonzero(self.is_typed & self.holds).tolist()
        # Later entries overwrite earlier ones: so of two rows typed for one pair, the later holds.
        return (
            {pairs[row]: row for row in reversed(routed)}
            | {(pairs[row][1], pairs[row][0]): row for row in typed}
            | {pairs[row]: row for row in typed}
        )

    @property
    def worth_keeping(self) -> pd.DataFrame:
        """All but the routed distances that are out of date, in the table's order."""
        return self.rows[self.is_typed | self.holds]


_read: WeakKeyDictionary[Study, Stored] = WeakKeyDictionary()


def stored(study: Study) -> Stored:
    """A study's table, read once. A routed row whose `km` was changed by hand has become a typed one."""
    if (table := _read.get(study)) is None:
        table = _read[study] = _parted(study)
    return table


def _parted(study: Study) -> Stored:
    rows = study.pinned_distances()
    km, road_km, access_km = (rows[name].to_numpy() for name in ("km", "road_km", "access_km"))
    method, roads = rows["method"].to_numpy(), rows["roads"].to_numpy()
    overwritten = np.abs(km - road_km - access_km) > _ROUNDING_KM
    emptied = np.isnan(km) & ~np.isnan(road_km)
    filled_in = (method == "none") & ~np.isnan(km)
    is_typed = overwritten | emptied | filled_in | (method == "") | (method == TYPED)
    if is_typed.any():
        rows.loc[overwritten | emptied, _PARTS_OF_A_ROUTE] = np.nan
        rows.loc[is_typed, ["method", "roads"]] = [TYPED, ""]

    stood_at = np.column_stack([rows[name] for name in POSITIONS])
    stands_at = present_positions(study, rows)
    # A site that has never had a position has not moved.
    in_place = np.isclose(stood_at, stands_at, rtol=0, atol=SAME_PLACE_DEGREES, equal_nan=True).all(axis=1)
    on_the_same_roads = is_typed | (roads == "") | (roads == roads_digest(study)) | study.roads.frozen
    return Stored(rows, is_typed, in_place & on_the_same_roads)


def present_positions(study: Study, rows: pd.DataFrame) -> np.ndarray:
    """Where the two sites of each row stand, in the order of `POSITIONS`."""
    return np.hstack([study.positions(rows[end]) for end in ENDS])
