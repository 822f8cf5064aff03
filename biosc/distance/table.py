"""The distance that is in force for each pair, typed or routed."""

import numpy as np
import pandas as pd

from biosc.distance.pairs import Pair, Pairs, pair_frame, pairs_of
from biosc.distance.stored import stored
from biosc.roads.roadmap import MEASURES
from biosc.roads.trucks import Truck
from biosc.study.roads import RoadSettings
from biosc.study.study import Study


def in_force(study: Study, pairs: Pairs) -> pd.DataFrame:
    """One row for each pair that has one, with its number in the study's table as `row`."""
    table = stored(study)
    served = [pair for pair in pairs if pair in table.serving]
    rows = table.rows[[*MEASURES, "method", "unpaved_km"]].take([table.serving[pair] for pair in served])
    return pd.concat([pair_frame(served), rows.assign(row=rows.index).reset_index(drop=True)], axis="columns")


def charged_km(study: Study, routes: pd.DataFrame) -> dict[Pair, float]:
    """The km that haulage is paid for, on those routes `in_force` where unpaved road makes it more than the true km."""
    km = routes["km"].to_numpy(float)
    unpaved_km = np.minimum(routes["unpaved_km"].to_numpy(float), km)
    charged = Truck.of(study.settings_as(RoadSettings)).charged_km(km, unpaved_km)
    dearer = charged > km
    return dict(zip(pairs_of(routes[dearer]), charged[dearer].tolist(), strict=True))
