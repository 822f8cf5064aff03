"""The technologies among which a plant chooses: the t of the thesis's Y."""

from collections import defaultdict
from dataclasses import dataclass

from biosc.models.bagasse.tables import Mill, Option, Plant
from biosc.study.rows import SiteId
from biosc.study.study import Study


@dataclass(frozen=True)
class Technology:
    """One technology at one plant, for a season."""

    generated_mwh: float
    grid_mwh: float
    cost_usd: float
    sales_usd: float

    @property
    def net_usd(self) -> float:
        return self.cost_usd - self.sales_usd


def season_mwh(cane_t: float, indices: Mill | Plant | Option) -> tuple[float, float]:
    """(B.11)–(B.14): what a mill generates in season, and what of it goes to the grid."""
    generated = cane_t * indices.generation_kwh_per_t / 1000
    own_use = cane_t * indices.own_use_kwh_per_t / 1000
    return generated, generated - own_use


def read_technologies(study: Study) -> dict[SiteId, dict[str, Technology]]:
    """By plant and name, for the plants that have a choice."""
    listed: dict[SiteId, dict[str, Technology]] = defaultdict(dict)
    for option in study.rows(Option):
        mill = study.keyed(Mill).get(option.site, Mill(cane_t=0))
        generated_mwh, grid_mwh = season_mwh(mill.cane_t, option)
        sales_usd = grid_mwh * option.power_usd_per_mwh
        listed[option.site][option.technology] = Technology(generated_mwh, grid_mwh, option.usd_per_year, sales_usd)
    return {plant: _worth_considering(technologies) for plant, technologies in listed.items()}


def _worth_considering(technologies: dict[str, Technology]) -> dict[str, Technology]:
    """The cheapest, and each dearer one that gives more power, which a carbon limit may call for.

    This settles ties too: of two that cost the same, the one with more power is left.
    """
    left: dict[str, Technology] = {}
    for name in sorted(technologies, key=lambda name: (technologies[name].net_usd, -technologies[name].grid_mwh, name)):
        if all(technologies[name].grid_mwh > cheaper.grid_mwh for cheaper in left.values()):
            left[name] = technologies[name]
    return left
