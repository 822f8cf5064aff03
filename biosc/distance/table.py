"""The distance that is in force for each pair, typed or routed."""

import pandas as pd

from biosc.distance.pairs import ENDS, Pairs, pair_frame
from biosc.distance.stored import stored
from biosc.roads.roadmap import MEASURES
from biosc.roads.trucks import Truck
from biosc.study.roads import RoadSettings
from biosc.study.study import Study


def in_force(study: Study, pairs: Pairs) -> pd.DataFrame:
    """One row for each pair that has one. A typed distance wins, and serves the way back too."""
    table = stored(study)
    # Of two rows typed for one pair, the later holds.
    typed = table.typed[::-1]
    typed_the_other_way = typed.rename(columns={"from": "to", "to": "from"})
    best_first = pd.concat([typed, typed_the_other_way, table.cached])
    best = best_first.drop_duplicates(ENDS).rename_axis("row").reset_index()
    return pair_frame(pairs).merge(best, on=ENDS)[[*ENDS, *MEASURES, "method", "unpaved_km", "row"]]


def charged_km(study: Study, routes: pd.DataFrame) -> dict[tuple[str, str], float]:
    """The km that haulage is paid for, on each of the routes `in_force`: an unpaved km may cost more than one."""
    known = routes.dropna(subset="km").set_index(ENDS)
    unpaved_km = known["unpaved_km"].clip(upper=known["km"])
    truck = Truck.of(study.settings_as(RoadSettings))
    charged = truck.charged_km(known["km"].to_numpy(float), unpaved_km.to_numpy(float))
    return dict(zip(known.index, charged.tolist(), strict=True))
