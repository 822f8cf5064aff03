"""What a plant could make at the most, where its inputs cannot be brought in. It tightens the relaxation."""

import math
from collections import defaultdict
from collections.abc import Collection

from biosc.models.network.inputs import Option, Place, Recipe, Trade
from biosc.models.network.tables.plants import TechnologyId
from biosc.study.rows import MaterialId, SiteId

_Holding = tuple[SiteId, MaterialId]


def most_made_t(
    options: Collection[Option],
    recipes: dict[TechnologyId, Recipe],
    supply: dict[Place, Trade],
    delivered: set[_Holding],
    stored: set[MaterialId],
) -> dict[Option, float]:
    """In any one year; infinite for a depot. `delivered` holds each site and material that a lane leads to."""
    grown_t: dict[_Holding, float] = defaultdict(float)
    for (site, material, _year), trade in supply.items():
        grown_t[site, material] = max(grown_t[site, material], trade.tonnes)
    makers = defaultdict(list)
    for site, technology in options:
        for material, per_t in recipes.get(technology, {}).items():
            if per_t > 0:
                makers[site, material].append(recipes[technology])

    def is_local(site: SiteId, material: MaterialId) -> bool:
        return (site, material) not in delivered and material not in stored

    def at_hand_t(site: SiteId, material: MaterialId) -> float:
        """What is grown, and what the best recipe would make of all of a crop that every recipe for it needs."""
        if not is_local(site, material):
            return math.inf
        ways = makers[site, material]
        if not ways:
            return grown_t[site, material]
        needed = [crop for crop in ways[0] if all(way.get(crop, 0) < 0 for way in ways)]
        crops = [crop for crop in needed if is_local(site, crop) and not makers[site, crop]]
        made_t = (grown_t[site, crop] * max(way[material] / -way[crop] for way in ways) for crop in crops)
        return grown_t[site, material] + min(made_t, default=math.inf)

    def most_t(site: SiteId, recipe: Recipe) -> float:
        by_input = (at_hand_t(site, material) / -per_t for material, per_t in recipe.items() if per_t < 0)
        return min(by_input, default=math.inf)

    return {(site, technology): most_t(site, recipes.get(technology, {})) for site, technology in options}
