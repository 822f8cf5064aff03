"""What a plant could make at the most, where its inputs cannot be brought in. It tightens the relaxation."""

import math
from collections import defaultdict
from collections.abc import Iterable

from biosc.models.network.inputs import Option, Place
from biosc.study.schema import Row

Recipe = dict[str, float]


def most_made_t(
    plants: Iterable[Option],
    recipes: dict[str, Recipe],
    supply: dict[Place, Row],
    delivered: set[tuple[str, str]],
    stored: set[str],
) -> dict[Option, float]:
    """In any one year. `delivered` holds each (site, material) that a lane leads to."""
    grown: dict[tuple[str, str], float] = defaultdict(float)
    for (site, material, _year), row in supply.items():
        grown[site, material] = max(grown[site, material], row["tonnes"])
    makers = defaultdict(list)
    for site, id in plants:
        for material, per_t in recipes[id].items():
            if per_t > 0:
                makers[site, material].append(recipes[id])

    def is_local(site: str, material: str) -> bool:
        return (site, material) not in delivered and material not in stored

    def at_hand(site: str, material: str) -> float:
        """What is grown, and what the best recipe would make of all of a crop that every recipe for it needs."""
        if not is_local(site, material):
            return math.inf
        if not (ways := makers[site, material]):
            return grown[site, material]
        crops = [k for k in ways[0] if is_local(site, k) and not makers[site, k] and all(w.get(k, 0) < 0 for w in ways)]
        made = (grown[site, crop] * max(way[material] / -way[crop] for way in ways) for crop in crops)
        return grown[site, material] + min(made, default=math.inf)

    return {
        (site, id): min((at_hand(site, k) / -per_t for k, per_t in recipes[id].items() if per_t < 0), default=math.inf)
        for site, id in plants
    }
