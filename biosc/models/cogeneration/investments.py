"""What a plan commits to: its plants, its depots and the trucks that it buys."""

from biosc.models.cogeneration.chain import is_a_build, plant_at
from biosc.models.common.investments import COUNT, Investment, Key
from biosc.study.study import Study


def _is_built(study: Study, key: Key) -> bool:
    site, technology = key
    return is_a_build(plant_at(study.keyed("mills")[site], study.keyed("technologies")[technology]))


INVESTMENTS = (
    Investment(
        "plants",
        table="operation",
        key=("site", "technology"),
        item="technology",
        listed_in="technologies",
        variables={COUNT: "has_plant"},
        covers=_is_built,
    ),
    Investment(
        "depots",
        table="operation",
        key=("site", "depot"),
        item="depot",
        listed_in="depots",
        variables={COUNT: "has_depot"},
        covers=lambda study, key: key[1] in study.keyed("depots"),
        # There is a variable for each role of the mill.
        key_of=lambda index: (index[0], index[2]),
    ),
    Investment(
        "trucks",
        table="purchases",
        key=("truck",),
        item="truck",
        listed_in="fleet",
        variables={COUNT: "bought"},
        key_of=lambda truck: (truck,),
        may_grow=True,
    ),
)
